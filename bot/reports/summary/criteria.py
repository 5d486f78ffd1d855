"""The summary's lines on criteria: met, nearly met, or impossible to judge."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from bot.domain.conditions.facts import Term
from bot.domain.evaluation.evidence import label
from bot.domain.hazards import ORDER_NAMES, Hazard, order_name
from bot.domain.state.events import Happening
from bot.phrases import places
from bot.reports.limits import is_near
from bot.reports.summary.day import MOST_LINES, Day
from bot.reports.wording import Located, where

_KINDS = (Happening.PROPOSED, Happening.REVISED, Happening.REVIVED, Happening.LAPSED, Happening.ALSO_MET)


@dataclass(slots=True)
class _Met:
    """The criteria of one hazard and level that were met in the day."""

    times: list[datetime] = field(default_factory=list)
    places: list[Located] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    holds_now: bool = False
    under_an_order: bool = False


def criteria(day: Day) -> Iterator[str]:
    met, unknown = _logged(day), set()
    for verdict in day.desk.why():
        if verdict.holds and not verdict.narrowed_out:
            one = met[verdict.threat.hazard, verdict.criterion.level]
            one.places.append(verdict)
            one.texts.append(verdict.criterion.text)
            one.holds_now = True
        elif not verdict.criterion.ask and not all(_is_forecast(day, term) for term in verdict.missing):
            unknown.add(verdict.threat.hazard)
    for hazard, level in sorted(met, key=lambda key: (key[0] is not Hazard.TSUNAMI, -key[1])):
        yield _line(day, hazard, level, met[hazard, level])
    if not met:
        yield f"{'判定できた範囲では、' if unknown else ''}基準に達したものはありません。"
    yield from _capped(list(_nearly(day)))
    if unknown:
        hazards = places([hazard.label for hazard in sorted(unknown)])
        yield f"現在、データが不明で判定できない基準があります：{hazards}"


def _is_forecast(day: Day, term: Term) -> bool:
    """Most are issued only in a storm, and a line that came every day would soon go unread."""
    signal = day.pack.signals.get(term.name)
    return bool(signal and signal.forecast)


def _logged(day: Day) -> defaultdict[tuple[Hazard, int], _Met]:
    met: defaultdict[tuple[Hazard, int], _Met] = defaultdict(_Met)
    for entry in day.desk.store.log.entries(day.pack.code, day.start, day.end, _KINDS):
        event = entry.event
        if (proposal := event.proposal) and not proposal.act.eases:
            one = met[proposal.threat.hazard, proposal.level]
            one.times.append(proposal.since)
            one.places.append(proposal)
            one.texts += (ground.text for ground in proposal.grounds)
        elif order := event.order:  # The log does not say in which of the order's districts.
            one = met[order.threat.hazard, order.level]
            one.times.append(event.time)
            one.under_an_order = True
            one.texts += event.detail.split("／")
    return met


def _line(day: Day, hazard: Hazard, level: int, met: _Met) -> str:
    when = [f"{day.at(min(met.times))} に到達"] if met.times else []
    when += ["発令中の地区でも該当"] if met.under_an_order and met.places else []
    when += ["現在も該当"] if met.holds_now else []
    place = where(day.pack, met.places) if met.places else f"{hazard.label}｜発令中の地区"
    return (
        f"該当：{order_name(hazard, level)}｜{place}（{places(when)}）{'／'.join(dict.fromkeys(met.texts))}"
    )


def _nearly(day: Day) -> Iterator[str]:
    for term, limits in day.limits.items():
        peak, unit = day.series(term).peak, day.pack.signals[term.name].unit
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
    yield from lines[:MOST_LINES]
    if len(lines) > MOST_LINES:
        yield f"（ほか{len(lines) - MOST_LINES}件）"
