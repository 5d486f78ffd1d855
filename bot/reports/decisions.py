"""The log has an entry for each bulletin. This puts those of one decision together again."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from bot.domain.hazards import Threat
from bot.domain.people import Person
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.domain.state.events import DECISIONS, Event
from bot.domain.state.proposals import Proposal


@dataclass(frozen=True, slots=True)
class Decision:
    id: int
    """That of its broadcast, which is its first bulletin's."""
    time: datetime
    by: Person | None
    events: tuple[Event, ...]
    """One for each bulletin."""

    @property
    def bulletins(self) -> tuple[Bulletin, ...]:
        return tuple(event.bulletin for event in self.events if event.bulletin)

    @property
    def in_force_afterwards(self) -> tuple[Order, ...]:
        own = (
            Order(each.id, each.threat, each.level, each.districts, each.time)
            for each in self.bulletins
            if each.act not in (Act.LIFT, Act.WITHDRAW)
        )
        return (*own, *self.bulletins[0].others)

    def does_what_was_asked(self, proposal: Proposal) -> bool:
        """Whether it does as much as the proposal asks for, or more, in any of the proposal's districts."""
        return any(
            each.threat in (proposal.threat, Threat(proposal.threat.hazard))
            and not set(each.districts).isdisjoint(proposal.districts)
            and _goes_as_far(each, proposal)
            for each in self.bulletins
        )


def _goes_as_far(bulletin: Bulletin, proposal: Proposal) -> bool:
    if bulletin.act in (Act.LIFT, Act.WITHDRAW):
        return proposal.act.eases
    if bulletin.act is Act.LOWER:
        return proposal.act is Act.LOWER
    return not proposal.act.eases and bulletin.level >= proposal.level


def decisions_among(events: Iterable[Event]) -> list[Decision]:
    """Oldest first."""
    together: dict[int, list[Event]] = {}
    for event in events:
        if event.bulletin and event.kind in DECISIONS:
            together.setdefault(event.broadcast or event.bulletin.id, []).append(event)
    return [Decision(number, own[0].time, own[0].by, tuple(own)) for number, own in together.items()]
