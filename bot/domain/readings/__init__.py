"""What was measured or announced."""
