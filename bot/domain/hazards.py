"""Hazards, levels and the cases that an order is worded for."""

from enum import StrEnum
from functools import cached_property
from typing import NamedTuple


class Hazard(StrEnum):
    TSUNAMI = "tsunami"
    LANDSLIDE = "landslide"
    FLOOD = "flood"
    INUNDATION = "inundation"
    SURGE = "surge"
    WIND = "wind"

    @property
    def label(self) -> str:
        return _HAZARDS[self]


_HAZARDS = {
    Hazard.TSUNAMI: "津波",
    Hazard.LANDSLIDE: "土砂災害",
    Hazard.FLOOD: "洪水",
    Hazard.INUNDATION: "浸水害",
    Hazard.SURGE: "高潮",
    Hazard.WIND: "暴風",
}
ORDER_NAMES = {3: "高齢者等避難", 4: "避難指示", 5: "緊急安全確保"}
STAGE_LEVELS = {"避難判断水位": 3, "氾濫危険水位": 4, "氾濫開始相当水位": 5}
LEVEL_COLOURS = {2: "#F2E700", 3: "#FF2800", 4: "#AA00AA", 5: "#0C000C"}


def order_name(hazard: Hazard, level: int) -> str:
    """警戒レベル4 避難指示; a tsunami order is announced with no number."""
    return ORDER_NAMES[level] if hazard is Hazard.TSUNAMI else f"警戒レベル{level} {ORDER_NAMES[level]}"


class Threat(NamedTuple):
    """A hazard and, for floods, the river. Each has its own orders."""

    hazard: Hazard
    river: str | None = None

    @property
    def label(self) -> str:
        return f"{self.hazard.label}（{self.river}）" if self.river else self.hazard.label


class Case(StrEnum):
    """What a draft may say has happened, mildest first. An order is worded for the gravest one met."""

    NIGHT = "night"  # heavy weather is expected overnight
    GALE = "gale"  # leave before the wind rises
    EXPECTED = "expected"  # feared at levels 3 and 4, imminent at 5
    DAM = "dam"
    RESERVOIR = "reservoir"
    DISTANT = "distant"  # a far earthquake, before any tsunami warning
    SHAKING = "shaking"
    TSUNAMI_ADVISORY = "tsunami_advisory"
    TSUNAMI_WARNING = "tsunami_warning"
    TSUNAMI_MAJOR = "tsunami_major"
    OCCURRED = "occurred"  # somebody has reported the disaster itself

    @cached_property
    def gravity(self) -> int:
        return list(Case).index(self)


TSUNAMI_CASES = (Case.DISTANT, Case.SHAKING, Case.TSUNAMI_ADVISORY, Case.TSUNAMI_WARNING, Case.TSUNAMI_MAJOR)
