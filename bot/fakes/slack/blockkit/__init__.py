"""The part of Block Kit that the bot uses, with Slack's documented limits. Anything else is refused."""
