"""What became of each proposal and order, from the log."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from bot.domain.state.bulletins import Bulletin
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.drafts import Draft
from bot.store import Entry, Store


@dataclass(frozen=True, slots=True)
class Wait:
    """One matter before the approvers. A proposal is posted anew when it grows or comes back from a hold."""

    cards: tuple[Proposal, ...]
    """Oldest first, each as it last stood."""
    events: tuple[Event, ...]

    @property
    def last(self) -> Proposal:
        return self.cards[-1]

    @property
    def met(self) -> datetime:
        return min(event.proposal.since for event in self.events if event.proposal)

    @property
    def first(self) -> Proposal:
        """As it was first put."""
        return self.events[0].proposal or self.cards[0]

    def of_kind(self, *kinds: Happening) -> list[Event]:
        return [event for event in self.events if event.kind in kinds]


@dataclass(frozen=True, slots=True)
class Account:
    bulletin: Bulletin
    decision: Event
    wait: Wait | None
    """What it approved or, being by judgement, took the place of."""
    afterwards: tuple[Event, ...]
    """Each edit and each sending."""
    unsent: tuple[str, ...]
    texts: tuple[Draft, ...]


def accounts(
    store: Store, municipality: str, start: datetime, end: datetime
) -> tuple[list[Account], list[Wait]]:
    """The decisions of the period, and the proposals that waited in it and never had one.

    Each is followed beyond the period's ends, so that an order sent just after it does not pass for unsent.
    """
    history: dict[int, list[Event]] = {}
    later: dict[int, list[Entry]] = {}
    decided: list[Entry] = []
    for entry in store.log.entries(municipality):
        event = entry.event
        if event.proposal:
            history.setdefault(event.proposal.id, []).append(event)
        if event.bulletin and event.kind in DECISIONS and start <= event.time <= end:
            decided.append(entry)
            later[event.bulletin.id] = []
        elif event.bulletin and event.bulletin.id in later and event.kind is not Happening.REMINDED:
            later[event.bulletin.id].append(entry)
    waits = _waits(history)
    told = [
        _account(store, entry, bulletin, waits, later[bulletin.id])
        for entry in decided
        if (bulletin := entry.event.bulletin)
    ]
    settled = {account.wait.last.id for account in told if account.wait}
    undecided = [
        wait
        for number, wait in waits.items()
        if number not in settled
        and wait.last.standing not in (Standing.APPROVED, Standing.DISMISSED)
        and wait.first.time <= end
        and (wait.last.pending or wait.events[-1].time >= start)
    ]
    return told, sorted(undecided, key=lambda wait: wait.first.id)


def _overtaken(waits: dict[int, Wait], bulletin: Bulletin) -> Wait | None:
    for wait in waits.values():
        card = wait.last
        same = (card.act, card.threat, card.level) == (bulletin.act, bulletin.threat, bulletin.level)
        if (
            same
            and card.standing in (Standing.REPLACED, Standing.EXPIRED)
            and wait.events[-1].time == bulletin.time
        ):
            return wait
    return None


def _waits(history: dict[int, list[Event]]) -> dict[int, Wait]:
    """By the number of the last card of each."""
    waits: dict[int, Wait] = {}
    for number, events in sorted(history.items()):
        if card := events[-1].proposal:
            earlier = waits.pop(card.replaces or 0, Wait((), ()))
            waits[number] = Wait((*earlier.cards, card), (*earlier.events, *events))
    return waits


def _account(
    store: Store, entry: Entry, bulletin: Bulletin, waits: dict[int, Wait], later: Sequence[Entry]
) -> Account:
    event, dispatch = entry.event, store.dispatches.get(entry.municipality, bulletin.id)
    sent = {each.event.detail for each in later if each.event.kind is Happening.SENT}
    texts = {draft.outlet: draft for each in (entry, *later) for draft in each.drafts}
    return Account(
        bulletin,
        event,
        waits.get(event.proposal.id) if event.proposal else _overtaken(waits, bulletin),
        tuple(each.event for each in later),
        tuple(item for item in (dispatch.checklist if dispatch else ()) if item not in sent),
        tuple(texts.values()),
    )
