"""What fails together waits together: all posts or edits, those in one channel, or one message."""

import time

_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.25, 4


class Closed(Exception):
    """The outgoing must wait until this lane opens."""

    def __init__(self, lane: str, error: str = "") -> None:
        self.lane, self.error = lane, error


class Lanes:
    def __init__(self) -> None:
        self._closed: dict[str, tuple[int, float]] = {}
        self.reserved: set[str] = set()
        """Those that a more urgent letter is waiting for, and must have first when they open."""

    def opens_in(self, lane: str) -> float:
        return max(self._closed.get(lane, (0, 0))[1] - time.monotonic(), 0)

    def is_closed(self, lane: str) -> bool:
        return lane in self.reserved or self.opens_in(lane) > 0

    def failures(self, lane: str) -> int:
        return self._closed.get(lane, (0, 0))[0]

    def check(self, *lanes: str) -> None:
        for lane in filter(self.is_closed, lanes):
            raise Closed(lane)

    def close(self, lane: str, error: str = "", seconds: float | None = None) -> Closed:
        failures = self.failures(lane)
        pause = seconds or min(_SHORTEST_PAUSE * 2 ** min(failures, 8), _LONGEST_PAUSE)
        self._closed[lane] = failures + 1, time.monotonic() + pause
        return Closed(lane, error)

    def clear(self, *lanes: str) -> None:
        for lane in lanes:
            self._closed.pop(lane, None)
