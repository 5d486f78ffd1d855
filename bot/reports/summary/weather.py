"""The summary's lines on JMA's warnings, maps and forecasts."""

from collections.abc import Iterator

from bot.domain.conditions.facts import ZERO, Term, Way
from bot.domain.evaluation.evidence import Finding
from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import Hazard, Threat
from bot.domain.readings.signals import Site
from bot.phrases import places
from bot.reports.risk import highest
from bot.reports.summary.day import LENGTH, Day

_KINDS = {"landslide": "土砂災害", "rain": "大雨", "surge": "高潮", "wind": "風"}
_BULLETINS = ("record_rain", "rain_band", "quake", "distant_quake")
_PATCHY = "（不明の時間帯あり）"


def warnings(day: Day) -> Iterator[str]:
    calm, unknown, patchy = [], [], False
    for name, term in _warnings(day).items():
        values, found = day.series(term), day.desk.look_up(term)
        peak, signal = values.peak, day.pack.signals[term.name]
        now = found.value or "不明"
        if day.lost(term.name) and found.value:
            now = f"不明（受信が止まる前は{found.value}）"
        if peak and peak.value:
            yield f"{found.subject}：現在 {now}、最高 {signal.shown(peak.value)}（{day.at(peak.time)}）"
        elif _raised(day, found):
            yield f"{found.subject}：現在 {now}"
        elif now == signal.shown(ZERO):
            calm.append(name)
            patchy = patchy or values.has_gaps or day.patchy(term.name)
        else:
            unknown.append(name)
    if calm:
        yield f"警報・注意報なし：{places(calm)}{_PATCHY if patchy else ''}"
    if unknown:
        yield f"警報・注意報が不明：{places(unknown)}"
    for name in _BULLETINS:
        peak, signal = day.series(Term(Way.NOW, name)).peak, day.pack.signals[name]
        if peak and peak.value:
            yield f"{signal.label}：{signal.shown(peak.value)}（{day.at(peak.time)}）"


def _warnings(day: Day) -> dict[str, Term]:
    terms = {"津波": Term(Way.NOW, "warning.tsunami")} if day.pack.jma.tsunami else {}
    terms |= {name: Term(Way.NOW, f"warning.{kind}") for kind, name in _kinds(day).items()}
    forecast = (river.name for river in day.pack.rivers if river.forecast_area)
    return terms | {f"{river}の洪水予報": Term(Way.NOW, "warning.flood", river) for river in forecast}


def _kinds(day: Day) -> dict[str, str]:
    coastal = day.pack.jma.tsunami or Threat(Hazard.SURGE) in day.pack.threats
    return {kind: name for kind, name in _KINDS.items() if coastal or kind != "surge"}


def risks(day: Day) -> Iterator[str]:
    calm, unknown, patchy = [], [], False
    for name in MAPS.values():
        signal, top = day.pack.signals[name], highest(day.desk.store, day.pack, name, day.start, day.end)
        levels = {
            place: int(reading.value or 0) if reading else None for place, reading in top.places.items()
        }
        now = day.desk.look_up(Term(Way.NOW, name)).value
        if set(levels.values()) == {0} and now == signal.shown(ZERO):
            calm.append(signal.label)
            patchy = patchy or top.has_gaps
        elif set(levels.values()) == {None} and now is None:
            unknown.append(signal.label)
        else:
            gaps = _PATCHY if top.has_gaps else ""
            yield f"{signal.label}：現在 {now or '不明'}。24時間の最高{gaps}は次のとおり"
            for level in (5, 4, 3, 2, None) if any(levels.values()) else (0, None):
                if names := [place for place in levels if levels[place] == level]:
                    first = min(
                        (r.time for place in names if level and (r := top.places[place])), default=None
                    )
                    which = "すべて" if len(names) == len(levels) else places(names)
                    colour = signal.scale.get(str(level), "不明")
                    yield f"　{colour}：{which}" + (f"（最初は {day.at(first)}）" if first else "")
    if calm:
        yield f"色なし：{places(calm)}{_PATCHY if patchy else ''}"
    if unknown:
        yield f"不明（データなし）：{places(unknown)}"


def outlook(day: Day) -> Iterator[str]:
    """JMA's and the river authority's. The bot makes no forecast of its own."""

    def ahead(signal: str, place: str = "") -> Finding:
        return day.desk.look_up(Term(Way.AHEAD, signal, place, (LENGTH,)))

    calm, unknown = [], []
    for kind, name in _kinds(day).items():
        found = {signal: ahead(signal) for signal in (f"outlook.{kind}", f"chance.{kind}")}
        if raised := [each for each in found.values() if _raised(day, each)]:
            yield from (_forecast(day, each) for each in raised)
        elif any(each.value == day.pack.signals[signal].shown(ZERO) for signal, each in found.items()):
            calm.append(name)
        else:
            unknown.append(name)
    figures = [ahead(signal) for signal in ("rain_forecast_1h", "rain_forecast_24h", "typhoon")]
    figures += (ahead("stage_forecast", gauge.name) for gauge in day.pack.gauges)
    figures += (ahead("tide_forecast", station.name) for station in day.pack.sites(Site.TIDE))
    yield from (_forecast(day, each) for each in figures if _raised(day, each))
    if calm:
        yield f"警報級の予報なし：{places(calm)}"
    if unknown:
        yield f"不明（予報を受信していません）：{places(unknown)}"


def _raised(day: Day, found: Finding) -> bool:
    return any(r.value is not None and day.pack.signals[r.signal].rank(r.value) > 0 for r in found.readings)


def _forecast(day: Day, found: Finding) -> str:
    slot = found.readings[0]
    place = f"{slot.place} " if day.pack.signals[slot.signal].site is not Site.AREA else ""
    when = f"（{day.at(slot.at)} からの時間帯）" if slot.at else ""
    return f"{place}{day.pack.signals[slot.signal].label}：{found.value}{when}"
