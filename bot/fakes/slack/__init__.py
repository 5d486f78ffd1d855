"""A stand-in for Slack on loopback, so that the real Bolt app and Web API client run against it."""

from bot.fakes.slack.blockkit.terminal import as_text
from bot.fakes.slack.directory import SCOPES, Channel, Group
from bot.fakes.slack.forms import BadEntry, Entry
from bot.fakes.slack.layout import Control
from bot.fakes.slack.refusal import Violation
from bot.fakes.slack.sandbox import SandboxSlack
from bot.fakes.slack.sockets import Ack, Unanswered
from bot.fakes.slack.surfaces import Message, View
from bot.fakes.slack.user import User

__all__ = [
    "SCOPES",
    "Ack",
    "BadEntry",
    "Channel",
    "Control",
    "Entry",
    "Group",
    "Message",
    "SandboxSlack",
    "Unanswered",
    "User",
    "View",
    "Violation",
    "as_text",
]
