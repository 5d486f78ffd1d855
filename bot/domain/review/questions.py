"""Judgement stays human: what no data decides, and what is missing, is put as a question."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.conditions.rulebook import Check, Test
from bot.domain.evaluation import daylight
from bot.domain.evaluation.evidence import findings, label
from bot.domain.evaluation.jma_levels import official_level
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.readings.signals import Site
from bot.domain.review.due_orders import Highest
from bot.domain.review.marks import soundly_true
from bot.domain.state.events import Event, Happening
from bot.domain.state.overview import gauge_state
from bot.domain.state.proposals import Gap, Question
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn

_ASK_AGAIN = timedelta(hours=3)
_LINGER = timedelta(hours=2)
"""A question outlasts its occasion, so that one unanswered at the evening deadline does not just vanish."""


class _Request(NamedTuple):
    hazard: Hazard
    rising_at: str = ""


def ask(turn: Turn, reached: Highest) -> None:
    """Puts, updates or drops the questions to staff."""
    _ask_for_judgement(turn, reached)
    _ask_for_readings(turn, reached.overall)


def _could_raise(check: Check, reached: Levels) -> bool:
    return check.criterion.level > reached.get((check.threat, check.district), 0)


def _worth_asking(turn: Turn, check: Check, reached: Highest) -> bool:
    """Under a suspect proposal, only a question that does not itself come from the suspect reading."""
    if _could_raise(check, reached.overall):
        return True
    return _could_raise(check, reached.sound) and soundly_true(turn, check.test)


def _ask_for_judgement(turn: Turn, reached: Highest) -> None:
    evaluation, checks = turn.evaluation, turn.evaluation.rulebook.checks
    live = {
        check.id: check
        for check in evaluation.live()
        if check.answer
        and not evaluation.facts[check.answer].readings
        and _worth_asking(turn, check, reached)
    }
    for question in [q for q in turn.situation.questions.values() if q.checks]:
        matters = any(
            name in checks and _worth_asking(turn, checks[name], reached) for name in question.checks
        )
        still_live = [live.pop(name) for name in question.checks if name in live]
        if not matters or (not still_live and turn.passed((question.deadline or question.time) + _LINGER)):
            _drop(turn, question)
    together: dict[tuple[Hazard, int, str | None], list[Check]] = {}
    for check in live.values():
        criterion = check.criterion
        together.setdefault((criterion.hazard, criterion.level, criterion.ask), []).append(check)
    for same in together.values():
        if not turn.manual_only and _join_open_question(turn, same):
            continue
        criterion = same[0].criterion
        tonight = daylight.deadline(turn.pack, daylight.night_of(turn.now))
        question = replace(
            _about(turn, same),
            text=criterion.ask or "",
            checks=tuple(check.id for check in same),
            findings=tuple(dict.fromkeys(f for check in same for f in findings(evaluation, check.test))),
            deadline=tonight if criterion.case is Case.NIGHT and turn.now < tonight else None,
            due=turn.now + turn.timers.escalate,
        )
        _put(turn, question)


def _join_open_question(turn: Turn, checks: list[Check]) -> bool:
    """Adds the checks to an open question with the same text, if there is one. Returns whether it did.

    A further river gets a question of its own, unless the question is about the night's weather.
    """
    criterion, rivers = checks[0].criterion, [check.threat.river for check in checks if check.threat.river]
    for asked in turn.situation.questions.values():
        same = (asked.hazard, asked.level, asked.text) == (criterion.hazard, criterion.level, criterion.ask)
        tonight = criterion.case is Case.NIGHT and asked.deadline and turn.now < asked.deadline
        if same and (tonight or (not asked.deadline and {*rivers} <= {*asked.rivers})):
            wider = turn.situation.questions[asked.id] = replace(
                asked,
                checks=(*asked.checks, *(check.id for check in checks)),
                criteria=tuple(dict.fromkeys((*asked.criteria, *(check.criterion.id for check in checks)))),
                rivers=tuple(dict.fromkeys((*asked.rivers, *rivers))),
                districts=turn.pack.in_order((*asked.districts, *(check.district for check in checks))),
            )
            turn.events.append(Event(turn.now, Happening.REVISED, question=wider))
            return True
    return False


def _ask_for_readings(turn: Turn, reached: Levels) -> None:
    """One request for each hazard, and one for each gauge that may be rising."""
    wanted = _wanted(turn, reached)
    keys = {f"{request.hazard}/{gap.label}": request for request, gaps in wanted.items() for gap in gaps}
    fresh = {keys[key] for key in turn.news("gap", list(keys), _ASK_AGAIN)}
    for question in [q for q in turn.situation.questions.values() if q.gaps]:
        request = _Request(question.hazard, question.rising_at)
        left = tuple(gap for gap in question.gaps if gap in wanted.get(request, {}))
        if request in fresh or not left:
            _drop(turn, question)
        elif left != question.gaps:
            shorter = turn.situation.questions[question.id] = replace(question, gaps=left)
            turn.events.append(Event(turn.now, Happening.REVISED, question=shorter))
    for request, gaps in wanted.items():
        if request in fresh:
            hanging = [check for checks in gaps.values() for check in checks]
            question = replace(_about(turn, hanging), gaps=tuple(gaps), rising_at=request.rising_at)
            _put(turn, replace(question, text=_is_it_rising(turn, request.rising_at)))


def _is_it_rising(turn: Turn, gauge: str) -> str:
    if not gauge:
        return ""
    state = gauge_state(turn.evaluation, turn.pack.gauge(gauge), turn.now)
    passed = f"で、{state.passed[0]}（{state.passed[1]}m）に達しています" if state.passed else "です"
    return f"{gauge}の水位は{state.level}m{passed}。上昇中ですか。"


def _wanted(turn: Turn, reached: Levels) -> dict[_Request, dict[Gap, list[Check]]]:
    evaluation = turn.evaluation
    hazards = {threat.hazard for threat in turn.pack.threats}
    stirring = {hazard for hazard in hazards if official_level(evaluation, hazard) >= 2}
    # A sensor under snow stops and starts for weeks, and its card already asks for a look.
    doubted = {proposal.threat for proposal in turn.situation.proposals.values() if proposal.doubtful}
    under_way = {threat for threat, _ in reached} - doubted
    wanted: dict[_Request, dict[Gap, list[Check]]] = {}
    for suspect, check in _suspect_under_orders(turn, doubted):
        wanted.setdefault(_Request(check.threat.hazard), {}).setdefault(suspect, []).append(check)
    for test, checks in evaluation.rulebook.checks_of.items():
        if evaluation.truth[test] is not None:
            continue
        if not _hangs_on_a_rise(turn, test):
            checks = [c for c in checks if c.threat.hazard in stirring or c.threat in under_way]
        hanging = [check for check in checks if not check.answer and _could_raise(check, reached)]
        for term in evaluation.missing(test) if hanging else ():
            if gap := _gap(turn, term):
                for check in hanging:
                    if turn.pack.signals[gap.signal].river_level or check.threat.hazard in stirring:
                        request = _Request(check.threat.hazard, term.place if term.way is Way.RISING else "")
                        wanted.setdefault(request, {}).setdefault(gap, []).append(check)
    return wanted


def _suspect_under_orders(turn: Turn, on_a_card: set[Threat]) -> Iterator[tuple[Gap, Check]]:
    """A suspect gauge can neither raise nor lift the order that rests on it, so staff are asked to look."""
    evaluation = turn.evaluation
    places = {
        (o.threat, d): None for o in turn.situation.orders if o.threat not in on_a_card for d in o.districts
    }
    for check in (check for place in places for check in evaluation.rulebook.checks_in.get(place, ())):
        for term in check.test.terms:
            signal = turn.pack.signals.get(term.name) if term.way is Way.NOW else None
            if signal and signal.measured and evaluation.facts[term].doubt not in (None, Doubt.DISPUTED):
                yield _suspect_gap(turn, term), check


def _hangs_on_a_rise(turn: Turn, test: Test) -> bool:
    """The river is high enough, and all that is unknown is which way it is going."""
    rises = {term for term in test.terms if term.way is Way.RISING}
    return bool(rises) and rises.issuperset(turn.evaluation.missing(test))


def _gap(turn: Turn, term: Term) -> Gap | None:
    """The missing reading, unless it is a forecast, rain, or a gauge that reports only in a flood."""
    signal = turn.pack.signals.get(term.name)
    if not signal or signal.forecast or signal.site is Site.RAIN or term.way not in (Way.NOW, Way.RISING):
        return None
    if term.way is Way.RISING:
        read = turn.evaluation.value("stage", term.place).known
        return Gap("stage", term.place, f"{term.place} 次の水位（上昇中かどうか）") if read else None
    if signal.measured and turn.evaluation.facts[term].doubt:
        return _suspect_gap(turn, term)
    if signal.river_level:
        silent = turn.pack.gauge(term.place).silent_below is not None
        if silent and not any(c.test.terms.count(term) for c in _marked(turn)):
            return None
    place = "" if signal.site is Site.MAP else term.place
    return Gap(signal.name, place, label(turn.pack, Term(Way.NOW, signal.name, place)))


def _suspect_gap(turn: Turn, term: Term) -> Gap:
    return Gap(term.name, term.place, f"{label(turn.pack, term)}（届いている値は故障の疑い）")


def _marked(turn: Turn) -> list[Check]:
    return [turn.evaluation.rulebook.checks[name] for name in turn.situation.marks]


def _about(turn: Turn, checks: Sequence[Check]) -> Question:
    return Question(
        turn.next_id(),
        checks[0].threat.hazard,
        max(check.criterion.level for check in checks),
        turn.now,
        tuple(dict.fromkeys(check.criterion.id for check in checks)),
        tuple(dict.fromkeys(check.threat.river for check in checks if check.threat.river)),
        turn.pack.in_order(check.district for check in checks),
        cites=tuple(dict.fromkeys(check.criterion.cite for check in checks)),
    )


def _put(turn: Turn, question: Question) -> None:
    turn.situation.questions[question.id] = question
    turn.events.append(Event(turn.now, Happening.ASKED, question=question))


def _drop(turn: Turn, question: Question) -> None:
    del turn.situation.questions[question.id]
    turn.events.append(Event(turn.now, Happening.DROPPED, question=replace(question, pending=False)))
