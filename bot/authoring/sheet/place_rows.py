"""The sheet's tables of gauges, stations, rivers and districts."""

from collections.abc import Iterator

from bot.authoring.check.review import Review
from bot.authoring.init.rivers import forecast_rivers
from bot.authoring.sheet.sections import Row, Section, fed, figure, joined, section
from bot.domain.conditions.facts import Term, Way
from bot.domain.hazards import Hazard, Threat
from bot.domain.pack.criteria import Adjustment
from bot.domain.pack.places import District, Gauge, Peopled, River, Station


def place_sections(review: Review) -> Iterator[Section]:
    pack = review.rulebook.pack
    yield section("水位計", (_gauge(review, gauge) for gauge in pack.gauges))
    yield section("雨量計・潮位計", map(_station, pack.stations))
    yield section("暫定基準", (_adjustment(review, change) for change in pack.adjustments))
    yield section("河川", map(_river, pack.rivers))
    yield section("地区", (_district(review, district) for district in pack.districts))


def _gauge(review: Review, gauge: Gauge) -> Row:
    silent, top = gauge.silent_below, gauge.levee_top
    return {
        "水位計": gauge.name,
        "別名": joined(gauge.aliases),
        "基準値": [f"{name} {metres} m" for name, metres in gauge.thresholds.items()],
        "公表値": [
            f"{each.threshold} {each.published} m {'不一致' if each.differs else '一致'}（{each.file}）"
            for each in review.comparisons
            if each.gauge == gauge.name
        ],
        "入力": fed(review.feeding, [Term(Way.NOW, "stage", gauge.name)]),
        "注記": [
            "" if silent is None else f"{silent} m未満では送信しない。",
            "" if top is None else f"0以下の値は、天端（{top} m）からの下がり。",
            *gauge.notes,
        ],
    }


def _station(station: Station) -> Row:
    kind = "雨量" if station.kind == "rain" else "潮位"
    return {
        "観測所": station.name,
        "種類": kind,
        "番号": station.code or "",
        "観測基準面": "" if station.datum is None else f"T.P. {station.datum} m",
        "注記": station.notes,
    }


def _adjustment(review: Review, change: Adjustment) -> Row:
    return {
        "理由": change.reason,
        "期間": f"{change.first_day}から{change.last_day}まで",
        "対象": joined(change.places) or "全域",
        "基準値": [figure(name, change.thresholds[name]) for name in review.figures.of_adjustment(change)],
    }


def _river(river: River) -> Row:
    return {
        "河川": river.name,
        "区分": river.kind,
        "水位計": [river.gauge or "", f"上流：{river.upstream}" if river.upstream else ""],
        "区間": [f"{each.gauge}：{joined(each.districts)}" for each in river.sections],
        "洪水予報": _forecast_area(river.forecast_area) if river.forecast_area else "",
        "地区": joined(river.districts),
        "町": [f"{district}：{joined(towns)}" for district, towns in river.towns.items()],
        "人口": _population(river),
        "注記": river.notes,
    }


def _forecast_area(code: str) -> str:
    river = forecast_rivers().get(code)
    return f"{river.official if river else '気象庁の一覧にない番号'}（{code}）"


def _district(review: Review, district: District) -> Row:
    pack = review.rulebook.pack
    floods = (Threat(Hazard.FLOOD, river.name) for river in pack.rivers if district.name in river.districts)
    meshes = pack.meshes.districts.get(district.name)
    return {
        "地区": district.name,
        "災害": joined(each.label for each in (*map(Threat, district.hazards), *floods)),
        "区域": district.area or "",
        "メッシュ": f"{len(meshes)}個{'（概略）' if pack.meshes.approximate else ''}" if meshes else "",
        "町": [f"{hazard.label}：{joined(towns)}" for hazard, towns in district.towns.items()],
        "人口": _population(district),
        "基準値": [figure(name, district.thresholds[name]) for name in review.figures.of_district(district)],
        "避難所": joined(district.shelters),
        "注記": district.notes,
    }


def _population(place: Peopled) -> str:
    counts = ((place.households, "世帯"), (place.people, "人"))
    return " ".join(f"{count:,}{unit}" for count, unit in counts if count is not None)
