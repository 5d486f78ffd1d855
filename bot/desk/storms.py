"""What a drill plays: a past period, or a storm made up for the pack."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from bot.desk.replay import in_order
from bot.domain.hazards import Hazard, Threat
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Gauge
from bot.domain.readings.readings import Arrival, Reading
from bot.domain.readings.signals import Site, Value
from bot.domain.state.turn import Timers
from bot.domain.times import JST
from bot.store import Store

_STEP = timedelta(minutes=10)
# The constructed storm, a digit for each step. After its last digit, a row stays as it is.
_LANDSLIDE_WARNING = "002222333333444444333333220"
_RAIN_WARNING = "022222333333333333333333220"
_FIRST_MAP = "000222333333444444320"
_LATER_MAP = "000022222333333444320"
"""One colour behind at first, so that the card offers its second button."""
_RIVER = "0012345667778999985432110"
"""From calm at 0, through the level for 高齢者等避難 at 6, to the danger level at 9."""
_EASED = timedelta(hours=4)
"""By then, no gauge and no map meets a criterion."""
_USUAL_SETTLE = Timers().settle
_MOST_GAUGES, _FIRST_PLACES, _LATER_PLACES = 3, 2, 2


def recorded(store: Store, pack: Pack, start: datetime, end: datetime) -> list[Arrival]:
    """A past period, opening with what stood then. The judgements are left to the team."""
    readings = [
        each for each in store.readings.between(pack, start, end) if not pack.signals[each.signal].answered
    ]
    standing = [each for each in store.readings.latest(pack, start) if not pack.signals[each.signal].answered]
    arrivals = [Arrival(start, standing), *(Arrival(each.time, [each]) for each in readings)]
    return list(in_order(arrivals)) if readings else []


def storm(pack: Pack, start: datetime, settle: timedelta = _USUAL_SETTLE) -> list[Arrival]:
    """Slopes and rivers reach level 3 and then 4 within minutes of each other. All ease, and then settle."""
    gauges = {name: pack.gauge(name) for river in pack.rivers for name in river.gauges[:1]}
    rising = sorted(gauges.values(), key=lambda gauge: -len(gauge.thresholds))[:_MOST_GAUGES]
    delays = {gauge.name: min(index, 1) for index, gauge in enumerate(rising) if gauge.thresholds}
    ungauged = [river.name for river in pack.rivers if not delays.keys() & river.gauges]
    maps = {
        "risk.landslide": pack.districts_of(Threat(Hazard.LANDSLIDE)),
        "risk.flood": ungauged if pack.rivers else pack.districts_of(Threat(Hazard.FLOOD)),
    }

    def values(step: int) -> Iterator[tuple[str, str, Value]]:
        yield from (("warning.wind", "", "none"), ("warning.tsunami", "", "none"))
        yield from ((name, "", Decimal(0)) for name in ("warning.surge", "risk.inundation", *maps))
        yield from (("warning.flood", river.name, Decimal(0)) for river in pack.rivers if river.forecast_area)
        yield "warning.landslide", "", _at(_LANDSLIDE_WARNING, step)
        yield "warning.rain", "", _at(_RAIN_WARNING, step)
        for delay, (name, places) in enumerate(maps.items()):
            for index, place in enumerate(places[: _FIRST_PLACES + _LATER_PLACES]):
                first = index < min(_FIRST_PLACES, max(len(places) // 2, 1))
                yield name, place, _at(_FIRST_MAP if first else _LATER_MAP, step - delay)
        yield from (("tide", station.name, Decimal("0.50")) for station in pack.sites(Site.TIDE))
        rain = _at(_FIRST_MAP, step)
        for station in pack.sites(Site.RAIN):
            yield from (("rain_10m", station.name, rain), ("rain_1h", station.name, rain * 6))
        for gauge in pack.gauges:
            height = _at(_RIVER, step - delays[gauge.name]) if gauge.name in delays else Decimal(0)
            yield "stage", gauge.name, _stage(pack, gauge, start, height)

    times = [start + step * _STEP for step in range((_EASED + max(settle, _USUAL_SETTLE)) // _STEP + 1)]
    return [
        Arrival(at, [Reading(at, *each, "訓練") for each in values(step)]) for step, at in enumerate(times)
    ]


def _at(row: str, step: int) -> Decimal:
    return Decimal(row[min(max(step, 0), len(row) - 1)])


def _stage(pack: Pack, gauge: Gauge, when: datetime, height: Decimal) -> Decimal:
    """Metres for a digit of `_RIVER`. A gauge without the national thresholds goes by its highest."""
    marks = {name: pack.threshold(name, gauge.name, when.astimezone(JST).date()) for name in gauge.thresholds}
    lowest = min(marks.values(), default=Decimal(1))
    calm = max(lowest - 1, lowest / 2) if lowest > 0 else lowest - 1
    top = marks.get("氾濫危険水位", max(marks.values(), default=lowest)) + Decimal("0.02")
    middle = min(marks.get("避難判断水位", calm + (top - calm) * 2 / 3) + Decimal("0.01"), top)
    if height <= 6:
        return round(calm + (middle - calm) * height / 6, 2)
    return round(middle + (top - middle) * (height - 6) / 3, 2)
