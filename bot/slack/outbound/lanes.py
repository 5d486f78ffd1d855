"""Pauses after a failure. A lane is whatever waits together: all posts, one channel's, or one message."""

import time

_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.25, 4


class Lanes:
    def __init__(self) -> None:
        self._failures: dict[str, int] = {}
        self._opens_at: dict[str, float] = {}
        self.reserved: set[str] = set()
        """Lanes that a more urgent message is waiting for. They stay closed to the others."""

    def opens_in(self, lane: str) -> float:
        return max(self._opens_at.get(lane, 0) - time.monotonic(), 0)

    def is_closed(self, lane: str) -> bool:
        return lane in self.reserved or self.opens_in(lane) > 0

    def failures(self, lane: str) -> int:
        return self._failures.get(lane, 0)

    def close(self, lane: str, seconds: float | None = None) -> str:
        """Closes the lane for `seconds`, or else for a pause that doubles with each failure. Returns it."""
        failures = self.failures(lane)
        pause = seconds or min(_SHORTEST_PAUSE * 2 ** min(failures, 8), _LONGEST_PAUSE)
        self._failures[lane], self._opens_at[lane] = failures + 1, time.monotonic() + pause
        return lane

    def open(self, *lanes: str) -> None:
        for lane in lanes:
            self._failures.pop(lane, None)
            self._opens_at.pop(lane, None)

    def forget_expired(self) -> None:
        self.open(*[lane for lane in self._opens_at if not self.opens_in(lane)])
