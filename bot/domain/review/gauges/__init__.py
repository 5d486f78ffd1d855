"""What the desk remembers of each gauge: its faults and its silences."""
