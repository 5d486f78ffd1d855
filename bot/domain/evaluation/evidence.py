"""Why a criterion is met or not, in a form that can be shown and kept."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.conditions.conditions import Compare, Operand, Sum, Truth, comparisons, deciding, value_of
from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.conditions.rulebook import Test
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.hazards import Case
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import STAFF, Reading

_LABELS = {
    Way.NOW: "{signal}",
    Way.RISE: "{signal}の上昇（{0}）",
    Way.RISING: "さらなる水位上昇",
    Way.TOTAL: "{0}の雨量",
    Way.SINCE_DRY: "降り始めからの雨量",
    Way.LOWEST: "{signal}（{0}の最低）",
    Way.HIGHEST: "{signal}（{0}の最高）",
    Way.AHEAD: "{signal}（{0}先まで）",
    Way.TONIGHT: "今夜の{signal}",
    Way.HOURS_UNTIL: "{signal}の予定時刻まで",
    Way.MONTH: "月",
    Way.BETWEEN: "対象の時間帯",
    Way.EVENING: "夕方の判断時間帯",
    Way.NIGHT: "夜間",
}
_FLAGS = (Way.RISING, Way.BETWEEN, Way.EVENING, Way.NIGHT)


@dataclass(frozen=True, slots=True)
class Finding:
    """One value, and the limit that it was compared with, if any."""

    subject: str
    value: str | None
    """None: unknown."""
    relation: str = ""
    limit: str = ""
    holds: Truth = None
    margin: Decimal | None = None
    """The value less the limit, for a measurement."""
    unit: str = ""
    readings: tuple[Reading, ...] = ()
    doubt: Doubt | None = None
    suspect_gauges: tuple[str, ...] = ()
    """The river gauges that the doubt is about. Staff settle it by reporting `report.fault` on them."""


@dataclass(frozen=True, slots=True)
class Ground:
    """A criterion that is met."""

    criterion: str
    text: str
    cite: str
    districts: tuple[str, ...]
    since: datetime
    findings: tuple[Finding, ...]
    notes: tuple[str, ...] = ()
    case: Case = Case.EXPECTED

    @property
    def suspect(self) -> bool:
        return any(finding.doubt for finding in self.findings)

    @property
    def suspect_gauges(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for finding in self.findings for name in finding.suspect_gauges))


def findings(evaluation: Evaluation, test: Test, *, all_parts: bool = False) -> tuple[Finding, ...]:
    """The parts that decide the test or, for someone asking why, all of them."""
    parts = comparisons(test.condition) if all_parts else deciding(test.condition, evaluation.facts)
    return tuple(dict.fromkeys(_compared(evaluation, compare) for compare in parts))


def finding(evaluation: Evaluation, operand: Operand) -> Finding:
    pack, fact = evaluation.pack, value_of(operand, evaluation.facts)
    term = _first_term(operand)
    if fact.known:
        value = _shown(pack, term, fact.low)
    elif fact.low.is_finite():
        value = f"{_shown(pack, term, fact.low)}（一部不明）"
    else:
        value = None
    gauges = _suspect_gauges(evaluation, operand)
    return Finding(
        label(pack, operand), value, readings=fact.readings, doubt=fact.doubt, suspect_gauges=gauges
    )


def _suspect_gauges(evaluation: Evaluation, *operands: Operand) -> tuple[str, ...]:
    """A doubt about a forecast, a tide or a figure that staff mistyped is about no river gauge."""
    names: list[str] = []
    for operand in operands:
        if isinstance(operand, Sum):
            names += _suspect_gauges(evaluation, operand.left, operand.right)
        elif isinstance(operand, Term) and (fact := evaluation.facts[operand]).doubt:
            cited = fact.readings[0]
            signal = evaluation.pack.signals[cited.signal]
            sensed = signal.river_level and signal.measured and cited.source != STAFF
            if sensed or fact.doubt is Doubt.DISPUTED:
                names.append(operand.place)
    return tuple(dict.fromkeys(names))


def label(pack: Pack, operand: Operand) -> str:
    if isinstance(operand, Sum):
        return f"{label(pack, operand.left)} {'-' if operand.subtract else '+'} {label(pack, operand.right)}"
    if not isinstance(operand, Term):
        return f"{operand.low:f}"
    if operand.way is Way.THRESHOLD:
        return operand.name
    signal = pack.signals.get(operand.name)
    said = _LABELS[operand.way].format(*map(duration, operand.periods), signal=signal.label if signal else "")
    return (
        said if (signal and signal.answered) or operand.place.isdigit() else f"{operand.place} {said}".strip()
    )


def duration(length: timedelta) -> str:
    hours, minutes = divmod(max(length // timedelta(minutes=1), 0), 60)
    if not hours:
        return f"{minutes}分"
    return f"{hours}時間{minutes}分" if minutes else f"{hours}時間"


def _compared(evaluation: Evaluation, compare: Compare) -> Finding:
    pack, facts = evaluation.pack, evaluation.facts
    term, holds = _first_term(compare.left), compare.holds(facts)
    left, right = finding(evaluation, compare.left), value_of(compare.right, facts)
    if term.way in _FLAGS:
        return replace(left, holds=holds)
    name = label(pack, compare.right) if isinstance(compare.right, Term | Sum) else ""
    limit = f"{name} {_shown(pack, term, right.low) if right.known else ''}".strip()
    signal = pack.signals.get(term.name)
    unit = signal.unit if signal and not signal.scale and term.way is not Way.HOURS_UNTIL else ""
    margin = compare.margin(facts) if unit else None
    return replace(
        left,
        relation=compare.relation,
        limit=limit,
        holds=holds,
        margin=margin,
        unit=unit,
        readings=left.readings + right.readings,
        doubt=left.doubt or right.doubt,
        suspect_gauges=_suspect_gauges(evaluation, compare.left, compare.right),
    )


def _first_term(operand: Operand) -> Term:
    if isinstance(operand, Sum):
        return _first_term(operand.left)
    return operand if isinstance(operand, Term) else Term(Way.THRESHOLD)


def _shown(pack: Pack, term: Term, value: Decimal) -> str:
    if term.way in _FLAGS:
        return "該当" if value else "非該当"
    if term.way is Way.HOURS_UNTIL:
        return duration(timedelta(minutes=round(value * 60))) if value.is_finite() else "予定なし"
    signal = pack.signals.get(term.name)
    return signal.shown(value) if signal else f"{value:f}"
