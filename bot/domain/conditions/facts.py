"""What a condition can ask about, and how much is known of the answer."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from bot.domain.readings.readings import Reading
from bot.domain.times import NEVER

INFINITY = Decimal("Infinity")
ZERO = Decimal(0)
ONE = Decimal(1)


class Way(StrEnum):
    """How a term is worked out."""

    NOW = "now"
    RISE = "rise"
    RISING = "rising"
    TOTAL = "total"
    SINCE_DRY = "since_dry"
    LOWEST = "lowest"
    HIGHEST = "highest"
    AHEAD = "ahead"
    TONIGHT = "tonight"
    HOURS_UNTIL = "hours_until"
    THRESHOLD = "threshold"
    MONTH = "month"
    BETWEEN = "between"
    EVENING = "evening"
    NIGHT = "night"


class Term(NamedTuple):
    way: Way
    name: str = ""
    """A signal or a threshold."""
    place: str = ""
    periods: tuple[timedelta, ...] = ()


class Doubt(StrEnum):
    """Why a water level is suspect. docs/gauges.md has the rules."""

    RANGE = "range"
    JUMP = "jump"
    SNOW = "snow"
    DISPUTED = "disputed"  # a level that staff read, with the sensor well below it
    CONTRADICTED = "contradicted"  # that sensor's own levels afterwards
    FUTURE = "future"
    STUCK = "stuck"
    ZERO = "zero"
    RECENT = "recent"  # this reading looks right, but the gauge has not yet behaved for long enough

    @property
    def label(self) -> str:
        return _DOUBT_LABELS[self]


_DOUBT_LABELS = {
    Doubt.RANGE: "通常ありえない値です",
    Doubt.JUMP: "それまでの値から急に変わっています",
    Doubt.SNOW: "積雪を水面と誤って測っている可能性があります",
    Doubt.DISPUTED: "水位計は、これよりかなり低い値を送ってきています",
    Doubt.CONTRADICTED: "職員が確かめた水位より、かなり低い値が続いています",
    Doubt.FUTURE: "未来の時刻が付いて届いた値です",
    Doubt.STUCK: "3時間以上、まったく同じ値が続いています",
    Doubt.ZERO: "水位計から届いた値は0.00mで、故障の可能性があります",
    Doubt.RECENT: "異常な値のあと、正常に戻ったかまだ確かめられていません",
}


@dataclass(frozen=True, slots=True)
class Fact:
    """A value known to lie between two bounds.

    They are equal for a plain reading and infinite for a missing one. A rain total with a gap,
    or a district with one unreadable mesh, has only a lower bound: enough to meet a criterion,
    never enough to rule it out.
    """

    low: Decimal = -INFINITY
    high: Decimal = INFINITY
    readings: tuple[Reading, ...] = ()
    until: datetime = NEVER
    """When it must be worked out again, even with no new reading."""
    doubt: Doubt | None = None
    may_be_higher: bool = False
    """It comes from a suspect sensor that may read too low, so it cannot rule a criterion out."""

    @property
    def known(self) -> bool:
        return self.low == self.high


UNKNOWN = Fact()


def flag(holds: bool, until: datetime = NEVER, readings: tuple[Reading, ...] = ()) -> Fact:
    value = ONE if holds else ZERO
    return Fact(value, value, readings, until)
