"""The outlines of three constructed storms, and what each may cost a town."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from bot.domain.times import JST


class Course:
    """The danger over the whole town, on the scale of the 警戒レベル: 3.5 is well into a red map."""

    def __init__(self, *points: tuple[float, float]) -> None:
        """Each point is an hour and its danger. Straight lines join them, and outside them it is dry."""
        self._points = points

    def at(self, hour: float) -> float:
        for (start, before), (end, after) in pairwise(self._points):
            if start <= hour <= end:
                return before + (after - before) * (hour - start) / (end - start)
        return 0

    def highest(self, start: float, end: float) -> float:
        between = (danger for hour, danger in self._points if start <= hour <= end)
        return max(self.at(start), self.at(end), *between)


class Report(NamedTuple):
    """What staff see on the ground, and when they clear it."""

    hour: int
    cleared: int
    signal: str
    place: str
    value: str


@dataclass(frozen=True, slots=True)
class Outline:
    name: str
    rules: str
    start: datetime
    hours: int
    rain: Course
    most_cards: int
    most_cards_widened: int
    maps: Sequence[str] = ("risk.landslide", "risk.flood")
    sea: Course | None = None
    """The danger from surge and wind."""
    reports: Sequence[Report] = ()


FRONT = Outline(
    "front",
    "kure",
    datetime(2027, 6, 27, 21, tzinfo=JST),
    84,
    Course((0, 1.2), (7, 2.6), (20, 2.3), (25, 3.2), (28, 4.2), (30, 4.9), (34, 4.2), (39, 4.5), (45, 4.1),
           (53, 3.1), (62, 2.1), (70, 0.5)),
    most_cards=55,
    most_cards_widened=30,
    reports=(
        Report(31, 68, "report.landslide", "音戸", "occurred"),
        Report(35, 68, "report.levee", "大屋大川", "breach"),
        Report(40, 71, "report.landslide", "吉浦", "occurred"),
    ),
)  # fmt: skip
WET_WEEK = Outline(
    "wet-week",
    "kure",
    datetime(2027, 9, 3, 6, tzinfo=JST),
    168,
    Course((0, 1.2), (11, 2.7), (19, 1.9), (30, 2.4), (40, 3.8), (46, 2.8), (57, 1.8), (70, 2.5), (79, 2.0),
           (91, 2.7), (98, 3.9), (105, 2.7), (116, 1.9), (128, 2.4), (140, 1.7), (152, 0.5)),
    most_cards=81,
    most_cards_widened=39,
)  # fmt: skip
TYPHOON = Outline(
    "typhoon",
    "tateyama",
    datetime(2027, 9, 19, 9, tzinfo=JST),
    42,
    Course((0, 1.2), (6, 2.4), (11, 3.5), (15, 4.65), (19, 4.3), (24, 2.9), (30, 0.5)),
    most_cards=36,
    most_cards_widened=19,
    maps=("risk.landslide", "risk.flood", "risk.inundation"),
    sea=Course((0, 2), (10, 3), (16, 4.4), (21, 2.5), (27, 0.5)),
)
OUTLINES = (FRONT, WET_WEEK, TYPHOON)
