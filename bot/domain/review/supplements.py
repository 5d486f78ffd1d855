"""What comes of a criterion that is met at a level already in force."""

from collections.abc import Iterable
from dataclasses import replace

from bot.domain.conditions.rulebook import Check
from bot.domain.hazards import TSUNAMI_CASES, Case, Hazard
from bot.domain.review.marks import grounds
from bot.domain.state.bulletins import Order
from bot.domain.state.events import Event, Happening
from bot.domain.state.turn import Turn


def told_as(check: Check) -> str:
    """A criterion is news once for an order. A disaster or a dam is news wherever it strikes."""
    return check.id if check.criterion.case in (Case.OCCURRED, Case.DAM) else check.criterion.id


def is_untold(order: Order, check: Check) -> bool:
    # Format 1 noted a dam by its criterion.
    return told_as(check) not in order.told and check.criterion.id not in order.told


def is_supplement(turn: Turn, order: Order, check: Check) -> bool:
    """Residents hear again only of a disaster that has happened, a dam release or a graver tsunami."""
    case, heard = check.criterion.case, order.eased_to or order.case
    if turn.manual_only:
        floor = heard if heard.gravity >= Case.DISTANT.gravity else Case.EXPECTED
        return case.gravity >= floor.gravity
    return case in (Case.OCCURRED, Case.DAM) or (case in TSUNAMI_CASES and case.gravity > heard.gravity)


def note_on_orders(turn: Turn, also_met: Iterable[tuple[Order, Check]]) -> None:
    """Any other criterion is logged and shown on the order, and notifies nobody."""
    by_order: dict[int, list[Check]] = {}
    for order, check in also_met:
        by_order.setdefault(order.id, []).append(check)
    orders = turn.situation.orders
    for index, order in enumerate(orders):
        if checks := by_order.get(order.id):
            met = grounds(turn, checks)
            texts = tuple(dict.fromkeys(ground.text for ground in met))
            told = tuple(dict.fromkeys((*order.told, *map(told_as, checks))))
            orders[index] = noted = replace(order, told=told, also=tuple(dict.fromkeys(order.also + texts)))
            readings = tuple(dict.fromkeys(r for g in met for found in g.findings for r in found.readings))
            turn.events.append(
                Event(turn.now, Happening.ALSO_MET, readings=readings, detail="／".join(texts), order=noted)
            )


def forget_ended_news(turn: Turn) -> None:
    """Once a report of a disaster or a dam release is cleared, the next one in that place is news again."""
    situation, checks = turn.situation, turn.evaluation.rulebook.checks
    for index, order in enumerate(situation.orders):
        by_place = (name for name in order.told if name in checks)
        if ended := {name for name in by_place if name not in situation.marks and name not in situation.dips}:
            situation.orders[index] = replace(order, told=tuple(n for n in order.told if n not in ended))


def follow_tsunami_warnings(turn: Turn) -> None:
    """After a warning is eased, every step up is news again."""
    rulebook, orders = turn.evaluation.rulebook, turn.situation.orders
    for index, order in enumerate(orders):
        if order.threat.hazard is Hazard.TSUNAMI:
            checks = [c for d in order.districts for c in rulebook.checks_in.get((order.threat, d), ())]
            standing = [check for check in checks if turn.evaluation.holds(check) is not False]
            names, heard = set(map(told_as, standing)), order.eased_to or order.case
            cases = (check.criterion.case for check in standing)
            gravest = max(cases, key=lambda case: case.gravity, default=Case.EXPECTED)
            orders[index] = replace(
                order,
                told=tuple(name for name in order.told if name in names),
                eased_to=gravest if gravest.gravity < heard.gravity else order.eased_to,
            )
