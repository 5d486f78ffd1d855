"""Whether a water level is suspect, given what is remembered of its gauge. A suspect level still proposes."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.evaluation.values import current_value
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board, expiry
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.readings.signals import Signal, Site
from bot.domain.times import JST

NOISE = Decimal("0.1")
"""Metres by which a broken sensor wanders."""
_OVER_TOP, _UNDER_BOTTOM = Decimal(5), Decimal(20)
"""Metres beyond a gauge's thresholds, where the pack gives no range of its own."""
_TIDES = (Decimal(-6), Decimal(7))
_VOUCHING_LASTS = timedelta(hours=6)
_THAW_LASTS = timedelta(hours=24)


class Trust(NamedTuple):
    """What a gauge's past says about its present readings."""

    doubt: Doubt | None = None
    climbed: datetime | None = None
    """When it last rose steadily, which shows that it is measuring water and not snow."""
    glitch: tuple[datetime, datetime] | None = None
    """The readings from the first time until the second were false. A rise from one of them is false too."""
    may_read_low: bool = False
    """The water may be higher than the sensor says."""

    def rejects(self, reading: Reading) -> bool:
        """Whether the sensor sent the reading during its last spike or dip."""
        if not self.glitch or reading.source == STAFF:
            return False
        start, end = self.glitch
        return start <= reading.time < end


NO_HISTORY = Trust()


def find_doubt(pack: Pack, board: Board, reading: Reading, now: datetime, trust: Trust) -> Doubt | None:
    """Why the reading is suspect, or None if it is sound."""
    if not isinstance(reading.value, Decimal):
        return None
    signal = pack.signals[reading.signal]
    if signal.forecast or reading.source == STAFF:
        return None if plausible(pack, reading) else Doubt.RANGE
    vouched = vouched_at(pack, board, reading)
    if reading.at and not (vouched and vouched >= reading.time):
        return Doubt.FUTURE
    if trust.doubt or (vouched and not reading.at):
        return trust.doubt
    if not plausible(pack, reading):
        return Doubt.RANGE
    if signal.river_level and not vouched and in_snow_month(pack, reading) and is_high(pack, reading):
        thawing = trust.climbed and reading.time - trust.climbed < _THAW_LASTS
        raining = current_value(pack, board, Term(Way.NOW, "warning.rain"), now).low >= 2
        return None if thawing or raining else Doubt.SNOW
    return None


def plausible(pack: Pack, reading: Reading) -> bool:
    """Whether the level is within the range that its gauge can have."""
    if not isinstance(level := reading.value, Decimal):
        return False
    if pack.signals[reading.signal].site is Site.TIDE:
        return _TIDES[0] <= level <= _TIDES[1]
    gauge = pack.gauge(reading.place)
    marks = gauge.thresholds.values() or [level]
    lowest, highest = gauge.plausible or (min(marks) - _UNDER_BOTTOM, max(marks) + _OVER_TOP)
    return lowest <= level <= highest


def is_high(pack: Pack, reading: Reading) -> bool:
    """At or above the lowest threshold of a river gauge."""
    marks = pack.gauge(reading.place).thresholds if pack.signals[reading.signal].river_level else {}
    return bool(marks) and isinstance(reading.value, Decimal) and reading.value >= min(marks.values())


def in_snow_month(pack: Pack, reading: Reading) -> bool:
    months = pack.gauge(reading.place).snow_months if pack.signals[reading.signal].river_level else ()
    return bool(months) and reading.time.astimezone(JST).month in months


def marked_faulty(board: Board, gauge: str) -> bool:
    reports = board.series("report.fault", gauge)
    return bool(reports) and reports[-1].value == "faulty"


def vouched_at(pack: Pack, board: Board, reading: Reading) -> datetime | None:
    """When staff said that the gauge works, if that was recent enough to cover this reading."""
    for report in board.series("report.fault", reading.place):
        covers = pack.signals[reading.signal].river_level and reading.time < report.time + _VOUCHING_LASTS
        if covers and report.value == "none":
            return report.time
    return None


def staff_overrule(series: Sequence[Reading], signal: Signal, now: datetime) -> bool:
    """Whether a level that staff read stands in place of a suspect sensor's.

    It does while it is fresh, unless the sensor has since risen past it: that may be a flood.
    """
    seen = next((reading for reading in reversed(series) if reading.source == STAFF), None)
    if not seen or not isinstance(seen.value, Decimal) or now >= expiry(seen, signal):
        return False
    sensed = [(r.time, r.value) for r in series if r.source != STAFF and isinstance(r.value, Decimal)]
    then = [level + NOISE for time, level in sensed if time < seen.time][-1:]
    since = [level for time, level in sensed if time > seen.time][-1:]
    return all(level <= max([seen.value, *then]) for level in since)
