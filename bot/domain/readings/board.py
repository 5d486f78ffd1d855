"""The recent readings, held in memory by signal and place."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from datetime import datetime, timedelta
from operator import attrgetter

from bot.domain.readings.readings import STAFF, Reading
from bot.domain.readings.signals import Signal
from bot.domain.times import NEVER

_time = attrgetter("time")


def expiry(reading: Reading, signal: Signal) -> datetime:
    if reading.until:
        return reading.until
    return reading.time + signal.lifetime if signal.lifetime else NEVER


class Board:
    """Its contents do not depend on the order in which readings arrive, or on repeats."""

    def __init__(self, signals: Mapping[str, Signal], memory: Mapping[str, timedelta]) -> None:
        self._signals = signals
        self._memory = memory
        self._series: dict[tuple[str, str], list[Reading]] = {}
        self._by_eye: dict[str, dict[str, Reading]] = {}

    def places(self, signal: str) -> list[str]:
        """Every place that has a reading of it."""
        return [place for name, place in self._series if name == signal]

    def series(self, signal: str, place: str) -> Sequence[Reading]:
        """Oldest first. For a forecast, the slots of the latest one."""
        return self._series.get((signal, place), ())

    def by_eye(self, signal: str) -> Collection[Reading]:
        """JMA's values as staff entered them. In the series, these would outrank a telegram that is late."""
        return self._by_eye[signal].values() if signal in self._by_eye else ()

    def without_sensor(self, signal: str, place: str) -> "Board":
        """A copy to read from, in which that gauge has only the levels that staff entered."""
        board = copy(self)
        entered = [reading for reading in self.series(signal, place) if reading.source == STAFF]
        board._series = {**self._series, (signal, place): entered}
        return board

    def take(self, reading: Reading) -> bool:
        """Stores the reading. Returns False for a repeat, or for one that is already outdated."""
        if reading.by_eye:
            entered = self._by_eye.setdefault(reading.signal, {})
            last = entered.get(reading.place)
            entered[reading.place] = max(reading, last or reading, key=_time)
            return entered[reading.place] != last
        series = self._series.setdefault((reading.signal, reading.place), [])
        if self._signals[reading.signal].forecast:
            return _take_slot(series, reading)
        index = bisect_left(series, reading.time, key=_time)
        if index < len(series) and series[index].time == reading.time:
            if series[index] == reading or _edition(reading) < _edition(series[index]):
                return False
            series[index] = reading
            return True
        series.insert(index, reading)
        # The last reading before the period stays: it says how things stood when the period began.
        start = series[-1].time - self._memory.get(reading.signal, timedelta())
        forgotten = max(bisect_left(series, start, key=_time) - (reading.signal in self._memory), 0)
        del series[:forgotten]
        return index >= forgotten


def _edition(reading: Reading) -> tuple[datetime, datetime]:
    return reading.time, reading.issued or reading.time


def _take_slot(slots: list[Reading], reading: Reading) -> bool:
    if slots and (_edition(reading) < _edition(slots[0]) or reading in slots):
        return False
    same_forecast = slots and _edition(reading) == _edition(slots[0])
    others = [slot for slot in slots if (slot.at, slot.until) != (reading.at, reading.until)]
    slots[:] = [*others, reading] if same_forecast else [reading]
    return True
