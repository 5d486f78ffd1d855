"""A local page over the sandbox, for trying the bot before there is a Slack app."""

from bot.fakes.page.server import SandboxPage

__all__ = ["SandboxPage"]
