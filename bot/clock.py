"""The wall clock. All else is handed a clock, so that replays, drills and tests can bring their own."""

import time
from collections.abc import Callable
from datetime import datetime, timedelta

from bot.domain.times import JST

Clock = Callable[[], datetime]

_SMALL_STEP = timedelta(seconds=30)


def wall_clock() -> datetime:
    return datetime.now(JST)


class SteadyClock:
    """The wall clock, until that steps. Then it counts on from before the step, until told to follow.

    A wrong step would make every reading look stale, or dated in the future, and no proposal would come.
    """

    def __init__(self, wall: Clock = wall_clock, seconds: Callable[[], float] = time.monotonic) -> None:
        self._wall, self._seconds = wall, seconds
        self._start: tuple[datetime, float] = wall(), seconds()

    def __call__(self) -> datetime:
        wall, counted = self._wall(), self._counted()
        return wall if abs(wall - counted) <= _SMALL_STEP else counted

    def step(self) -> timedelta:
        """How far the wall clock is ahead of this one. Small corrections are followed, and give zero."""
        step = self._wall() - self._counted()
        if abs(step) > _SMALL_STEP:
            return step
        self._start = self._start[0] + step, self._start[1]
        return timedelta()

    def follow_wall(self) -> None:
        self._start = self._wall(), self._seconds()

    def _counted(self) -> datetime:
        moment, seconds = self._start
        return moment + timedelta(seconds=self._seconds() - seconds)
