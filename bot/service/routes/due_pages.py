"""Which pages the outbox calls for, and to whom. A card is one page, however many proposals it holds."""

import logging
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from weakref import WeakKeyDictionary

from bot.desk import Desk
from bot.domain.errors import StoreFailure
from bot.domain.state.cards import Card
from bot.domain.state.events import Happening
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
    card: int | None = None

    def still_wanted(self) -> bool:
        try:
            return self.card is None or _waiting_card(self.desk, self.card) is not None
        except StoreFailure:
            return not self.desk.drill  # A drill's store is closed when it ends.


@dataclass(slots=True)
class _Memory:
    in_hand: dict[Page, tuple[Sequence[Letter], datetime]] = field(default_factory=dict)
    """Pages being sent, with their letters (still in the outbox) and when those were read."""
    unreadable: set[int] = field(default_factory=set)
    paged: dict[tuple[str, int, Hashable], datetime] = field(default_factory=dict)
    """When everybody was last paged, by municipality, card and reason."""


class DuePages:
    def __init__(self, books: Mapping[str, AddressBook]) -> None:
        self._books = books
        self._memories: WeakKeyDictionary[Store, _Memory] = WeakKeyDictionary()

    def take(self, store: Store, desks: Mapping[str, Desk]) -> Iterator[Page]:
        """Each page is given once, and must then be settled. `desks` are those that share the store."""
        memory, now = self._memory(store), next(iter(desks.values())).clock()
        memory.paged = {key: when for key, when in memory.paged.items() if abs(now - when) < _QUIET}
        unpaged: list[Letter] = []
        for code, letters in _due_letters(store, memory, now).items():
            if code not in desks or code not in self._books:
                unpaged += letters
                continue
            for page, its_letters in self._pages(desks[code], letters, now):
                if page:
                    memory.in_hand[page] = its_letters, now
                    yield page
                else:
                    unpaged += its_letters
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

    def _pages(
        self, desk: Desk, letters: Sequence[Letter], now: datetime
    ) -> Iterator[tuple[Page | None, list[Letter]]]:
        """The letters in groups, each with the page that it calls for, if any."""
        by_card: dict[Card | None, list[Letter]] = {}
        for letter in letters:
            if number := letter.entry.event.card:
                by_card.setdefault(_waiting_card(desk, number), []).append(letter)
        for card, its_letters in by_card.items():
            yield self._about_card(desk, card, its_letters, now) if card else None, its_letters
        if notices := [letter for letter in letters if not letter.entry.event.card]:
            yield self._about_safety_net(desk, notices, now), notices

    def _about_card(self, desk: Desk, card: Card, letters: Sequence[Letter], now: datetime) -> Page | None:
        book, events = self._books[desk.pack.code], [letter.entry.event for letter in letters]
        rungs = [event.rung for event in events if event.kind is Happening.ESCALATED]
        if self._is_news(desk, card, _reasons_to_page_everybody(desk, card, letters, now), now):
            to = book.all
        elif rungs:
            to = tuple(dict.fromkeys(address for rung in rungs for address in book.for_rung(rung)))
        else:
            return None
        text = pages.about_card(
            desk.pack, card, undecided=bool(rungs), slack_down=_slack_is_down(desk, now), drill=desk.drill
        )
        return Page(desk, text, to, card.id)

    def _is_news(self, desk: Desk, card: Card, reasons: set[Hashable], now: datetime) -> bool:
        """Whether any reason has not lately been paged for this card. If so, it is noted as paged."""
        code, paged, ids = desk.pack.code, self._memory(desk.store).paged, list(_recent_ids(desk, card, now))
        news = [reason for reason in reasons if all((code, number, reason) not in paged for number in ids)]
        paged.update({(code, card.id, reason): now for reason in news})
        return bool(news)

    def _about_safety_net(self, desk: Desk, letters: Sequence[Letter], now: datetime) -> Page | None:
        events = (letter.entry.event for letter in letters)
        notices = [event.notice for event in events if event.notice and now - event.time < _OLD_NEWS]
        if not notices:
            return None
        text = pages.about_safety_net(
            desk.pack, notices, slack_down=_slack_is_down(desk, now), drill=desk.drill
        )
        return Page(desk, text, self._books[desk.pack.code].all)


def _due_letters(store: Store, memory: _Memory, now: datetime) -> dict[str, list[Letter]]:
    """Those that are not already in hand, by municipality."""
    groups: dict[str, list[Letter]] = {}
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
                groups.setdefault(letter.entry.municipality, []).append(letter)
    return groups


def _waiting_card(desk: Desk, number: int) -> Card | None:
    """That card, or the one that has taken its place. None if all of it is decided, held or over."""
    card = desk.card(number)
    while card and card.replaced_by:
        card = desk.card(card.replaced_by)
    return card if card and card.open and card.live else None


def _recent_ids(desk: Desk, card: Card, now: datetime) -> Iterator[int]:
    """A card gets a new id each time that it grows. A decision starts it afresh."""
    yield card.id
    while card.replaces and abs(now - card.time) < _QUIET:
        before = desk.card(card.replaces)
        if not before or before.decision:
            return
        yield before.id
        card = before


def _reasons_to_page_everybody(
    desk: Desk, card: Card, letters: Sequence[Letter], now: datetime
) -> set[Hashable]:
    reasons: set[Hashable] = set()
    for letter in letters:
        event, first_look = letter.entry.event, not letter.attempts
        new = event.proposal if event.kind is Happening.PROPOSED else None
        if new and new.urgent and card.urgent and first_look:
            reasons.add((new.threat.hazard, new.case))
        if not desk.drill and _slack_is_late(desk.store, letter, now):
            reasons.add(Route.SLACK)
    return reasons


def _slack_is_late(store: Store, letter: Letter, now: datetime) -> bool:
    return _waits_for_slack(store, letter) and abs(now - letter.entry.event.time) >= SLACK_PATIENCE


def _waits_for_slack(store: Store, letter: Letter) -> bool:
    return letter.entry.event.kind is Happening.PROPOSED and store.outbox.holds(Route.SLACK, letter.entry)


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
