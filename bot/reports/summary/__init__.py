"""The daily summary, as plain Japanese text. Whoever shows it escapes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.desk import Desk
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.state.outlets import DRILL_MARK
from bot.phrases import clock_time, places
from bot.reports.summary import criteria, orders, water, weather
from bot.reports.summary.day import Day
from bot.reports.wording import CREDIT, HASH_SHOWN, span

_LATE = timedelta(minutes=10)


@dataclass(frozen=True, slots=True)
class Section:
    heading: str
    lines: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Summary:
    title: str
    sections: tuple[Section, ...]


def summarise(desk: Desk, sources: Sequence[SourceHealth], end: datetime) -> Summary:
    """Of the 24 hours to `end`. What it calls present is as the desk stands now."""
    day = Day(desk, sources, end)
    title = f"{DRILL_MARK if desk.drill else ''}{desk.pack.name} 日報 {span(day.start, end)}"
    if abs(day.overview.time - end) > _LATE:
        title += f"（「現在」は {clock_time(day.overview.time)} 時点）"
    parts = {
        "避難情報": orders.orders(day),
        "発令基準": criteria.criteria(day),
        "警報・キキクル": (*weather.warnings(day), *weather.risks(day)),
        "水位": water.gauges(day),
        "雨量・潮位": (*water.rain(day), *water.tides(day)),
        "今後24時間の見通し": weather.outlook(day),
        "受信と記録": _reception(day),
    }
    sections = (Section(heading, tuple(lines)) for heading, lines in parts.items())
    return Summary(title, tuple(section for section in sections if section.lines))


def _reception(day: Day) -> Iterator[str]:
    for source in day.sources:
        if source.sight is not Sight.FRESH:
            last = f"最後の受信 {day.at(source.newest)}" if source.newest else "起動後の受信なし"
            yield f"{source.label}：現在、受信できていません（{last}）"
    alike: dict[int, list[str]] = {}
    for source in day.sources:
        alike.setdefault(day.uptime(source), []).append(source.label)
    for uptime, labels in sorted(alike.items()):
        rest = len(labels) > 2 and uptime == max(alike)
        which = ("ほかの情報源" if len(alike) > 1 else "すべての情報源") if rest else places(labels)
        yield f"受信できた時間 {uptime}%：{which}"
    if head := day.desk.store.log.head():
        yield f"記録の照合番号：{head[:HASH_SHOWN]}"
    yield CREDIT
