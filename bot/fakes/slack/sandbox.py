"""The stand-in for Slack, as tests and the demo use it."""

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Self

from bot.fakes.loopback import Loopback
from bot.fakes.slack.api import Api, Call
from bot.fakes.slack.directory import SCOPES, Channel, Directory, Group
from bot.fakes.slack.faults import Faults
from bot.fakes.slack.refusal import Violation
from bot.fakes.slack.sockets import Ack, Sockets
from bot.fakes.slack.surfaces import Message
from bot.fakes.slack.user import User
from bot.fakes.slack.waiting import TIMEOUT, T, showing, until
from bot.fakes.slack.workspace import Workspace

_PEOPLE = MappingProxyType(
    {"U0000000001": "市長", "U0000000002": "副市長", "U0000000003": "当直職員", "U0000000004": "他課の職員"}
)
_CHANNELS = (Channel("C0123456789", "防災"),)


class SandboxSlack:
    """Serves from the moment it is made. Point a Web API client at `api_url`, with the tokens given here.

    `people` are names by user id. `patience` is the seconds allowed for an ack and for using a trigger_id.
    `public_url` is the address that it gives out for itself, when a test puts a proxy in front of `port`.
    """

    def __init__(
        self,
        *,
        people: Mapping[str, str] = _PEOPLE,
        channels: Iterable[Channel] = _CHANNELS,
        groups: Iterable[Group] = (),
        scopes: Iterable[str] = SCOPES,
        patience: float = 3.0,
        deactivated: Iterable[str] = (),
        public_url: str = "",
    ) -> None:
        self.directory = Directory(
            dict(people), tuple(channels), tuple(groups), tuple(scopes), tuple(deactivated)
        )
        self.channel = self.directory.channels[0].id
        self._server = Loopback(lambda exchange: self._api.answer(exchange))
        self._space = Workspace(self.directory, public_url or self._server.url, patience)
        self._sockets = Sockets(self._space)
        self.faults = Faults(self._sockets)
        self._api: Api = Api(self._space, self._sockets, self.faults)
        self.port, self.api_url = self._server.port, self._space.url + "api/"
        self.bot_token = self._api.bot_token
        self.app_token = self._api.app_token

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.faults.down()
        self._server.close()

    @property
    def environment(self) -> dict[str, str]:
        """The tokens, for a bot in another process."""
        return {"SLACK_BOT_TOKEN": self.bot_token, "SLACK_APP_TOKEN": self.app_token}

    @property
    def violations(self) -> list[Violation]:
        """Everything that was refused. A sound app leaves none."""
        return list(self._space.violations)

    @property
    def acks(self) -> list[Ack]:
        return list(self._sockets.acks)

    @property
    def connections(self) -> int:
        """Open sockets, apart from those silenced or told to refresh."""
        return self._sockets.healthy

    @property
    def version(self) -> int:
        """Grows whenever anything may have changed."""
        return self._space.version

    def calls(self, method: str = "") -> list[Call]:
        return [call for call in list(self._api.calls) if method in ("", call.method)]

    def user(self, who: str) -> User:
        """By id or by name."""
        for user_id, name in self.directory.people.items():
            if who in (user_id, name):
                return User(user_id, self._space, self._sockets)
        raise LookupError(f"{who!r} is not among the sandbox's people: {self.directory.people}")

    def everything(self) -> list[Message]:
        """All messages as they now stand, oldest first: replies, direct and ephemeral ones too."""
        return self._space.all_messages()

    def messages(self, channel: str = "") -> list[Message]:
        """What everybody sees in a channel, by default the first, without opening a thread."""
        return [message for message in self._public(channel) if message.in_channel]

    def thread(self, parent: Message) -> list[Message]:
        """The replies to a message."""
        return [message for message in self._public(parent.channel) if message.thread_ts == parent.ts]

    def latest(self, message: Message) -> Message:
        """A message as it now stands."""
        return self._space.messages[message.ts]

    def file(self, file_id: str) -> bytes:
        upload = self._space.uploads.get(file_id)
        if not upload or upload.content is None:
            raise LookupError(f"No file {file_id} was uploaded")
        return upload.content

    def wait_until(self, condition: Callable[[], T | None], *, timeout: float = TIMEOUT) -> T:
        """Gives the condition's first true value. Like every wait, it raises TimeoutError."""
        return until(self._space, condition, timeout, "a condition")

    def wait_for_connection(self, count: int = 1, *, timeout: float = TIMEOUT) -> None:
        until(self._space, lambda: self.connections >= count, timeout, "the app to connect")

    def wait_for_message(self, words: str = "", *, channel: str = "", timeout: float = TIMEOUT) -> Message:
        """The newest message that shows the words, in a channel or its threads. It may be there already."""
        return showing(self._space, lambda: self._public(channel), words, timeout, "a message")

    def wait_for_reply(self, parent: Message, words: str = "", *, timeout: float = TIMEOUT) -> Message:
        return showing(self._space, lambda: self.thread(parent), words, timeout, "a reply")

    def wait_for_edit(self, message: Message, words: str = "", *, timeout: float = TIMEOUT) -> Message:
        """The message once it is newer than this copy and shows the words."""

        def edited() -> list[Message]:
            return [now for now in [self.latest(message)] if now.edits > message.edits]

        return showing(self._space, edited, words, timeout, f"an edit of {message}")

    def _public(self, channel: str) -> list[Message]:
        channel = channel or self.channel
        return [
            message for message in self.everything() if message.channel == channel and not message.only_for
        ]
