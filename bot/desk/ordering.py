"""What an approver does by judgement, with no proposal."""

from collections.abc import Callable, Collection

from bot.desk.base import DeskBase
from bot.domain.actions import decisions, orders
from bot.domain.actions.broadcasts import put_out
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.people import Person, Refusal, Refused
from bot.domain.review.review import LeftOut
from bot.domain.state.bulletins import Bulletin, seal_of_orders
from bot.domain.state.events import Event, Happening
from bot.domain.state.turn import Turn
from bot.store import Entry


class Ordering(DeskBase):
    def issue(
        self,
        threat: Threat,
        level: int,
        districts: Collection[str],
        by: Person,
        reason: str = "",
        case: Case | None = None,
    ) -> list[Entry]:
        """Orders by judgement. A flood order with no river named covers every river in its districts."""
        all_rivers = threat == Threat(Hazard.FLOOD) and case is not Case.RESERVOIR

        def act(turn: Turn) -> Bulletin:
            return orders.issue(turn, threat, level, districts, case, all_rivers=all_rivers)

        return self._order(Happening.ISSUED, by, reason, act)

    def lift(
        self, threat: Threat, districts: Collection[str], by: Person, seal: str, reason: str = ""
    ) -> list[Entry]:
        """Ends the orders. `seal`, here and below, is `Overview.seal` of those that the person was shown."""
        return self._amend(Happening.LIFTED, by, seal, reason, lambda t: orders.lift(t, threat, districts))

    def lower(
        self, threat: Threat, districts: Collection[str], by: Person, seal: str, reason: str = "", to: int = 4
    ) -> list[Entry]:
        return self._amend(
            Happening.LOWERED, by, seal, reason, lambda t: orders.lower(t, threat, districts, to)
        )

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

    def _order(
        self, kind: Happening, by: Person, reason: str, act: Callable[[Turn], Bulletin]
    ) -> list[Entry]:
        def decide(turn: Turn) -> LeftOut:
            bulletin = put_out(turn, [act(turn)]).lead
            readings = decisions.readings_behind(turn, bulletin)
            turn.events.append(Event(turn.now, kind, by, bulletin=bulletin, readings=readings, detail=reason))
            return decisions.whatever_remains_of(bulletin, by)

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
