"""Thresholds that are out of order: on one gauge, or between a lower level's criterion and a higher's."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations, islice, product

from bot.authoring.check.findings import Finding, failure, listed, warning
from bot.domain.conditions.conditions import AtLeast, Compare, Condition, Operand, terms_of, value_of
from bot.domain.conditions.facts import Fact, Term, Way
from bot.domain.conditions.rulebook import Check, Rulebook
from bot.domain.hazards import Threat
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain

_OFFICIAL_ORDER = ("水防団待機水位", "氾濫注意水位", "避難判断水位", "氾濫危険水位")
_MOST_WAYS = 64
_WIDEST_SPREAD = 15
"""Metres between one gauge's thresholds. Any wider suggests centimetres, or a lost decimal point."""


@dataclass(frozen=True, slots=True)
class _Demands:
    """One way of meeting a criterion: limits that must all be reached, and whatever else must hold."""

    limits: dict[tuple[Operand, bool], Decimal]
    """By what is measured, and whether it is reached from below."""
    others: frozenset[Condition | str]


def out_of_order(rulebook: Rulebook) -> Iterator[Finding]:
    pack = rulebook.pack
    seen: set[str] = set()
    for day in _days(pack):
        reasons = listed(each.reason for each in pack.adjustments if each.first_day <= day <= each.last_day)
        for problem in (*_on_gauges(pack, day), *_between_levels(rulebook, day)):
            if problem not in seen:
                seen.add(problem)
                when = f", from {day} under the adjustment {reasons}" if reasons else ""
                yield failure(f"Out of order: {problem}{when}", "Hold the figures against the manual.")
    stages = [(stage.name, stage.level) for stage in pack.staffing if stage.level]
    for (name, level), (later, later_level) in combinations(stages, 2):
        if later_level < level:
            problem = (
                f"Out of order: staffing {name} (level {level}) comes before {later} (level {later_level})"
            )
            yield failure(problem, "List the stages lowest first.")


def implausible(pack: Pack) -> Iterator[Finding]:
    for gauge in pack.gauges:
        if not (marks := gauge.thresholds.values()):
            continue
        if max(marks) - min(marks) > _WIDEST_SPREAD:
            problem = f"The thresholds at {gauge.name} run from {min(marks)} m to {max(marks)} m"
            yield failure(problem, "Write them all in metres, from the same zero.")
        if gauge.plausible and not gauge.plausible[0] <= min(marks) <= max(marks) <= gauge.plausible[1]:
            problem = f"A reading at a threshold of {gauge.name} would be marked suspect"
            yield warning(problem, "Widen its `plausible`, with the lower end first.")


def _days(pack: Pack) -> list[date]:
    """One with no adjustment, then each on which the thresholds change."""
    starts = (each.first_day for each in pack.adjustments)
    ends = (each.last_day + timedelta(days=1) for each in pack.adjustments if each.last_day < date.max)
    return sorted({date.min, *starts, *ends})


def _on_gauges(pack: Pack, day: date) -> Iterator[str]:
    for gauge in pack.gauges:
        for pair in combinations(gauge.thresholds, 2):
            official = [name for each in _OFFICIAL_ORDER for name in pair if plain(name) == each]
            lower, higher = official if len(official) == 2 else pair
            low, high = (pack.threshold(name, gauge.name, day) for name in (lower, higher))
            if low > high:
                yield f"at {gauge.name}, {lower} {low} m should not be above {higher} {high} m"


def _between_levels(rulebook: Rulebook, day: date) -> Iterator[str]:
    rivals: dict[tuple[Threat, str], list[Check]] = {}
    for check in rulebook.checks.values():
        rivals.setdefault((check.threat, check.district), []).append(check)
    places: dict[str, list[str]] = {}
    for (threat, district), checks in rivals.items():
        by_level = sorted(checks, key=lambda check: check.criterion.level)
        ways = [(check.criterion, _ways(check, rulebook.pack, day)) for check in by_level]
        for (lower, lower_ways), (higher, higher_ways) in combinations(ways, 2):
            for low, high in product(lower_ways, higher_ways) if lower.level < higher.level else ():
                if sooner := _sooner(high, low, rulebook.pack):
                    problem = (
                        f"{higher.id} (level {higher.level}) is met before {lower.id} (level {lower.level})"
                    )
                    places.setdefault(f"{problem}, {sooner}", []).append(threat.river or district)
    return (f"{problem}, for {listed(names)}" for problem, names in places.items())


def _sooner(high: _Demands, low: _Demands, pack: Pack) -> str:
    """The limit by which the higher level always comes first, if there is one."""
    if not (high.others <= low.others and high.limits.keys() <= low.limits.keys()):
        return ""
    leads = {key: (low.limits[key] - limit) * (1 if key[1] else -1) for key, limit in high.limits.items()}
    if not leads or min(leads.values()) < 0 or max(leads.values()) == 0:
        return ""
    key = max(leads, key=lambda key: leads[key])
    name = terms_of(key[0])[0].name
    shown = pack.signals[name].shown if name in pack.signals and not _is_time(key[0]) else str
    return f"with {name} at {shown(high.limits[key])} against {shown(low.limits[key])}"


def _is_time(operand: Operand) -> bool:
    return terms_of(operand)[0].way is Way.HOURS_UNTIL


def _ways(check: Check, pack: Pack, day: date) -> list[_Demands]:
    ways = []
    for parts in islice(_alternatives(check.test.condition), _MOST_WAYS):
        limits: dict[tuple[Operand, bool], Decimal] = {}
        others: set[Condition | str] = {check.criterion.ask} if check.criterion.ask else set()
        for part in parts:
            if isinstance(part, Compare) and (limit := _limit(part, pack, day)) is not None:
                key = part.left, part.relation.startswith(">")
                limits[key] = (max if key[1] else min)(limit, limits.get(key, limit))
            else:
                others.add(part)
        ways.append(_Demands(limits, frozenset(others)))
    return ways


def _alternatives(condition: Condition) -> Iterator[tuple[Condition, ...]]:
    """The condition as an `or` of `and`s."""
    if not isinstance(condition, AtLeast):
        yield (condition,)
        return
    for chosen in combinations(condition.parts, condition.needed):
        for each in product(*(islice(_alternatives(part), _MOST_WAYS) for part in chosen)):
            yield tuple(part for parts in each for part in parts)


def _limit(compare: Compare, pack: Pack, day: date) -> Decimal | None:
    """None unless a reading is held against a fixed figure."""
    terms = terms_of(compare.right)
    reading = terms_of(compare.left)[0].name in pack.signals
    if (
        not reading
        or compare.relation in ("==", "!=")
        or any(term.way is not Way.THRESHOLD for term in terms)
    ):
        return None
    facts: dict[Term, Fact] = {}
    for term in terms:
        value = pack.threshold(term.name, term.place, day)
        facts[term] = Fact(value, value)
    return value_of(compare.right, facts).low
