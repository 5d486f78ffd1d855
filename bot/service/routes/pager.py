"""Wakes people by some other way than Slack. This is the sending; `due_pages` says what is due."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from bot.desk import Desk
from bot.domain.errors import StoreFailure, japanese
from bot.domain.state.proposals import Notice, Topic
from bot.service.routes import pages
from bot.service.routes.addresses import Address, AddressBook
from bot.service.routes.calls import DEADLINE_SECONDS, Call, Outcome, place
from bot.service.routes.due_pages import DuePages, Page
from bot.store import Store

log = logging.getLogger(__name__)

_RETRY_SECONDS = (10.0, 30.0)
_REPEAT_UNHEALTHY = timedelta(minutes=30)


@dataclass(slots=True)
class _Fault:
    seen: bool = False
    """At the last look. It must be there at two looks running."""
    paged_at: float | None = None


class Pager:
    def __init__(
        self,
        store: Store,
        desks: Mapping[str, Desk],
        books: Mapping[str, AddressBook],
        drills: Callable[[], Iterable[Desk]] = tuple,
        *,
        deadline: float = DEADLINE_SECONDS,
        retries: Sequence[float] = _RETRY_SECONDS,
    ) -> None:
        """`desks` and `books` are by municipality. `retries` are the seconds before each further try."""
        self._store, self._desks, self._books, self._drills = store, desks, books, drills
        self._deadline, self._retries = deadline, retries
        self._due = DuePages(books)
        self._faults: dict[str, _Fault] = {}
        self._failing: set[tuple[str, Address]] = set()
        self._senders: list[threading.Thread] = []
        self._stopping = threading.Event()

    def send_waiting(self) -> None:
        """Returns at once. The pages go out from a thread, so that a slow one holds up no later one."""
        due: list[Page] = []
        try:
            for page in self._due.take(self._store, self._desks):
                due.append(page)
        finally:  # A database that fails half way must not hold back the pages already made.
            self._start(due)
        for drill in self._drills():
            with suppress(StoreFailure):  # It has just ended, and its store is closed.
                self._start(list(self._due.take(drill.store, {drill.pack.code: drill})))

    def watch_health(self, stalls: Sequence[str]) -> None:
        """Pages for each kind of stall, and again every half hour. It needs no database."""
        causes, now, new = dict.fromkeys(map(japanese, stalls)), time.monotonic(), []
        for cause in {**self._faults, **causes}:
            fault = self._faults.setdefault(cause, _Fault())
            rested = fault.paged_at is None or now - fault.paged_at > _REPEAT_UNHEALTHY.total_seconds()
            if cause in causes and fault.seen and rested:
                fault.paged_at = now
                new.append(cause)
            fault.seen = cause in causes
        if new:
            desks = [(self._desks[code], book) for code, book in self._books.items()]
            self._start([Page(desk, pages.unhealthy(desk.pack, new[0]), b.for_faults) for desk, b in desks])

    def check_addresses(self) -> None:
        """Tells staff of any mistyped address at the start, and not in a storm. Nobody is paged."""
        calls = {code: [Call(address) for address in book.all] for code, book in self._books.items()}
        outcomes = place([call for own in calls.values() for call in own], self._deadline)
        for code, own in calls.items():
            invalid = {call.address: Outcome.INVALID for call in own if outcomes[call] is Outcome.INVALID}
            self._tell_failures(self._desks[code], invalid)

    def finish(self, seconds: float) -> None:
        """Waits for the pages in hand. One that is cut short is sent again at the next start."""
        end = time.monotonic() + seconds
        for sender in self._senders:
            sender.join(max(end - time.monotonic(), 0))

    def stop(self) -> None:
        self._stopping.set()
        self.finish(3)

    def _start(self, due: Sequence[Page]) -> None:
        if due:
            sender = threading.Thread(target=self._send, args=(due,), name="pager", daemon=True)
            sender.start()
            self._senders = [*(each for each in self._senders if each.is_alive()), sender]

    def _send(self, due: Sequence[Page]) -> None:
        unreached = {page: page.to for page in due}
        for wait in (*self._retries, None):
            calls = [Call(address, page.text) for page, to in unreached.items() for address in to]
            outcomes = place(list(dict.fromkeys(calls)), self._deadline)
            for page, to in list(unreached.items()):
                results = {address: outcomes[Call(address, page.text)] for address in to}
                self._record(page, results, last_try=wait is None)
                unreached[page] = tuple(a for a in to if results[a] in (Outcome.FAILED, Outcome.NO_ANSWER))
            if wait is None or not any(unreached.values()) or self._stopping.wait(wait):
                return
            unreached = {page: to for page, to in unreached.items() if to and page.still_wanted()}
            if not unreached:
                return

    def _record(self, page: Page, results: Mapping[Address, Outcome], *, last_try: bool) -> None:
        told = "、".join(f"{address.label}：{outcome.label}" for address, outcome in results.items())
        final = {a: o for a, o in results.items() if last_try or o in (Outcome.SENT, Outcome.INVALID)}
        try:
            with page.desk.store.database.transaction():
                page.desk.record_page(f"「{page.text}」 {told}")
                self._due.settle(page)
            self._tell_failures(page.desk, final)
        except StoreFailure as error:
            log.error("a page is not in the decision log: %s", error)

    def _tell_failures(self, desk: Desk, results: Mapping[Address, Outcome]) -> None:
        """Tells the channel of each failing address once, until it has worked again."""
        code, lines = desk.pack.code, []
        for address, outcome in results.items():
            if outcome is Outcome.SENT:
                self._failing.discard((code, address))
            elif (code, address) not in self._failing:
                self._failing.add((code, address))
                lines.append(f"・{address.label}：{outcome.label}")
        if lines:
            news = "次の宛先には、呼び出しが届きません。急ぐときは電話で連絡してください。"
            desk.announce(Notice(Topic.SERVICE, "呼び出し", "\n".join([news, *lines])))
