"""Nothing waits unseen: reminders, and escalation up the order of delegation."""

from dataclasses import replace
from datetime import timedelta

from bot.domain.hazards import Case
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Question, Standing
from bot.domain.state.turn import Turn
from bot.domain.times import NEVER

_LONGEST_WAIT = timedelta(minutes=30)
_LAST_CALL = timedelta(minutes=30)
"""Before the evening's deadline: time enough to answer, approve and broadcast."""
_DAY = timedelta(days=1)


def chase(turn: Turn) -> None:
    situation = turn.situation
    for proposal in list(situation.proposals.values()):
        if proposal.standing is Standing.OPEN and turn.passed(proposal.due):
            _chase(turn, proposal)
    for question in list(situation.questions.values()):
        if turn.passed(question.due):
            last_call = (question.deadline or turn.now) - _LAST_CALL
            reminded = replace(question, due=last_call if last_call > turn.now else NEVER)
            situation.questions[question.id] = reminded
            if not question.deadline or _still_live(turn, question):
                turn.events.append(Event(turn.now, Happening.REMINDED, question=reminded))
    for number, checklist in list(situation.checklists.items()):
        if turn.now > checklist.bulletin.time + _DAY:
            del situation.checklists[number]
        elif turn.passed(checklist.due):
            chased = checklist.chased + 1
            wait = min(turn.timers.unsent * 2 ** min(chased, 8), 4 * _LONGEST_WAIT)
            situation.checklists[number] = replace(checklist, due=turn.now + wait, chased=chased)
            unsent = "、".join(checklist.unsent)
            turn.events.append(
                Event(turn.now, Happening.REMINDED, bulletin=checklist.bulletin, detail=unsent)
            )


def _still_live(turn: Turn, question: Question) -> bool:
    checks = filter(None, map(turn.evaluation.rulebook.checks.get, question.checks))
    return any(turn.evaluation.truth[check.test] is not False for check in checks)


def _chase(turn: Turn, proposal: Proposal) -> None:
    """A reminder; then each approver in turn; then all of them, less and less often."""
    timers, step = turn.timers, proposal.chased
    remind = timers.urgent_remind if proposal.urgent else timers.remind
    escalate = timers.urgent_escalate if proposal.urgent else timers.escalate
    if step == 0:
        wait = max(escalate - remind, timedelta(seconds=1))
    elif step < turn.rungs:
        wait = remind
    elif proposal.doubtful:
        wait = _DAY
    else:
        wait = min(escalate * 2 ** min(step - turn.rungs, 8), max(_LONGEST_WAIT, escalate))
    due = turn.now + wait if _worth_waking_for(proposal) else NEVER
    proposal = replace(proposal, chased=step + 1, due=due)
    turn.keep(proposal)
    kind = Happening.ESCALATED if step else Happening.REMINDED
    turn.events.append(
        Event(turn.now, kind, proposal=proposal, rung=step - 1 if 0 < step <= turn.rungs else None)
    )


def _worth_waking_for(proposal: Proposal) -> bool:
    """A supplement that brings no graver news is reminded only once: the order is already out."""
    return proposal.act is not Act.SUPPLEMENT or proposal.case.gravity > Case.EXPECTED.gravity
