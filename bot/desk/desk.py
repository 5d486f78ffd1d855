"""The use cases of one municipality's duty desk, one transaction each.

Slack, the console, drills and replay all work this same desk. Each act gives back the log entries
that it wrote, its own first, or raises Refused or StoreFailure having changed nothing.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from bot.clock import Clock
from bot.desk.ledger import Ledger
from bot.domain.actions import decisions, orders, shift
from bot.domain.conditions.facts import Term
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.evaluation.evidence import Finding, finding
from bot.domain.hazards import Case, Threat
from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Refusal, Refused, Role
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.readings.signals import Value
from bot.domain.review import gauge_doubts, review
from bot.domain.state.bulletins import Bulletin, seal_of_orders
from bot.domain.state.events import Event, Happening
from bot.domain.state.overview import Overview, Verdict, overview, verdicts
from bot.domain.state.proposals import Notice, Proposal, Question, Standing, Topic
from bot.domain.state.situation import Loss
from bot.domain.state.turn import Timers, Turn
from bot.drafts import Draft, Outlet, draft, edited, objections
from bot.store import Dispatch, Entry, Sent, Store
from bot.store.outbox import Route

_LONG_STOP = timedelta(hours=1)
_ATTEND_EVERY = timedelta(minutes=10)


class Desk:
    def __init__(
        self,
        rulebook: Rulebook,
        store: Store,
        clock: Clock,
        *,
        timers: Timers | None = None,
        rungs: int = 3,
        routes: tuple[Route, ...] = (Route.SLACK,),
        drill: bool = False,
        keeps_readings: bool = True,
    ) -> None:
        """A desk that never restarts and draws no chart need not store its readings."""
        self._keeps_readings = keeps_readings
        self.store, self.clock, self.drill = store, clock, drill
        self._ledger = Ledger(rulebook, store, clock, timers or Timers(), rungs, routes, drill)

    @property
    def rulebook(self) -> Rulebook:
        return self._ledger.rulebook

    @property
    def pack(self) -> Pack:
        return self.rulebook.pack

    # What arrives by itself

    def take(self, readings: Iterable[Reading]) -> list[Entry]:
        return self._write(lambda turn: self._take(turn, readings))

    def tick(self) -> list[Entry]:
        """Lets time pass. Cheap when nothing is due."""
        return self.take(()) if self.needs_tick() else []

    def needs_tick(self) -> bool:
        due, attended, now = self.due(), self._ledger.attended, self.clock()
        return due <= now or not attended or abs(now - attended) > _ATTEND_EVERY

    def due(self) -> datetime:
        """When a timer next runs out or a reading goes stale."""
        return self._ledger.due()

    def resume(self) -> list[Entry]:
        """To be called on starting. After a long stop, the warnings are unknown until JMA is read again."""
        with self.store.database.transaction():
            stopped = self.store.desks.load(self.pack.code).attended
            if stopped and self.clock() - stopped > _LONG_STOP:
                self.store.desks.resume(self.pack.code, self.clock())
                return self._write(lambda turn: review.resume(turn, stopped)) + self.take(())
            if stopped and stopped - self.clock() > timedelta(minutes=1):
                return self.shift_timers(self.clock() - stopped) + self.take(())
            return self.take(())

    def change_rules(self, rulebook: Rulebook) -> list[Entry]:
        """Open proposals stay, and are held against the new criteria."""
        with self.store.database.transaction():
            self._ledger.rulebook = rulebook
            self._ledger.forget()
            return self.take(())

    def announce(self, notice: Notice) -> list[Entry]:
        return self._write(lambda turn: turn.events.append(Event(turn.now, Happening.NOTICED, notice=notice)))

    def lose_source(self, label: str, signals: Collection[str], problem: str = "") -> list[Entry]:
        """Tells staff, and proposes no lifting on what the source last said."""

        def act(turn: Turn) -> None:
            turn.situation.lost.setdefault(label, Loss(turn.now, tuple(signals)))
            blinded = self.rulebook.criteria_reading(signals)
            notice = Notice(Topic.BLIND, label, problem, criteria=blinded, signals=tuple(signals))
            turn.events.append(Event(turn.now, Happening.NOTICED, notice=notice))
            self._ledger.advance(turn)
            review.review(turn)

        return self._write(act)

    def regain_source(self, label: str, *, quietly: bool = False) -> list[Entry]:
        """Does nothing unless it was lost, perhaps before a restart."""

        def act(turn: Turn) -> None:
            if turn.situation.lost.pop(label, None):
                if not quietly:
                    notice = Notice(Topic.SIGHTED, label)
                    turn.events.append(Event(turn.now, Happening.NOTICED, notice=notice))
                self._ledger.advance(turn)
                review.review(turn)

        return self._write(act)

    def record_page(self, detail: str) -> list[Entry]:
        return self._write(lambda turn: turn.events.append(Event(turn.now, Happening.PAGED, detail=detail)))

    def shift_timers(self, by: timedelta) -> list[Entry]:
        """The clock has jumped by so much. Reminders and holds keep the time that they had left."""

        def act(turn: Turn) -> None:
            turn.situation.shift_timers(by)
            self._ledger.advance(turn)
            review.review(turn)

        return self._write(act)

    def summarise(self, due: datetime) -> list[Entry]:
        """Once for each time that it falls due, however late. A new desk has no day to look back on."""

        def act(turn: Turn) -> None:
            last = turn.situation.summarised or due
            if last < due:
                turn.events.append(Event(turn.now, Happening.SUMMARISED, detail=due.isoformat()))
            turn.situation.summarised = max(last, due)
            self._ledger.advance(turn)
            review.review(turn)

        return self._write(act)

    # Deciding

    def approve(
        self,
        number: int,
        by: Person,
        seal: str,
        *,
        level: int | None = None,
        districts: Collection[str] | None = None,
    ) -> list[Entry]:
        def act(turn: Turn) -> None:
            proposal = self._as_seen(turn, number, seal)
            decisions.approve(turn, proposal, by, level, districts)
            review.review_after(turn, proposal.threat, by)

        return self._by_approver(by, act)

    def approve_together(self, seals: Mapping[int, str], by: Person) -> list[Entry]:
        """All of the proposals, as they were shown, or none."""
        with self.store.database.transaction():
            return [entry for number, seal in seals.items() for entry in self.approve(number, by, seal)]

    def dismiss(self, number: int, by: Person, seal: str) -> list[Entry]:
        return self._by_approver(
            by, lambda turn: decisions.dismiss(turn, self._as_seen(turn, number, seal), by)
        )

    def issue(
        self,
        threat: Threat,
        level: int,
        districts: Collection[str],
        by: Person,
        reason: str = "",
        case: Case | None = None,
    ) -> list[Entry]:
        """By judgement, whether or not a criterion is met."""
        return self._order(
            Happening.ISSUED, by, reason, lambda turn: orders.issue(turn, threat, level, districts, case)
        )

    def lift(
        self, threat: Threat, districts: Collection[str], by: Person, seal: str, reason: str = ""
    ) -> list[Entry]:
        """`seal`, here and below, is `Overview.seal` of the orders that the person was shown."""
        return self._amend(Happening.LIFTED, by, seal, reason, lambda t: orders.lift(t, threat, districts))

    def lower(
        self, threat: Threat, districts: Collection[str], by: Person, seal: str, reason: str = ""
    ) -> list[Entry]:
        return self._amend(Happening.LOWERED, by, seal, reason, lambda t: orders.lower(t, threat, districts))

    def correct(
        self, order: int, level: int, districts: Collection[str], by: Person, seal: str, reason: str
    ) -> list[Entry]:
        return self._amend(
            Happening.CORRECTED,
            by,
            seal,
            reason,
            lambda t: orders.correct(t, order, level, districts, reason),
        )

    def withdraw(self, order: int, by: Person, seal: str, reason: str) -> list[Entry]:
        return self._amend(Happening.WITHDRAWN, by, seal, reason, lambda t: orders.withdraw(t, order, reason))

    # The rest of the shift

    def hold(self, number: int, by: Person, reason: str, seal: str) -> list[Entry]:
        return self._by_staff(
            by, lambda turn: decisions.hold(turn, self._as_seen(turn, number, seal), by, reason)
        )

    def take_in_hand(self, number: int, by: Person) -> list[Entry]:
        return self._by_staff(by, lambda turn: decisions.take_in_hand(turn, self._pending(turn, number), by))

    def answer(self, number: int, by: Person, yes: bool) -> list[Entry]:
        def act(turn: Turn) -> None:
            if number not in turn.situation.questions:
                asked = self.question(number)
                raise Refused(Refusal.DECIDED if asked and asked.answered_by else Refusal.OUTDATED)
            self._take(turn, decisions.answer(turn, turn.situation.questions[number], by, yes))

        return self._by_staff(by, act)

    def report(
        self, signal: str, place: str, value: Value, by: Person, *, at: datetime | None = None, note: str = ""
    ) -> list[Entry]:
        """A later report corrects an earlier one; the value "none" clears it, and None makes it unknown."""

        def act(turn: Turn) -> None:
            reading = Reading(turn.now, signal, place, value, STAFF, at=at, note=note)
            readings = turn.pack.admit(reading)
            if not readings:
                raise Refused(Refusal.OUT_OF_REACH, place or signal)
            shift.refuse_ambiguous_level(turn.pack, readings[0])
            turn.events.append(Event(turn.now, Happening.REPORTED, by, readings=readings))
            self._take(turn, [reading])

        return self._by_staff(by, act)

    def shelter(self, names: Sequence[str], by: Person, *, opened: bool) -> list[Entry]:
        return self._by_staff(by, lambda turn: shift.shelter(turn, names, by, opened))

    def hand_over(self, by: Person, note: str) -> list[Entry]:
        return self._by_staff(
            by, lambda turn: turn.events.append(Event(turn.now, Happening.HANDED_OVER, by, detail=note))
        )

    def mark_sent(self, number: int, items: Collection[str], by: Person) -> list[Entry]:
        def act(turn: Turn) -> None:
            dispatch = self._dispatched(number)
            sent = tuple(Sent(item, by, turn.now) for item in dispatch.unsent if item in items)
            if not sent:
                raise Refused(Refusal.UNCHANGED)
            self.store.dispatches.put(turn.pack.code, number, replace(dispatch, sent=dispatch.sent + sent))
            shift.sent(turn, dispatch.bulletin, [each.item for each in sent], by)

        return self._by_staff(by, act)

    def edit(self, number: int, outlet: Outlet, text: str, by: Person) -> list[Entry]:
        def act(turn: Turn) -> None:
            dispatch = self._dispatched(number)
            if broken := objections(turn.pack, dispatch.bulletin, outlet, text, dispatch.drafts):
                raise Refused(Refusal.BREAKS_LIMITS, "\n".join(broken))
            new = edited(turn.pack, dispatch.bulletin, outlet, text, dispatch.drafts)
            drafts = tuple(new if each.outlet is outlet else each for each in dispatch.drafts)
            self.store.dispatches.put(turn.pack.code, number, replace(dispatch, drafts=drafts))
            turn.events.append(
                Event(turn.now, Happening.EDITED, by, bulletin=dispatch.bulletin, detail=outlet)
            )

        return self._by_staff(by, act)

    # Looking, which changes nothing

    def overview(self) -> Overview:
        with self._ledger.looking() as turn:
            return overview(turn.evaluation, turn.situation, turn.now)

    def why(self, place: str | None = None) -> tuple[Verdict, ...]:
        with self._ledger.looking() as turn:
            return verdicts(turn.evaluation, turn.situation, place)

    def look_up(self, term: Term) -> Finding:
        with self._ledger.looking() as turn:
            return finding(turn.evaluation, term)

    def still_true(self, notice: Notice) -> bool:
        with self._ledger.looking() as turn:
            return not notice.key or turn.situation.said.get(notice.key, turn.now) is None

    def rehearse(
        self, number: int, *, level: int | None = None, districts: Collection[str] | None = None
    ) -> Bulletin:
        """What approving the proposal would issue."""
        with self._ledger.looking() as turn:
            return replace(decisions.enact(turn, self._pending(turn, number), level, districts), id=0)

    def preview(
        self, number: int, *, level: int | None = None, districts: Collection[str] | None = None
    ) -> tuple[Draft, ...]:
        return draft(self.pack, self.rehearse(number, level=level, districts=districts))

    def proposal(self, number: int) -> Proposal | None:
        return self.store.proposals.get(self.pack.code, number)

    def question(self, number: int) -> Question | None:
        return self.store.questions.get(self.pack.code, number)

    def dispatch(self, number: int) -> Dispatch | None:
        return self.store.dispatches.get(self.pack.code, number)

    def _take(self, turn: Turn, readings: Iterable[Reading]) -> None:
        situation, version = turn.situation, turn.pack.version
        news = turn.evaluation.take(readings)
        if self._keeps_readings:
            self.store.readings.add(turn.pack.code, news, turn.now)
        self._ledger.stirred |= gauge_doubts.watch(turn, news)
        self._ledger.advance(turn)
        if situation.pack_version not in ("", version):
            turn.events.append(Event(turn.now, Happening.PACK_CHANGED, detail=situation.pack_version))
        situation.pack_version = version
        if self._ledger.stirred or situation.busy or situation.due <= turn.now:
            review.review(turn)

    def _write(self, act: Callable[[Turn], None]) -> list[Entry]:
        written: list[Entry] = []
        with self._ledger.writing(written) as turn:
            act(turn)
        return written

    def _by_staff(self, by: Person, act: Callable[[Turn], None]) -> list[Entry]:
        if by.role < Role.STAFF:
            raise Refused(Refusal.NOT_STAFF)
        caught_up = self.tick()  # On its own, so that it stands even if the act is refused.

        def reviewed(turn: Turn) -> None:
            self._ledger.advance(turn)
            act(turn)
            review.review(turn)

        return self._write(reviewed) + caught_up

    def _by_approver(self, by: Person, act: Callable[[Turn], None]) -> list[Entry]:
        if not by.decides:
            raise Refused(Refusal.NOT_APPROVER)
        return self._by_staff(by, act)

    def _order(
        self, kind: Happening, by: Person, reason: str, act: Callable[[Turn], Bulletin]
    ) -> list[Entry]:
        def decide(turn: Turn) -> None:
            bulletin = act(turn)
            readings = decisions.readings_behind(turn, bulletin)
            turn.events.append(Event(turn.now, kind, by, bulletin=bulletin, readings=readings, detail=reason))
            review.review_after(turn, bulletin.threat, by)

        return self._by_approver(by, decide)

    def _amend(
        self, kind: Happening, by: Person, seal: str, reason: str, act: Callable[[Turn], Bulletin]
    ) -> list[Entry]:
        """Refused if the orders for that hazard and river have changed since the person saw them."""

        def as_seen(turn: Turn) -> Bulletin:
            before = turn.situation.in_force()
            bulletin = act(turn)
            if seal_of_orders(before, bulletin.threat) != seal:
                raise Refused(Refusal.OUTDATED)
            return bulletin

        return self._order(kind, by, reason, as_seen)

    def _as_seen(self, turn: Turn, number: int, seal: str) -> Proposal:
        proposal = self._pending(turn, number)
        if proposal.seal != seal:
            raise Refused(Refusal.OUTDATED)
        return proposal

    def _pending(self, turn: Turn, number: int) -> Proposal:
        proposal = turn.situation.proposals.get(number) or self.proposal(number)
        if proposal is None:
            raise Refused(Refusal.NOT_FOUND)
        if proposal.standing in (Standing.APPROVED, Standing.DISMISSED):
            raise Refused(Refusal.DECIDED)
        if not proposal.pending:
            raise Refused(Refusal.OUTDATED)
        return proposal

    def _dispatched(self, number: int) -> Dispatch:
        if dispatch := self.dispatch(number):
            return dispatch
        raise Refused(Refusal.NOT_FOUND)
