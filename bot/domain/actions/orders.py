"""The acts that change what is in force: issuing, adding to, lifting, lowering, correcting, withdrawing.

Each returns a bare bulletin. `broadcasts.put_out` then gives those of one decision their context.
"""

from collections.abc import Collection
from dataclasses import replace

from bot.domain.conditions.rulebook import Check
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.people import Refusal, Refused
from bot.domain.review.due_liftings import threats_ended
from bot.domain.review.supplements import told_as
from bot.domain.state.bulletins import Act, Bulletin, Order, Reference
from bot.domain.state.proposals import Proposal
from bot.domain.state.turn import Turn

_EMERGENCY_RELEASE = ("緊急", "異常洪水", "emergency")


def issue(
    turn: Turn,
    threat: Threat,
    level: int,
    districts: Collection[str],
    case: Case | None = None,
    *,
    occurred_in: Collection[str] | None = None,
    all_rivers: bool = False,
) -> Bulletin:
    """Puts an order in force. `occurred_in` keeps to the reports of a disaster that the approver saw."""
    _refuse_unknown(turn, threat, level, districts)
    if covered := [d for d in districts if turn.situation.level_in(threat, d) >= level]:
        raise Refused(Refusal.IN_FORCE, "、".join(covered))
    return _enact(turn, _new(turn, Act.ISSUE, threat, level, districts, case, occurred_in), all_rivers)


def supplement(
    turn: Turn,
    threat: Threat,
    level: int,
    districts: Collection[str],
    case: Case,
    occurred_in: Collection[str],
) -> Bulletin:
    _refuse_unordered(districts, [d for d in districts if turn.situation.level_over(threat, d) != level])
    bulletin = _new(turn, Act.SUPPLEMENT, threat, level, districts, case, occurred_in)
    count_as_told(turn, bulletin)
    return bulletin


def lift(turn: Turn, threat: Threat, districts: Collection[str]) -> Bulletin:
    """Ends every level of the threat's orders in those districts."""
    _refuse_unordered(districts, [d for d in districts if not turn.situation.level_in(threat, d)])
    level = max(turn.situation.level_in(threat, district) for district in districts)
    bulletin = _new(turn, Act.LIFT, threat, level, districts, Case.EXPECTED)
    ended = {(each, d) for d in districts for each in threats_ended(turn, threat, d)}
    _clear(turn, threat, districts)
    # Whoever lifts has judged what the silent gauge could not, unless the river keeps an order of its own.
    for each, district in ended:
        for check in _marked(turn, each, [district]):
            if turn.situation.marks[check.id].unknown_since and not turn.situation.level_in(each, district):
                del turn.situation.marks[check.id]
    return bulletin


def lower(turn: Turn, threat: Threat, districts: Collection[str], level: int) -> Bulletin:
    """Replaces a higher order with one at this level."""
    _refuse_unordered(districts, [d for d in districts if turn.situation.level_in(threat, d) <= level])
    if level not in _levels(turn, threat):
        raise Refused(Refusal.OUT_OF_REACH, str(level))
    bulletin = _new(turn, Act.LOWER, threat, level, districts, Case.EXPECTED)
    covering = (o for o in turn.situation.orders if o.threat == threat and o.all_rivers and o.level >= level)
    all_rivers = {d for order in covering for d in order.districts}.issuperset(districts)
    _clear(turn, threat, districts)
    return _enact(turn, bulletin, all_rivers)


def correct(turn: Turn, number: int, level: int, districts: Collection[str], reason: str) -> Bulletin:
    """Replaces an order that was announced with the wrong level or districts."""
    wrong = _take_back(turn, number, reason)
    threat = wrong.threat
    _refuse_unknown(turn, threat, level, districts)
    if (level, set(districts)) == (wrong.level, set(wrong.districts)):
        raise Refused(Refusal.UNCHANGED)
    if higher := [d for d in districts if turn.situation.level_in(threat, d) > level]:
        raise Refused(Refusal.IN_FORCE, "、".join(higher))
    bulletin = _new(turn, Act.CORRECT, threat, level, districts, wrong.case if level == wrong.level else None)
    _enact(turn, bulletin, wrong.all_rivers)
    return replace(bulletin, earlier=(_reference(wrong, wrong.districts),), reason=reason)


def withdraw(turn: Turn, number: int, reason: str) -> Bulletin:
    """Takes back an order that should never have gone out. Any lower order under it stands again."""
    wrong = _take_back(turn, number, reason)
    bulletin = _new(turn, Act.WITHDRAW, wrong.threat, wrong.level, wrong.districts, Case.EXPECTED)
    return replace(bulletin, earlier=(_reference(wrong, wrong.districts),), reason=reason)


def count_as_told(turn: Turn, about: Bulletin | Proposal) -> None:
    """Notes on the orders which criteria a bulletin has passed on, or a dismissed proposal has set aside."""
    orders = turn.situation.orders
    for index, order in enumerate(orders):
        own = [d for d in about.districts if turn.situation.order_over(about.threat, d) is order]
        if own and order.level == about.level:
            told = (told_as(check) for check in _marked(turn, about.threat, own) if _tells(about, check))
            orders[index] = order = replace(order, told=tuple(dict.fromkeys((*order.told, *told))))
            if isinstance(about, Bulletin) and about.threat == order.threat:
                graver = max(order.case, about.case, key=lambda each: each.gravity)
                eased_to = about.case if order.eased_to and about.case is not graver else None
                orders[index] = replace(order, case=graver, eased_to=eased_to)


def _tells(about: Bulletin | Proposal, check: Check) -> bool:
    """Whether the bulletin's text passes on this check's news."""
    case = check.criterion.case
    if check.criterion.level != about.level:
        return False
    if case is Case.OCCURRED:
        return check.district in about.occurred_in
    return case.gravity <= max(about.case.gravity, Case.EXPECTED.gravity)


def _new(
    turn: Turn,
    act: Act,
    threat: Threat,
    level: int,
    districts: Collection[str],
    case: Case | None,
    seen: Collection[str] | None = None,
) -> Bulletin:
    """Makes the bulletin. It says that the disaster has happened only where a report in force says so."""
    met = [
        check
        for check in _marked(turn, threat, districts)
        if check.criterion.level == level
        and (check.criterion.case is not Case.OCCURRED or seen is None or check.district in seen)
    ]
    occurred = turn.pack.in_order(c.district for c in met if c.criterion.case is Case.OCCURRED)
    if case is None or (case is Case.OCCURRED and not occurred):
        cases = (check.criterion.case for check in met)
        case = max(cases, key=lambda each: each.gravity, default=Case.EXPECTED)
    order_in = turn.situation.order_over if act is Act.SUPPLEMENT else turn.situation.order_in
    standing = {district: order_in(threat, district) for district in districts}
    earlier = (
        _reference(order, [d for d, counts in standing.items() if counts and counts.id == order.id])
        for order in turn.situation.in_force()
    )
    bulletin = Bulletin(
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
    return _with_release(turn, bulletin, met) if case is Case.DAM else bulletin


def _with_release(turn: Turn, bulletin: Bulletin, met: list[Check]) -> Bulletin:
    """When the dam's release starts, and whether it was reported as an emergency one."""
    dams, signals = [check for check in met if check.criterion.case is Case.DAM], turn.pack.signals
    cited = (r for check in dams for term in check.test.terms for r in turn.evaluation.facts[term].readings)
    reports = [reading for reading in cited if signals[reading.signal].reported]
    words = [check.criterion.ask or "" for check in dams]
    for report in reports:
        signal = signals[report.signal]
        words += [signal.label, str(report.value), signal.scale.get(str(report.value), ""), report.note]
    emergency = any(word in text for text in words for word in _EMERGENCY_RELEASE)
    starts = min((report.at for report in reports if report.at), default=None)
    return replace(bulletin, starts=starts, ordinary_release=bool(dams) and not emergency)


def _enact(turn: Turn, new: Bulletin, all_rivers: bool) -> Bulletin:
    order = Order(new.id, new.threat, new.level, new.districts, new.time, new.case, all_rivers=all_rivers)
    turn.situation.orders.append(order)
    count_as_told(turn, new)
    return new


def _clear(turn: Turn, threat: Threat, districts: Collection[str]) -> None:
    remaining = (
        _without(order, districts) if order.threat == threat else order for order in turn.situation.orders
    )
    turn.situation.orders = [order for order in remaining if order.districts]


def _without(order: Order, districts: Collection[str]) -> Order:
    return replace(order, districts=tuple(d for d in order.districts if d not in districts))


def _take_back(turn: Turn, number: int, reason: str) -> Order:
    """Removes the order. Returns it with the districts in which it was the highest."""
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
    checks = (check for d in districts for check in turn.evaluation.rulebook.checks_in.get((threat, d), ()))
    return [check for check in checks if check.id in turn.situation.marks]


def _refuse_unknown(turn: Turn, threat: Threat, level: int, districts: Collection[str]) -> None:
    """Refuses a level, river or district that the pack lacks. A district need not have a hazard zone."""
    if not districts:
        raise Refused(Refusal.NO_DISTRICTS)
    pack = turn.pack
    strange = set(districts) - {district.name for district in pack.districts}
    if threat.river and threat.river not in {river.name for river in pack.rivers}:
        strange.add(threat.river)
    if strange or level not in _levels(turn, threat):
        raise Refused(Refusal.OUT_OF_REACH, "、".join(sorted(strange)) or str(level))


def _levels(turn: Turn, threat: Threat) -> set[int]:
    """A tsunami has only 避難指示, unless the pack puts 高齢者等避難 before it."""
    if threat.hazard is not Hazard.TSUNAMI:
        return {3, 4, 5}
    return {4, *(each.level for each in turn.pack.criteria if each.hazard is Hazard.TSUNAMI)}


def _refuse_unordered(districts: Collection[str], unordered: list[str]) -> None:
    if not districts:
        raise Refused(Refusal.NO_DISTRICTS)
    if unordered:
        raise Refused(Refusal.NOT_IN_FORCE, "、".join(unordered))
