"""What an approver does by judgement, with no proposal."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from bot.desk.base import DeskBase
from bot.domain.actions import decisions, orders
from bot.domain.actions.broadcasts import put_out
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.people import Person, Refusal, Refused
from bot.domain.review.review import LeftOut
from bot.domain.state.bulletins import Bulletin, seal_of_all_orders, seal_of_orders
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

    def lift_together(
        self, places: Mapping[Threat, Collection[str]], by: Person, seal: str, reason: str = ""
    ) -> list[Entry]:
        """Ends several threats' orders in one broadcast. `seal` is `seal_of_all_orders` as shown."""

        def decide(turn: Turn) -> LeftOut:
            if seal_of_all_orders(turn.situation.in_force()) != seal:
                raise Refused(Refusal.OUTDATED)
            if not places:
                raise Refused(Refusal.NO_DISTRICTS)
            if len({threat.hazard is Hazard.TSUNAMI for threat in places}) > 1:
                raise Refused(Refusal.OUT_OF_REACH, "津波は、ほかの災害と分けて解除します。")
            bulletins = [orders.lift(turn, threat, districts) for threat, districts in places.items()]
            return _put_out(turn, Happening.LIFTED, bulletins, by, reason)

        return self._by_approver(by, decide)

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
        return self._by_approver(by, lambda turn: _put_out(turn, kind, [act(turn)], by, reason))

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


def _put_out(turn: Turn, kind: Happening, bulletins: list[Bulletin], by: Person, reason: str) -> LeftOut:
    """Logs the bulletins as one broadcast."""
    broadcast = put_out(turn, bulletins)
    for each in broadcast.bulletins:
        readings = decisions.readings_behind(turn, each)
        event = Event(turn.now, kind, by, bulletin=each, readings=readings, detail=reason)
        turn.events.append(replace(event, broadcast=broadcast.joint_id))
    remains = [decisions.whatever_remains_of(each, by) for each in broadcast.bulletins]
    return LeftOut(by, lambda new: any(each.includes(new) for each in remains))
