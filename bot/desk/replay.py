"""Runs the real desk over past or constructed readings, on their own clock."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

from bot.desk import Desk
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.people import Person, Role
from bot.domain.readings.readings import Arrival
from bot.domain.state.events import Happening
from bot.domain.times import SUMMARY_AT, last_struck
from bot.drafts import Draft
from bot.store import Entry, Store

APPROVER = Person("replay", Role.APPROVER, "再生")
_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Step:
    entry: Entry
    drafts: tuple[Draft, ...]
    """For a proposal, what approving it would give."""


def in_order(arrivals: Iterable[Arrival]) -> Iterator[Arrival]:
    """One arrival for each moment, with its readings in the order given."""
    for time, same in groupby(sorted(arrivals, key=lambda each: each.time), key=lambda each: each.time):
        yield Arrival(time, [reading for arrival in same for reading in arrival.readings])


class Replay:
    def __init__(self, rulebook: Rulebook, start: datetime, *, approve: bool = False) -> None:
        self.now, self._approve = start, approve
        rungs = len(rulebook.pack.delegation) or 3
        self.desk = Desk(
            rulebook, Store(None), lambda: self.now, rungs=rungs, routes=(), keeps_readings=False
        )
        self._summarised: datetime | None = None
        """None until the first arrival, before which no time passes."""

    def take(self, arrival: Arrival) -> list[Step]:
        steps: list[Step] = []
        while self._summarised and (morning := self._summarised + _DAY) < arrival.time:
            steps += self.wait(morning)
        steps += self._pass_time(arrival.time)
        steps += self.follow(self.desk.take(arrival.readings))
        if (morning := last_struck(SUMMARY_AT, self.now)) != self._summarised:
            self._summarised = morning
            steps += self.follow(self.desk.summarise(morning))
        return steps

    def wait(self, until: datetime) -> list[Step]:
        return self.take(Arrival(until, ()))

    def follow(self, entries: Sequence[Entry]) -> list[Step]:
        """Gives each new proposal its drafts and, if so asked, approves it."""
        steps = []
        for entry in entries:
            new = entry.event.proposal if entry.event.kind is Happening.PROPOSED else None
            current = new and self.desk.proposal(new.id)
            if not current or not current.pending:
                steps.append(Step(entry, entry.drafts))
                continue
            steps.append(Step(entry, self.desk.preview(current.id)))
            if self._approve:
                steps += self.follow(self.desk.approve(current.id, APPROVER, current.seal))
        return steps

    def close(self) -> None:
        self.desk.store.close()

    def _pass_time(self, until: datetime) -> list[Step]:
        steps: list[Step] = []
        while self._summarised and (due := self.desk.due()) < until:
            self.now = max(due, self.now)
            steps += self.follow(self.desk.take(()))
        self.now = max(until, self.now)
        return steps


def replay(
    rulebook: Rulebook, arrivals: Iterable[Arrival], *, approve: bool = False, until: datetime | None = None
) -> Iterator[Step]:
    """To the last arrival, or to `until`."""
    run: Replay | None = None
    try:
        for arrival in in_order(arrivals):
            if until and arrival.time > until:
                break
            run = run or Replay(rulebook, arrival.time, approve=approve)
            yield from run.take(arrival)
        if run and until and until > run.now:
            yield from run.wait(until)
    finally:
        if run:
            run.close()
