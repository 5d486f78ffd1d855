"""When to propose that an order ends. Nothing is ever lifted without a person."""

from collections.abc import Iterator
from datetime import timedelta

from bot.domain.conditions.rulebook import LiftCheck
from bot.domain.evaluation.evidence import Ground, findings
from bot.domain.hazards import Threat
from bot.domain.review.lifecycle import follow, post
from bot.domain.review.marks import gone_dark, seen_met, still_counts
from bot.domain.state.bulletins import Act, Order
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.situation import Mark
from bot.domain.state.turn import Turn

_GRACE = timedelta(hours=6)
"""An order given ahead of the weather meets its lifting conditions from the start."""


def propose_lifting(turn: Turn) -> None:
    situation, checks = turn.situation, turn.evaluation.rulebook.checks
    pending = {p.threat: p for p in situation.proposals.values() if p.act is Act.LIFT}
    marked = {(checks[name].threat, checks[name].district) for name in situation.marks}
    calm: dict[Threat, dict[str, LiftCheck]] = {}
    troubled: dict[int, tuple[str, ...]] = {}
    situation.barred = dict(_bars(turn))
    for order in situation.in_force():
        for district in order.districts:
            lifting, met = _lifting_that_holds(turn, order, district), (order.threat, district) in marked
            was_troubled = district in situation.troubled.get(order.id, ())
            if was_troubled or met or _ruled_out(turn, order, district):
                troubled[order.id] = (*troubled.get(order.id, ()), district)
            ripe = was_troubled or turn.passed(order.time + _GRACE)
            if lifting and ripe and not met:
                calm.setdefault(order.threat, {})[district] = lifting
    situation.troubled = troubled
    for threat in {**calm, **pending}:
        old, wanted = pending.get(threat), _wanted(turn, threat, calm[threat]) if threat in calm else None
        if old and wanted and old.level == wanted.level:
            follow(turn, old, wanted)
        elif wanted:
            post(turn, wanted, old)
        elif old:
            turn.close(old, Standing.EXPIRED)  # At once: a late press must not send people home.


def _liftings(turn: Turn, order: Order, district: str) -> list[LiftCheck]:
    return turn.evaluation.rulebook.liftings.get((order.threat, district), [])


def _bar(order: Order, district: str, check: LiftCheck) -> str:
    return f"{order.threat.label}/{district}/{check.lifting.unless}"


def _bars(turn: Turn) -> Iterator[tuple[str, Mark]]:
    """A map that goes dark while purple is not thereby calm."""
    places = ((order, district) for order in turn.situation.orders for district in order.districts)
    for order, district in places:
        for check in _liftings(turn, order, district):
            name = _bar(order, district, check)
            test, old = check.unless, turn.situation.barred.get(name)
            if test and turn.evaluation.truth[test]:
                yield name, seen_met(turn, test, old)
            elif test and old and (dark := gone_dark(turn, test, old)) and still_counts(turn, dark):
                yield name, dark


def _lifting_that_holds(turn: Turn, order: Order, district: str) -> LiftCheck | None:
    evaluation = turn.evaluation
    for check in _liftings(turn, order, district):
        doubted = any(evaluation.facts[term].doubt for term in check.test.terms)
        if (
            check.test.condition.holds(evaluation.facts)
            and not doubted
            and _bar(order, district, check) not in turn.situation.barred
        ):
            return check
    return None


def _ruled_out(turn: Turn, order: Order, district: str) -> bool:
    facts = turn.evaluation.facts
    return all(check.test.condition.holds(facts) is False for check in _liftings(turn, order, district))


def _wanted(turn: Turn, threat: Threat, calm: dict[str, LiftCheck]) -> Proposal:
    pack, situation = turn.pack, turn.situation
    liftings = list({id(check.lifting): check.lifting for check in calm.values()}.values())
    grounds = []
    for lifting in liftings:
        districts = pack.in_order(d for d, check in calm.items() if check.lifting is lifting)
        found = dict.fromkeys(each for d in districts for each in findings(turn.evaluation, calm[d].test))
        name = f"lift-{threat.hazard}"
        grounds.append(
            Ground(name, lifting.text, lifting.cite, districts, turn.now, tuple(found), lifting.notes)
        )
    ordered = (d for order in situation.orders if order.threat == threat for d in order.districts)
    return Proposal(
        0,
        Act.LIFT,
        threat,
        max(situation.level_in(threat, district) for district in calm),
        pack.in_order(calm),
        turn.now,
        tuple(grounds),
        pack.version,
        left_out=pack.in_order(d for d in ordered if d not in calm),
        confirm=tuple(dict.fromkeys(line for lifting in liftings for line in lifting.confirm)),
    )
