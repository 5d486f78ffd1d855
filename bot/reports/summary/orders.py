"""The summary's lines on decisions and criteria."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from bot.domain.conditions.facts import Term
from bot.domain.evaluation.evidence import label
from bot.domain.hazards import ORDER_NAMES, Threat, order_name
from bot.domain.state.bulletins import Act
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.phrases import ACTS, HAPPENINGS, matter, person, places
from bot.reports.limits import is_near
from bot.reports.summary.day import Day
from bot.reports.wording import deed

_MOST_LINES = 12
_STANDINGS = {Standing.OPEN: "未決定", Standing.HELD: "保留中", Standing.LAPSED: "未決定（基準から外れた）"}


@dataclass(slots=True)
class _Met:
    since: datetime | None = None
    districts: set[str] = field(default_factory=set)
    texts: dict[str, None] = field(default_factory=dict)
    holds: bool = False


def decisions(day: Day) -> Iterator[str]:
    now = day.overview
    yield from (f"発令中：{matter(order)}（{day.at(order.time)} から）" for order in now.orders)
    if not now.orders:
        yield "発令中の避難情報はありません。"
    for waiting in now.proposals:
        yield f"{_STANDINGS[waiting.standing]}：{_proposal(waiting)}"
    for checklist in now.checklists:
        yield f"未伝達：#{checklist.bulletin.id} {deed(checklist.bulletin)}（{places(checklist.unsent)}）"
    if now.questions:
        yield f"未回答の確認依頼：{places([f'#{asked.id}' for asked in now.questions])}"
    if now.shelters:
        yield f"開設中の避難所：{places(now.shelters)}"
    kinds = (*DECISIONS, Happening.HELD, Happening.DISMISSED, Happening.EXPIRED)
    events = [entry.event for entry in day.desk.store.log.entries(day.pack.code, day.start, day.end, kinds)]
    done = [(event.bulletin, event.by) for event in events if event.bulletin and event.by]
    yield from _latest(
        [
            f"{day.at(each.time)} {deed(each)}｜{each.threat.label}｜{places(each.districts)} ― {person(by)}"
            for each, by in done
        ]
    )
    # A lifting by judgement ends the proposal to lift, which was not therefore neglected.
    overtaken = {(each.time, each.threat, Happening.EXPIRED) for each, _ in done}
    yield from _latest(
        [
            _passed_over(day, event, proposal)
            for event in events
            if (proposal := event.proposal)
            and not event.bulletin
            and (event.time, proposal.threat, event.kind) not in overtaken
        ]
    )


def _passed_over(day: Day, event: Event, proposal: Proposal) -> str:
    said = "決定のないまま失効" if event.kind is Happening.EXPIRED else HAPPENINGS[event.kind]
    return f"{day.at(event.time)} {said}：{_proposal(proposal)}" + (
        f" ― {person(event.by)}" if event.by else ""
    )


def _proposal(proposal: Proposal) -> str:
    return f"#{proposal.id} {ACTS[proposal.act]}の提案 {matter(proposal)}"


def _latest(lines: Sequence[str]) -> Iterator[str]:
    if len(lines) > _MOST_LINES:
        yield f"（これより前の{len(lines) - _MOST_LINES}件は記録を参照）"
    yield from lines[-_MOST_LINES:]


def criteria(day: Day) -> Iterator[str]:
    met, unknown = _proposed(day), set()
    for verdict in day.desk.why():
        if verdict.holds and not verdict.narrowed_out:
            one = met.setdefault((verdict.threat, verdict.criterion.level), _Met())
            one.districts.update(verdict.districts)
            one.texts[verdict.criterion.text], one.holds = None, True
        elif not verdict.criterion.ask and not all(_is_forecast(day, term) for term in verdict.missing):
            unknown.add(verdict.threat.hazard)
    gravest_first = sorted(met, key=lambda key: (key[0].hazard != "tsunami", -key[1]))
    yield from _capped([_met(day, *key, met[key]) for key in gravest_first])
    if not met:
        yield f"{'判定できた範囲では、' * bool(unknown)}基準に達したものはありません。"
    yield from _capped(list(_nearly(day)))
    if unknown:
        hazards = places([hazard.label for hazard in sorted(unknown)])
        yield f"現在、データが不明で判定できない基準があります：{hazards}"


def _is_forecast(day: Day, term: Term) -> bool:
    """Most are issued only in a storm, and a line that came every day would soon go unread."""
    signal = day.pack.signals.get(term.name)
    return bool(signal and signal.forecast)


def _proposed(day: Day) -> dict[tuple[Threat, int], _Met]:
    met: dict[tuple[Threat, int], _Met] = {}
    kinds = (Happening.PROPOSED, Happening.REVISED, Happening.REVIVED, Happening.LAPSED)
    for entry in day.desk.store.log.entries(day.pack.code, day.start, day.end, kinds):
        if (proposal := entry.event.proposal) and proposal.act is not Act.LIFT:
            one = met.setdefault((proposal.threat, proposal.level), _Met())
            one.since = min(one.since or proposal.since, proposal.since)
            one.districts.update(proposal.districts)
            one.texts.update(dict.fromkeys(ground.text for ground in proposal.grounds))
    return met


def _met(day: Day, threat: Threat, level: int, met: _Met) -> str:
    when = [f"{day.at(met.since)} に到達"] if met.since else []
    when += ["現在も該当"] * met.holds
    where = places(day.pack.in_order(met.districts))
    return (
        f"該当：{order_name(threat.hazard, level)}｜{threat.label}｜{where}"
        f"（{places(when)}）{'／'.join(met.texts)}"
    )


def _nearly(day: Day) -> Iterator[str]:
    for term, limits in day.limits.items():
        peak, unit = day.course(term).peak, day.pack.signals[term.name].unit
        if not peak or peak.value is None:
            continue
        above = next((limit for limit in limits if limit.value > peak.value), None)
        if above and is_near(peak.value, above.value, unit):
            yield (
                f"接近：{label(day.pack, term)} {peak.value:f}{unit}（{day.at(peak.time)}）。"
                f"{ORDER_NAMES[above.level]}の判断に使う{above.name or '値'} {above.value:f}{unit} まで"
                f"あと{above.value - peak.value:f}{unit}"
            )


def _capped(lines: Sequence[str]) -> Iterator[str]:
    yield from lines[:_MOST_LINES]
    if len(lines) > _MOST_LINES:
        yield f"（ほか{len(lines) - _MOST_LINES}件）"
