"""Stand-ins for Slack and JMA, which the real clients reach over 127.0.0.1."""
