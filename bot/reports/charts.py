"""What a chart shows. These values go from the service to the process that draws them."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple


class Point(NamedTuple):
    time: datetime
    value: Decimal


class Threshold(NamedTuple):
    value: Decimal
    name: str
    level: int
    """The alert level whose colour it is drawn in."""


class DecisionMark(NamedTuple):
    time: datetime
    text: str
    level: int | None
    """None where an order ends."""


@dataclass(frozen=True, slots=True)
class Chart:
    name: str
    """The file name, without its ending."""
    title: str
    subtitle: str
    notes: tuple[str, ...]
    drill: bool


@dataclass(frozen=True, slots=True)
class Hydrograph(Chart):
    start: datetime
    end: datetime
    runs: tuple[tuple[Point, ...], ...]
    """No line is drawn from one run to the next."""
    gaps: tuple[tuple[datetime, datetime], ...]
    suspect: tuple[Point, ...]
    forecast: tuple[Point, ...]
    thresholds: tuple[Threshold, ...]
    decisions: tuple[DecisionMark, ...]


@dataclass(frozen=True, slots=True)
class MeshMap(Chart):
    levels: tuple[tuple[str, int | None], ...]
    """By mesh. None: unknown."""
    districts: tuple[tuple[str, tuple[str, ...]], ...]
    """Each with its meshes."""
    picked: tuple[str, ...]
    """The meshes of the place that was asked about."""
