"""Constructed telegrams in JMA's format, made up for any pack and time.

Each builder also takes `sent` (if later than `time`), `drill`, `correction` and `cancel`. The code
tables are kept apart from the readers' on purpose, so that a slip in one shows against the other.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Unpack
from xml.sax.saxutils import escape

from bot.domain.pack.pack import Pack
from bot.fakes.markup import (
    NATIONWIDE,
    Amount,
    Constructed,
    Options,
    area_of,
    by_slot,
    enveloped,
    headline_item,
    iso,
    property_of,
    time_series,
    x,
)

Level = int | str
"""0 and 2 to 5, or a word of the signal's scale."""

_WARNING = "気象警報・注意報（Ｒ０６）"
_WARNINGS: dict[str, tuple[str, str, dict[Level, str]]] = {
    "rain": ("VPWW55", "大雨", {2: "10", 3: "03", 4: "43", 5: "33"}),
    "landslide": ("VPWW56", "土砂", {2: "29", 3: "09", 4: "49", 5: "39"}),
    "surge": ("VPWW57", "高潮", {2: "19", 3: "08", 4: "48", 5: "38"}),
    "wind": ("VPWW58", "暴風", {"advisory": "15", "warning": "05", "emergency": "35"}),
}
_TSUNAMI = {"major": "53", "warning": "51", "advisory": "62", "forecast": "71", "none": "60"}
_DANGERS = {"landslide": "土砂災害", "rain": "大雨浸水", "surge": "高潮", "wind": "風"}
_SIGNIFICANCE: dict[Level, str] = {0: "11", 2: "21", 3: "31", 4: "41", 5: "51"}
_SIGNIFICANCE |= {"none": "01", "advisory": "20", "warning": "30", "emergency": "50"}
_CHANCES = {"landslide": "土砂災害", "rain": "大雨", "surge": "潮位", "wind": "風（風雪）"}


def warning(
    pack: Pack, time: datetime, hazard: str, level: Level, *, peak: Amount = None, **options: Unpack[Options]
) -> Constructed:
    """`hazard` is rain, landslide, surge or wind. Level 0 or "none" is a release. `peak` is 3 hours ahead."""
    code, subject, _ = _WARNINGS[hazard]
    tide = x("jmx_eb:TidalLevel", peak, type="潮位", unit="m") + x("Time", iso(time + timedelta(hours=3)))
    detail = property_of("高潮ピーク", x("TidalLevelPart", x("Base", tide))) if peak is not None else ""
    body = _municipal(x("Item", _kind(hazard, level, detail), area_of(area)) for area in pack.jma.areas)
    return enveloped(code, pack.jma.office, f"{_WARNING}（{subject}）", time, body, options)


def summary(
    packs: Iterable[Pack],
    time: datetime,
    levels: Mapping[str, Level] | None = None,
    *,
    since: datetime | None = None,
    **options: Unpack[Options],
) -> Constructed:
    """Every pack has `levels`, by hazard, as announced at `since`: by default, ten minutes before."""
    dated = x("DateTime", iso(since or time - timedelta(minutes=10)), type="発表時刻")
    kinds = [_kind(hazard, level, dated) for hazard, level in (levels or {}).items()]
    kinds = kinds or [x("Kind", x("Status", "発表警報・注意報はなし"), dated)]
    body = _municipal(x("Item", *kinds, area_of(area)) for pack in packs for area in pack.jma.areas)
    return enveloped("VPWS50", NATIONWIDE, f"{_WARNING}（集約通報）", time, body, options)


def river(
    pack: Pack,
    time: datetime,
    name: str,
    level: int,
    stages: Mapping[str, Sequence[Amount]] | None = None,
    *,
    stretches: Mapping[str, int] | None = None,
    places: Sequence[str] | None = None,
    flooded: bool = False,
    **options: Unpack[Options],
) -> Constructed:
    """For each gauge, `stages` has the observation of ten minutes before and then hourly forecasts.

    `stretches` has the levels of those gauges' stretches. `places` are in the town, at risk or `flooded`.
    """
    area, items, statements = pack.river(name).forecast_area or "", [], []
    for number, (gauge, heights) in enumerate((stages or {}).items()):
        code = next(iter(pack.gauge(gauge).codes), f"{area}{number:05}")
        station = x("Station", x("Name", escape(gauge)), x("Code", code, type="水位観測所"), x("Location"))
        part = x("WaterLevelPart", by_slot("WaterLevel", heights, type="水位", unit="m"))
        items.append(x("Item", x("Kind", property_of("水位", part)), station))
        if stretch := (stretches or {}).get(gauge):
            prose = x("Text", f"【警戒レベル{'０１２３４５'[stretch]}相当】架空の主文です。")
            statements.append(x("Item", x("Kind", property_of("主文", prose)), x("Stations", station)))
    if places is not None:
        statements.append(_flood_zone(pack, places, flooded))
    slots = max(map(len, (stages or {}).values()), default=0)
    body = time_series("水位・流量情報", time - timedelta(minutes=10), 1, slots, items) if items else ""
    if statements:
        body = x("Warning", *statements, type="指定河川洪水予報") + body
    kind = x("Name") + x("Code", {0: "10", 5: "51"}.get(level, f"{level}0"))
    information = headline_item("指定河川洪水予報（予報区域）", kind, [area])
    heading = f"{name}レベル{level or 2}氾濫情報"
    return enveloped(
        "VXKO50", pack.jma.office, "指定河川洪水予報", time, body, options, heading, area, information
    )


def tsunami(
    pack: Pack, time: datetime, level: str, *, event: str = "1", **options: Unpack[Options]
) -> Constructed:
    """`level` is major, warning, advisory, forecast or none (a release). `event` names the earthquake."""
    category = x("Category", x("Kind", x("Name"), x("Code", _TSUNAMI[level])))
    body = x("Tsunami", x("Forecast", *(x("Item", area_of(area), category) for area in pack.jma.tsunami)))
    return enveloped("VTSE41", NATIONWIDE, "津波警報・注意報・予報a", time, body, options, event=event)


def outlook(
    pack: Pack,
    time: datetime,
    levels: Mapping[str, Sequence[Level]],
    *,
    rain_1h: Sequence[Amount] = (),
    rain_24h: Sequence[Amount] = (),
    tide: Sequence[Amount] = (),
    **options: Unpack[Options],
) -> Constructed:
    """By hazard, a level for each 3 hours from the next full hour. `rain_24h` has a value a day."""

    def measured(subject: str, tag: str, amounts: Sequence[Amount], **attributes: str) -> str:
        part = x(f"{tag}Part", x("Base", by_slot(tag, amounts, **attributes)))
        return x("Kind", property_of(subject, part)) if amounts else ""

    def block(kinds: str, hours: int, slots: int) -> str:
        items = [x("Item", kinds, area_of(area)) for area in pack.jma.areas]
        return (
            time_series("量的予想時系列（市町村等）", _next_hour(time), hours, slots, items) if kinds else ""
        )

    kinds = measured("雨", "Precipitation", rain_1h, type="１時間最大雨量", unit="mm")
    kinds += measured("高潮", "TidalLevel", tide, type="潮位", unit="m")
    for hazard, slots in levels.items():
        subject = f"{_DANGERS[hazard]}危険度"
        dangers = (
            x("Significancy", x("Name"), x("Code", _SIGNIFICANCE[level]), refID=slot, type=subject)
            for slot, level in enumerate(slots, 1)
        )
        kinds += x("Kind", property_of(subject, x("SignificancyPart", x("Base", *dangers))))
    daily = measured("雨", "Precipitation", rain_24h, type="２４時間最大雨量", unit="mm")
    body = block(kinds, 3, max(len(rain_1h), len(tide), *map(len, levels.values())))
    body += block(daily, 24, len(rain_24h))
    return enveloped("VPWP50", pack.jma.office, "気象警報・注意報時系列情報（Ｒ０６）", time, body, options)


def chance(
    pack: Pack, time: datetime, ranks: Mapping[str, Sequence[str]], **options: Unpack[Options]
) -> Constructed:
    """By hazard, none, medium or high for each 6 hours from the next full hour."""
    kinds = []
    for hazard, slots in ranks.items():
        subject = f"{_CHANCES[hazard]}の警報級の可能性"
        written = [{"none": "なし", "medium": "中", "high": "高"}[rank] for rank in slots]
        part = x("PossibilityRankOfWarningPart", by_slot("PossibilityRankOfWarning", written, type=subject))
        kinds.append(x("Kind", property_of(subject, part)))
    items = [x("Item", *kinds, area_of(area)) for area in pack.jma.primary]
    body = time_series("区域予報", _next_hour(time), 6, max(map(len, ranks.values())), items)
    return enveloped("VPFD61", pack.jma.office, "早期注意情報（明後日まで）", time, body, options)


def typhoon(
    pack: Pack, time: datetime, percents: Sequence[int], *, storm: int = 1, **options: Unpack[Options]
) -> Constructed:
    """A probability for each 3 hours from the next full hour."""
    title = "台風の暴風域に入る確率"
    slots = (x("FiftyKtWindProbability", p, refID=slot, unit="%") for slot, p in enumerate(percents, 1))
    kind = x("Kind", property_of(title, x("FiftyKtWindProbabilityPart", *slots)))
    items = [x("Item", kind, area_of(area)) for area in pack.jma.grouped]
    body = time_series("台風情報", _next_hour(time), 3, len(percents), items)
    return enveloped(f"VPTA5{storm % 6}", NATIONWIDE, title, time, body, options, event=f"TC26{storm:02}")


def bulletin(
    pack: Pack, time: datetime, news: str, *, event: str = "", **options: Unpack[Options]
) -> Constructed:
    """`news` is record_rain, or of a rain band, imminent or formed."""
    tag = {"record_rain": "記録雨", "imminent": "線状降水帯直前", "formed": "線状降水帯発生"}[news]
    information = headline_item("情報タグ", x("Name", "情報タグ") + x("Condition", tag), pack.jma.primary)
    heading, body = tag, ""
    if news == "record_rain":
        rain = x("PrecipitationPart", x("jmx_eb:Precipitation", 110, type="前１時間解析雨量", unit="mm"))
        items = (
            x("Item", x("Kind", property_of("雨の実況", rain)), area_of(area)) for area in pack.jma.areas
        )
        observed = x("MeteorologicalInfo", x("DateTime", iso(time)), *items)
        heading, body = "記録的短時間大雨", x("MeteorologicalInfos", observed, type="観測実況")
    event = event or f"{news}_{time:%Y%m%d%H%M}"
    return enveloped(
        "VPBS50", pack.jma.office, "府県気象防災速報", time, body, options, heading, event, information
    )


def quake(
    pack: Pack, time: datetime, intensity: str, *, event: str = "1", **options: Unpack[Options]
) -> Constructed:
    felt = x("MaxInt", intensity)
    city = x("City", x("Name"), x("Code", pack.code), felt)
    regions = (x("Area", x("Name"), x("Code", code), felt, city) for code in pack.jma.seismic or ("000",))
    body = x("Intensity", x("Observation", x("Pref", x("Name"), x("Code", pack.code[:2]), *regions)))
    return enveloped("VXSE53", NATIONWIDE, "震源・震度に関する情報", time, body, options, event=event)


def distant_quake(
    time: datetime, effect: str, *, event: str = "1", **options: Unpack[Options]
) -> Constructed:
    code = {"none": "0226 0230", "studying": "0229", "possible": "0221 0229"}[effect]
    body = x("Comments", x("ForecastComment", x("Text"), x("Code", code), codeType="固定付加文"))
    title, heading = "震源・震度に関する情報", "遠地地震に関する情報"
    return enveloped("VXSE53", NATIONWIDE, title, time, body, options, heading, event)


def _flood_zone(pack: Pack, places: Sequence[str], flooded: bool) -> str:
    name = "浸水想定地区（氾濫発生情報）" if flooded else "浸水想定地区"
    kind = x("Kind", x("Name", name), x("Code", 2 if flooded else 1), property_of(name, ""))
    zone = x("Name"), x("CityCode", pack.code), x("SubCityList", escape(" ".join(places)) or "-")
    return x("Item", kind, x("Areas", x("Area", *zone)))


def _municipal(items: Iterable[str]) -> str:
    return x("Warning", *items, type="気象警報・注意報（市町村等）")


def _kind(hazard: str, level: Level, detail: str) -> str:
    """As in JMA's own, a release keeps the code of what was in force: here, the second grade."""
    codes = _WARNINGS[hazard][2]
    code, status = (list(codes.values())[1], "解除") if level in (0, "none") else (codes[level], "発表")
    return x("Kind", x("Name"), x("Code", code), x("Status", status), detail)


def _next_hour(time: datetime) -> datetime:
    return time.replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
