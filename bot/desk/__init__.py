"""The use cases. Slack, the console, drills and replay all work the same desk."""

from bot.desk.desk import Desk

__all__ = ["Desk"]
