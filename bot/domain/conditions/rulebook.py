"""A pack with its conditions compiled, once, for every river and district."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from bot.domain.conditions.conditions import AtLeast, Compare, Condition, comparisons
from bot.domain.conditions.facts import Term, Way
from bot.domain.conditions.parser import compile_condition
from bot.domain.conditions.scope import Scope, Unreadable
from bot.domain.errors import BadInput, Mistake
from bot.domain.hazards import STAGE_LEVELS, Case, Hazard, Threat
from bot.domain.pack.consistency import inconsistencies
from bot.domain.pack.criteria import Criterion, Lifting, Prompt, Rule, StaffingStage
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Signal


@dataclass(frozen=True, slots=True, eq=False)
class Test:
    """A condition with its terms. Places with the same condition share one, and it is judged once."""

    __test__ = False

    condition: Condition
    terms: tuple[Term, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Check:
    """One criterion in one district."""

    id: str
    criterion: Criterion
    threat: Threat
    district: str
    test: Test
    narrowing: Term | None
    answer: Term | None


@dataclass(frozen=True, slots=True, eq=False)
class LiftCheck:
    lifting: Lifting
    test: Test
    unless: Test | None


def signals_of(pack: Pack, terms: Iterable[Term]) -> list[Signal]:
    """The signals that the terms read. A threshold or the time of day reads none."""
    return [pack.signals[t.name] for t in terms if t.way is not Way.THRESHOLD and t.name in pack.signals]


class Rulebook:
    def __init__(self, pack: Pack) -> None:
        """Raises BadInput with every name and condition in the pack that is wrong."""
        self.pack = pack
        self._tests: dict[Condition, Test] = {}
        self._mistakes = list(inconsistencies(pack))
        self.checks = {check.id: check for check in self._checks()}
        self.liftings: dict[tuple[Threat, str], list[LiftCheck]] = {}
        self.lowerings: dict[tuple[Threat, str], list[LiftCheck]] = {}
        """The liftings that have a `level`: they step an order down, and never end it."""
        for index, lifting in enumerate(pack.liftings):
            table, kept = f"lifting[{index}]", self.lowerings if lifting.level else self.liftings
            for threat, district, scope in self._reach(lifting):
                test = self._test(table, lifting.when, scope)
                unless = self._test(table, lifting.unless, scope, "unless") if lifting.unless else None
                kept.setdefault((threat, district), []).append(LiftCheck(lifting, test, unless))
        self.staffing: list[tuple[StaffingStage, Test | None]] = [
            (stage, self._test(f"staffing[{index}]", stage.when, Scope(pack)) if stage.when else None)
            for index, stage in enumerate(pack.staffing)
        ]
        self.prompts: list[tuple[Prompt, Test]] = [
            (prompt, self._test(f"prompt[{index}]", prompt.when, Scope(pack)))
            for index, prompt in enumerate(pack.prompts)
        ]
        if self._mistakes:
            raise BadInput(*dict.fromkeys(self._mistakes))
        self.tests = tuple(self._tests.values())
        self.checks_of: dict[Test, list[Check]] = {}
        self.checks_in: dict[tuple[Threat, str], list[Check]] = {}
        """By threat and district."""
        for check in self.checks.values():
            self.checks_of.setdefault(check.test, []).append(check)
            self.checks_in.setdefault((check.threat, check.district), []).append(check)
        bars = (check.unless for check in self.lift_checks())
        others = (test for _, test in (*self.staffing, *self.prompts))
        self.watched = tuple(
            dict.fromkeys(filter(None, (*self.checks_of, *bars, *others, *self._danger_levels())))
        )
        """The tests that matter at all times. A lifting's matters only while an order stands."""

    def lift_checks(self) -> Iterator[LiftCheck]:
        """Those that end an order and those that step one down, in every place."""
        for checks in (*self.liftings.values(), *self.lowerings.values()):
            yield from checks

    def criteria_reading(self, signals: Collection[str]) -> tuple[str, ...]:
        checks = (c for c in self.checks.values() if any(term.name in signals for term in c.test.terms))
        return tuple(dict.fromkeys(check.criterion.id for check in checks))

    def _checks(self) -> Iterator[Check]:
        for index, criterion in enumerate((*self.pack.criteria, *self._built_in())):
            for threat, district, scope in self._reach(criterion):
                name = f"{criterion.id}/{threat.river or ''}/{district}"
                test = self._test(f"criterion[{index}]", criterion.when, scope)
                narrow = criterion.narrow
                narrowing = narrow and Term(Way.NOW, narrow, scope.place(self.pack.signals[narrow], None))
                answer = Term(Way.NOW, "answer", name) if criterion.ask else None
                yield Check(name, criterion, threat, district, test, narrowing, answer)

    def _built_in(self) -> Iterator[Criterion]:
        """When JMA confirms that a river has flooded in the town, residents must be told that it has."""
        rivers = tuple(river.name for river in self.pack.rivers if river.forecast_area)
        if rivers and not any("overflow" in criterion.when for criterion in self.pack.criteria):
            yield Criterion(
                id="jma-overflow",
                hazard=Hazard.FLOOD,
                level=5,
                rivers=rivers,
                when="overflow >= 'occurred'",
                text="気象庁が、氾濫の発生を発表した",
                cite="気象庁 指定河川洪水予報（どの判断基準にも共通）",
                case=Case.OCCURRED,
            )

    def _danger_levels(self) -> Iterator[Test]:
        """So that the safety net is woken by a river's crossing them, whether or not a criterion looks."""
        for river in self.pack.rivers:
            for gauge in river.gauges:
                for name in self.pack.gauge(gauge).thresholds:
                    if STAGE_LEVELS.get(name, 0) >= 4:
                        stage, mark = Term(Way.NOW, "stage", gauge), Term(Way.THRESHOLD, name, gauge)
                        yield self._shared(Compare(stage, ">=", mark))

    def _reach(self, rule: Rule) -> Iterator[tuple[Threat, str, Scope]]:
        gauges = {gauge.name for gauge in self.pack.gauges}
        for threat in self.pack.threats_of(rule):
            river = self.pack.river(threat.river) if threat.river else None
            if river and not {*river.gauges, *river.upstream_gauges} <= gauges:
                continue  # Reported with the river.
            names = self.pack.districts_of(threat)
            for district in self.pack.districts:
                if district.name in names and district.name in (rule.districts or names):
                    yield (
                        threat,
                        district.name,
                        Scope(self.pack, river and river.within(district.name), district),
                    )

    def _test(self, table: str, text: str, scope: Scope, key: str = "when") -> Test:
        try:
            condition = compile_condition(text, scope)
        except Unreadable as error:
            self._mistakes.append(Mistake(error.problem, error.mend, where=f"{table}.{key}"))
            condition = AtLeast(1, ())
        return self._shared(condition)

    def _shared(self, condition: Condition) -> Test:
        if condition not in self._tests:
            terms = (term for compare in comparisons(condition) for term in compare.terms)
            self._tests[condition] = Test(condition, tuple(dict.fromkeys(terms)))
        return self._tests[condition]
