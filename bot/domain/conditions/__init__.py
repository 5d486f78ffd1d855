"""The manual's criteria, compiled."""
