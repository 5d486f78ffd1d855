"""How grave JMA says that each hazard is, whatever the manual makes of it."""

from datetime import datetime

from bot.domain.conditions.facts import Fact
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.hazards import STAGE_LEVELS, Hazard
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import SIGNALS
from bot.domain.times import JST

WARNINGS = {
    Hazard.TSUNAMI: "warning.tsunami",
    Hazard.LANDSLIDE: "warning.landslide",
    Hazard.FLOOD: "warning.rain",
    Hazard.INUNDATION: "warning.rain",
    Hazard.SURGE: "warning.surge",
}
OUTLOOKS = {
    Hazard.LANDSLIDE: "outlook.landslide",
    Hazard.FLOOD: "outlook.rain",
    Hazard.INUNDATION: "outlook.rain",
    Hazard.SURGE: "outlook.surge",
}
MAPS = {Hazard.LANDSLIDE: "risk.landslide", Hazard.FLOOD: "risk.flood", Hazard.INUNDATION: "risk.inundation"}


def level_of(signal: str, fact: Fact) -> int:
    """At least this, and 0 where nothing is known. Any tsunami advisory ranks as 4."""
    rank = int(fact.low) if fact.low.is_finite() else 0
    return 4 if SIGNALS[signal].by_coast and rank else rank


def stage_level(pack: Pack, gauge: str, fact: Fact, now: datetime) -> int:
    """The level that the river authority equates with so high a river."""
    day, names = now.astimezone(JST).date(), STAGE_LEVELS.keys() & pack.gauge(gauge).thresholds.keys()
    return max(
        (STAGE_LEVELS[name] for name in names if fact.low >= pack.threshold(name, gauge, day)), default=0
    )


def official_level(evaluation: Evaluation, hazard: Hazard) -> int:
    signals = [WARNINGS.get(hazard), MAPS.get(hazard), "warning.flood" if hazard is Hazard.FLOOD else None]
    return max((level_of(signal, evaluation.value(signal)) for signal in signals if signal), default=0)
