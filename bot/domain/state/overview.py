"""How things stand, for someone who asks."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bot.domain.conditions.conditions import Truth
from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.conditions.rulebook import Check, Test
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.evaluation.evidence import Finding, finding, findings
from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import Hazard, Threat
from bot.domain.pack.criteria import Criterion
from bot.domain.pack.places import Gauge
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Site
from bot.domain.state.board import DistrictBoard, district_board
from bot.domain.state.bulletins import Order, seal_of_orders
from bot.domain.state.cards import Card, Lane
from bot.domain.state.proposals import Proposal, Question, Standing
from bot.domain.state.situation import Checklist, Situation, urgency
from bot.domain.times import JST

_WARNINGS = ("warning.tsunami", "warning.landslide", "warning.rain", "warning.surge", "warning.wind")


@dataclass(frozen=True, slots=True)
class GaugeState:
    gauge: Gauge
    level: Decimal | None
    reading: Reading | None
    """The last one, even if it is stale."""
    passed: tuple[str, Decimal] | None
    """The highest threshold reached."""
    next: tuple[str, Decimal] | None
    doubt: Doubt | None


@dataclass(frozen=True, slots=True)
class Verdict:
    """One criterion, for the districts in which it stands the same."""

    criterion: Criterion
    threat: Threat
    districts: tuple[str, ...]
    holds: Truth
    findings: tuple[Finding, ...]
    narrowed_out: bool = False
    """The warning is out, but the map points to other districts."""
    missing: tuple[Term, ...] = ()
    """What leaves it unknown."""


@dataclass(frozen=True, slots=True)
class Overview:
    time: datetime
    orders: tuple[Order, ...]
    proposals: tuple[Proposal, ...]
    questions: tuple[Question, ...]
    checklists: tuple[Checklist, ...]
    warnings: tuple[Finding, ...]
    """Those in force or unknown."""
    risks: tuple[Finding, ...]
    """Districts and rivers with a colour on the map; or a whole map, if it is unknown."""
    gauges: tuple[GaugeState, ...]
    reports: tuple[Reading, ...]
    """Staff reports that stand."""
    shelters: tuple[str, ...]
    staffing: str | None
    cards: tuple[Card, ...]
    """The open ones, most urgent first."""
    board: DistrictBoard

    def seal(self, threat: Threat) -> str:
        """The seal that is needed to lift, lower, correct or withdraw the threat's orders."""
        return seal_of_orders(self.orders, threat)


def overview(evaluation: Evaluation, situation: Situation, now: datetime) -> Overview:
    pack = evaluation.pack
    warnings = [
        Term(Way.NOW, name) for name in _WARNINGS if pack.jma.tsunami or not pack.signals[name].by_coast
    ]
    warnings += [Term(Way.NOW, "warning.flood", river.name) for river in pack.rivers if river.forecast_area]
    return Overview(
        now,
        situation.in_force(),
        tuple(
            sorted(situation.proposals.values(), key=lambda p: (p.standing is Standing.LAPSED, urgency(p)))
        ),
        tuple(situation.questions.values()),
        tuple(situation.checklists.values()),
        tuple(finding(evaluation, term) for term in warnings if evaluation.facts[term].high > 0),
        _risks(evaluation),
        tuple(gauge_state(evaluation, gauge, now) for gauge in pack.gauges),
        _reports(evaluation),
        tuple(situation.shelters),
        situation.staffing,
        open_cards(situation),
        district_board(evaluation, situation),
    )


def open_cards(situation: Situation) -> tuple[Card, ...]:
    def rank(card: Card) -> tuple[bool, bool, bool, int]:
        lead = card.lead
        return (
            not card.live,
            lead.act.eases,
            lead.threat.hazard is not Hazard.TSUNAMI,
            list(Lane).index(card.lane),
        )

    return tuple(sorted(situation.cards.values(), key=rank))


def verdicts(evaluation: Evaluation, situation: Situation, place: str | None) -> tuple[Verdict, ...]:
    """Every criterion for a district or river, or for everywhere."""
    alike: dict[tuple[str, Threat, Test, Truth, bool], list[Check]] = {}
    for check in evaluation.rulebook.checks.values():
        if place in (None, check.district, check.threat.river):
            holds = evaluation.holds(check)
            if check.answer and not evaluation.facts[check.answer].readings:
                holds = False if evaluation.truth[check.test] is False else None
            out = bool(holds and check.narrowing and check.id not in situation.marks)
            alike.setdefault((check.criterion.id, check.threat, check.test, holds, out), []).append(check)
    return tuple(
        Verdict(
            checks[0].criterion,
            threat,
            tuple(check.district for check in checks),
            holds,
            findings(evaluation, test, all_parts=True),
            out,
            tuple(evaluation.missing(test)),
        )
        for (_, threat, test, holds, out), checks in alike.items()
    )


def gauge_state(evaluation: Evaluation, gauge: Gauge, now: datetime) -> GaugeState:
    fact, day = evaluation.value("stage", gauge.name), now.astimezone(JST).date()
    last = fact.readings or evaluation.board.series("stage", gauge.name)[-1:]
    marks = [(name, evaluation.pack.threshold(name, gauge.name, day)) for name in gauge.thresholds]
    marks.sort(key=lambda mark: mark[1])
    return GaugeState(
        gauge,
        fact.low if fact.known else None,
        last[0] if last else None,
        next((mark for mark in reversed(marks) if mark[1] <= fact.low), None),
        next((mark for mark in marks if mark[1] > fact.low), None),
        fact.doubt,
    )


def _risks(evaluation: Evaluation) -> tuple[Finding, ...]:
    pack, terms = evaluation.pack, []
    for signal in MAPS.values():
        coloured = [
            Term(Way.NOW, signal, p) for p in pack.mapped(signal) if evaluation.value(signal, p).low > 0
        ]
        terms += coloured or ([] if evaluation.value(signal).known else [Term(Way.NOW, signal)])
    terms.sort(key=lambda term: -evaluation.facts[term].low)
    return tuple(finding(evaluation, term) for term in terms)


def _reports(evaluation: Evaluation) -> tuple[Reading, ...]:
    standing: list[Reading] = []
    for signal in evaluation.pack.signals.values():
        if signal.reported:
            names = [""] if signal.site is Site.AREA else [p.name for p in evaluation.pack.sites(signal.site)]
            latest = (
                reading for name in names for reading in evaluation.board.series(signal.name, name)[-1:]
            )
            standing += (r for r in latest if r.value is not None and signal.rank(r.value) > 0)
    return tuple(standing)
