"""Which column of a table holds what."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timezone
from functools import cached_property

from bot.domain.readings.signals import Signal
from bot.files.tables.cells import Triangle
from bot.files.tables.headings import NEUTRAL_ONLY
from bot.files.tables.legend import Legend
from bot.files.tables.qualifiers import Qualifier

NEUTRAL = ["time", "signal", "place", "value"]


@dataclass(frozen=True, slots=True)
class Series:
    """A column of values."""

    column: int
    signal: Signal | None
    """None: each row names its own."""
    place: str | None = None
    """None: each row names its own."""
    unit: str = ""
    """From the mapping or the heading. Otherwise the legend decides."""


@dataclass(frozen=True)
class Layout:
    headings: list[str]
    roles: Mapping[str, int]
    """The column of each of ROLES that is there, and of the river. `time` always is."""
    series: tuple[Series, ...]
    qualifiers: tuple[Qualifier, ...]
    whereabouts: tuple[int, ...]
    """The columns that say where a station is."""
    legend: Legend
    zone: timezone
    triangle: Triangle
    has_rain: bool
    forecasts: bool = False
    """The rows stand under a line that says 予測."""

    @cached_property
    def time(self) -> int:
        return self.roles["time"]

    @cached_property
    def full(self) -> bool:
        """Has more of a reading than the four columns of the neutral form."""
        return any(role in self.roles for role in NEUTRAL_ONLY)

    @cached_property
    def needed(self) -> int:
        """How many cells a row must have."""
        columns = [column for role, column in self.roles.items() if role not in (*NEUTRAL_ONLY, "river")]
        return max(*columns, *(series.column for series in self.series), 0) + 1

    def unit_of(self, signal: Signal) -> str:
        """As the titles and footnotes give it."""
        return self.legend.unit_of(signal, beside_rain=self.has_rain) if self.legend.units else ""
