"""One look over the whole desk, after new readings, a decision or the passing of time."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Person
from bot.domain.review.cards import arrange
from bot.domain.review.due_liftings import propose_lifting
from bot.domain.review.due_orders import Highest, propose
from bot.domain.review.marks import COUNTS_WITHOUT_READINGS, mark
from bot.domain.review.notices import notice
from bot.domain.review.questions import ask
from bot.domain.review.reminders import chase
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn


class LeftOut(NamedTuple):
    """What a decision has just left out is held: it is not put again at once, and it is not forgotten."""

    by: Person
    includes: Callable[[Proposal], bool]


def review(turn: Turn, left_out: LeftOut | None = None) -> None:
    """Brings proposals, cards, questions, notices and reminders up to date, and sets the next wake-up."""
    situation, turn.reviewed, first = turn.situation, True, len(turn.events)
    highest = propose(turn, mark(turn))
    propose_lifting(turn)
    if left_out:
        _hold(turn, first, left_out)
    arrange(turn)
    reached = Highest(_with_orders(turn, highest.sound), _with_orders(turn, highest.overall))
    ask(turn, reached)
    notice(turn, reached)
    chase(turn)
    situation.due = min(
        [
            turn.due,
            *(proposal.due for proposal in situation.proposals.values()),
            *(card.due for card in situation.cards.values() if card.live),
            *(question.due for question in situation.questions.values()),
            *(checklist.due for checklist in situation.checklists.values()),
        ]
    )


def resume(turn: Turn, stopped: datetime) -> None:
    """Dates every mark as unknown since the stop. After a long stop, also closes the old proposals."""
    marks = turn.situation.marks
    for name, old in marks.items():
        marks[name] = replace(old, unknown_since=old.unknown_since or stopped)
    if turn.now - stopped > COUNTS_WITHOUT_READINGS:
        for proposal in list(turn.situation.proposals.values()):
            turn.close(proposal, Standing.EXPIRED)
        arrange(turn)


def _with_orders(turn: Turn, due: Levels) -> Levels:
    """The highest level that is in force or due."""
    reached = dict(due)
    for order in turn.situation.orders:
        for district in order.districts:
            rivers = (r.name for r in turn.pack.rivers if district in r.districts) if order.all_rivers else ()
            for threat in (order.threat, *(Threat(Hazard.FLOOD, name) for name in rivers)):
                reached[threat, district] = max(order.level, reached.get((threat, district), 0))
    return reached


def _hold(turn: Turn, first: int, left_out: LeftOut) -> None:
    for index, event in enumerate(turn.events[first:], first):
        new = event.proposal if event.kind is Happening.PROPOSED else None
        if not new or new.act is Act.SUPPLEMENT or not left_out.includes(new):
            continue
        # One that takes the place of an open proposal has districts that nobody left out.
        if new.returned or not new.replaces:
            due = turn.now + turn.timers.hold
            held = replace(new, standing=Standing.HELD, settled_by=left_out.by, settled_at=turn.now, due=due)
            turn.keep(held)
            turn.events[index] = replace(event, proposal=held)
