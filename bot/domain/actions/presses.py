"""A press on a card. It decides what that card showed and is still open, however old the card is."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from bot.domain.actions import decisions, orders
from bot.domain.actions.broadcasts import put_out
from bot.domain.people import Person, Refusal, Refused
from bot.domain.review.review import LeftOut
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.cards import Card, Choice, Line, Wider
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.turn import Turn

WIDENED = "決裁者の判断：地図が1段階下の地区にも発令"
_LEFT_OUT = "承認の対象から除外"


@dataclass(frozen=True, slots=True)
class Press:
    shown: Card
    """The version that the person saw."""
    current: Card
    """The open card that it has since become."""
    proposals: Mapping[int, Proposal]
    """Those that `shown` asked about, as they now stand."""


def enact(turn: Turn, press: Press, choice: Choice) -> tuple[Broadcast, dict[int, Proposal]]:
    """Returns the broadcast, and by the id of each bulletin the proposal that it approves, if any."""
    chosen = [line for line in press.shown.asked if choice.only is None or line.proposal in choice.only]
    if all(map(choice.leaves_out, chosen)):
        raise Refused(Refusal.NO_DISTRICTS)
    still_open = [_still_open(turn, press, line) for line in chosen]
    decided = [line for line in chosen if _already_decided(turn, press, line)]
    lines = [line for line in still_open if {*line.districts} - choice.without]
    if not lines:
        raise Refused(Refusal.DECIDED if decided else Refusal.OUTDATED)
    # A line that has lapsed since takes with it the districts that it would have been widened to.
    standing = {(line.threat.hazard, line.level) for line in (*still_open, *decided) if line.districts}
    wider = [w for w in press.shown.wider if choice.widen and (w.threat.hazard, w.level) in standing]
    bulletins: list[Bulletin] = []
    approves: dict[int, Proposal] = {}
    parts: list[Line | Wider] = [*lines, *wider]
    # Highest first, so that no district is given two levels at once.
    for part in sorted(parts, key=lambda each: -each.level):
        districts = tuple(d for d in part.districts if d not in choice.without and _awaits(turn, part, d))
        if districts and isinstance(part, Wider):
            bulletins.append(orders.issue(turn, part.threat, part.level, districts))
        elif districts and isinstance(part, Line):
            bulletins.append(decisions.carry_out(turn, replace(part, districts=districts)))
            approves[bulletins[-1].id] = press.proposals[part.proposal]
    return put_out(turn, bulletins), approves


def approve(turn: Turn, press: Press, by: Person, choice: Choice) -> LeftOut:
    broadcast, approves = enact(turn, press, choice)
    for bulletin in broadcast.bulletins:
        if proposal := approves.get(bulletin.id):
            event = decisions.approval(turn, proposal, bulletin, by)
        else:
            readings = decisions.readings_behind(turn, bulletin)
            event = Event(
                turn.now, Happening.ISSUED, by, bulletin=bulletin, readings=readings, detail=WIDENED
            )
        turn.events.append(replace(event, card=press.current.id, broadcast=broadcast.joint_id))
    omitted = [line for line in press.shown.asked if choice.leaves_out(line)]
    for proposal in _wholly_seen(turn, press, omitted):
        decisions.hold(turn, proposal, by, _LEFT_OUT)
    for line in press.current.lines:
        if line.standing is Standing.LAPSED and (lapsed := turn.situation.proposals.get(line.proposal)):
            turn.close(lapsed, Standing.EXPIRED)  # Or it would get a new card all to itself.
    seen = {
        (line.threat, line.level, d) for line in press.shown.asked for d in choice.without & {*line.districts}
    }
    return LeftOut(by, lambda new: all((new.threat, new.level, d) in seen for d in new.districts))


def hold(turn: Turn, press: Press, by: Person, reason: str, only: Collection[int] | None) -> None:
    lines = [line for line in press.shown.asked if only is None or line.proposal in only]
    if not (proposals := _wholly_seen(turn, press, lines)):
        raise Refused(Refusal.OUTDATED if press.current.live else Refusal.UNCHANGED)
    for proposal in proposals:
        decisions.hold(turn, proposal, by, reason)


def _wholly_seen(turn: Turn, press: Press, lines: list[Line]) -> list[Proposal]:
    """The open proposals that ask for nothing beyond these lines. Nobody holds what they have not seen."""
    pending = filter(None, (turn.situation.proposals.get(line.proposal) for line in press.current.live))
    return [
        proposal
        for proposal in pending
        for line in lines
        if (proposal.act, proposal.threat, proposal.level) == (line.act, line.threat, line.level)
        and {*proposal.districts} <= {*line.districts}
        and {*proposal.occurred_in} <= {*line.occurred_in}
        and proposal.case.gravity <= line.case.gravity
    ]


def _still_open(turn: Turn, press: Press, line: Line) -> Line:
    """The line, cut down to the districts for which the same, or a higher order, is still asked."""
    if press.proposals[line.proposal].standing in (Standing.APPROVED, Standing.DISMISSED):
        return replace(line, districts=())
    asking = [each for each in press.current.lines if _continues(line, each)]
    districts = [
        d for d in line.districts if _awaits(turn, line, d) and any(d in each.districts for each in asking)
    ]
    if line.act.eases:
        # Not an order that was issued after the card was drawn.
        orders_now = ((d, turn.situation.order_in(line.threat, d)) for d in districts)
        districts = [d for d, order in orders_now if order and order.id < line.proposal]
    # A case that has since become milder, such as an eased tsunami warning, is not announced.
    cases = (line.case, *(each.case for each in asking if each.level == line.level))
    return replace(line, districts=tuple(districts), case=min(cases, key=lambda case: case.gravity))


def _continues(shown: Line, now: Line) -> bool:
    """Whether `now` still asks for what was shown. A lapsed line counts only if it was shown as lapsed."""
    if (shown.act, shown.threat) != (now.act, now.threat):
        return False
    if now.standing is Standing.LAPSED and shown.standing is not Standing.LAPSED:
        return False
    return (
        shown.act is Act.LIFT
        or now.level == shown.level
        or (shown.act is Act.ISSUE and now.level > shown.level)
    )


def _awaits(turn: Turn, part: Line | Wider, district: str) -> bool:
    """False once another decision, or a higher line of this one, has taken the district over."""
    in_force = turn.situation.level_over(part.threat, district)
    if isinstance(part, Wider) or part.act is Act.ISSUE:
        return in_force < part.level
    return part.act.eases or in_force == part.level


def _already_decided(turn: Turn, press: Press, line: Line) -> bool:
    approved = press.proposals[line.proposal].standing is Standing.APPROVED
    return approved or (line.act is Act.ISSUE and not any(_awaits(turn, line, d) for d in line.districts))
