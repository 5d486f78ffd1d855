"""The level that JMA gives each hazard, apart from the pack's criteria."""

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
    """The lowest level that the fact allows, or 0 if unknown. Any tsunami advisory ranks as 4."""
    rank = int(fact.low) if fact.low.is_finite() else 0
    return 4 if SIGNALS[signal].by_coast and rank else rank


def stage_level(pack: Pack, gauge: str, fact: Fact, now: datetime) -> int:
    """The 警戒レベル that corresponds to the highest named threshold reached."""
    day, names = now.astimezone(JST).date(), STAGE_LEVELS.keys() & pack.gauge(gauge).thresholds.keys()
    return max(
        (STAGE_LEVELS[name] for name in names if fact.low >= pack.threshold(name, gauge, day)), default=0
    )


def official_level(evaluation: Evaluation, hazard: Hazard) -> int:
    signals = [WARNINGS.get(hazard), MAPS.get(hazard), "warning.flood" if hazard is Hazard.FLOOD else None]
    return max((level_of(signal, evaluation.value(signal)) for signal in signals if signal), default=0)
