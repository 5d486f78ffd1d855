"""What a person can do with a proposal or a question."""

from collections.abc import Collection
from dataclasses import replace

from bot.domain.actions import orders
from bot.domain.evaluation.daylight import next_morning
from bot.domain.hazards import Case
from bot.domain.people import Person, Refusal, Refused
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.review.marks import grounds
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Question, Standing
from bot.domain.state.turn import Turn


def enact(turn: Turn, proposal: Proposal, level: int | None, districts: Collection[str] | None) -> Bulletin:
    threat, level = proposal.threat, level or proposal.level
    districts = proposal.districts if districts is None else districts
    if proposal.act is Act.LIFT:
        return orders.lift(turn, threat, districts)
    if proposal.act is Act.SUPPLEMENT:
        return orders.supplement(turn, threat, proposal.level, districts, proposal.case)
    return orders.issue(turn, threat, level, districts, proposal.case if level == proposal.level else None)


def approve(
    turn: Turn, proposal: Proposal, by: Person, level: int | None, districts: Collection[str] | None
) -> None:
    bulletin = enact(turn, proposal, level, districts)
    approved = replace(_settled(turn, proposal, Standing.APPROVED, by), bulletin=bulletin.id)
    turn.keep(approved)
    readings = readings_behind(turn, bulletin) or proposal.readings
    turn.events.append(Event(turn.now, Happening.APPROVED, by, approved, bulletin, readings=readings))


def readings_behind(turn: Turn, bulletin: Bulletin) -> tuple[Reading, ...]:
    """The latest readings of every criterion met for its hazard and river."""
    checks = (turn.evaluation.rulebook.checks[name] for name in turn.situation.marks)
    met = grounds(turn, (check for check in checks if check.threat == bulletin.threat))
    return tuple(dict.fromkeys(r for ground in met for found in ground.findings for r in found.readings))


def hold(turn: Turn, proposal: Proposal, by: Person, reason: str) -> None:
    if not reason.strip():
        raise Refused(Refusal.NO_REASON)
    if proposal.standing is not Standing.OPEN:
        raise Refused(Refusal.UNCHANGED)  # Or a hold could be renewed for ever, unseen.
    held = _settled(turn, proposal, Standing.HELD, by)
    turn.record(Happening.HELD, replace(held, reason=reason, due=turn.now + turn.timers.hold), by)


def dismiss(turn: Turn, proposal: Proposal, by: Person) -> None:
    """Only a supplement: an order that is due can be held, but never waved away."""
    if proposal.act is not Act.SUPPLEMENT:
        raise Refused(Refusal.OUT_OF_REACH)
    orders.count_as_told(turn, proposal.threat, proposal.level, proposal.districts, Case.NIGHT)
    turn.record(Happening.DISMISSED, _settled(turn, proposal, Standing.DISMISSED, by), by)


def take_in_hand(turn: Turn, proposal: Proposal, by: Person) -> None:
    """The clock goes on."""
    if proposal.taken_by != by:
        turn.record(Happening.TAKEN, replace(proposal, taken_by=by), by)


def answer(turn: Turn, question: Question, by: Person, yes: bool) -> list[Reading]:
    """An answer is a reading like any other, so that a night's record replays the same."""
    del turn.situation.questions[question.id]
    readings = []
    for check in filter(None, map(turn.evaluation.rulebook.checks.get, question.checks)):
        criterion = check.criterion
        until = next_morning(turn.now) if criterion.case is Case.NIGHT else None
        until = turn.now + criterion.stands if criterion.stands else until
        readings.append(Reading(turn.now, "answer", check.id, "yes" if yes else "no", STAFF, until=until))
    answered = replace(question, pending=False, answer=yes, answered_by=by)
    turn.events.append(Event(turn.now, Happening.ANSWERED, by, question=answered))
    return readings


def _settled(turn: Turn, proposal: Proposal, standing: Standing, by: Person) -> Proposal:
    return replace(proposal, standing=standing, settled_by=by, settled_at=turn.now)
