"""A press on a card. It decides what that card showed and is still open, however old the card is."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from bot.domain.actions import decisions, orders
from bot.domain.actions.broadcasts import put_out
from bot.domain.people import Person, Refusal, Refused
from bot.domain.review.review import LeftOut
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.cards import Card, Choice, Line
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
    if not any({*line.districts} - choice.without for line in chosen):
        raise Refused(Refusal.NO_DISTRICTS)
    lines = [_still_open(turn, press, line, choice.without) for line in chosen]
    if not (lines := [line for line in lines if line.districts]):
        decided = any(press.proposals[line.proposal].standing is Standing.APPROVED for line in chosen)
        raise Refused(Refusal.DECIDED if decided else Refusal.OUTDATED)
    hazards = {(line.threat.hazard, line.level) for line in chosen}
    wider = [w for w in press.shown.wider if choice.widen and (w.threat.hazard, w.level) in hazards]
    bulletins: list[Bulletin] = []
    approves: dict[int, Proposal] = {}
    for level in sorted({each.level for each in lines} | {each.level for each in wider}, reverse=True):
        for line in (line for line in lines if line.level == level):
            if bulletin := _enact_line(turn, line):
                bulletins.append(bulletin)
                approves[bulletin.id] = press.proposals[line.proposal]
        for each in (each for each in wider if each.level == level):
            districts = [d for d in each.districts if d not in choice.without]
            if districts := [d for d in districts if turn.situation.level_over(each.threat, d) < level]:
                bulletins.append(orders.issue(turn, each.threat, level, districts))
    return put_out(turn, bulletins), approves


def approve(turn: Turn, press: Press, by: Person, choice: Choice) -> LeftOut:
    broadcast, approves = enact(turn, press, choice)
    joint = broadcast.id if len(broadcast.bulletins) > 1 else None
    for bulletin in broadcast.bulletins:
        if proposal := approves.get(bulletin.id):
            event = decisions.approval(turn, proposal, bulletin, by)
        else:
            readings = decisions.readings_behind(turn, bulletin)
            event = Event(
                turn.now, Happening.ISSUED, by, bulletin=bulletin, readings=readings, detail=WIDENED
            )
        turn.events.append(replace(event, card=press.current.id, broadcast=joint))
    if choice.only is not None:
        omitted = [line for line in press.shown.asked if line.proposal not in choice.only]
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


def _still_open(turn: Turn, press: Press, line: Line, without: Collection[str]) -> Line:
    """The line, cut down to the districts for which the same, or a higher order, is still asked."""
    if press.proposals[line.proposal].standing in (Standing.APPROVED, Standing.DISMISSED):
        return replace(line, districts=())
    standing = [each for each in press.current.lines if each.standing is not Standing.LAPSED]
    asking = [each for each in standing or press.current.lines if _continues(line, each)]
    districts = [
        d for d in line.districts if d not in without and any(d in each.districts for each in asking)
    ]
    if line.act.eases:
        # Not an order that was issued after the card was drawn.
        orders_now = ((d, turn.situation.order_in(line.threat, d)) for d in districts)
        districts = [d for d, order in orders_now if order and order.id < line.proposal]
    # A case that has since become milder, such as an eased tsunami warning, is not announced.
    cases = (line.case, *(each.case for each in asking if each.level == line.level))
    return replace(line, districts=tuple(districts), case=min(cases, key=lambda case: case.gravity))


def _continues(shown: Line, now: Line) -> bool:
    if (shown.act, shown.threat) != (now.act, now.threat):
        return False
    return (
        shown.act is Act.LIFT
        or now.level == shown.level
        or (shown.act is Act.ISSUE and now.level > shown.level)
    )


def _enact_line(turn: Turn, line: Line) -> Bulletin | None:
    """None if a higher line of the same decision has already taken all its districts."""
    if line.act is Act.ISSUE:
        districts = tuple(d for d in line.districts if turn.situation.level_over(line.threat, d) < line.level)
        line = replace(line, districts=districts)
    return decisions.carry_out(turn, line) if line.districts else None
