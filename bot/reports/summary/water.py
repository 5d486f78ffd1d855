"""The summary's lines on gauges, rain and tides."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.evaluation.trends import RAIN_STEPS
from bot.domain.readings.signals import Site
from bot.domain.times import JST
from bot.phrases import DOUBTS, places
from bot.reports.summary.day import LENGTH, Day

Marks = list[tuple[Decimal, str]]
"""Thresholds with their names, lowest first."""
_LAG = timedelta(hours=1)
"""The last readings of the day may still be on their way."""


def gauges(day: Day) -> Iterator[str]:
    unheard, silent = [], []
    for state in day.overview.gauges:
        name, date = state.gauge.name, day.end.astimezone(JST).date()
        marks = [(day.pack.threshold(mark, name, date), mark) for mark in state.gauge.thresholds]
        marks.sort(key=lambda mark: mark[0])
        if line := _level(day, Term(Way.NOW, "stage", name), state.level, state.doubt, marks):
            yield f"{name}：{line}"
        elif state.gauge.silent_below is None:
            unheard.append(name)
        else:
            silent.append(name)
    if unheard:
        yield f"不明（データなし）：{places(unheard)}"
    if silent:
        yield f"不明（水位が低い間は送信しない水位計）：{places(silent)}"


def tides(day: Day) -> Iterator[str]:
    for station in day.pack.sites(Site.TIDE):
        term = Term(Way.NOW, "tide", station.name)
        found = day.desk.look_up(term)
        now = found.readings[0].value if found.readings else None
        marks = [(limit.value, limit.name or "基準") for limit in day.limits.get(term, ())]
        line = _level(day, term, now if isinstance(now, Decimal) else None, found.doubt, marks)
        yield f"{station.name}の潮位（T.P.）：{line or '不明（データなし）'}"


def _level(day: Day, term: Term, now: Decimal | None, doubt: Doubt | None, marks: Marks) -> str:
    values = day.series(term)
    peak, present = values.peak, f"現在 {_against(now, marks)}"
    if not peak or peak.value is None:
        return "" if now is None else f"{present}、最高 不明"
    remarks = [day.at(peak.time)]
    remarks += [f"{name}に到達" for value, name in marks if value <= peak.value][-1:]
    remarks += ["欠測あり"] if values.has_gaps else []
    line = f"{present}、最高 {peak.value:f}m（{places(remarks)}）"
    if doubt := peak.doubt or doubt:
        line += f" ※要確認：{DOUBTS[doubt]}"
    trusted = [step.value for step in values.samples if step.value is not None and not step.doubt]
    return f"{line}。それを除く最高は {max(trusted):f}m" if peak.doubt and trusted else line


def _against(level: Decimal | None, marks: Marks) -> str:
    if level is None:
        return "不明"
    passed = [f"{name}以上" for value, name in marks if value <= level][-1:]
    ahead = [f"{name}まで{value - level:f}m" for value, name in marks if value > level][:1]
    return f"{level:f}m（{places(passed + ahead)}）" if marks else f"{level:f}m"


def rain(day: Day) -> Iterator[str]:
    dry, unheard = [], []
    for station in day.pack.sites(Site.RAIN):
        exact, total = max(_totals(day, station.name), default=(False, None))
        if total is None:
            unheard.append(station.name)
        elif exact and not total:
            dry.append(station.name)
        else:
            amount = f"{total:f}mm" if exact else f"{total:f}mm以上（欠測あり）"
            yield f"{station.name}の雨量：24時間 {amount}{_heaviest(day, station.name)}"
    if dry:
        yield f"24時間雨量 0mm：{places(dry)}"
    if unheard:
        yield f"雨量 不明（データなし）：{places(unheard)}"


def _totals(day: Day, station: str) -> Iterator[tuple[bool, Decimal]]:
    """By each signal that the station sends: whether the day's total is whole, and the total."""
    for signal, step in RAIN_STEPS.items():
        readings = day.desk.store.readings.series(day.pack, signal, [station], day.start, day.end)
        known = {r.time: r.value for r in readings if r.time > day.start and isinstance(r.value, Decimal)}
        if known:
            # Hourly rain is often sent every ten minutes, so it is added a whole step at a time.
            last = max(known)
            amounts = [known.get(last - step * back) for back in range(LENGTH // step)]
            on_their_way = (day.end - last) // step if day.end - last < _LAG else 0
            missing = amounts.count(None) - on_their_way
            yield not missing, sum((amount for amount in amounts if amount), Decimal(0))


def _heaviest(day: Day, station: str) -> str:
    terms = (Term(Way.NOW, "rain_1h", station), Term(Way.TOTAL, "rain_10m", station, (LENGTH / 24,)))
    peaks = (peak for term in terms if (peak := day.series(term).peak) and peak.value)
    top = max(peaks, key=lambda peak: peak.value or 0, default=None)
    return f"、1時間の最大 {top.value:f}mm（{day.at(top.time)}）" if top else ""
