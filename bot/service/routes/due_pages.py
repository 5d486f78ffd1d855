"""Which pages the outbox calls for, and to whom. A card is one page, however many proposals it holds."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from weakref import WeakKeyDictionary

from bot.desk import Desk
from bot.domain.errors import StoreFailure
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.situation import urgency
from bot.service.routes import pages
from bot.service.routes.addresses import Address, AddressBook
from bot.store import Store
from bot.store.outbox import Letter, Route

log = logging.getLogger(__name__)

SLACK_PATIENCE = timedelta(minutes=1)
_QUIET = timedelta(minutes=3)
"""A card that grows is not paged for again this soon, unless it has become graver."""
_OLD_NEWS = timedelta(hours=1)


@dataclass(frozen=True, slots=True, eq=False)
class Page:
    desk: Desk
    text: str
    to: tuple[Address, ...]
    proposals: tuple[Proposal, ...] = ()

    def still_wanted(self) -> bool:
        try:
            return not self.proposals or bool(_undecided(self.desk, self.proposals))
        except StoreFailure:
            return not self.desk.drill  # A drill's store is closed when it ends.


@dataclass(slots=True)
class _Memory:
    in_hand: dict[Page, tuple[Sequence[Letter], datetime]] = field(default_factory=dict)
    """Pages being sent, with their letters (still in the outbox) and when those were read."""
    unreadable: set[int] = field(default_factory=set)
    paged: dict[tuple[object, ...], datetime] = field(default_factory=dict)


class DuePages:
    def __init__(self, books: Mapping[str, AddressBook]) -> None:
        self._books = books
        self._memories: WeakKeyDictionary[Store, _Memory] = WeakKeyDictionary()

    def take(self, store: Store, desks: Mapping[str, Desk]) -> Iterator[Page]:
        """Each page is given once, and must then be settled. `desks` are those that share the store."""
        memory, now = self._memory(store), next(iter(desks.values())).clock()
        memory.paged = {key: when for key, when in memory.paged.items() if abs(now - when) < _QUIET}
        unpaged: list[Letter] = []
        for (code, card), letters in _by_card(store, memory, now).items():
            if code not in desks or code not in self._books:
                unpaged += letters
                continue
            compose = self._about_safety_net if card is None else self._about_card
            if page := compose(desks[code], letters, now):
                memory.in_hand[page] = letters, now
                yield page
            else:
                unpaged += letters
        if unpaged:
            with store.database.transaction():
                _settle(store, unpaged, now, drill=any(desk.drill for desk in desks.values()))

    def settle(self, page: Page) -> None:
        """Inside a transaction. A second time, it does nothing."""
        store = page.desk.store
        in_hand = self._memory(store).in_hand
        if page in in_hand:
            _settle(store, *in_hand[page], drill=page.desk.drill)
            store.database.after_commit(lambda: in_hand.__delitem__(page))

    def _memory(self, store: Store) -> _Memory:
        return self._memories.setdefault(store, _Memory())

    def _about_card(self, desk: Desk, letters: Sequence[Letter], now: datetime) -> Page | None:
        events = [letter.entry.event for letter in letters]
        proposals = _undecided(desk, [event.proposal for event in events if event.proposal])
        if not proposals:
            return None
        book, first = self._books[desk.pack.code], proposals[0]
        card, paged = (desk.pack.code, _card(events[0])), self._memory(desk.store).paged
        rungs = [event.rung for event in events if event.kind is Happening.ESCALATED]
        reasons: list[tuple[object, ...]] = []
        if any(_is_new_and_urgent(letter) for letter in letters):
            reasons.append((*card, first.threat.hazard, first.level, first.case))
        if not desk.drill and any(_slack_is_late(desk.store, letter, now) for letter in letters):
            reasons.append((*card, Route.SLACK))
        if reasons := [reason for reason in reasons if reason not in paged]:
            paged.update(dict.fromkeys(reasons, now))
            to = book.all
        elif rungs:
            to = tuple(dict.fromkeys(address for rung in rungs for address in book.for_rung(rung)))
        else:
            return None
        text = pages.about_card(
            desk.pack,
            proposals,
            undecided=bool(rungs),
            slack_down=_slack_is_down(desk, now),
            drill=desk.drill,
        )
        return Page(desk, text, to, proposals)

    def _about_safety_net(self, desk: Desk, letters: Sequence[Letter], now: datetime) -> Page | None:
        events = (letter.entry.event for letter in letters)
        notices = [event.notice for event in events if event.notice and now - event.time < _OLD_NEWS]
        if not notices:
            return None
        text = pages.about_safety_net(
            desk.pack, notices, slack_down=_slack_is_down(desk, now), drill=desk.drill
        )
        return Page(desk, text, self._books[desk.pack.code].all)


def _by_card(store: Store, memory: _Memory, now: datetime) -> dict[tuple[str, int | None], list[Letter]]:
    """The letters that are due and not in hand, by municipality and card. A notice has no card."""
    groups: dict[tuple[str, int | None], list[Letter]] = {}
    with store.database.reading():
        taken = {letter.id for letters, _ in list(memory.in_hand.values()) for letter in letters}
        for number in store.outbox.due(Route.PAGER, now):
            if number in taken or number in memory.unreadable:
                continue
            try:
                letter = store.outbox.get(number)
            except StoreFailure as error:
                log.error("cannot page: %s", error)
                memory.unreadable.add(number)
            else:
                groups.setdefault((letter.entry.municipality, _card(letter.entry.event)), []).append(letter)
    return groups


def _card(event: Event) -> int | None:
    return event.proposal.id if event.proposal else None


def _undecided(desk: Desk, earlier: Sequence[Proposal]) -> tuple[Proposal, ...]:
    """What now waits for a decision in their place, most urgent first. One may have replaced another."""
    matters = {(each.threat, each.act is Act.LIFT) for each in earlier}
    pending = desk.store.desks.load(desk.pack.code).situation.proposals.values()
    waiting = (
        p for p in pending if p.standing is not Standing.HELD and (p.threat, p.act is Act.LIFT) in matters
    )
    return tuple(sorted(waiting, key=urgency))


def _is_new_and_urgent(letter: Letter) -> bool:
    event = letter.entry.event
    return bool(event.proposal and event.proposal.urgent and _posts_a_card(event) and not letter.attempts)


def _posts_a_card(event: Event) -> bool:
    return bool(event.proposal) and event.kind is not Happening.ESCALATED


def _slack_is_late(store: Store, letter: Letter, now: datetime) -> bool:
    return _waits_for_slack(store, letter) and abs(now - letter.entry.event.time) >= SLACK_PATIENCE


def _waits_for_slack(store: Store, letter: Letter) -> bool:
    return _posts_a_card(letter.entry.event) and store.outbox.holds(Route.SLACK, letter.entry)


def _slack_is_down(desk: Desk, now: datetime) -> bool:
    """Never in a drill, whose clock runs fast."""
    oldest = desk.store.outbox.backlog(Route.SLACK, desk.pack.code, Happening.PROPOSED)[1]
    return not desk.drill and oldest is not None and abs(now - oldest) >= SLACK_PATIENCE


def _settle(store: Store, letters: Sequence[Letter], read: datetime, *, drill: bool) -> None:
    """The letter of a card that Slack has not yet taken comes back when its minute is up."""
    for letter in letters:
        if not drill and _waits_for_slack(store, letter) and not _slack_is_late(store, letter, read):
            store.outbox.put_off(letter, letter.entry.event.time + SLACK_PATIENCE)
        else:
            store.outbox.done(letter)
