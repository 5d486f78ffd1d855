"""The same storm under two packs: which orders come earlier, later or never."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.desk.replay import Step
from bot.domain.hazards import Threat
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Happening

Firsts = dict[tuple[Threat, int, str], datetime]


@dataclass(frozen=True, slots=True)
class Difference:
    threat: Threat
    level: int
    districts: tuple[str, ...]
    time: datetime | None
    other_time: datetime | None

    @property
    def change(self) -> str:
        """What the other pack does."""
        if not self.time or not self.other_time:
            return "never" if self.time else "new"
        return (
            "same" if self.time == self.other_time else "earlier" if self.other_time < self.time else "later"
        )

    @property
    def minutes(self) -> int | None:
        return (
            (self.other_time - self.time) // timedelta(minutes=1) if self.time and self.other_time else None
        )


def compare(steps: Iterable[Step], other_steps: Iterable[Step]) -> list[Difference]:
    """By when each district is first proposed each level, or given it by widening a card.

    A level that is skipped counts as reached.
    """
    ours, theirs = _firsts(steps), _firsts(other_steps)
    alike: dict[tuple[Threat, int, datetime | None, datetime | None], list[str]] = {}
    for threat, level, district in {**ours, **theirs}:
        times = _reached(ours, threat, level, district), _reached(theirs, threat, level, district)
        alike.setdefault((threat, level, *times), []).append(district)
    differences = (Difference(threat, level, tuple(ds), a, b) for (threat, level, a, b), ds in alike.items())
    return sorted(differences, key=lambda each: min(filter(None, (each.time, each.other_time))))


def _firsts(steps: Iterable[Step]) -> Firsts:
    firsts: Firsts = {}
    for event in (step.entry.event for step in steps):
        about = event.proposal or event.bulletin
        if event.kind in (Happening.PROPOSED, Happening.ISSUED) and about and about.act is Act.ISSUE:
            for district in about.districts:
                firsts.setdefault((about.threat, about.level, district), event.time)
    return firsts


def _reached(firsts: Firsts, threat: Threat, level: int, district: str) -> datetime | None:
    return min(filter(None, (firsts.get((threat, each, district)) for each in range(level, 6))), default=None)
