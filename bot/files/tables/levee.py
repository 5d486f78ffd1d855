"""Gauges that measure from the top of the levee."""

from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Site

MOST_OVER_TOP = 5  # Metres. Anything more is a height above sea level.


def with_overflow_as_height(
    readings: list[Reading], pack: Pack, known: Collection[str], all_down: bool
) -> tuple[list[Reading], frozenset[str]]:
    """`Pack.admit` converts depths below the levee top, but would take water over it for a low stage.

    Also returns the gauges that measure down: those `known` to, and those seen to here.
    """
    tops = {gauge.name: gauge.levee_top for gauge in pack.gauges if gauge.levee_top is not None}
    if not tops:
        return readings, frozenset()
    stages = [
        (index, reading.place, reading.value)
        for index, reading in enumerate(readings)
        if reading.place in tops
        and isinstance(reading.value, Decimal)
        and pack.signals[reading.signal].site is Site.GAUGE
    ]
    down = frozenset(known).union(place for _, place, value in stages if all_down or value < 0)
    for index, place, value in stages:
        if place in down and value > 0 and (all_down or value < MOST_OVER_TOP):
            readings[index] = replace(readings[index], value=tops[place] + value)
    return readings, down
