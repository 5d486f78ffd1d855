"""The stand-in's state: messages, views, uploads and triggers."""

import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from bot.fakes.slack.blockkit.checks import checked_message, checked_view
from bot.fakes.slack.directory import APP, BOT, BOT_USER, TEAM, Directory, Json
from bot.fakes.slack.refusal import Refusal, Violation
from bot.fakes.slack.surfaces import Message, View

_MODALS_DEEP = 3


@dataclass(slots=True)
class Screen:
    """What one person has open."""

    modals: list[View] = field(default_factory=list)
    home: View | None = None
    entered: dict[str, dict[tuple[str, str], tuple[str, ...]]] = field(default_factory=dict)
    """By view id or message ts."""


@dataclass(slots=True)
class Trigger:
    user: str
    expires: float
    used: bool = False


@dataclass(slots=True)
class ReplyAddress:
    """Where a post to a response_url goes."""

    user: str
    channel: str
    clicked: str
    """The ts of the pressed message. Empty for a command."""
    expires: float = field(default_factory=lambda: time.monotonic() + 30 * 60)
    uses_left: int = 5


@dataclass(slots=True)
class Upload:
    name: str
    length: int
    content: bytes | None = None
    completed: bool = False


class Workspace:
    """Change it only inside `changing()`."""

    def __init__(self, directory: Directory, url: str, patience: float) -> None:
        self.directory = directory
        self.url = url
        self.patience = patience
        self.messages: dict[str, Message] = {}
        self.screens = {user: Screen() for user in directory.people}
        self.triggers: dict[str, Trigger] = {}
        self.reply_addresses: dict[str, ReplyAddress] = {}
        self.uploads: dict[str, Upload] = {}
        self.violations: list[Violation] = []
        self.version = 0
        self._changed = threading.Condition()
        self._names = directory.names
        self._last_stamp = 0

    @contextmanager
    def changing(self) -> Iterator[None]:
        with self._changed:
            try:
                yield
            finally:
                self.version += 1
                self._changed.notify_all()

    def wait_for_change(self, version: int, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.version != version, seconds)

    def object_to(self, where: str, refusal: Refusal) -> None:
        self.violations.append(Violation(where, refusal.error, refusal.detail))

    def stamp(self) -> str:
        """A new message timestamp (ts), later than all before it."""
        self._last_stamp = max(self._last_stamp + 1, time.time_ns() // 1000)
        return "{}.{:06}".format(*divmod(self._last_stamp, 10**6))

    def all_messages(self) -> list[Message]:
        with self._changed:
            return list(self.messages.values())

    def find(self, channel: str, ts: str, error: str = "message_not_found") -> Message:
        """Looks a message up by its ts. As in Slack, an ephemeral one is never found."""
        message = self.messages.get(ts)
        if not message or message.channel != channel or message.only_for:
            raise Refusal(error, f"no message {ts} in {channel}")
        return message

    def post(
        self, channel: str, given: Json, *, only_for: str = "", files: list[Json] | None = None
    ) -> Message:
        arrived = time.time()
        content = {"text": "", **(checked_message(given) if given.get("text") or not files else {})}
        payload: Json = {"type": "message", "user": BOT_USER, "bot_id": BOT, "app_id": APP, "team": TEAM}
        if given.get("thread_ts"):
            parent = self.find(channel, given["thread_ts"], "thread_not_found")
            payload |= {"thread_ts": parent.thread_ts or parent.ts, "parent_user_id": BOT_USER}
            if is_on(given.get("reply_broadcast")):
                payload["subtype"] = "thread_broadcast"
        payload |= {"ts": self.stamp(), **content, **({"files": files} if files else {})}
        message = Message(
            payload=payload, names=self._names, channel=channel, arrived=arrived, only_for=only_for
        )
        self.messages[message.ts] = message
        return message

    def edit(self, message: Message, changes: Json) -> Message:
        payload = {**message.payload, **changes}
        edited = replace(message, payload=payload | checked_message(payload), edits=message.edits + 1)
        self.messages[message.ts] = edited
        return edited

    def open_modal(self, user: str, given: object, *, on_top: bool) -> View:
        screen = self.screens[user]
        below = screen.modals if on_top else []
        if on_top and not below:
            raise Refusal("not_found", "there is no modal to push onto")
        if len(below) == _MODALS_DEEP:
            raise Refusal("push_limit_reached")
        view_id = new_id("V")
        place = {
            "id": view_id,
            "root_view_id": below[0].id if below else view_id,
            "previous_view_id": below[-1].id if below else None,
        }
        screen.modals = [*below, self._view(checked_view(given, "modal"), place, edits=0)]
        return screen.modals[-1]

    def redraw(self, user: str, old: View, given: object) -> View:
        screen = self.screens[user]
        place = {key: old.payload[key] for key in ("id", "root_view_id", "previous_view_id")}
        view = self._view(checked_view(given, old.payload["type"]), place, old.edits + 1)
        if old.payload["type"] == "home":
            screen.home = view
        screen.modals = [view if modal.id == view.id else modal for modal in screen.modals]
        return view

    def publish(self, user: str, given: object) -> View:
        screen = self.screens[user]
        if screen.home:
            return self.redraw(user, screen.home, given)
        view_id = new_id("V")
        place = {"id": view_id, "root_view_id": view_id, "previous_view_id": None}
        screen.home = self._view(checked_view(given, "home"), place, edits=0)
        return screen.home

    def _view(self, content: Json, place: Json, edits: int) -> View:
        payload = {
            **dict.fromkeys(("private_metadata", "callback_id", "external_id"), ""),
            **dict.fromkeys(("clear_on_close", "notify_on_close"), False),
            **dict.fromkeys(("close", "submit")),
            **dict.fromkeys(("team_id", "app_installed_team_id"), TEAM),
            **content,
            **place,
            "state": {"values": {}},
            "hash": self.stamp(),
            "app_id": APP,
            "bot_id": BOT,
        }
        return View(payload=payload, names=self._names, edits=edits)


def new_id(letter: str) -> str:
    return letter + secrets.token_hex(5).upper()


def is_on(flag: object) -> bool:
    """Whether a flag is set, be it a JSON boolean or the text of a form field."""
    return flag in (True, "1", "true")
