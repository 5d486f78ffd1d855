"""When a water level is not to be taken on trust. It still proposes, marked as suspect."""

from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.evaluation.trends import earlier
from bot.domain.evaluation.values import present
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Site
from bot.domain.times import JST

_OVER_TOP, _UNDER_BOTTOM = Decimal(5), Decimal(20)
"""Metres beyond a gauge's thresholds, where the pack gives no range of its own."""
_TIDES = (Decimal(-6), Decimal(7))
_JUMP, _JUMP_WITHIN = Decimal(3), timedelta(minutes=20)


def doubt(pack: Pack, board: Board, reading: Reading, now: datetime) -> Doubt | None:
    value = reading.value
    if not isinstance(value, Decimal):
        return None
    signal = pack.signals[reading.signal]
    if reading.at and not signal.forecast:
        return Doubt.FUTURE
    if signal.site is Site.TIDE:
        return None if _TIDES[0] <= value <= _TIDES[1] else Doubt.RANGE
    gauge = pack.gauge(reading.place)
    marks = list(gauge.thresholds.values()) or [value]
    lowest, highest = gauge.plausible or (min(marks) - _UNDER_BOTTOM, max(marks) + _OVER_TOP)
    if not lowest <= value <= highest:
        return Doubt.RANGE
    if not signal.river_level:
        return None
    before = [level for _, level in earlier(board, reading, _JUMP_WITHIN) if lowest <= level <= highest]
    if before and abs(value - before[-1]) > _JUMP:
        return Doubt.JUMP
    if gauge.snow_months and reading.time.astimezone(JST).month in gauge.snow_months and value >= min(marks):
        raining = present(pack, board, Term(Way.NOW, "warning.rain"), now).low >= 2
        return None if raining else Doubt.SNOW
    return None
