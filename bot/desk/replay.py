"""Runs the real desk over past or constructed readings, on their own clock."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

from bot.desk import Desk
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.people import Person, Role
from bot.domain.readings.readings import Arrival
from bot.domain.state.cards import AS_SHOWN, Card, Choice
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Proposal
from bot.domain.times import SUMMARY_AT, last_struck
from bot.drafts import Draft, draft
from bot.store import Entry, Store

APPROVER = Person("replay", Role.APPROVER, "再生")
_DAY = timedelta(days=1)
_CHASES = (Happening.REPOSTED, Happening.REMINDED, Happening.ESCALATED)


@dataclass(frozen=True, slots=True)
class Step:
    entry: Entry
    drafts: tuple[Draft, ...]
    """For a proposal, what approving it alone would give."""
    card: Card | None = None
    broadcast: tuple[Draft, ...] = ()
    """For a proposal, what approving its whole card would give."""
    proposals: tuple[Proposal, ...] = ()
    """For a chase, those that the card asks about."""


def in_order(arrivals: Iterable[Arrival]) -> Iterator[Arrival]:
    """Sorts the arrivals by time, and merges those of the same moment."""
    for time, same in groupby(sorted(arrivals, key=lambda each: each.time), key=lambda each: each.time):
        yield Arrival(time, [reading for arrival in same for reading in arrival.readings])


class Replay:
    def __init__(
        self, rulebook: Rulebook, start: datetime, *, approve: Choice | None = None, manual_only: bool = False
    ) -> None:
        """With `approve`, every card is approved in that way as soon as it appears."""
        self.now, self._approve = start, approve
        rungs = len(rulebook.pack.delegation) or 3
        self.desk = Desk(
            rulebook,
            Store(None),
            lambda: self.now,
            rungs=rungs,
            routes=(),
            keeps_readings=False,
            manual_only=manual_only,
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
        """Gives each new proposal its drafts and, if so asked, approves its card."""
        posted: dict[int, list[Entry]] = {}
        steps = []
        for entry in entries:
            if entry.event.kind is Happening.PROPOSED and entry.event.card:
                posted.setdefault(entry.event.card, []).append(entry)
            else:
                steps.append(self._step(entry))
        return [*(step for number, own in posted.items() for step in self._on_card(number, own)), *steps]

    def _step(self, entry: Entry) -> Step:
        card = self.desk.card(entry.event.card) if entry.event.kind in _CHASES and entry.event.card else None
        asked = (self.desk.proposal(line.proposal) for line in card.asked) if card else ()
        return Step(entry, entry.drafts, card, proposals=tuple(filter(None, asked)))

    def _on_card(self, number: int, posted: list[Entry]) -> list[Step]:
        card, choice = self.desk.card(number), self._approve or AS_SHOWN
        if not card or not card.open:
            return [Step(entry, (), card) for entry in posted]
        texts = self.desk.preview_card(number, card.seal, choice)
        alone = len(card.asked) == 1 and not (choice.widen and card.wider)
        steps = [Step(entry, texts if alone else self._own_drafts(entry), card, texts) for entry in posted]
        for step in (
            self.follow(self.desk.approve_card(number, APPROVER, card.seal, choice)) if self._approve else ()
        ):
            widened = step.entry.event.bulletin if step.entry.event.kind is Happening.ISSUED else None
            steps.append(Step(step.entry, draft(self.desk.pack, widened), card, texts) if widened else step)
        return steps

    def _own_drafts(self, entry: Entry) -> tuple[Draft, ...]:
        current = entry.event.proposal and self.desk.proposal(entry.event.proposal.id)
        return self.desk.preview(current.id) if current and current.pending else ()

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
    rulebook: Rulebook,
    arrivals: Iterable[Arrival],
    *,
    approve: Choice | None = None,
    until: datetime | None = None,
) -> Iterator[Step]:
    """Plays the arrivals to a fresh desk, up to the last one or to `until`."""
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
