"""Whether a source is delivering current data."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum


class Sight(StrEnum):
    STARTING = "starting"
    FRESH = "fresh"
    STALE = "stale"


@dataclass(frozen=True, slots=True)
class SourceHealth:
    name: str
    label: str
    sight: Sight
    signals: tuple[str, ...]
    newest: datetime | None = None
    """The time up to which its data is known to be current."""
    problem: str = ""
    """Why the last poll failed, or the rows that it could not read."""
