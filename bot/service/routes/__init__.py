"""Ways out of the outbox other than Slack."""
