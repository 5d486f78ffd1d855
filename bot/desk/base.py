"""What every use case shares: the transaction, the passing of time, and who may act."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from bot.clock import Clock
from bot.desk.ledger import Ledger
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Refusal, Refused, Role
from bot.domain.readings.readings import Reading
from bot.domain.review import review
from bot.domain.review.gauges.doubts import watch_gauges
from bot.domain.review.jma_news import may_be_news
from bot.domain.review.review import LeftOut
from bot.domain.state.cards import Card
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Question, Standing
from bot.domain.state.turn import Timers, Turn
from bot.store import Dispatch, Entry, Store
from bot.store.outbox import Route

_ATTEND_EVERY = timedelta(minutes=10)


class DeskBase:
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
        manual_only: bool = False,
    ) -> None:
        """`rungs` is the number of approvers. `keeps_readings` is False for a desk that never restarts.

        `manual_only` is for holding a pack against its manual: see `Turn.manual_only`.
        """
        self._keeps_readings = keeps_readings
        self.store, self.clock, self.drill = store, clock, drill
        self._ledger = Ledger(rulebook, store, clock, timers or Timers(), rungs, routes, drill, manual_only)

    @property
    def rulebook(self) -> Rulebook:
        return self._ledger.rulebook

    @property
    def pack(self) -> Pack:
        return self.rulebook.pack

    def take(self, readings: Iterable[Reading]) -> list[Entry]:
        """Judges new readings. Returns the log entries that they caused."""
        return self._write(lambda turn: self._take(turn, readings))

    def tick(self) -> list[Entry]:
        """Runs any timer that is due. Cheap when none is."""
        return self.take(()) if self.needs_tick() else []

    def needs_tick(self) -> bool:
        due, attended, now = self.due(), self._ledger.attended, self.clock()
        return due <= now or not attended or abs(now - attended) > _ATTEND_EVERY

    def due(self) -> datetime:
        """When a timer next runs out or a reading goes stale."""
        return self._ledger.due()

    def proposal(self, number: int) -> Proposal | None:
        return self._ledger.pending(number) or self.store.proposals.get(self.pack.code, number)

    def card(self, number: int, seal: str | None = None) -> Card | None:
        """As it stands; or, with a seal, as it was shown."""
        return self.store.cards.get(self.pack.code, number, seal)

    def question(self, number: int) -> Question | None:
        return self.store.questions.get(self.pack.code, number)

    def dispatch(self, number: int) -> Dispatch | None:
        """The dispatch that carries the bulletin with this number."""
        found = self.store.dispatches.get(self.pack.code, number)
        return self.dispatch(found.part_of) if found and found.part_of else found

    def _take(self, turn: Turn, readings: Iterable[Reading]) -> None:
        situation, version = turn.situation, turn.pack.version
        news = turn.evaluation.take(readings)
        if self._keeps_readings:
            self.store.readings.add(turn.pack.code, news, turn.now)
        if not turn.manual_only:
            self._ledger.stirred |= watch_gauges(turn, news)
        self._ledger.stirred |= may_be_news(turn, news)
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

    def _by_staff(self, by: Person, act: Callable[[Turn], LeftOut | None]) -> list[Entry]:
        if by.role < Role.STAFF:
            raise Refused(Refusal.NOT_STAFF)
        caught_up = self.tick()  # On its own, so that it stands even if the act is refused.

        def reviewed(turn: Turn) -> None:
            self._ledger.advance(turn)
            review.review(turn, act(turn))

        return self._write(reviewed) + caught_up

    def _by_approver(self, by: Person, act: Callable[[Turn], LeftOut | None]) -> list[Entry]:
        if not by.decides:
            raise Refused(Refusal.NOT_APPROVER)
        return self._by_staff(by, act)

    def _recorded(self, turn: Turn, number: int) -> Proposal | None:
        """The proposal as this turn has it or, once it is settled, as it was stored."""
        return turn.situation.proposals.get(number) or self.store.proposals.get(turn.pack.code, number)

    def _pending(self, turn: Turn, number: int) -> Proposal:
        proposal = self._recorded(turn, number)
        if proposal is None:
            raise Refused(Refusal.NOT_FOUND)
        if proposal.standing in (Standing.APPROVED, Standing.DISMISSED):
            raise Refused(Refusal.DECIDED)
        if not proposal.pending:
            raise Refused(Refusal.OUTDATED)
        return proposal
