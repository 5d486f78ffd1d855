"""The ways in which the stand-in can be told to fail. None of them counts as a violation."""

import json
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass

from bot.fakes.slack.directory import Json
from bot.fakes.slack.sockets import Sockets


@dataclass(frozen=True, slots=True)
class Fault:
    outcome: str
    """Slack's error, "dropped" or "down"."""
    status: int = 200
    retry_after: int = 0


@dataclass(frozen=True, slots=True)
class _Standing:
    method: str
    fault: Fault
    applies: Callable[[Json], bool]


class Faults:
    """`method` is a Web API method or "response_url". Faults set for one method take their turns in order."""

    def __init__(self, sockets: Sockets) -> None:
        self._sockets = sockets
        self._coming: defaultdict[str, deque[Fault]] = defaultdict(deque)
        self._standing: list[_Standing] = []
        self.delays: dict[str, float] = {}

    def rate_limit(self, method: str, times: int = 1, *, retry_after: int = 1) -> None:
        self._coming[method] += [Fault("ratelimited", 429, retry_after)] * times

    def server_error(self, method: str, times: int = 1, *, status: int = 503) -> None:
        self._coming[method] += [Fault(f"http_{status}", status)] * times

    def error(self, method: str, error: str, times: int = 1) -> None:
        self._coming[method] += [Fault(error)] * times

    def refuse(
        self,
        method: str,
        error: str,
        *,
        channel: str = "",
        in_thread: bool | None = None,
        containing: str = "",
        having: str = "",
    ) -> None:
        """Until `mend`, refuses each call that meets all the conditions given.

        `error` is any name, "http_503" and the like, or "down" for a connection closed with no answer.
        `channel` may be a user, for direct messages. `containing` is looked for anywhere in the arguments,
        and `having` names an argument, such as "blocks", that is not empty.
        """

        def applies(given: Json) -> bool:
            to = given.get("channel") or given.get("channel_id")
            return (
                (not channel or to in (channel, f"D{channel[1:]}"))
                and in_thread in (None, bool(given.get("thread_ts")))
                and containing in json.dumps(given, ensure_ascii=False)
                and (not having or bool(given.get(having)))
            )

        status = int(error.removeprefix("http_")) if error.startswith("http_") else 200
        fault = Fault(error, 429, 1) if error == "ratelimited" else Fault(error, status)
        self._standing.append(_Standing(method, fault, applies))

    def delay(self, method: str, seconds: float) -> None:
        """Until `mend`, each call waits this long before it is carried out."""
        self.delays[method] = seconds

    def ghost_sockets(self, count: int) -> None:
        """Until `mend`, each `hello` counts this many sockets that nobody holds."""
        self._sockets.ghosts = count

    def drop_reply(self, method: str, times: int = 1) -> None:
        """The call is carried out, and then the connection closes with no answer."""
        self._coming[method] += [Fault("dropped")] * times

    def down(self) -> None:
        """Until `mend`, no call is carried out or answered, and no socket stays open."""
        self._sockets.is_down = True
        self._sockets.cut(reset=True)

    def mend(self) -> None:
        """Slack is back, and the faults still to come are forgotten."""
        self._coming.clear()
        self._standing, self.delays, self._sockets.ghosts = [], {}, 0
        self._sockets.is_down = False

    def silence_sockets(self) -> None:
        """The open sockets stay open but carry nothing more, pongs included. New ones work."""
        self._sockets.silence()

    def cut_sockets(self, *, reset: bool = False) -> None:
        """Closes TCP with no close frame. Bolt sees a reset at once, a plain close only by its pings."""
        self._sockets.cut(reset=reset)

    def refresh_sockets(self, reason: str = "refresh_requested") -> None:
        self._sockets.refresh(reason)

    def take(self, method: str, given: Json) -> Fault | None:
        if self._sockets.is_down:
            return Fault("down")
        if coming := self._coming.get(method):
            return coming.popleft()
        return next(
            (each.fault for each in self._standing if each.method == method and each.applies(given)), None
        )
