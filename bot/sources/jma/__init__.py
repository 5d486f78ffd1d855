"""What JMA publishes: telegrams, risk maps, rain and tide."""
