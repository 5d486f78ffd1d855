"""When to propose that an order ends or steps down. Nothing is ever lifted without a person."""

from datetime import timedelta

from bot.domain.conditions.rulebook import LiftCheck
from bot.domain.evaluation.evidence import Ground, findings
from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import Hazard, Threat
from bot.domain.review.dips import fluctuates, settled
from bot.domain.review.lifecycle import follow, post
from bot.domain.review.lifting_bars import Bars
from bot.domain.state.bulletins import Act, Order
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.turn import Turn

_GRACE = timedelta(hours=6)
"""An order given ahead of the weather meets its lifting conditions from the start."""
_BETWEEN_OFFERS = timedelta(hours=3)

_Key = tuple[Threat, int]
"""A threat, and the level that would remain: 0 for a lifting."""
_Calm = dict[str, LiftCheck]
"""Districts, each with the pack's condition that holds there."""


def propose_lifting(turn: Turn) -> None:
    """Posts, updates or withdraws the proposals to lift and to lower."""
    situation = turn.situation
    pending = {
        (p.threat, 0 if p.act is Act.LIFT else p.level): p
        for p in situation.proposals.values()
        if p.act.eases
    }
    calm = _calm(turn)
    for key, old in pending.items():
        _restart_settling(turn, key, old, calm)
    offered = _paced(turn, calm, pending)
    for key in {**offered, **pending}:
        before, wanted = pending.get(key), _wanted(turn, key, offered[key]) if offered.get(key) else None
        if before and wanted and before.level >= wanted.level:
            follow(turn, before, wanted)
        elif wanted:
            post(turn, wanted, before)
        elif before:
            turn.close(before, Standing.EXPIRED)  # At once: a late press must not send people home.


def _calm(turn: Turn) -> dict[_Key, _Calm]:
    """The districts whose orders may end or step down now. Also updates `Situation.troubled`."""
    situation, bars = turn.situation, Bars(turn)
    calm: dict[_Key, _Calm] = {}
    troubled: dict[int, tuple[str, ...]] = {}
    for order in situation.in_force():
        for district in order.districts:
            threats = threats_ended(turn, order.threat, district)
            was_troubled = district in situation.troubled.get(order.id, ())
            if was_troubled or any(_troubled(turn, threat, district) for threat in threats):
                troubled[order.id] = (*troubled.get(order.id, ()), district)
            easing = _easing(turn, bars, order, district, threats)
            if easing and (was_troubled or _weather_never_came(turn, order, district)):
                calm.setdefault((order.threat, easing.lifting.level or 0), {})[district] = easing
    situation.troubled = troubled
    return calm


def _weather_never_came(turn: Turn, order: Order, district: str) -> bool:
    """An order given ahead of the weather waits, and goes on waiting while its map is one colour below."""
    signal, place = MAPS.get(order.threat.hazard), order.threat.river or district
    if (
        signal
        and place in turn.pack.mapped(signal)
        and turn.evaluation.value(signal, place).low >= order.level - 1
    ):
        return False
    return turn.passed(order.time + _GRACE)


def threats_ended(turn: Turn, threat: Threat, district: str) -> list[Threat]:
    """What a lifting there would end: under an order for every river, each river of the district too."""
    under = (each for each in turn.situation.orders if each.threat == threat)
    if not any(each.all_rivers and district in each.districts for each in under):
        return [threat]
    rivers = (river for river in turn.pack.rivers if district in river.districts)
    return [threat, *(Threat(Hazard.FLOOD, river.name) for river in rivers)]


def _troubled(turn: Turn, threat: Threat, district: str) -> bool:
    """Whether a criterion is met there, or every lifting condition is known to fail."""
    rulebook, facts = turn.evaluation.rulebook, turn.evaluation.facts
    if any(check.id in turn.situation.marks for check in rulebook.checks_in.get((threat, district), ())):
        return True
    liftings = rulebook.liftings.get((threat, district), ())
    return bool(liftings) and all(check.test.condition.holds(facts) is False for check in liftings)


def _easing(turn: Turn, bars: Bars, order: Order, district: str, threats: list[Threat]) -> LiftCheck | None:
    """The condition under which the order may end or, failing that, step down furthest."""
    rulebook = turn.evaluation.rulebook
    danger = max(bars.danger(threat, district) for threat in threats)
    found: dict[int, LiftCheck] = {}
    for level in (0, 3, 4):
        rules = rulebook.lowerings if level else rulebook.liftings
        holding = [
            [c for c in own if (c.lifting.level or 0) == level and bars.allow(threat, district, c)]
            for threat in threats
            if (own := rules.get((threat, district)))
        ]
        if holding and all(holding):
            found[level] = holding[-1][0]
    for level, check in found.items():
        if danger <= level < order.level and all(_quiet_above(turn, t, district, level) for t in threats):
            return check
    return None


def _quiet_above(turn: Turn, threat: Threat, district: str, level: int) -> bool:
    """No criterion above the level is met, and none on a gauge or a map has been for `timers.settle`."""
    checks = turn.evaluation.rulebook.checks_in.get((threat, district), ())
    names = [check.id for check in checks if check.criterion.level > level]
    if any(name in turn.situation.marks for name in names):
        return False
    return turn.manual_only or settled(turn, [*names, _lifting_dip(threat, district)])


def _lifting_dip(threat: Threat, district: str) -> str:
    return f"lifting/{threat.label}/{district}"


def _restart_settling(turn: Turn, key: _Key, old: Proposal, calm: dict[_Key, _Calm]) -> None:
    """A lifting condition that comes and goes with the water must not be offered at every return.

    There is no new wait where the order may now step down further, or has already been lowered.
    """
    threat, remaining = key
    if turn.manual_only or not any(fluctuates(turn, reading.signal) for reading in old.readings):
        return
    for district in old.districts:
        as_calm = any(district in calm.get((threat, level), {}) for level in range(remaining + 1))
        if not as_calm and turn.situation.level_in(threat, district) > remaining:
            turn.situation.dips[_lifting_dip(threat, district)] = turn.now
            for each in (each for each in calm if each[0] == threat):
                calm[each].pop(district, None)


def _paced(turn: Turn, calm: dict[_Key, _Calm], pending: dict[_Key, Proposal]) -> dict[_Key, _Calm]:
    """Between two offers, a lifting may shrink but not grow, unless it ends every order or a tsunami's."""
    situation = turn.situation
    kept = {
        key: {
            district: check
            for district, check in districts.items()
            if key[0].hazard is Hazard.TSUNAMI or (key in pending and district in pending[key].districts)
        }
        for key, districts in calm.items()
    }
    if kept == calm or turn.manual_only:
        return calm
    ends_all = all(d in calm.get((o.threat, 0), {}) for o in situation.in_force() for d in o.districts)
    if ends_all or not situation.lifting_offered or turn.passed(situation.lifting_offered + _BETWEEN_OFFERS):
        situation.lifting_offered = turn.now
        return calm
    return kept


def _wanted(turn: Turn, key: _Key, calm: _Calm) -> Proposal:
    pack, situation, (threat, remaining) = turn.pack, turn.situation, key
    liftings = list({id(check.lifting): check.lifting for check in calm.values()}.values())
    act, grounds = Act.LOWER if remaining else Act.LIFT, []
    for lifting in liftings:
        districts = pack.in_order(d for d, check in calm.items() if check.lifting is lifting)
        found = dict.fromkeys(each for d in districts for each in findings(turn.evaluation, calm[d].test))
        name = f"{act}-{threat.hazard}"
        grounds.append(
            Ground(name, lifting.text, lifting.cite, districts, turn.now, tuple(found), lifting.notes)
        )
    ordered = (o for o in situation.in_force() if o.threat == threat and o.level > remaining)
    return Proposal(
        0,
        act,
        threat,
        remaining or max(situation.level_in(threat, district) for district in calm),
        pack.in_order(calm),
        turn.now,
        tuple(grounds),
        pack.version,
        left_out=pack.in_order(d for order in ordered for d in order.districts if d not in calm),
        confirm=tuple(dict.fromkeys(line for lifting in liftings for line in lifting.confirm)),
    )
