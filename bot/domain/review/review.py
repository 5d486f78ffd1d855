"""One look over the whole desk, after new readings, a decision or the passing of time."""

from dataclasses import replace
from datetime import datetime

from bot.domain.conditions.rulebook import Check
from bot.domain.hazards import Threat
from bot.domain.people import Person
from bot.domain.review.due_liftings import propose_lifting
from bot.domain.review.due_orders import propose
from bot.domain.review.marks import PATIENCE, highest_met, mark
from bot.domain.review.notices import notice
from bot.domain.review.questions import ask
from bot.domain.review.reminders import chase
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Standing
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn


def review(turn: Turn) -> None:
    situation, turn.reviewed = turn.situation, True
    met = mark(turn)
    propose(turn, met)
    propose_lifting(turn)
    reached = _reached(turn, met)
    ask(turn, reached)
    notice(turn, reached)
    chase(turn)
    situation.due = min(
        [
            turn.due,
            *(proposal.due for proposal in situation.proposals.values()),
            *(question.due for question in situation.questions.values()),
            *(checklist.due for checklist in situation.checklists.values()),
        ]
    )


def _reached(turn: Turn, met: list[Check]) -> Levels:
    """The highest level that is in force or due."""
    reached = {(order.threat, d): order.level for order in turn.situation.in_force() for d in order.districts}
    return reached | {place: max(level, reached.get(place, 0)) for place, level in highest_met(met).items()}


def review_after(turn: Turn, threat: Threat, by: Person) -> None:
    """What a decision has just left out is held: it is not put again at once, and it is not forgotten."""
    first = len(turn.events)
    review(turn)
    for index, event in enumerate(turn.events[first:], first):
        new = event.proposal
        if (
            new
            and event.kind is Happening.PROPOSED
            and new.threat == threat
            and new.act is not Act.SUPPLEMENT
        ):
            due = turn.now + turn.timers.hold
            held = replace(new, standing=Standing.HELD, settled_by=by, settled_at=turn.now, due=due)
            turn.keep(held)
            turn.events[index] = replace(event, proposal=held)
            turn.situation.due = min(turn.situation.due, due)


def resume(turn: Turn, stopped: datetime) -> None:
    """After a stop, what was met has been unknown since then, and no old proposal is left to press."""
    marks = turn.situation.marks
    for name, old in marks.items():
        marks[name] = replace(old, unknown_since=old.unknown_since or stopped)
    if turn.now - stopped > PATIENCE:
        for proposal in list(turn.situation.proposals.values()):
            turn.close(proposal, Standing.EXPIRED)
