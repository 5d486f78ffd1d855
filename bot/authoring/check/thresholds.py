"""Thresholds that are out of order: on one gauge, or between a lower level's criterion and a higher's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from bot.authoring.check.clashes import alternatives, threshold_days
from bot.authoring.check.findings import Finding, failure, warning
from bot.domain.conditions.conditions import Compare, Operand, terms_of, value_of
from bot.domain.conditions.facts import Fact, Term, Way
from bot.domain.conditions.rulebook import Rulebook, Test
from bot.domain.errors import Bilingual, listed
from bot.domain.hazards import Threat
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain

_OFFICIAL_ORDER = ("水防団待機水位", "氾濫注意水位", "避難判断水位", "氾濫危険水位")
_WIDEST_SPREAD = 15
"""Metres between one gauge's thresholds. Any wider suggests centimetres, or a lost decimal point."""
_OUT_OF_ORDER = Bilingual("Out of order: {}", "順序が逆です。{}")
_MET_BEFORE = Bilingual(
    "{} (level {}) is met before {} (level {}), {}",
    "{}（レベル{}）が、{}（レベル{}）より先に成り立ちます（{}）",
)
_MET_BEFORE_ONE_WAY = Bilingual(
    "{} (level {}) is met before one way to {} (level {}), {}",
    "{}（レベル{}）が、{}（レベル{}）の条件の一部より先に成り立ちます（{}）",
)
_REREAD = Bilingual("Hold the figures against the manual.", "値をマニュアルと照らしてください。")


@dataclass(frozen=True, slots=True)
class _Demands:
    """One way of meeting a criterion: limits that must all be reached, and whatever else must hold."""

    limits: dict[tuple[Operand, bool], Decimal]
    """By what is measured, and whether it is reached from below."""
    others: frozenset[Compare | str]


class _Rival(NamedTuple):
    """One of the criteria for a threat in a district."""

    position: int
    """In the pack's criteria."""
    test: Test


def out_of_order(rulebook: Rulebook) -> Iterator[Finding]:
    pack = rulebook.pack
    seen: set[Finding] = set()
    for day in threshold_days(pack):
        reasons = listed(each.reason for each in pack.adjustments if each.first_day <= day <= each.last_day)
        when = Bilingual("{}, from {} under the adjustment {}", "{0}（暫定基準「{2}」により、{1}から）")
        for found in (*_on_gauges(pack, day), *_between_levels(rulebook, day)):
            if found not in seen:
                seen.add(found)
                problem = when.format(found.problem, day, reasons) if reasons else found.problem
                yield replace(found, problem=_OUT_OF_ORDER.format(problem))
    stages = [(index, stage.name, stage.level) for index, stage in enumerate(pack.staffing) if stage.level]
    for (index, name, level), (_, later, later_level) in combinations(stages, 2):
        if later_level < level:
            problem = Bilingual(
                f"staffing {name} (level {level}) comes before {later} (level {later_level})",
                f"配備「{name}」（レベル{level}）が、「{later}」（レベル{later_level}）より前にあります",
            )
            mend = Bilingual("List the stages lowest first.", "低い段階から順に並べてください。")
            yield failure(_OUT_OF_ORDER.format(problem), mend, f"staffing[{index}].level")


def implausible(pack: Pack) -> Iterator[Finding]:
    for index, gauge in enumerate(pack.gauges):
        if not gauge.thresholds:
            continue
        low, high = min(gauge.thresholds.values()), max(gauge.thresholds.values())
        if high - low > _WIDEST_SPREAD:
            problem = Bilingual(
                f"The thresholds at {gauge.name} run from {low} m to {high} m",
                f"{gauge.name}の基準値が、{low} m から {high} m まで開いています",
            )
            mend = Bilingual(
                "Write them all in metres, from the same zero.", "同じ零点からのメートルにそろえてください。"
            )
            yield failure(problem, mend, f"gauge[{index}].thresholds")
        if gauge.plausible and not gauge.plausible[0] <= low <= high <= gauge.plausible[1]:
            problem = Bilingual(
                f"A reading at a threshold of {gauge.name} would be marked suspect",
                f"{gauge.name}では、基準値ちょうどの水位が異常値として扱われます",
            )
            mend = Bilingual(
                "Widen its `plausible`, with the lower end first.",
                "ありうる範囲（plausible）を広げ、下限、上限の順に書いてください。",
            )
            yield warning(problem, mend, f"gauge[{index}].plausible")


def _on_gauges(pack: Pack, day: date) -> Iterator[Finding]:
    for index, gauge in enumerate(pack.gauges):
        for pair in combinations(gauge.thresholds, 2):
            official = [name for each in _OFFICIAL_ORDER for name in pair if plain(name) == each]
            lower, higher = official if len(official) == 2 else pair
            low, high = (pack.threshold(name, gauge.name, day) for name in (lower, higher))
            if low > high:
                problem = Bilingual(
                    f"at {gauge.name}, {lower} {low} m should not be above {higher} {high} m",
                    f"{gauge.name}の{lower}（{low} m）が、{higher}（{high} m）より高くなっています",
                )
                yield failure(problem, _REREAD, f"gauge[{index}].thresholds")


def _between_levels(rulebook: Rulebook, day: date) -> Iterator[Finding]:
    pack = rulebook.pack
    positions = {criterion.id: index for index, criterion in enumerate(pack.criteria)}
    rivals: dict[tuple[Threat, str], list[_Rival]] = {}
    for check in rulebook.checks.values():
        if check.criterion.id not in positions:
            continue  # Built in, and no part of the manual.
        rival = _Rival(positions[check.criterion.id], check.test)
        rivals.setdefault((check.threat, check.district), []).append(rival)
    overtaken = cache(lambda among: list(_overtaken(among, pack, day)))  # Most districts are alike.
    places: dict[Finding, list[str]] = {}
    for (threat, district), among in rivals.items():
        for found in overtaken(tuple(among)):
            places.setdefault(found, []).append(threat.river or district)
    for found, names in places.items():
        yield replace(
            found, problem=Bilingual("{}, for {}", "{1}で、{0}").format(found.problem, listed(names))
        )


def _overtaken(rivals: Sequence[_Rival], pack: Pack, day: date) -> Iterator[Finding]:
    """A higher level that comes sooner is only a warning while some way to the lower one can come first."""
    criteria = [pack.criteria[rival.position] for rival in rivals]
    ways = [_ways(rival.test, each.ask, pack, day) for rival, each in zip(rivals, criteria, strict=True)]
    every_way = [(each, way) for each, own in zip(criteria, ways, strict=True) for way in own]
    for rival, lower, lower_ways in zip(rivals, criteria, ways, strict=True):
        inversions = [
            (low, high, higher, by)
            for low, (higher, high) in product(lower_ways, every_way)
            if higher.level > lower.level and (by := _sooner(high, low, pack))
        ]
        never_first = all(any(way is low for low, *_ in inversions) for way in lower_ways)
        for low, high, higher, by in inversions:
            failed = never_first or _differ_only_in_figures(high, low, pack)
            problem = _MET_BEFORE if failed else _MET_BEFORE_ONE_WAY
            said = problem.format(higher.id, higher.level, lower.id, lower.level, by)
            yield Finding(failed, said, _REREAD, f"criterion[{rival.position}].when")


def _differ_only_in_figures(high: _Demands, low: _Demands, pack: Pack) -> bool:
    """As level 4 at 15 mm and level 3 at 120 mm do. That is a slip, whatever else gives level 3."""
    measured = all(not pack.signals[terms_of(operand)[0].name].scale for operand, _ in low.limits)
    return measured and high.limits.keys() == low.limits.keys() and high.others == low.others


def _sooner(high: _Demands, low: _Demands, pack: Pack) -> str:
    """The limit by which the higher level always comes first, if there is one."""
    if not (high.others <= low.others and high.limits.keys() <= low.limits.keys()):
        return ""
    leads = {key: (low.limits[key] - limit) * (1 if key[1] else -1) for key, limit in high.limits.items()}
    if not leads or min(leads.values()) < 0 or max(leads.values()) == 0:
        return ""
    key = max(leads, key=lambda key: leads[key])
    term = terms_of(key[0])[0]
    signal = pack.signals[term.name]
    first, second = map(
        str if term.way is Way.HOURS_UNTIL else signal.shown, (high.limits[key], low.limits[key])
    )
    return Bilingual(f"with {term.name} at {first} against {second}", f"{signal.label}が{first}と{second}")


def _ways(test: Test, question: str | None, pack: Pack, day: date) -> list[_Demands]:
    ways = []
    for parts in alternatives(test.condition):
        limits: dict[tuple[Operand, bool], Decimal] = {}
        others: set[Compare | str] = {question} if question else set()
        for part in parts:
            if (limit := _limit(part, pack, day)) is not None:
                key = part.left, part.relation.startswith(">")
                limits[key] = (max if key[1] else min)(limit, limits.get(key, limit))
            else:
                others.add(part)
        ways.append(_Demands(limits, frozenset(others)))
    return ways


def _limit(compare: Compare, pack: Pack, day: date) -> Decimal | None:
    """None unless a reading is held against a fixed figure."""
    terms, subject = terms_of(compare.right), terms_of(compare.left)[0]
    if (
        subject.name not in pack.signals
        or subject.way is Way.RISING
        or compare.relation in ("==", "!=")
        or any(term.way is not Way.THRESHOLD for term in terms)
    ):
        return None
    facts: dict[Term, Fact] = {}
    for term in terms:
        value = pack.threshold(term.name, term.place, day)
        facts[term] = Fact(value, value)
    return value_of(compare.right, facts).low
