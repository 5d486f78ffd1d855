"""Keeps one municipality's situation in step with the database, a transaction at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import fields, replace
from datetime import datetime

from bot.clock import Clock
from bot.domain.actions.broadcasts import in_context
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Refused
from bot.domain.review.gauges.doubts import restore_doubts
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Notice, Proposal, Topic
from bot.domain.state.situation import Situation
from bot.domain.state.turn import Timers, Turn
from bot.domain.times import NEVER
from bot.drafts import Draft, Outlet, cap_draft, draft
from bot.store import Dispatch, Entry, Store
from bot.store.outbox import Route


class Ledger:
    """Holds a copy of the stored situation, and reloads it whenever the database may differ."""

    def __init__(
        self,
        rulebook: Rulebook,
        store: Store,
        clock: Clock,
        timers: Timers,
        rungs: int,
        routes: tuple[Route, ...],
        drill: bool,
        manual_only: bool,
    ) -> None:
        self.rulebook = rulebook
        self._store, self._clock, self._timers, self._rungs = store, clock, timers, rungs
        self._routes, self._drill, self._manual_only = routes, drill, manual_only
        self._revision: str | None = None
        self._evaluation: Evaluation
        self._situation: Situation
        self.attended: datetime | None = None
        self.stirred = True
        """Whether something has changed that no review has yet seen."""

    def forget(self) -> None:
        self._revision = None

    @contextmanager
    def writing(self, written: list[Entry]) -> Iterator[Turn]:
        """Yields a turn. Its changes, log entries and outbox rows commit together, or not at all."""
        with self._store.database.transaction():
            turn = self._turn()
            revision, self._revision = self._revision, None
            try:
                yield turn
            except Refused:
                # A refusal comes before any reading is taken, so the slow half of the copy still holds.
                self._situation, self._revision = self._store.desks.load(turn.pack.code).situation, revision
                raise
            for card in turn.cards:
                self._store.cards.put(turn.pack.code, card)
            self._dispatch(turn)
            if turn.events:
                written += self._record(turn)
            changed = turn.situation if turn.reviewed or turn.events else None
            self._revision = self._store.desks.save(turn.pack.code, turn.now, changed)
            self.attended = turn.now
            self.stirred &= not turn.reviewed

    @contextmanager
    def looking(self) -> Iterator[Turn]:
        """A turn on a copy of the situation: whatever is done to it has no effect."""
        with self._store.database.reading():
            turn = self._turn()
            self.advance(turn)
            copied = {field.name: copy(getattr(turn.situation, field.name)) for field in fields(Situation)}
            yield replace(turn, situation=Situation(**copied))

    def pending(self, number: int) -> Proposal | None:
        """A pending proposal with its latest values, which are stored with it only when it has an event."""
        with self._store.database.reading():
            return self._turn().situation.proposals.get(number)

    def advance(self, turn: Turn) -> None:
        self.stirred |= turn.evaluation.advance(turn.now)

    def due(self) -> datetime:
        with self._store.database.reading():
            turn = self._turn()
            return turn.now if self.stirred else min(turn.situation.due, turn.evaluation.facts.due)

    def _turn(self) -> Turn:
        now, pack, store = self._clock(), self.rulebook.pack, self._store
        revision = store.desks.revision(pack.code)
        if revision != self._revision:
            remembered = store.desks.load(pack.code)
            self._evaluation = Evaluation(self.rulebook, now)
            history = store.readings.history(pack, self._evaluation.memory, now, remembered.resumed)
            self._evaluation.recall([*history, *store.readings.latest(pack, NEVER, remembered.resumed)])
            restore_doubts(self._evaluation, remembered.situation)
            self._situation, self.attended = remembered.situation, remembered.attended
            self._revision, self.stirred = revision, True
        return Turn(
            self._evaluation, self._situation, now, self._timers, self._rungs, self._drill, self._manual_only
        )

    def _record(self, turn: Turn) -> list[Entry]:
        pack, store = turn.pack, self._store
        for event in turn.events:
            if event.proposal:
                store.proposals.put(pack.code, event.proposal.id, event.proposal)
            if event.question:
                store.questions.put(pack.code, event.question.id, event.question)
        with_drafts = [(event, self._drafts(turn, event)) for event in turn.events]
        entries = store.log.append(pack.code, pack.version, with_drafts)
        for route in self._routes:
            store.outbox.add(
                route, [each for each in entries if route.carries(each.event, drill=self._drill)]
            )
        return entries

    def _dispatch(self, turn: Turn) -> None:
        """Gives the turn's decision, if it has one, its texts and its checklist."""
        decided = [(e, e.bulletin, e.by) for e in turn.events if e.kind in DECISIONS and e.bulletin and e.by]
        if not decided:
            return
        pack, (event, lead, by) = turn.pack, decided[0]
        broadcast = Broadcast(tuple(bulletin for _, bulletin, _ in decided))
        proposal, checklist = (
            event.proposal.id if event.proposal else None,
            (*pack.voice.outlets, *pack.voice.bodies),
        )
        whole = Dispatch(lead, by, proposal, draft(pack, broadcast), checklist)
        joined = broadcast.bulletins[1:]
        self._store.dispatches.put(pack.code, lead.id, replace(whole, joined=joined, card=event.card))
        for each in joined:
            self._store.dispatches.put(pack.code, each.id, Dispatch(each, by, None, (), (), part_of=lead.id))

    def _drafts(self, turn: Turn, event: Event) -> tuple[Draft, ...]:
        pack, bulletin = turn.pack, event.bulletin
        if bulletin and event.kind is not Happening.REMINDED and not event.repeats_a_sending:
            dispatch = self._store.dispatches.get(pack.code, event.broadcast or bulletin.id)
            texts = dispatch.drafts if dispatch else ()
            if event.kind is Happening.EDITED:
                return tuple(each for each in texts if each.outlet == event.detail)
            if event.broadcast:
                return tuple(
                    cap_draft(pack, bulletin) if each.outlet is Outlet.CAP else each for each in texts
                )
            return texts
        if event.notice and (word := _word_to_residents(turn, event.notice)):
            return draft(pack, in_context(turn, [word])[0])
        return ()


def _word_to_residents(turn: Turn, notice: Notice) -> Bulletin | None:
    if notice.template:  # A prompt has no hazard or level of its own, and its text shows neither.
        return Bulletin(0, Act.PROMPT, Threat(Hazard.SURGE), 3, (), turn.now, template=notice.template)
    if notice.topic is Topic.ADVANCE and notice.threat and notice.level:
        everywhere = tuple(district.name for district in turn.pack.districts)
        districts = turn.pack.districts_of(notice.threat) or everywhere
        return Bulletin(0, Act.ADVANCE, notice.threat, notice.level, districts, turn.now)
    return None
