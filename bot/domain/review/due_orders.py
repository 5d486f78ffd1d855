"""Which orders and supplements are due."""

from dataclasses import replace
from typing import NamedTuple

from bot.domain.conditions.rulebook import Check, signals_of
from bot.domain.evaluation.evidence import Ground
from bot.domain.hazards import Threat
from bot.domain.review import supplements
from bot.domain.review.dips import wavers
from bot.domain.review.lifecycle import follow, lapse, post, under_snow
from bot.domain.review.marks import grounds, highest_met
from bot.domain.state.bulletins import Act, Order
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn

Key = tuple[Act, Threat, int]


class Highest(NamedTuple):
    """The highest level in each place. The two are kept apart so that a suspect level hides no sound one."""

    sound: Levels
    overall: Levels


def propose(turn: Turn, met: list[Check]) -> Highest:
    """Posts, updates or lapses the proposals of orders and supplements, given the checks that are met."""
    supplements.follow_tsunami_warnings(turn)
    if not turn.manual_only:
        supplements.forget_ended_news(turn)
    situation = turn.situation
    pending = {(p.act, p.threat, p.level): p for p in situation.proposals.values() if not p.act.eases}
    wavering = {key: _wavering(turn, proposal) for key, proposal in pending.items()}
    sound = [check for check in met if situation.marks[check.id].sound]
    sound += [check for key, checks in wavering.items() if not pending[key].doubtful for check in checks]
    highest = Highest(highest_met(sound), highest_met([*met, *(c for cs in wavering.values() for c in cs)]))
    due = _due(turn, met, highest, pending)
    keys = sorted(dict.fromkeys([*due, *pending]), key=lambda key: (key[1].hazard != "tsunami", -key[2]))
    for key in keys:
        old, checks = pending.get(key), due.get(key, [])
        kept = _still_to_decide(turn, old, highest) if old else ()
        dipped = [check for check in wavering.get(key, ()) if check.district in kept]
        if checks or dipped:
            wanted = _wanted(turn, key, checks, old, kept, dipped)
            if old:
                follow(turn, old, wanted)
            elif not _already_doubted(turn, wanted, checks):
                post(turn, wanted)
        elif old and kept:
            lapse(turn, old, kept)
        elif old:
            turn.close(old, Standing.REPLACED)
    return highest


def _wavering(turn: Turn, proposal: Proposal) -> list[Check]:
    """The checks that have dipped but still keep the proposal open."""
    situation = turn.situation
    if not situation.dips or proposal.act is not Act.ISSUE or proposal.standing is Standing.LAPSED:
        return []
    return [
        check
        for district in proposal.districts
        for check in turn.evaluation.rulebook.checks_in.get((proposal.threat, district), ())
        if check.criterion.id in proposal.criteria and wavers(turn, check)
    ]


def _due(
    turn: Turn, met: list[Check], highest: Highest, pending: dict[Key, Proposal]
) -> dict[Key, list[Check]]:
    due: dict[Key, list[Check]] = {}
    also_met: list[tuple[Order, Check]] = []
    for check in met:
        level, order = check.criterion.level, turn.situation.order_over(check.threat, check.district)
        if not _leads(turn, check, highest):
            continue
        if not order or order.level < level:
            due.setdefault((Act.ISSUE, check.threat, level), []).append(check)
        elif order.level == level and supplements.is_untold(order, check):
            key = Act.SUPPLEMENT, check.threat, level
            offered = key in pending and check.criterion.id in pending[key].criteria
            if offered or supplements.is_supplement(turn, order, check):
                due.setdefault(key, []).append(check)
            elif not turn.manual_only:
                also_met.append((order, check))
    supplements.note_on_orders(turn, also_met)
    return due


def _leads(turn: Turn, check: Check, highest: Highest) -> bool:
    """Whether it is the highest sound level in its place, or the highest of all and above that."""
    place, level = (check.threat, check.district), check.criterion.level
    if turn.situation.marks[check.id].sound:
        return level == highest.sound[place]
    return highest.sound.get(place, 0) < level == highest.overall[place]


def _still_to_decide(turn: Turn, old: Proposal, highest: Highest) -> tuple[str, ...]:
    """Its districts, less those that a decision or a higher proposal has taken over."""
    higher = highest.overall if old.doubtful else highest.sound

    def awaits(district: str) -> bool:
        level = turn.situation.level_over(old.threat, district)
        return level < old.level if old.act is Act.ISSUE else level == old.level

    return tuple(d for d in old.districts if awaits(d) and higher.get((old.threat, d), 0) <= old.level)


def _wanted(
    turn: Turn,
    key: Key,
    checks: list[Check],
    old: Proposal | None,
    kept: tuple[str, ...],
    dipped: list[Check],
) -> Proposal:
    """The proposal as it should now read. `kept` are the old one's undecided districts."""
    act, threat, level = key
    pack, needed = turn.pack, {check.district for check in checks}
    backed = any(turn.situation.marks[check.id].sound for check in checks)
    if old and old.doubtful and backed:
        dipped = []
    met = _last_known(turn, grounds(turn, checks), checks, old)
    if old and dipped:
        backed |= not old.doubtful
        waiting = {check.criterion.id for check in dipped} - {ground.criterion for ground in met}
        met += tuple(ground for ground in old.grounds if ground.criterion in waiting)
    eased = pack.in_order(check.district for check in dipped if check.district not in needed)
    if turn.manual_only and old and act is Act.ISSUE and needed <= set(old.districts):
        eased = tuple(district for district in kept if district not in needed)
    districts = pack.in_order((*needed, *eased))
    others = (d for d in pack.districts_of(threat) if d not in districts)
    left_out = tuple(d for d in others if turn.situation.level_over(threat, d) < level)
    return Proposal(
        0,
        act,
        threat,
        level,
        districts,
        turn.now,
        met,
        pack.version,
        left_out=left_out if act is Act.ISSUE else (),
        eased=eased,
        approximate=pack.meshes.approximate and _by_map(turn, (*checks, *dipped)),
        backed=backed,
    )


def _by_map(turn: Turn, checks: tuple[Check, ...]) -> bool:
    return any(c.narrowing or any(s.mapped for s in signals_of(turn.pack, c.test.terms)) for c in checks)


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
    """A suspect gauge that swings between two levels keeps one proposal, the higher."""
    higher = (
        p for p in turn.situation.proposals.values() if p.threat == wanted.threat and p.level > wanted.level
    )
    unread = not wanted.backed and not any(map(turn.evaluation.holds, checks))
    return any(other.doubtful and (unread or (under_snow(other) and under_snow(wanted))) for other in higher)
