"""Which orders and supplements are due."""

from dataclasses import replace

from bot.domain.conditions.rulebook import Check, signals_of
from bot.domain.evaluation.evidence import Ground
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.review.lifecycle import follow, lapse, post
from bot.domain.review.marks import grounds, highest_met
from bot.domain.state.bulletins import Act, Order
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn

Key = tuple[Act, Threat, int]


def propose(turn: Turn, met: list[Check]) -> None:
    _forget_past_tsunami_warnings(turn)
    highest = highest_met(met)
    due = _due(turn, met, highest)
    pending: dict[Key, Proposal] = {
        (p.act, p.threat, p.level): p for p in turn.situation.proposals.values() if p.act is not Act.LIFT
    }
    keys = sorted(dict.fromkeys([*due, *pending]), key=lambda key: (key[1].hazard != "tsunami", -key[2]))
    for key in keys:
        old, checks = pending.get(key), due.get(key, [])
        kept = _still_to_decide(turn, old, highest) if old else ()
        if checks:
            wanted = _wanted(turn, key, checks, old, kept)
            if old:
                follow(turn, old, wanted)
            elif not _already_doubted(turn, wanted, checks):
                post(turn, wanted)
        elif old and kept:
            lapse(turn, old, kept)
        elif old:
            turn.close(old, Standing.REPLACED)


def told_as(check: Check) -> str:
    """A criterion is news once for an order; a disaster is news in each district that it strikes."""
    return check.id if check.criterion.case is Case.OCCURRED else check.criterion.id


def _forget_past_tsunami_warnings(turn: Turn) -> None:
    """One that is eased and then issued again is news again. A river's criteria flicker too much for that."""
    orders = turn.situation.orders
    for index, order in enumerate(orders):
        if order.threat.hazard is Hazard.TSUNAMI:
            checks = (c for c in turn.evaluation.rulebook.checks.values() if c.threat == order.threat)
            standing = {told_as(check) for check in checks if turn.evaluation.holds(check) is not False}
            orders[index] = replace(order, told=tuple(name for name in order.told if name in standing))


def _due(turn: Turn, met: list[Check], highest: Levels) -> dict[Key, list[Check]]:
    due: dict[Key, list[Check]] = {}
    for check in met:
        level, order = check.criterion.level, turn.situation.order_in(check.threat, check.district)
        if level < highest[check.threat, check.district]:
            continue
        if not order or order.level < level:
            due.setdefault((Act.ISSUE, check.threat, level), []).append(check)
        elif order.level == level and _adds_to(order, check):
            due.setdefault((Act.SUPPLEMENT, check.threat, level), []).append(check)
    return due


def _adds_to(order: Order, check: Check) -> bool:
    """Residents told that it has happened, or of a greater wave, gain nothing from a milder word."""
    gravity = check.criterion.case.gravity
    floor = order.case.gravity if order.case.gravity >= Case.DISTANT.gravity else Case.EXPECTED.gravity
    return gravity >= floor and told_as(check) not in order.told


def _still_to_decide(turn: Turn, old: Proposal, highest: Levels) -> tuple[str, ...]:
    """Its districts, less those that a decision or a higher proposal has taken over."""

    def awaits(district: str) -> bool:
        level = turn.situation.level_in(old.threat, district)
        return level < old.level if old.act is Act.ISSUE else level == old.level

    return tuple(d for d in old.districts if awaits(d) and highest.get((old.threat, d), 0) <= old.level)


def _wanted(
    turn: Turn, key: Key, checks: list[Check], old: Proposal | None, kept: tuple[str, ...]
) -> Proposal:
    act, threat, level = key
    pack, needed = turn.pack, {check.district for check in checks}
    # A district stays on the card while the map flickers, or each return would be a new message.
    eased = () if act is Act.SUPPLEMENT else tuple(d for d in kept if d not in needed)
    if old and (not needed <= set(old.districts) or (old.standing is Standing.HELD and old.due <= turn.now)):
        eased = ()
    districts = pack.in_order((*needed, *eased))
    others = (d for d in pack.districts_of(threat) if d not in districts)
    left_out = tuple(d for d in others if turn.situation.level_in(threat, d) < level)
    by_map = any(c.narrowing or any(each.mapped for each in signals_of(pack, c.test.terms)) for c in checks)
    return Proposal(
        0,
        act,
        threat,
        level,
        districts,
        turn.now,
        _last_known(turn, grounds(turn, checks), checks, old),
        pack.version,
        left_out=left_out if act is Act.ISSUE else (),
        eased=eased,
        approximate=by_map and pack.meshes.approximate,
    )


def _last_known(
    turn: Turn, fresh: tuple[Ground, ...], checks: list[Check], old: Proposal | None
) -> tuple[Ground, ...]:
    """Where the readings have stopped, the card goes on showing the last ones, with their times."""
    judged = {check.criterion.id for check in checks if turn.evaluation.holds(check)}
    before = {ground.criterion: ground.findings for ground in old.grounds} if old else {}
    return tuple(
        ground
        if ground.criterion in judged
        else replace(ground, findings=before.get(ground.criterion, ground.findings))
        for ground in fresh
    )


def _already_doubted(turn: Turn, wanted: Proposal, checks: list[Check]) -> bool:
    """A suspect gauge that swings between two levels keeps the one card, the higher."""
    unsure = wanted.doubtful or not any(map(turn.evaluation.holds, checks))
    return unsure and any(
        other.doubtful and other.threat == wanted.threat and other.level > wanted.level
        for other in turn.situation.proposals.values()
    )
