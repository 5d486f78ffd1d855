"""Who and what is in the stand-in's workspace."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bot.fakes.slack.refusal import Refusal

Json = dict[str, Any]

TEAM = "T0SANDBOX00"
DOMAIN = "sandbox"
APP = "A0SANDBOX00"
BOT = "B0SANDBOX00"
BOT_USER = "U0SANDBOX00"
BOT_NAME = "hinan-bot"

SCOPES = (
    "channels:history",
    "chat:write",
    "commands",
    "files:write",
    "groups:history",
    "im:history",
    "usergroups:read",
    "users:read",
)
"""Every bot scope that the sandbox knows."""


@dataclass(frozen=True, slots=True)
class Channel:
    id: str
    name: str
    private: bool = False
    invited: bool = True
    """Whether the bot is in it."""
    members: tuple[str, ...] | None = None
    """None means that everybody is a member."""

    @property
    def direct(self) -> bool:
        return self.id.startswith("D")


@dataclass(frozen=True, slots=True)
class Group:
    id: str
    handle: str
    members: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Directory:
    people: Mapping[str, str]
    """Names by user id."""
    channels: tuple[Channel, ...]
    groups: tuple[Group, ...]
    scopes: tuple[str, ...]
    deactivated: tuple[str, ...] = ()
    """Users whose accounts are closed. A direct message to one is still accepted."""

    @property
    def names(self) -> dict[str, str]:
        """The name that a mention of each id is shown as."""
        return {
            BOT_USER: BOT_NAME,
            **self.people,
            **{channel.id: channel.name for channel in self.channels},
            **{group.id: group.handle for group in self.groups},
        }

    def direct(self, user: str) -> Channel:
        """The conversation between the bot and one person."""
        return Channel("D" + user[1:], "directmessage", members=(user,))

    def channel(self, channel_id: str) -> Channel:
        for channel in (*self.channels, *map(self.direct, self.people)):
            if channel.id == channel_id:
                return channel
        raise Refusal("channel_not_found", channel_id)

    def visible(self, channel_id: str) -> Channel:
        channel = self.channel(channel_id)
        if channel.private and not channel.invited:
            raise Refusal("channel_not_found", f"{channel_id} is private, and the bot is not in it")
        return channel

    def joined(self, channel_id: str) -> Channel:
        channel = self.visible(channel_id)
        if not channel.invited:
            raise Refusal("not_in_channel", channel_id)
        return channel

    def members(self, channel: Channel) -> tuple[str, ...]:
        return tuple(self.people) if channel.members is None else channel.members

    def require(self, scope: str) -> None:
        if scope not in self.scopes:
            raise Refusal("missing_scope", scope)
