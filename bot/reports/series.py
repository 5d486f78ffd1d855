"""How a value went over a period, worked out as the desk itself would have at each reading."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from bot.domain.conditions.facts import Doubt, Term
from bot.domain.evaluation.terms import inputs, memory, reckon
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.signals import Site
from bot.store import Store

_RUN_UP = timedelta(hours=1)
"""Enough to tell whether the first reading was a jump."""


class Step(NamedTuple):
    time: datetime
    value: Decimal | None
    exact: bool
    """If not, the value is only a lower bound."""
    until: datetime
    doubt: Doubt | None


@dataclass(frozen=True, slots=True)
class Course:
    steps: tuple[Step, ...]
    """The first is how things stood as the period began."""
    end: datetime

    @property
    def peak(self) -> Step | None:
        known = (step for step in self.steps if step.value is not None)
        return max(known, key=lambda step: step.value or 0, default=None)

    @property
    def broken(self) -> bool:
        """For some of the period the value was not known, so it may have gone higher."""
        return (
            not all(step.exact for step in self.steps)
            or any(step.until < later.time for step, later in pairwise(self.steps))
            or self.steps[-1].until < self.end
        )


def course(store: Store, pack: Pack, term: Term, start: datetime, end: datetime) -> Course:
    """Not for the maps, whose readings are too many to go through one by one."""
    length = (memory(term) or timedelta()) + _RUN_UP
    board = Board(pack.signals, {term.name: length})
    areas = ("", *pack.jma.areas, *pack.jma.tsunami)
    readings = [
        reading
        for name in inputs(term)
        for reading in store.readings.series(
            pack, name, areas if pack.signals[name].site is Site.AREA else (term.place,), start - length, end
        )
    ]
    readings.sort(key=lambda reading: reading.time)

    def step(time: datetime) -> Step:
        fact = reckon(pack, board, term, time)
        return Step(time, fact.low if fact.low.is_finite() else None, fact.known, fact.until, fact.doubt)

    steps = {start: step(start)}
    for time, together in groupby(readings, key=lambda reading: max(reading.time, start)):
        taken = [reading.signal for reading in together if board.take(reading)]
        if term.name in taken or "report.fault" in taken:
            steps[time] = step(time)
    return Course(tuple(steps.values()), end)
