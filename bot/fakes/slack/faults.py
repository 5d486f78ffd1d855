"""The ways in which the played Slack can be told to fail. None of them counts as a violation."""

from collections import defaultdict, deque
from dataclasses import dataclass

from bot.fakes.slack.sockets import Sockets


@dataclass(frozen=True, slots=True)
class Fault:
    outcome: str
    """Slack's error, "dropped" or "down"."""
    status: int = 200
    retry_after: int = 0


class Faults:
    """`method` is a Web API method or "response_url". Faults set for one method take their turns in order."""

    def __init__(self, sockets: Sockets) -> None:
        self._sockets = sockets
        self._coming: defaultdict[str, deque[Fault]] = defaultdict(deque)

    def rate_limit(self, method: str, times: int = 1, *, retry_after: int = 1) -> None:
        self._coming[method] += [Fault("ratelimited", 429, retry_after)] * times

    def server_error(self, method: str, times: int = 1, *, status: int = 503) -> None:
        self._coming[method] += [Fault(f"http_{status}", status)] * times

    def error(self, method: str, error: str, times: int = 1) -> None:
        self._coming[method] += [Fault(error)] * times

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
        self._sockets.is_down = False

    def silence_sockets(self) -> None:
        """The open sockets stay open but carry nothing more, pongs included. New ones work."""
        self._sockets.silence()

    def cut_sockets(self, *, reset: bool = False) -> None:
        """Closes TCP with no close frame. Bolt sees a reset at once, a plain close only by its pings."""
        self._sockets.cut(reset=reset)

    def refresh_sockets(self, reason: str = "refresh_requested") -> None:
        self._sockets.refresh(reason)

    def take(self, method: str) -> Fault | None:
        if self._sockets.is_down:
            return Fault("down")
        coming = self._coming.get(method)
        return coming.popleft() if coming else None
