"""Pictures to go with the summary, `why` and a proposal. Drawing takes seconds: send the text first."""

import logging
from datetime import timedelta

from bot.desk import Desk
from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import Hazard, Threat
from bot.domain.readings.signals import Site
from bot.reports.charts import Chart
from bot.reports.pictures.plans import Plans
from bot.reports.pictures.process import DrawingFailed, Picture, draw

__all__ = ["DrawingFailed", "Picture", "Plans", "draw", "pictures"]

log = logging.getLogger(__name__)

_PERIOD = timedelta(hours=24)
_MOST = 4


def pictures(desk: Desk, *, threat: Threat | None = None, place: str | None = None) -> tuple[Picture, ...]:
    """For a hazard; for a district, river, gauge or tide station; or, with neither, for the daily summary.

    Raises nothing. With nothing worth drawing, or if drawing fails, there are no pictures.
    """
    try:
        now = desk.clock()
        plans = Plans(desk.rulebook, desk.store, now - _PERIOD, now, drill=desk.drill, ahead=True)
        if threat:
            charts = _for_threat(desk, plans, threat, place)
        elif place:
            charts = _for_place(desk, plans, place)
        else:
            charts = list(plans.notable())
        return draw([chart for chart in charts if chart][:_MOST])
    except Exception:  # A picture is never worth the message that it goes with.
        log.exception("could not draw the pictures for %s", desk.pack.name)
        return ()


def _for_threat(desk: Desk, plans: Plans, threat: Threat, place: str | None) -> list[Chart | None]:
    if threat.hazard is Hazard.SURGE:
        return [plans.tide(station.name) for station in desk.pack.sites(Site.TIDE)]
    if threat.hazard not in MAPS:
        return []
    river = desk.pack.river(threat.river) if threat.river else None
    gauges = [plans.stage(gauge) for gauge in (*river.gauges, *river.upstream_gauges)] if river else []
    return [*gauges, plans.map_now(MAPS[threat.hazard], threat.river or place, if_coloured=any(gauges))]


def _for_place(desk: Desk, plans: Plans, place: str) -> list[Chart | None]:
    pack = desk.pack
    if districts := pack.places_called(Site.DISTRICT, place):
        maps = [plans.map_now(signal, districts[0], if_coloured=True) for signal in MAPS.values()]
        return [*maps, *map(plans.stage, pack.gauges_in(districts[0]))]
    if rivers := pack.places_called(Site.RIVER, place):
        return _for_threat(desk, plans, Threat(Hazard.FLOOD, place if place in rivers else rivers[0]), None)
    return [
        *map(plans.stage, pack.places_called(Site.GAUGE, place)),
        *map(plans.tide, pack.places_called(Site.TIDE, place)),
    ]
