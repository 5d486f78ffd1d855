"""Log entries that have still to go out. A row is removed only once it has been sent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from bot.domain.hazards import Hazard
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Standing, Topic
from bot.store.database import Database, moment, stamp
from bot.store.log import Entry, Log

_LONGEST_WAIT = timedelta(minutes=5)
"""No letter is put off for longer. One that seems to be was put off before the clock went back."""


class Route(StrEnum):
    SLACK = "slack"
    WEBHOOK = "webhook"
    PAGER = "pager"

    def carries(self, event: Event, *, drill: bool) -> bool:
        traits = _TRAITS[self]
        return traits.wants(event) and (traits.in_drills or not drill)


class _Traits(NamedTuple):
    wants: Callable[[Event], bool]
    in_drills: bool
    """Whether it may carry a drill at all. A drill's desk still has only the routes that it is given."""


def _may_need_a_page(event: Event) -> bool:
    """Whether the pager must look at the event. It looks at every new proposal, in case Slack fails."""
    if notice := event.notice:
        tsunami = bool(notice.threat and notice.threat.hazard is Hazard.TSUNAMI)
        return notice.topic is Topic.SAFETY_NET and (tsunami or (notice.level or 0) >= 4)
    if event.proposal and event.kind is Happening.PROPOSED:
        return event.proposal.standing is Standing.OPEN
    return bool(event.proposal) and event.kind is Happening.ESCALATED


_TRAITS = {
    Route.SLACK: _Traits(
        lambda event: event.kind is not Happening.PAGED and not event.repeats_a_sending, in_drills=True
    ),
    Route.WEBHOOK: _Traits(lambda event: event.kind in DECISIONS, in_drills=False),
    Route.PAGER: _Traits(_may_need_a_page, in_drills=True),
}


@dataclass(frozen=True, slots=True)
class Letter:
    id: int
    entry: Entry
    attempts: int


class Outbox:
    def __init__(self, database: Database, log: Log) -> None:
        self._database, self._log = database, log
        self._watchers: list[Callable[[], None]] = []

    def watch(self, wake: Callable[[], None]) -> None:
        """Called after this process commits a letter. Another process's are found by looking."""
        self._watchers.append(wake)

    def add(self, route: Route, entries: Sequence[Entry]) -> None:
        """Only inside a transaction."""
        if not entries:
            return
        sql = "INSERT INTO outbox (route, seq, priority) VALUES (?, ?, ?)"
        self._database.write_many(sql, [(route.value, each.seq, _priority(each.event)) for each in entries])
        for wake in self._watchers:
            self._database.after_commit(wake)

    def waiting(self, route: Route) -> list[int]:
        """The ids of all its letters, most urgent first."""
        sql = "SELECT id FROM outbox WHERE route = ? ORDER BY priority, id"
        return [number for (number,) in self._database.rows(sql, route.value)]

    def get(self, number: int) -> Letter:
        seq, attempts = self._database.rows("SELECT seq, attempts FROM outbox WHERE id = ?", number)[0]
        return Letter(number, self._log.get(seq), attempts)

    def first(self, route: Route, municipality: str, now: datetime) -> Letter | None:
        """The oldest letter, for a route that must keep order. None while that letter waits for a retry."""
        sql = "SELECT id, seq, attempts, not_before FROM outbox JOIN log USING (seq)"
        sql += " WHERE route = ? AND municipality = ? ORDER BY id LIMIT 1"
        for number, seq, attempts, not_before in self._database.rows(sql, route.value, municipality):
            if _is_due(not_before, now):
                return Letter(number, self._log.get(seq), attempts)
        return None

    def due(self, route: Route, now: datetime) -> list[int]:
        """The ids of its letters that have not been put off, oldest first."""
        rows = self._database.rows(
            "SELECT id, not_before FROM outbox WHERE route = ? ORDER BY id", route.value
        )
        return [number for number, not_before in rows if _is_due(not_before, now)]

    def holds(self, route: Route, entry: Entry) -> bool:
        """Whether the entry has still to go out by that route."""
        sql = "SELECT 1 FROM outbox WHERE route = ? AND seq = ?"
        return bool(self._database.rows(sql, route.value, entry.seq))

    def done(self, letter: Letter) -> None:
        self._database.write("DELETE FROM outbox WHERE id = ?", letter.id)

    def put_off(self, letter: Letter, until: datetime) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, not_before = ? WHERE id = ?"
        self._database.write(sql, stamp(until), letter.id)

    def backlog(
        self, route: Route, municipality: str | None = None, kind: Happening | None = None
    ) -> tuple[int, datetime | None]:
        """How many are waiting, and since when."""
        sql = "SELECT count(*), min(time) FROM outbox CROSS JOIN log USING (seq) WHERE route = ?"
        sql += " AND ifnull(?, municipality) = municipality AND ifnull(?, event) = event"
        count, oldest = self._database.rows(sql, route.value, municipality, kind and kind.value)[0]
        return count, moment(oldest)


def _is_due(not_before: str, now: datetime) -> bool:
    return not stamp(now) < not_before <= stamp(now + _LONGEST_WAIT)


def _priority(event: Event) -> int:
    """Lowest first: a tsunami, then levels 5 to 3, then whatever else asks for action, then the rest."""
    if matter := event.bulletin or event.proposal:
        if matter.act.eases:
            return 5
        return 0 if matter.threat.hazard is Hazard.TSUNAMI else 6 - matter.level
    return 4 if event.question or (event.notice and event.notice.topic is not Topic.BAD_ROWS) else 6
