"""A timeline, and what comes of playing it to a fresh desk."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bot.authoring.cases.outcomes import Outcome, outcomes_of
from bot.desk.replay import APPROVER, Replay
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import Bilingual
from bot.domain.readings.readings import Arrival, Reading
from bot.domain.state.events import Event, Happening

_MISSED = Bilingual("expected {}", "出るはずの「{}」が出ませんでした")
_UNWANTED = Bilingual("did not expect {}", "出ないはずの「{}」が出ました")
_UNASKED = Bilingual("nobody was asked {}", "質問 {} が出ていないので、答えられません")


@dataclass(frozen=True, slots=True)
class Moment:
    """Time passes, the readings arrive, the questions are answered, and then proposals are approved."""

    time: datetime
    readings: tuple[Reading, ...] = ()
    answers: tuple[tuple[str, bool], ...] = ()
    """By criterion."""
    approve: bool = False
    expected: tuple[Outcome, ...] = ()
    forbidden: tuple[Outcome, ...] = ()


@dataclass(frozen=True, slots=True)
class Timeline:
    file: str
    name: str
    moments: tuple[Moment, ...]
    edge: tuple[str, Decimal | str] | None = None
    """The place and the value, where it tries one side of a threshold. It then looks at nothing else."""


@dataclass(frozen=True, slots=True)
class Failure:
    timeline: Timeline
    time: datetime
    problems: tuple[str, ...]
    outcomes: tuple[Outcome, ...]


def play(rulebook: Rulebook, timeline: Timeline) -> tuple[set[str], Failure | None]:
    """The criteria that fired, and the first moment that went wrong: what follows it would mislead."""
    fired: set[str] = set()
    with closing(Replay(rulebook, timeline.moments[0].time, manual_only=True)) as run:
        for moment in timeline.moments:
            events, unasked = _live(run, moment)
            fired.update(name for event in events if event.proposal for name in event.proposal.criteria)
            outcomes = tuple(outcome for event in events for outcome in outcomes_of(event))
            problems = list(_mismatches(moment, outcomes))
            if not timeline.edge:
                problems += [_UNASKED.format(name) for name in unasked]
                problems += [_UNWANTED.format(each) for each in _surprises(moment, outcomes)]
            if problems:
                return fired, Failure(timeline, moment.time, tuple(dict.fromkeys(problems)), outcomes)
    return fired, None


def _live(run: Replay, moment: Moment) -> tuple[list[Event], list[str]]:
    desk, unasked = run.desk, []
    entries = [step.entry for step in run.take(Arrival(moment.time, moment.readings))]
    for criterion, yes in moment.answers:
        asked = [q for q in desk.overview().questions if criterion in q.criteria and not q.gaps]
        if not asked:
            unasked.append(criterion)
        for question in asked:
            entries += desk.answer(question.id, APPROVER, yes)
    for shown in desk.overview().proposals if moment.approve else ():
        if (proposal := desk.proposal(shown.id)) and proposal.pending:
            entries += desk.approve(proposal.id, APPROVER, proposal.seal)
    told = (Happening.PROPOSED, Happening.REVISED, Happening.ASKED, Happening.NOTICED)
    return [entry.event for entry in entries if entry.event.kind in told], unasked


def _mismatches(moment: Moment, outcomes: tuple[Outcome, ...]) -> Iterator[str]:
    for wanted in moment.expected:
        if not any(map(wanted.fits, outcomes)):
            yield _MISSED.format(wanted)
    for unwanted in moment.forbidden:
        yield from (_UNWANTED.format(each) for each in outcomes if unwanted.fits(each))


def _surprises(moment: Moment, outcomes: tuple[Outcome, ...]) -> Iterator[Outcome]:
    """Every proposal must be expected. Questions and notices count only where the case names them."""
    kinds = [wanted.words for wanted in moment.expected]
    for outcome in outcomes:
        if outcome.words in kinds:
            kinds.remove(outcome.words)
        elif outcome.is_proposal:
            yield outcome
