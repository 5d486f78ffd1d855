"""What a person can do with a proposal or a question."""

from collections.abc import Collection
from dataclasses import replace

from bot.domain.actions import orders
from bot.domain.actions.broadcasts import put_out
from bot.domain.evaluation.daylight import next_morning
from bot.domain.evaluation.trends import rising_answer
from bot.domain.hazards import Case, Threat
from bot.domain.people import Person, Refusal, Refused
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.review.marks import grounds
from bot.domain.review.review import LeftOut
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.cards import Line
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Question, Standing
from bot.domain.state.turn import Turn


def carry_out(turn: Turn, line: Line) -> Bulletin:
    """Issues, adds to, lifts or lowers an order, as the line says."""
    threat, level, districts = line.threat, line.level, line.districts
    match line.act:
        case Act.LIFT:
            return orders.lift(turn, threat, districts)
        case Act.LOWER:
            return orders.lower(turn, threat, districts, level)
        case Act.SUPPLEMENT:
            return orders.supplement(turn, threat, level, districts, line.case, line.occurred_in)
    return orders.issue(turn, threat, level, districts, line.case, occurred_in=line.occurred_in)


def enact(turn: Turn, proposal: Proposal, level: int | None, districts: Collection[str] | None) -> Bulletin:
    """Carries out one proposal alone, perhaps at another level or for other districts."""
    chosen = proposal.districts if districts is None else tuple(districts)
    if level and level != proposal.level and proposal.act is Act.ISSUE:
        bulletin = orders.issue(turn, proposal.threat, level, chosen)
    else:
        bulletin = carry_out(turn, replace(Line.of(proposal), districts=chosen))
    return put_out(turn, [bulletin]).lead


def approve(
    turn: Turn, proposal: Proposal, by: Person, level: int | None, districts: Collection[str] | None
) -> LeftOut:
    card = turn.situation.card_showing(proposal.id)
    bulletin = enact(turn, proposal, level, districts)
    event = approval(turn, proposal, bulletin, by)
    turn.events.append(replace(event, card=card.id if card and len(card.lines) == 1 else None))
    return whatever_remains_of(bulletin, by)


def approval(turn: Turn, proposal: Proposal, bulletin: Bulletin, by: Person) -> Event:
    """Settles the proposal, and returns the event for the caller to record."""
    approved = replace(_settled(turn, proposal, Standing.APPROVED, by), bulletin=bulletin.id)
    turn.keep(approved)
    readings = readings_behind(turn, bulletin) or proposal.readings
    return Event(turn.now, Happening.APPROVED, by, approved, bulletin, readings=readings)


def whatever_remains_of(decided: Bulletin, by: Person) -> LeftOut:
    """Holds whatever is proposed for the threat straight after a decision on it.

    A decision on floods with no river named counts as one on each river. Taking an order back decides
    nothing about another level, which the wrong order may have kept from ever being proposed.
    """

    def includes(new: Proposal) -> bool:
        if decided.act in (Act.WITHDRAW, Act.CORRECT) and new.level != decided.earlier[0].level:
            return False
        return decided.threat in (new.threat, Threat(new.threat.hazard))

    return LeftOut(by, includes)


def readings_behind(turn: Turn, bulletin: Bulletin) -> tuple[Reading, ...]:
    """The latest readings of every criterion met for its hazard and river."""
    checks = filter(None, map(turn.evaluation.rulebook.checks.get, turn.situation.marks))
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
    """Sets a supplement aside. An order that is due can be held, but never dismissed."""
    if proposal.act is not Act.SUPPLEMENT:
        raise Refused(Refusal.OUT_OF_REACH)
    orders.count_as_told(turn, proposal)
    turn.record(Happening.DISMISSED, _settled(turn, proposal, Standing.DISMISSED, by), by)


def take_in_hand(turn: Turn, proposal: Proposal, by: Person) -> None:
    """Records who is handling the proposal. Reminders continue."""
    if proposal.taken_by != by:
        turn.record(Happening.TAKEN, replace(proposal, taken_by=by), by)


def answer(turn: Turn, question: Question, by: Person, yes: bool) -> list[Reading]:
    """Closes the question. Returns the answer as readings, so that the night's record replays the same."""
    del turn.situation.questions[question.id]
    word, readings = "yes" if yes else "no", []
    if question.rising_at:
        readings.append(Reading(turn.now, "answer", rising_answer(question.rising_at), word, STAFF))
    for check in filter(None, map(turn.evaluation.rulebook.checks.get, question.checks)):
        criterion = check.criterion
        until = next_morning(turn.now) if criterion.case is Case.NIGHT else None
        until = turn.now + criterion.stands if criterion.stands else until
        readings.append(Reading(turn.now, "answer", check.id, word, STAFF, until=until))
    answered = replace(question, pending=False, answer=yes, answered_by=by)
    turn.events.append(Event(turn.now, Happening.ANSWERED, by, question=answered))
    return readings


def _settled(turn: Turn, proposal: Proposal, standing: Standing, by: Person) -> Proposal:
    return replace(proposal, standing=standing, settled_by=by, settled_at=turn.now)
