"""The acts that change what is in force: issuing, adding to, lifting, lowering, correcting, withdrawing."""

from collections.abc import Collection
from dataclasses import replace

from bot.domain.conditions.rulebook import Check
from bot.domain.evaluation.daylight import is_dark
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.people import Refusal, Refused
from bot.domain.review.due_orders import told_as
from bot.domain.state.bulletins import Act, Bulletin, Order, Reference
from bot.domain.state.situation import Checklist
from bot.domain.state.turn import Turn


def issue(
    turn: Turn, threat: Threat, level: int, districts: Collection[str], case: Case | None = None
) -> Bulletin:
    _within_reach(turn, threat, level, districts)
    if covered := [d for d in districts if turn.situation.level_in(threat, d) >= level]:
        raise Refused(Refusal.IN_FORCE, "、".join(covered))
    bulletin = _new(turn, Act.ISSUE, threat, level, districts, case)
    _enact(turn, bulletin)
    return _finished(turn, bulletin)


def supplement(turn: Turn, threat: Threat, level: int, districts: Collection[str], case: Case) -> Bulletin:
    _ordered(turn, threat, districts, level)
    bulletin = _new(turn, Act.SUPPLEMENT, threat, level, districts, case)
    count_as_told(turn, threat, level, districts, bulletin.case)
    return _finished(turn, bulletin)


def lift(turn: Turn, threat: Threat, districts: Collection[str]) -> Bulletin:
    """All levels at once."""
    _ordered(turn, threat, districts)
    level = max(turn.situation.level_in(threat, district) for district in districts)
    bulletin = _new(turn, Act.LIFT, threat, level, districts, Case.EXPECTED)
    _clear(turn, threat, districts)
    # Whoever lifts has judged what the silent gauge could not.
    for check in _marked(turn, threat, districts):
        if turn.situation.marks[check.id].unknown_since:
            del turn.situation.marks[check.id]
    return _finished(turn, bulletin)


def lower(turn: Turn, threat: Threat, districts: Collection[str]) -> Bulletin:
    """Level 5 ends, but people must still stay away."""
    _ordered(turn, threat, districts, 5)
    bulletin = _new(turn, Act.LOWER, threat, 4, districts, Case.EXPECTED)
    _clear(turn, threat, districts)
    _enact(turn, bulletin)
    return _finished(turn, bulletin)


def correct(turn: Turn, number: int, level: int, districts: Collection[str], reason: str) -> Bulletin:
    """The order was announced with the wrong level or districts, and these are the right ones."""
    wrong = _take_back(turn, number, reason)
    threat = wrong.threat
    _within_reach(turn, threat, level, districts)
    if (level, set(districts)) == (wrong.level, set(wrong.districts)):
        raise Refused(Refusal.UNCHANGED)
    if higher := [d for d in districts if turn.situation.level_in(threat, d) > level]:
        raise Refused(Refusal.IN_FORCE, "、".join(higher))
    bulletin = _new(turn, Act.CORRECT, threat, level, districts, wrong.case if level == wrong.level else None)
    _enact(turn, bulletin)
    return _finished(turn, replace(bulletin, earlier=(_reference(wrong, wrong.districts),), reason=reason))


def withdraw(turn: Turn, number: int, reason: str) -> Bulletin:
    """The order should never have gone out. Whatever it had raised stands again."""
    wrong = _take_back(turn, number, reason)
    bulletin = _new(turn, Act.WITHDRAW, wrong.threat, wrong.level, wrong.districts, Case.EXPECTED)
    return _finished(turn, replace(bulletin, earlier=(_reference(wrong, wrong.districts),), reason=reason))


def count_as_told(turn: Turn, threat: Threat, level: int, districts: Collection[str], case: Case) -> None:
    orders = turn.situation.orders
    for index, order in enumerate(orders):
        own = [d for d in districts if turn.situation.order_in(threat, d) is order]
        if own and order.level == level:
            told = (told_as(check) for check in _marked(turn, threat, own) if check.criterion.level == level)
            graver = max(order.case, case, key=lambda each: each.gravity)
            orders[index] = replace(order, case=graver, told=tuple(dict.fromkeys((*order.told, *told))))


def in_context(turn: Turn, bulletin: Bulletin) -> Bulletin:
    """With all else that residents need to hear."""
    evaluation, pack = turn.evaluation, turn.pack
    roads = (district.name for district in pack.districts)
    closed = [
        name
        for name in roads
        if any(r.value == "closed" for r in evaluation.value("report.road", name).readings)
    ]
    own = {bulletin.id} | {earlier.id for earlier in bulletin.earlier if bulletin.act is Act.SUPPLEMENT}
    others = (
        _without(order, bulletin.districts) if order.id in own else order
        for order in turn.situation.in_force()
    )
    return replace(
        bulletin,
        others=tuple(order for order in others if order.districts),
        shelters=tuple(turn.situation.shelters),
        closed_roads=tuple(closed),
        dark=is_dark(pack, turn.now),
        gale=evaluation.value("warning.wind").low >= pack.signals["warning.wind"].rank("warning"),
        drill=turn.drill,
    )


def _new(
    turn: Turn, act: Act, threat: Threat, level: int, districts: Collection[str], case: Case | None
) -> Bulletin:
    """A draft says that the disaster has happened only where a report in force says so."""
    met = [check for check in _marked(turn, threat, districts) if check.criterion.level == level]
    occurred = turn.pack.in_order(c.district for c in met if c.criterion.case is Case.OCCURRED)
    if case is None or (case is Case.OCCURRED and not occurred):
        cases = (check.criterion.case for check in met)
        case = max(cases, key=lambda each: each.gravity, default=Case.EXPECTED)
    earlier = (_reference(order, districts) for order in turn.situation.in_force() if order.threat == threat)
    return Bulletin(
        turn.next_id(),
        act,
        threat,
        level,
        turn.pack.in_order(districts),
        turn.now,
        case,
        occurred if case is Case.OCCURRED else (),
        tuple(reference for reference in earlier if reference.districts),
    )


def _enact(turn: Turn, new: Bulletin) -> None:
    turn.situation.orders.append(Order(new.id, new.threat, new.level, new.districts, new.time, new.case))
    count_as_told(turn, new.threat, new.level, new.districts, new.case)


def _finished(turn: Turn, bulletin: Bulletin) -> Bulletin:
    """Opens its checklist, and stops chasing those of the bulletins that it overtakes."""
    bulletin, voice, checklists = in_context(turn, bulletin), turn.pack.voice, turn.situation.checklists
    overtaken = {*bulletin.districts, *(d for earlier in bulletin.earlier for d in earlier.districts)}
    for number, checklist in list(checklists.items()):
        old = checklist.bulletin
        if (
            bulletin.act is not Act.SUPPLEMENT
            and old.threat == bulletin.threat
            and overtaken >= {*old.districts}
        ):
            del checklists[number]
    if unsent := (*voice.outlets, *voice.bodies):
        checklists[bulletin.id] = Checklist(bulletin, unsent, turn.now + turn.timers.unsent)
    return bulletin


def _clear(turn: Turn, threat: Threat, districts: Collection[str]) -> None:
    remaining = (
        _without(order, districts) if order.threat == threat else order for order in turn.situation.orders
    )
    turn.situation.orders = [order for order in remaining if order.districts]


def _without(order: Order, districts: Collection[str]) -> Order:
    return replace(order, districts=tuple(d for d in order.districts if d not in districts))


def _take_back(turn: Turn, number: int, reason: str) -> Order:
    """The order, with the districts in which it counted."""
    if not reason.strip():
        raise Refused(Refusal.NO_REASON)
    for order in turn.situation.in_force():
        if order.id == number:
            turn.situation.orders = [other for other in turn.situation.orders if other.id != number]
            return order
    raise Refused(Refusal.NOT_IN_FORCE)


def _reference(order: Order, districts: Collection[str]) -> Reference:
    return Reference(order.id, order.time, order.level, tuple(d for d in order.districts if d in districts))


def _marked(turn: Turn, threat: Threat, districts: Collection[str]) -> list[Check]:
    checks = filter(None, map(turn.evaluation.rulebook.checks.get, turn.situation.marks))
    return [check for check in checks if check.threat == threat and check.district in districts]


def _within_reach(turn: Turn, threat: Threat, level: int, districts: Collection[str]) -> None:
    """Any district may be ordered out, zone or none: water and earth do not keep to the hazard map."""
    if not districts:
        raise Refused(Refusal.NO_DISTRICTS)
    pack = turn.pack
    strange = set(districts) - {district.name for district in pack.districts}
    if threat.river and threat.river not in {river.name for river in pack.rivers}:
        strange.add(threat.river)
    if strange or level not in ((4,) if threat.hazard is Hazard.TSUNAMI else (3, 4, 5)):
        raise Refused(Refusal.OUT_OF_REACH, "、".join(sorted(strange)) or str(level))


def _ordered(turn: Turn, threat: Threat, districts: Collection[str], level: int | None = None) -> None:
    if not districts:
        raise Refused(Refusal.NO_DISTRICTS)
    allowed = (level,) if level else (3, 4, 5)
    if without := [d for d in districts if turn.situation.level_in(threat, d) not in allowed]:
        raise Refused(Refusal.NOT_IN_FORCE, "、".join(without))
