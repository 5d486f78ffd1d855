"""The chart of the report's second page: each district's level through the period."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act, Order
from bot.domain.state.events import Event
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.times import JST
from bot.reports.after_action.period import Period
from bot.reports.decisions import decisions_among
from bot.reports.wording import grouped

_MOST_ROWS = 40
"""As many as fit on one sheet."""
_MOST_TICKS = 8
_TICK_HOURS = (1, 3, 6, 12, 24, 48, 168, 720, 8760, 87600)


class Bar(NamedTuple):
    start: datetime
    end: datetime
    level: int


@dataclass(frozen=True, slots=True)
class Row:
    districts: tuple[str, ...]
    """All those whose bars are the same."""
    ordered: tuple[Bar, ...]
    """The highest level in force, of any hazard."""
    waiting: tuple[Bar, ...]
    """The highest level that was proposed and not yet decided."""

    @property
    def highest(self) -> int:
        return max((bar.level for bar in self.ordered), default=0)

    @property
    def time_ordered(self) -> timedelta:
        return sum((bar.end - bar.start for bar in self.ordered), timedelta())


@dataclass(frozen=True, slots=True)
class DistrictChart:
    period: Period
    rows: tuple[Row, ...]
    left_out: int
    """How many districts with something to show did not fit."""

    def percent(self, moment: datetime) -> float:
        """How far along the period it lies."""
        return round(100 * ((moment - self.period.start) / (self.period.end - self.period.start)), 2)

    @property
    def ticks(self) -> list[datetime]:
        start, end = self.period
        steps = (timedelta(hours=hours) for hours in _TICK_HOURS)
        step = next((each for each in steps if (end - start) / each <= _MOST_TICKS), end - start)
        midnight = start.astimezone(JST).replace(hour=0, minute=0, second=0, microsecond=0)
        times = (midnight + step * count for count in range((end - midnight) // step + 1))
        return [time for time in times if start <= time < end]


class Stretch(NamedTuple):
    """A time in which no order and no proposal changed."""

    start: datetime
    end: datetime
    orders: tuple[Order, ...]
    waiting: tuple[Proposal, ...]


def stretches(events: Sequence[Event], period: Period) -> list[Stretch]:
    """`events` go back to before the period, so that what stood as it began is known."""
    decided = {decision.time: decision for decision in decisions_among(events)}
    orders: tuple[Order, ...] = ()
    waiting: dict[int, Proposal] = {}
    states = {period.start: (orders, tuple(waiting.values()))}
    for time, together in groupby((e for e in events if e.time <= period.end), key=lambda e: e.time):
        orders = decided[time].in_force_afterwards if time in decided else orders
        for proposal in filter(None, (event.proposal for event in together)):
            waiting.pop(proposal.id, None)
            if proposal.act is Act.ISSUE and proposal.standing in (Standing.OPEN, Standing.HELD):
                waiting[proposal.id] = proposal
        states[max(time, *states)] = orders, tuple(waiting.values())
    ends = [*states, period.end][1:]
    return [Stretch(start, end, *states[start]) for start, end in zip(states, ends, strict=True)]


def district_chart(pack: Pack, course: Sequence[Stretch], period: Period) -> DistrictChart:
    def row(district: str) -> Row:
        ordered = (Bar(each.start, each.end, _level(each.orders, district)) for each in course)
        waiting = (Bar(each.start, each.end, _level(each.waiting, district)) for each in course)
        return Row((district,), tuple(_joined(ordered)), tuple(_joined(waiting)))

    named = pack.in_order(d for each in course for m in _matters(each) for d in m.districts)
    alike = grouped(map(row, named), lambda each: (each.ordered, each.waiting))
    rows = [Row(tuple(r.districts[0] for r in same), same[0].ordered, same[0].waiting) for same in alike]
    gravest_first = sorted(rows, key=_gravity, reverse=True)
    left_out = gravest_first[_MOST_ROWS:]
    shown = tuple(each for each in rows if each not in left_out)
    return DistrictChart(period, shown, sum(len(each.districts) for each in left_out))


def _matters(stretch: Stretch) -> tuple[Order | Proposal, ...]:
    return (*stretch.orders, *stretch.waiting)


def _level(matters: Iterable[Order | Proposal], district: str) -> int:
    return max((each.level for each in matters if district in each.districts), default=0)


def _joined(bars: Iterable[Bar]) -> Iterator[Bar]:
    for level, run in groupby(bars, key=lambda bar: bar.level):
        if level:
            same = list(run)
            yield Bar(same[0].start, same[-1].end, level)


def _gravity(row: Row) -> tuple[int, timedelta]:
    return max(bar.level for bar in (*row.ordered, *row.waiting)), row.time_ordered
