"""Whether the names in a pack refer to things that it has."""

from collections import Counter
from collections.abc import Iterable, Iterator

from bot.domain.errors import Bilingual, Mistake, did_you_mean
from bot.domain.hazards import TSUNAMI_CASES, Hazard
from bot.domain.pack.criteria import Criterion, Rule
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import River, Section
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Site

SITE_NAMES = {
    Site.AREA: Bilingual("area", "区域"),
    Site.GAUGE: Bilingual("gauge", "水位計"),
    Site.TIDE: Bilingual("tide station", "潮位計"),
    Site.RAIN: Bilingual("rain station", "雨量計"),
    Site.DISTRICT: Bilingual("district", "地区"),
    Site.RIVER: Bilingual("river", "河川"),
    Site.MAP: Bilingual("district, river or mesh", "地区・河川・メッシュ"),
}
_OF_THE_RIVER = Bilingual("district of this river", "この河川の対象地区")


def inconsistencies(pack: Pack) -> Iterator[Mistake]:
    yield from _repeats("district", "name", [district.name for district in pack.districts])
    yield from _repeats("river", "name", [river.name for river in pack.rivers])
    yield from _repeats("gauge", "name", [gauge.name for gauge in pack.gauges])
    yield from _repeats("criterion", "id", [criterion.id for criterion in pack.criteria])
    yield from _repeats("prompt", "id", [prompt.id for prompt in pack.prompts])
    for index, river in enumerate(pack.rivers):
        yield from _river(pack, f"river[{index}]", river)
    yield from _places(pack)
    yield from _adjustments(pack)
    for table, rules in (("criterion", pack.criteria), ("lifting", pack.liftings)):
        for index, rule in enumerate(rules):
            yield from _rule(pack, f"{table}[{index}]", rule)
    for index, criterion in enumerate(pack.criteria):
        yield from _tsunami(f"criterion[{index}]", criterion)
    for index, report in enumerate(pack.reports):
        if report.unit and report.values:
            yield Mistake(
                Bilingual("a report is a word or a number", "報告は、言葉か数値のどちらか一方です"),
                Bilingual("Give `values` or `unit`, not both.", "values か unit の一方を消してください。"),
                where=f"report[{index}]",
            )
    for index, stage in enumerate(pack.staffing):
        if not stage.when and not stage.level:
            yield Mistake(
                Bilingual("nothing reaches this stage", "この配備になる条件がありません"),
                Bilingual("Give `when` or `level`.", "条件（when）かレベル（level）を書いてください。"),
                where=f"staffing[{index}]",
            )


def no_such(what: Bilingual, name: str) -> Bilingual:
    return Bilingual(f"there is no {what} called {name}", f"「{name}」は{what.japanese}にありません")


def _repeats(table: str, key: str, names: list[str]) -> Iterator[Mistake]:
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[plain(name)] += 1
        if seen[plain(name)] == 2:
            mend = Bilingual(f"Give each its own {key}.", f"それぞれに別の {key} を付けてください。")
            if table == "river":
                mend = Bilingual(
                    f"{mend} For one river with several gauges, use [[river.section]].",
                    f"{mend.japanese}1本の河川を水位計ごとに分けるには、区間（[[river.section]]）を使います。",
                )
            problem = Bilingual(f"{name} is used twice", f"「{name}」が2回使われています")
            yield Mistake(problem, mend, where=f"{table}[{index}].{key}")


def _missing(
    where: str, what: Bilingual, names: Iterable[str | None], known: Iterable[str]
) -> Iterator[Mistake]:
    known = list(known)
    for name in names:
        if name is not None and name not in known:
            yield Mistake(no_such(what, name), did_you_mean(name, known), where=where)


def _names(pack: Pack, site: Site) -> list[str]:
    return [place.name for place in pack.sites(site)]


def _unknown(pack: Pack, where: str, site: Site, *names: str | None) -> Iterator[Mistake]:
    return _missing(where, SITE_NAMES[site], names, _names(pack, site))


def _river(pack: Pack, where: str, river: River) -> Iterator[Mistake]:
    yield from _unknown(pack, f"{where}.districts", Site.DISTRICT, *river.districts)
    yield from _missing(f"{where}.towns", _OF_THE_RIVER, river.towns, river.districts)
    yield from _instruments(pack, where, river)
    taken: set[str] = set()
    for index, section in enumerate(river.sections):
        here = f"{where}.section[{index}]"
        yield from _instruments(pack, here, section)
        yield from _missing(f"{here}.districts", _OF_THE_RIVER, section.districts, river.districts)
        for name in pack.in_order(taken.intersection(section.districts)):
            yield Mistake(
                Bilingual(f"{name} is in two sections", f"「{name}」が2つの区間に入っています"),
                Bilingual(
                    "Keep it in one. For the other gauge, split the district or write stage[GAUGE].",
                    "一方だけにしてください。両方で判断するなら、地区を分けるか、基準で水位計を指定します。",
                ),
                where=f"{here}.districts",
            )
        taken.update(section.districts)


def _instruments(pack: Pack, where: str, stretch: River | Section) -> Iterator[Mistake]:
    yield from _unknown(pack, f"{where}.gauge", Site.GAUGE, stretch.gauge)
    yield from _unknown(pack, f"{where}.upstream", Site.GAUGE, stretch.upstream)
    yield from _unknown(pack, f"{where}.rain", Site.RAIN, stretch.rain)


def _places(pack: Pack) -> Iterator[Mistake]:
    area = Bilingual("area in [jma]", "警報の区域（jma.areas）")
    for index, district in enumerate(pack.districts):
        yield from _unknown(pack, f"district[{index}].rain", Site.RAIN, district.rain)
        yield from _missing(f"district[{index}].area", area, [district.area], pack.jma.areas)
    for index, shelter in enumerate(pack.shelters):
        yield from _unknown(pack, f"shelter[{index}].district", Site.DISTRICT, shelter.district)
    yield from _unknown(pack, "meshes.districts", Site.DISTRICT, *pack.meshes.districts)
    yield from _unknown(pack, "meshes.rivers", Site.RIVER, *pack.meshes.rivers)


def _adjustments(pack: Pack) -> Iterator[Mistake]:
    units = {name: "m" for gauge in pack.gauges for name in gauge.thresholds}
    for table in (pack.thresholds, *(district.thresholds for district in pack.districts)):
        units |= {name: quantity.unit for name, quantity in table.items()}
    places = _names(pack, Site.DISTRICT) + _names(pack, Site.GAUGE)
    place, threshold = Bilingual("district or gauge", "地区・水位計"), Bilingual("threshold", "基準値")
    for index, change in enumerate(pack.adjustments):
        where = f"adjustment[{index}]"
        yield from _missing(f"{where}.places", place, change.places, places)
        yield from _missing(f"{where}.thresholds", threshold, change.thresholds, units)
        for name, quantity in change.thresholds.items():
            if (unit := units.get(name, quantity.unit)) != quantity.unit:
                right = f"{quantity.value} {unit}".strip()
                yield Mistake(
                    unit_of(name, unit),
                    Bilingual(f'Write it like "{right}".', f'"{right}" のように書いてください。'),
                    where=f"{where}.thresholds",
                )
        if change.last_day < change.first_day:
            yield Mistake(
                Bilingual("it ends before it begins", "終わりの日が、始まりの日より前です"),
                Bilingual("Swap the dates.", "日付を入れ替えてください。"),
                where=f"{where}.last_day",
            )


def unit_of(name: str, unit: str) -> Bilingual:
    if not unit:
        return Bilingual(f"{name} has no unit", f"「{name}」には単位がありません")
    return Bilingual(f"{name} is in {unit}", f"「{name}」の単位は {unit} です")


def _rule(pack: Pack, where: str, rule: Rule) -> Iterator[Mistake]:
    hazard = rule.hazard
    rivers = [name for river in pack.rivers for name in (river.name, river.kind)]
    river_or_class = Bilingual("river or class of river", "河川・河川の区分")
    yield from _missing(f"{where}.rivers", river_or_class, rule.rivers, rivers)
    if rule.rivers and hazard is not Hazard.FLOOD:
        yield Mistake(
            Bilingual("only a flood has rivers", "河川を指定できるのは洪水だけです"),
            Bilingual("Remove the key.", "この項目を消してください。"),
            where=f"{where}.rivers",
        )
    reached = [district for threat in pack.threats_of(rule) for district in pack.districts_of(threat)]
    exposed = Bilingual(f"{hazard} district", f"{hazard.label}の対象地区")
    yield from _missing(f"{where}.districts", exposed, rule.districts, reached)
    if not reached and not rule.rivers:
        yield Mistake(
            Bilingual("it applies to no district", f"{hazard.label}の対象になる地区がありません"),
            Bilingual(
                f'Add "{hazard}" to the `hazards` of a district.',
                f'対象の地区の災害（hazards）に、{hazard.label}（"{hazard}"）を足してください。',
            ),
            where=f"{where}.hazard",
        )


def _tsunami(where: str, criterion: Criterion) -> Iterator[Mistake]:
    tsunami = criterion.hazard is Hazard.TSUNAMI
    if tsunami and criterion.level == 5:
        yield Mistake(
            Bilingual("a tsunami has no 緊急安全確保", "津波では緊急安全確保を発令しません"),
            Bilingual(
                "Set it to 4, or to 3 for 高齢者等避難.",
                "避難指示なら 4、高齢者等避難なら 3 にしてください。",
            ),
            where=f"{where}.level",
        )
    if tsunami != (criterion.case in TSUNAMI_CASES):
        cases = ", ".join(TSUNAMI_CASES)
        yield Mistake(
            Bilingual(
                f"{criterion.case} does not suit it",
                f"{criterion.case} は{criterion.hazard.label}に使えません",
            ),
            Bilingual(
                f"A tsunami, and only a tsunami, takes one of: {cases}.",
                f"津波の基準では次から選びます（津波以外には使えません）：{cases}",
            ),
            where=f"{where}.case",
        )
