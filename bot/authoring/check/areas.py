"""Whether a pack watches the right JMA areas and meshes. A wrong code gives no error, only silence."""

from collections.abc import Iterator

from bot.authoring.check.findings import Finding, failure, warning
from bot.authoring.init.municipalities import Coast, Municipality, municipalities, named, tsunami_areas_in
from bot.domain.errors import Bilingual, listed
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain

_USE = Bilingual("Use {}.", "{} にしてください。")
_AMEDAS_DIGITS = 5


def area_findings(pack: Pack) -> Iterator[Finding]:
    town = next((town for town in municipalities() if town.code == pack.code), None)
    namesakes = [each for each in municipalities() if plain(each.name) == plain(pack.name)]
    if namesakes and town not in namesakes:
        codes = listed(f"{each.code} ({each.full_name})" for each in namesakes)
        yield failure(_whose(pack.code, town), _USE.format(codes), "code")
    elif town:
        yield from _jma(pack, town)
    else:
        unchecked = Bilingual("JMA's areas could not be checked.", "気象庁の区域は確かめられませんでした。")
        yield warning(_whose(pack.code, town), unchecked, "code")
    yield from _tsunami(pack, town)
    yield from _rain_stations(pack)
    yield from _meshes(pack)


def _whose(code: str, town: Municipality | None) -> Bilingual:
    if not town:
        return Bilingual(f"The code {code} is no municipality's", f"コード {code} の市町村はありません")
    return Bilingual(
        f"The code {code} is that of {town.full_name}", f"コード {code} は{town.full_name}のものです"
    )


def _jma(pack: Pack, town: Municipality) -> Iterator[Finding]:
    if pack.jma.office != town.office:
        problem = Bilingual(
            f"jma.office is {pack.jma.office}, so the warnings for {town.name} would not be fetched",
            f"官署が {pack.jma.office} になっているので、{town.name}の警報は届きません",
        )
        mend = Bilingual(f'Set it to "{town.office}".', f"{town.office} にしてください。")
        yield failure(problem, mend, "jma.office")
    for key, label, own, right in (
        ("areas", "警報の区域", pack.jma.areas, tuple(area.code for area in town.areas)),
        ("primary", "一次細分区域", pack.jma.primary, town.primary),
        ("grouped", "市町村等をまとめた地域", pack.jma.grouped, town.grouped),
        ("seismic", "震度速報の区域", pack.jma.seismic, town.seismic),
    ):
        if set(own) != set(right):
            problem = Bilingual(
                f"jma.{key} is {{}}, unlike JMA's table", f"{label}（{{}}）が、気象庁の表と違います"
            )
            given = listed(own) or Bilingual("empty", "空欄")
            yield Finding(key == "areas", problem.format(given), _USE.format(listed(right)), f"jma.{key}")
    watched = {
        area for district in pack.districts for area in ([district.area] if district.area else pack.jma.areas)
    }
    if unwatched := [area for area in pack.jma.areas if area not in watched]:
        problem = Bilingual("No district is in JMA's sub-area {}", "警報の区域 {} に入る地区がありません")
        mend = Bilingual("Check each district's `area`.", "各地区の区域（area）を確かめてください。")
        yield warning(problem.format(listed(unwatched)), mend, "jma.areas")


def _tsunami(pack: Pack, town: Municipality | None) -> Iterator[Finding]:
    ordered = any(criterion.hazard is Hazard.TSUNAMI for criterion in pack.criteria)
    right, where = town.tsunami if town else (), "jma.tsunami"
    mend = Bilingual("Set jma.tsunami to the coast's 津波予報区.", "その海岸の津波予報区を書いてください。")
    if right:
        mend = Bilingual("Set jma.tsunami: {}.", "津波予報区を {} にしてください。").format(named(*right))
    known = {area.code for area in tsunami_areas_in()}
    unwatched = [area for area in right if area.code not in pack.jma.tsunami]
    if ordered and not pack.jma.tsunami:
        problem = Bilingual(
            "There are tsunami criteria but no tsunami area, so no tsunami warning would be seen",
            "津波の基準があるのに津波予報区がないので、津波警報等で提案できません",
        )
        yield Finding(town is not None, problem, mend, where)  # An example has no coast to name.
    elif unknown := [code for code in pack.jma.tsunami if code not in known]:
        problem = Bilingual("JMA has no tsunami area {}", "気象庁に津波予報区 {} はありません")
        yield failure(problem.format(listed(unknown)), mend, where)
    elif town and town.coast is Coast.SEA and unwatched:
        problem = Bilingual(
            "{} is on the coast, but TSUNAMI warnings for {} are not watched",
            "{}は海に面していますが、津波予報区 {} を見ていません",
        )
        another_coast = bool(pack.jma.tsunami) and len(unwatched) == len(right)
        yield Finding(another_coast, problem.format(town.name, named(*unwatched)), mend, where)
    if pack.jma.tsunami and not ordered:
        yield warning(
            Bilingual("There is a tsunami area but no tsunami criterion", "津波の基準がありません"),
            Bilingual(
                "A warning will give only a notice.", "基準を足すまで、津波警報等ではお知らせが出るだけです。"
            ),
            where,
        )


def _rain_stations(pack: Pack) -> Iterator[Finding]:
    for index, station in enumerate(pack.stations):
        if station.kind == "rain" and station.code and len(station.code) != _AMEDAS_DIGITS:
            problem = Bilingual(
                f"{station.code} is no AMeDAS number, so JMA would send no rain for {station.name}",
                f"{station.code} はアメダスの番号ではないので、{station.name}の雨量は気象庁から届きません",
            )
            mend = Bilingual(
                "Use its five digits, or remove the code if a feed carries the station.",
                "5桁の観測所番号にしてください。アメダスでなければ、番号を消します。",
            )
            yield warning(problem, mend, f"station[{index}].code")


def _meshes(pack: Pack) -> Iterator[Finding]:
    if not pack.all_meshes:
        return
    mend = Bilingual(
        "Run `hinan import meshes` on the municipality's own district or hazard-zone maps.",
        "地区や警戒区域の地図データから、`hinan import meshes` で作ってください。",
    )
    if pack.meshes.approximate:
        problem = Bilingual("The districts' キキクル meshes are approximate", "地区のメッシュは概略です")
        yield warning(problem, mend, "meshes.approximate")
    if bare := [district.name for district in pack.districts if not pack.meshes.districts.get(district.name)]:
        problem = Bilingual(
            "With no meshes, {} is judged by the whole municipality's map",
            "{}にはメッシュがないので、市町村全体のキキクルで判断します",
        )
        yield warning(problem.format(listed(bare)), mend, "meshes.districts")
