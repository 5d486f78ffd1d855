"""How long each proposal waited for a decision, and what happened to it meanwhile."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.domain.state.cards import slot_of
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Standing


@dataclass(frozen=True, slots=True)
class Wait:
    """A proposal with those that it replaced, as it does when it grows or comes back from a hold."""

    first: Proposal
    """As it was first put."""
    last: Proposal
    """As it last stood."""
    events: tuple[Event, ...]

    @property
    def met(self) -> datetime:
        """When a criterion was first met."""
        return min(e.proposal.since for e in self.events if e.proposal and e.kind is not Happening.ESCALATED)

    @property
    def ended(self) -> datetime | None:
        """When it stopped asking for a decision. None if it still asks."""
        if self.last.standing in (Standing.OPEN, Standing.HELD):
            return None
        changes = self.of_kind(Happening.PROPOSED, Happening.REVIVED, Happening.LAPSED)
        return (changes[-1] if changes and changes[-1].kind is Happening.LAPSED else self.events[-1]).time

    def of_kind(self, *kinds: Happening) -> list[Event]:
        return [event for event in self.events if event.kind in kinds]


class Waits:
    """Of every proposal in a municipality's log."""

    def __init__(self, events: Iterable[Event]) -> None:
        self._first: dict[int, Proposal] = {}
        self._last: dict[int, Proposal] = {}
        self._events: dict[int, list[Event]] = {}
        chased: dict[int, Proposal] = {}
        for event in events:
            if not (proposal := event.proposal):
                continue
            self._first.setdefault(proposal.id, proposal)
            self._last[proposal.id] = chased[proposal.id] = proposal
            if proposal.standing is not Standing.OPEN:
                del chased[proposal.id]
            numbers = [proposal.id]
            if event.kind is Happening.ESCALATED and event.card:  # It names one, but is for the whole card.
                numbers = [number for number, each in chased.items() if slot_of(each) == slot_of(proposal)]
            for number in numbers:
                self._events.setdefault(number, []).append(event)

    def of(self, number: int) -> Wait:
        """It goes back no further than an approval, which a press on an older card can give."""
        chain = [number]
        while (earlier := self._last.get(self._last[chain[0]].replaces or 0)) and not earlier.bulletin:
            chain.insert(0, earlier.id)
        events = tuple(event for each in chain for event in self._events[each])
        return Wait(self._first[chain[0]], self._last[number], events)

    def never_approved(self) -> Iterator[Wait]:
        replaced = {proposal.replaces for proposal in self._last.values()}
        for number, proposal in self._last.items():
            if number not in replaced and proposal.standing is not Standing.APPROVED:
                yield self.of(number)
