"""A value over a period, worked out as the desk itself would have at each reading."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from bot.domain.conditions.facts import Doubt, Term
from bot.domain.evaluation.jumps import WEATHER_SIGNALS
from bot.domain.evaluation.terms import inputs, memory, work_out_term
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.signals import Site
from bot.domain.review.gauges.faults import is_next_level, remember
from bot.domain.state.gauges import GaugeMemory
from bot.store import Store

_RUN_UP = timedelta(hours=1)
_GAUGE_RUN_UP = timedelta(hours=24)
"""Enough to tell whether the gauge was already suspect as the period began."""


class Sample(NamedTuple):
    time: datetime
    value: Decimal | None
    exact: bool
    """If not, the value is only a lower bound."""
    until: datetime
    doubt: Doubt | None


@dataclass(frozen=True, slots=True)
class Series:
    samples: tuple[Sample, ...]
    """The first is how things stood as the period began."""
    end: datetime

    @property
    def peak(self) -> Sample | None:
        known = (step for step in self.samples if step.value is not None)
        return max(known, key=lambda step: step.value or 0, default=None)

    @property
    def has_gaps(self) -> bool:
        """For some of the period the value was not known, so it may have gone higher."""
        return (
            not all(step.exact for step in self.samples)
            or any(step.until < later.time for step, later in pairwise(self.samples))
            or self.samples[-1].until < self.end
        )


def series(store: Store, pack: Pack, term: Term, start: datetime, end: datetime) -> Series:
    """Not for the maps, whose readings are too many to go through one by one."""
    signal = pack.signals.get(term.name)
    water = signal is not None and signal.water_level and signal.measured
    length = (memory(term) or timedelta()) + (_GAUGE_RUN_UP if water else _RUN_UP)
    board = Board(pack.signals, {term.name: length})
    places: dict[str, tuple[str, ...]] = dict.fromkeys(inputs(term), (term.place,))
    for name in WEATHER_SIGNALS if water else ():
        if (site := pack.signals[name].site) is not Site.MAP:
            places[name] = tuple(place.name for place in pack.sites(site))
    areas = ("", *pack.jma.areas, *pack.jma.tsunami)
    readings = [
        reading
        for name, where in places.items()
        for reading in store.readings.series(
            pack, name, areas if pack.signals[name].site is Site.AREA else where, start - length, end
        )
    ]
    own = (term.name, "report.fault")
    readings.sort(key=lambda reading: (reading.time, reading.signal in own))
    gauge, last = GaugeMemory(), None

    def step(time: datetime) -> Sample:
        fact = work_out_term(pack, board, term, time, gauge.trust)
        # The record marks the false levels, not the good ones that came after them.
        doubt = None if fact.doubt is Doubt.RECENT and gauge.fault and gauge.fault.over else fact.doubt
        return Sample(time, fact.low if fact.low.is_finite() else None, fact.known, fact.until, doubt)

    steps = {start: step(start)}
    for time, together in groupby(readings, key=lambda reading: max(reading.time, start)):
        changed = False
        for reading in together:
            if board.take(reading) and reading.signal in own:
                changed = True
                if water:
                    gauge = remember(pack, board, gauge, last, reading, reading.time)
                    last = reading if is_next_level(last, reading) else last
        if changed:
            steps[time] = step(time)
    return Series(tuple(steps.values()), end)
