"""Keeps track of which checks are met, and since when."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from bot.domain.conditions.conditions import deciding
from bot.domain.conditions.facts import Doubt, Term
from bot.domain.conditions.rulebook import Check, Test
from bot.domain.evaluation.doubts import marked_faulty
from bot.domain.evaluation.evidence import Finding, Ground, finding, findings
from bot.domain.review.dips import fluctuates, forget_old_dips, holds_without
from bot.domain.state.proposals import Standing
from bot.domain.state.situation import Levels, Mark
from bot.domain.state.turn import Turn

COUNTS_WITHOUT_READINGS = timedelta(hours=3)
"""How long a met criterion goes on counting after its readings have stopped."""


def mark(turn: Turn) -> list[Check]:
    """Updates the marks. Returns the checks that are met, or were until their readings stopped."""
    forget_old_dips(turn)
    marks, dips, checks = turn.situation.marks, turn.situation.dips, turn.evaluation.rulebook.checks
    met = {check.id: check for check in _narrowed(turn, turn.evaluation.met())}
    seen = {test: seen_met(turn, test, None) for test in {check.test for check in met.values()}}
    for name, check in met.items():
        new, old = seen[check.test], marks.get(name)
        was_sound = old.sound if old else name in dips and _on_a_sound_proposal(turn, check)
        sound = bool(check.answer or new.sound or was_sound)
        marks[name] = Mark(old.since if old else turn.now, basis=new.basis, sound=sound)
        dips.pop(name, None)
    counting = set(met)
    for name in sorted(marks.keys() - met.keys()):
        old, ended = marks.pop(name), checks.get(name)
        if not ended or ended.answer or _ruled_a_fault(turn, ended, old):
            continue
        if unread := mark_if_readings_missing(turn, ended.test, old):
            if still_counts(turn, unread):
                counting.add(name)
            if name in counting or _bars_lifting(turn, ended):
                marks[name] = unread
        elif not turn.manual_only and _dipped(turn, ended, old):
            dips[name] = turn.now
    return [check for name, check in checks.items() if name in counting] if counting else []


def _on_a_sound_proposal(turn: Turn, check: Check) -> bool:
    """A spike that comes during a dip must not turn the proposal into a suspect one."""
    return any(
        proposal.standing is not Standing.LAPSED and proposal.backed and check.district in proposal.districts
        for proposal in turn.situation.proposals.values()
        if proposal.threat == check.threat and check.criterion.id in proposal.criteria
    )


def _ruled_a_fault(turn: Turn, check: Check, old: Mark) -> bool:
    """Only a suspect gauge had met it, and staff have since marked that gauge as faulty."""
    return not old.sound and any(
        marked_faulty(turn.evaluation.board, term.place) for term in check.test.terms
    )


def _dipped(turn: Turn, check: Check, old: Mark) -> bool:
    """Whether a gauge or a map had met it. If its condition still holds, the map has narrowed it out."""
    signals = (term.split("/")[1] for term in old.basis)
    return bool(turn.evaluation.truth[check.test]) or any(fluctuates(turn, name) for name in signals)


def highest_met(met: Iterable[Check]) -> Levels:
    highest: Levels = {}
    for check in met:
        place = check.threat, check.district
        highest[place] = max(check.criterion.level, highest.get(place, 0))
    return highest


def seen_met(turn: Turn, test: Test, old: Mark | None) -> Mark:
    """The mark for a test that is true now."""
    compared = deciding(test.condition, turn.evaluation.facts)
    basis = tuple(_named(term) for compare in compared for term in compare.terms)
    return Mark(old.since if old else turn.now, basis=basis, sound=soundly_true(turn, test))


def soundly_true(turn: Turn, test: Test) -> bool:
    """Whether it holds with every suspect reading left out. Staff's eyes are believed before a sensor."""
    facts = turn.evaluation.facts
    return bool(holds_without(turn, test, lambda term: facts[term].doubt not in (None, Doubt.DISPUTED)))


def mark_if_readings_missing(turn: Turn, test: Test, old: Mark) -> Mark | None:
    """The mark, dated as unknown, if the readings that met it are missing. Otherwise None.

    `A or B` that was met by A ends when A falls, even if B is unknown.
    """
    missing = {_named(term) for term in turn.evaluation.missing(test)}
    if missing & {*(old.basis or missing)}:
        return replace(old, unknown_since=old.unknown_since or turn.now)
    return None


def still_counts(turn: Turn, unread: Mark) -> bool:
    """Whether a mark whose readings are missing is recent enough to count as met."""
    return not turn.passed((unread.unknown_since or turn.now) + COUNTS_WITHOUT_READINGS)


def _named(term: Term) -> str:
    return f"{term.way}/{term.name}/{term.place}"


def _narrowed(turn: Turn, met: list[Check]) -> list[Check]:
    """A town-wide warning goes to the districts that the map puts at its level, and to the unknown ones.

    Where the map picks none, it stays with those that it last picked; otherwise the map's easing would
    propose the order for everywhere else. If the map has never picked any, it goes to all.
    """
    facts, marks = turn.evaluation.facts, turn.situation.marks
    wide = [(check, facts[check.narrowing]) for check in met if check.narrowing]
    picked = {check for check, risk in wide if risk.low >= check.criterion.level}
    narrowed = {check.criterion.id for check in picked}
    picked |= {check for check, _ in wide if check.criterion.id not in narrowed and check.id in marks}
    narrowed = {check.criterion.id for check in picked}
    picked |= {check for check, risk in wide if risk.high >= check.criterion.level}
    return [check for check in met if check in picked or check.criterion.id not in narrowed]


def _bars_lifting(turn: Turn, check: Check) -> bool:
    """Whether an order rests on a gauge that fell silent while high. An expired forecast does not count."""
    signals = (turn.pack.signals.get(term.name) for term in turn.evaluation.missing(check.test))
    observed = any(signal and not signal.forecast for signal in signals)
    return observed and turn.situation.level_over(check.threat, check.district) > 0


def grounds(turn: Turn, checks: Iterable[Check]) -> tuple[Ground, ...]:
    """The evidence for the checks, by criterion."""
    by_criterion: dict[str, list[Check]] = {}
    for check in checks:
        by_criterion.setdefault(check.criterion.id, []).append(check)
    return tuple(_ground(turn, same) for same in by_criterion.values())


def _ground(turn: Turn, checks: list[Check]) -> Ground:
    criterion = checks[0].criterion
    found = (each for check in checks for each in _findings(turn, check))
    return Ground(
        criterion.id,
        criterion.text,
        criterion.cite,
        turn.pack.in_order(check.district for check in checks),
        min(turn.situation.marks[check.id].since for check in checks),
        tuple({(each.subject, each.limit): each for each in found}.values()),
        criterion.notes,
        criterion.case,
    )


def _findings(turn: Turn, check: Check) -> tuple[Finding, ...]:
    evaluation = turn.evaluation
    if check.answer:
        return (finding(evaluation, check.answer),)
    if check.narrowing and evaluation.facts[check.narrowing].low >= check.criterion.level:
        return (*findings(evaluation, check.test), finding(evaluation, check.narrowing))
    return findings(evaluation, check.test)
