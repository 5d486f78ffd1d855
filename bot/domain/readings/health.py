"""Whether a source can be believed."""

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
    """The latest time that its content has vouched for."""
    problem: str = ""
    """Why the last poll failed, or the rows that it could not read."""
