"""Nothing waits unseen: reminders, and escalation up the order of delegation."""

from dataclasses import replace
from datetime import timedelta

from bot.domain.evaluation.jma_levels import level_of
from bot.domain.state.cards import Card, Lane
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Question
from bot.domain.state.turn import Turn
from bot.domain.times import NEVER

_LONGEST_WAIT = timedelta(minutes=30)
_LAST_CALL = timedelta(minutes=30)
"""Before the evening's deadline: time enough to answer, approve and broadcast."""
_DAY = timedelta(days=1)
_WARNINGS_OF_WATER = ("warning.rain", "warning.flood", "warning.surge")


def chase(turn: Turn) -> None:
    """Sends the reminders and escalations that are due."""
    _chase_cards(turn)
    _chase_questions(turn)
    _chase_checklists(turn)


def _chase_cards(turn: Turn) -> None:
    cards = turn.situation.cards
    for slot, card in cards.items():
        if card.live and (turn.passed(card.due) or _due_early_under_a_warning(turn, card)):
            cards[slot] = _chase(turn, card)


def _chase(turn: Turn, card: Card) -> Card:
    """A reminder; then each approver in turn; then all of them, less and less often."""
    step = card.chased
    card = replace(card, chased=step + 1, due=turn.now + _wait_after(turn, card, step))
    turn.cards.append(card)
    lead = replace(turn.situation.proposals[card.lead.proposal], chased=card.chased)
    turn.keep(lead)
    kind = Happening.ESCALATED if step else Happening.REMINDED
    rung = step - 1 if 0 < step <= turn.rungs else None
    turn.events.append(Event(turn.now, kind, proposal=lead, rung=rung, card=card.id))
    return card


def _wait_after(turn: Turn, card: Card, step: int) -> timedelta:
    remind, escalate = turn.timers.until_reminder(card), turn.timers.until_escalation(card)
    if step == 0:
        return max(escalate - remind, timedelta(seconds=1))
    if step < turn.rungs:
        return remind
    if card.lane is Lane.SUSPECT and not _may_be_real(turn, card):
        return _DAY
    doubled: timedelta = escalate * 2 ** min(step - turn.rungs, 8)
    return min(doubled, max(_LONGEST_WAIT, escalate))


def _may_be_real(turn: Turn, card: Card) -> bool:
    """Under a warning, a suspect level 4 or 5 is chased like any other."""
    levels = (level_of(name, turn.evaluation.value(name)) for name in _WARNINGS_OF_WATER)
    return card.lead.level >= 4 and max(levels) >= 3


def _due_early_under_a_warning(turn: Turn, card: Card) -> bool:
    """A suspect card that was left until tomorrow does not wait once a warning is out."""
    timers = turn.timers
    usual = (_LONGEST_WAIT, timers.remind, timers.escalate, timers.urgent_remind, timers.urgent_escalate)
    resting = card.due - turn.now > max(usual)
    return card.lane is Lane.SUSPECT and resting and _may_be_real(turn, card)


def _chase_questions(turn: Turn) -> None:
    questions = turn.situation.questions
    for question in list(questions.values()):
        if turn.passed(question.due):
            last_call = (question.deadline or turn.now) - _LAST_CALL
            reminded = replace(question, due=last_call if last_call > turn.now else NEVER)
            questions[question.id] = reminded
            if not question.deadline or _still_live(turn, question):
                turn.events.append(Event(turn.now, Happening.REMINDED, question=reminded))


def _still_live(turn: Turn, question: Question) -> bool:
    checks = filter(None, map(turn.evaluation.rulebook.checks.get, question.checks))
    return any(turn.evaluation.truth[check.test] is not False for check in checks)


def _chase_checklists(turn: Turn) -> None:
    checklists = turn.situation.checklists
    for number, checklist in list(checklists.items()):
        if turn.now > checklist.bulletin.time + _DAY:
            del checklists[number]
        elif turn.passed(checklist.due):
            chased = checklist.chased + 1
            wait = min(turn.timers.unsent * 2 ** min(chased, 8), 4 * _LONGEST_WAIT)
            checklists[number] = replace(checklist, due=turn.now + wait, chased=chased)
            unsent = "、".join(checklist.unsent)
            turn.events.append(
                Event(turn.now, Happening.REMINDED, bulletin=checklist.bulletin, detail=unsent)
            )
