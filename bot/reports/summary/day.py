"""The 24 hours that a summary is about."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from math import floor

from bot.desk import Desk
from bot.domain.conditions.facts import Term
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.times import JST
from bot.phrases import clock_time
from bot.reports.limits import limits
from bot.reports.series import Series, series

LENGTH = timedelta(hours=24)
MOST_LINES = 12
"""Of any one list in the summary."""


class Day:
    def __init__(self, desk: Desk, sources: Sequence[SourceHealth], end: datetime) -> None:
        self.desk, self.pack, self.sources = desk, desk.pack, sources
        self.start, self.end = end - LENGTH, end
        self.overview = desk.overview()
        self.limits = limits(desk.rulebook, end.astimezone(JST).date())
        self._series: dict[Term, Series] = {}

    def series(self, term: Term) -> Series:
        if term not in self._series:
            self._series[term] = series(self.desk.store, self.pack, term, self.start, self.end)
        return self._series[term]

    def at(self, moment: datetime) -> str:
        """A value from before the day is marked 時点, so that it does not seem to have begun then."""
        return f"{clock_time(moment)} 時点" if moment == self.start else clock_time(moment)

    def uptime(self, source: SourceHealth) -> int:
        """In per cent, rounded down so that 100 means all of the time."""
        return floor(self.desk.store.uptime.share(self.pack.code, source.name, self.start, self.end) * 100)

    def lost(self, signal: str) -> bool:
        """A warning stands until it is replaced, so only its source can tell calm from silence."""
        carriers = self._carriers(signal)
        return bool(carriers) and all(source.sight is not Sight.FRESH for source in carriers)

    def patchy(self, signal: str) -> bool:
        """Whether every source of the signal was lost for part of the day."""
        carriers = self._carriers(signal)
        return bool(carriers) and all(self.uptime(source) < 99 for source in carriers)

    def _carriers(self, signal: str) -> list[SourceHealth]:
        return [source for source in self.sources if signal in source.signals]
