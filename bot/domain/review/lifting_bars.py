"""Known danger that bars the proposal of a lifting, whatever the pack says."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta

from bot.domain.conditions.conditions import deciding
from bot.domain.conditions.facts import Term, Way
from bot.domain.conditions.rulebook import Check, LiftCheck
from bot.domain.evaluation.jma_levels import MAPS, OUTLOOKS, WARNINGS, level_of, stage_level
from bot.domain.hazards import Hazard, Threat
from bot.domain.review.jma_news import other_river_level
from bot.domain.review.marks import mark_if_readings_missing, seen_met, still_counts
from bot.domain.state.situation import Mark
from bot.domain.state.turn import Turn

_AHEAD = timedelta(hours=6)
_FORECASTS = {"stage": "stage_forecast", "tide": "tide_forecast"}
_UNKNOWN_DANGER = 5


class Bars:
    """One look at what stands against easing the orders in force.

    What it has seen is remembered in `Situation.barred`: a bar lasts 3 hours after its readings stop.
    """

    def __init__(self, turn: Turn) -> None:
        self._turn, self._before = turn, turn.situation.barred
        turn.situation.barred = {}

    def danger(self, threat: Threat, district: str) -> int:
        """The level that JMA or a forecast gives the place. JMA's counts from 4. A doubt counts as 5."""
        turn = self._turn
        if turn.manual_only:
            return 0
        checks = turn.evaluation.rulebook.checks_in.get((threat, district), [])
        levels = [self._official(term) for term in _official_terms(turn, threat, district)]
        if threat.hazard is Hazard.FLOOD and not threat.river and (level := other_river_level(turn)) >= 4:
            levels.append(level)
        measured = {term for check in checks for term in check.test.terms if term.name in _FORECASTS}
        warning = [Term(Way.NOW, WARNINGS[threat.hazard])] if threat.hazard in WARNINGS else []
        if any(turn.evaluation.facts[term].doubt for term in measured) or self._lost(warning):
            levels.append(_UNKNOWN_DANGER)
        return max([*levels, *_forecast_levels(turn, threat, district, checks)], default=0)

    def allow(self, threat: Threat, district: str, check: LiftCheck) -> bool:
        """Whether the pack's own condition holds, on readings that can be trusted."""
        facts, test = self._turn.evaluation.facts, check.test
        if self._excepted(f"{threat.label}/{district}/{check.lifting.unless}", check):
            return False
        if not test.condition.holds(facts) or any(facts[term].doubt for term in test.terms):
            return False
        return not self._lost(term for compare in deciding(test.condition, facts) for term in compare.terms)

    def _excepted(self, name: str, check: LiftCheck) -> bool:
        turn, test, old = self._turn, check.unless, self._before.get(name)
        if test and turn.evaluation.truth[test]:
            turn.situation.barred[name] = seen_met(turn, test, old)
        elif (
            test
            and old
            and (unread := mark_if_readings_missing(turn, test, old))
            and still_counts(turn, unread)
        ):
            turn.situation.barred[name] = unread
        return name in turn.situation.barred

    def _official(self, term: Term) -> int:
        turn, name = self._turn, f"jma/{term.name}/{term.place}"
        fact, old = turn.evaluation.facts[term], self._before.get(name)
        if (level := level_of(term.name, fact)) >= 4:
            turn.situation.barred[name] = Mark(old.since if old else turn.now)
            return level
        if old and not fact.known and term.way is Way.NOW:
            unread = replace(old, unknown_since=old.unknown_since or turn.now)
            if still_counts(turn, unread):
                turn.situation.barred[name] = unread
                return _UNKNOWN_DANGER
        return 0

    def _lost(self, terms: Iterable[Term]) -> bool:
        """Whether one of them is only the last word of a source that has since been lost."""
        evaluation, losses = self._turn.evaluation, self._turn.situation.lost.values()
        return any(
            all(
                r.time <= loss.since
                for r in (*evaluation.facts[term].readings, *evaluation.board.by_eye(term.name))
            )
            for term in terms
            for loss in losses
            if term.name in loss.signals
        )


def _official_terms(turn: Turn, threat: Threat, district: str) -> Iterator[Term]:
    hazard, pack = threat.hazard, turn.pack
    if hazard in WARNINGS:
        yield Term(Way.NOW, WARNINGS[hazard])
    if hazard in OUTLOOKS:
        yield Term(Way.AHEAD, OUTLOOKS[hazard], "", (_AHEAD,))
    if hazard in MAPS and (place := threat.river or district) in pack.mapped(MAPS[hazard]):
        yield Term(Way.NOW, MAPS[hazard], place)
    if any(river.name == threat.river for river in pack.rivers):
        yield Term(Way.NOW, "warning.flood", threat.river or "")


def _forecast_levels(turn: Turn, threat: Threat, district: str, checks: list[Check]) -> Iterator[int]:
    """The levels that the pack's criteria, and the river authority, would give if the forecast came true."""
    facts, pack = turn.evaluation.facts, turn.pack
    for check in checks:
        present = (term for term in check.test.terms if term.way is Way.NOW and term.name in _FORECASTS)
        forecast = {term: facts[term._replace(name=_FORECASTS[term.name])] for term in present}
        if not check.answer and any(fact.readings for fact in forecast.values()):
            supposed = {term: forecast.get(term, facts[term]) for term in check.test.terms}
            if check.test.condition.holds(supposed):
                yield check.criterion.level
    if threat.river and checks and (gauge := pack.gauge_of(threat.river, district)):
        yield stage_level(pack, gauge, turn.evaluation.value("stage_forecast", gauge), turn.now)
