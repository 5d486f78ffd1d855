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
from bot.domain.times import JST
from bot.store import Store

_STEP = timedelta(minutes=10)
# The constructed storm, in 37 steps: JMA's levels, and the river from calm (0) to its top (9).
_WARNING = "0002222223333333333444444444433322200"
_MAP = "0000222223333333333444444444332222000"
_RAIN = "0222222333333333333333333333333322200"
_RIVER = "0001112233445566778899999876543211000"


def recorded(store: Store, pack: Pack, start: datetime, end: datetime) -> list[Arrival]:
    """A past period, opening with what stood then. The judgements are left to the team."""
    readings = [
        each for each in store.readings.between(pack, start, end) if not pack.signals[each.signal].answered
    ]
    standing = [each for each in store.readings.latest(pack, start) if not pack.signals[each.signal].answered]
    arrivals = [Arrival(start, standing), *(Arrival(each.time, [each]) for each in readings)]
    return list(in_order(arrivals)) if readings else []


def storm(pack: Pack, start: datetime) -> list[Arrival]:
    """Six constructed hours: one river rises past its thresholds, a few slopes turn purple, and all ease."""
    gauges = [gauge for river in pack.rivers for gauge in map(pack.gauge, river.gauges) if gauge.thresholds]
    rising = max(gauges, key=lambda gauge: len(gauge.thresholds), default=None)
    slopes = pack.districts_of(Threat(Hazard.LANDSLIDE))[:3]

    def values(step: int) -> Iterator[tuple[str, str, Value]]:
        yield from (("warning.wind", "", "none"), ("warning.tsunami", "", "none"))
        yield from (
            (name, "", Decimal(0))
            for name in ("warning.surge", "risk.landslide", "risk.inundation", "risk.flood")
        )
        yield from (("warning.flood", river.name, Decimal(0)) for river in pack.rivers if river.forecast_area)
        yield "warning.landslide", "", Decimal(_WARNING[step])
        yield "warning.rain", "", Decimal(_RAIN[step])
        yield from (("risk.landslide", district, Decimal(_MAP[step])) for district in slopes)
        yield from (("tide", station.name, Decimal("0.50")) for station in pack.sites(Site.TIDE))
        for station in pack.sites(Site.RAIN):
            rain = Decimal(_MAP[step]) if _MAP[step] > "2" else Decimal(0)
            yield from (("rain_10m", station.name, rain), ("rain_1h", station.name, rain * 6))
        for gauge in pack.gauges:
            height = int(_RIVER[step]) if gauge is rising else 0
            yield "stage", gauge.name, _stage(pack, gauge, start, height)

    times = [start + step * _STEP for step in range(len(_RIVER))]
    return [
        Arrival(at, [Reading(at, *each, "訓練") for each in values(step)]) for step, at in enumerate(times)
    ]


def _stage(pack: Pack, gauge: Gauge, when: datetime, height: int) -> Decimal:
    """From below every threshold, at 0, to just over the danger level or else the highest, at 9."""
    marks = {name: pack.threshold(name, gauge.name, when.astimezone(JST).date()) for name in gauge.thresholds}
    lowest = min(marks.values(), default=Decimal(1))
    calm = max(lowest - 1, lowest / 2) if lowest > 0 else lowest - 1
    top = marks.get("氾濫危険水位", max(marks.values(), default=lowest)) + Decimal("0.05")
    return round(calm + (top - calm) * height / 9, 2)
