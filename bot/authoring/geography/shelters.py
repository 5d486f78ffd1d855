"""Shelters from GSI's lists of 指定緊急避難場所 and 指定避難所."""

import re
from collections.abc import Callable, Iterable, Iterator

from bot.authoring.geography.areas import DistrictFinder
from bot.authoring.geography.features import Feature
from bot.authoring.geography.records import Record
from bot.authoring.geography.towns import Towns
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Shelter
from bot.domain.readings.mesh import Point, mesh_at
from bot.domain.readings.readings import plain

NAME_FIELD = "施設・場所名"
_HEADINGS = {
    Hazard.TSUNAMI: re.compile("津波"),
    Hazard.LANDSLIDE: re.compile("崖崩れ|がけ崩れ|土砂災害"),
    Hazard.FLOOD: re.compile("洪水"),
    Hazard.INUNDATION: re.compile("内水"),
    Hazard.SURGE: re.compile("高潮"),
}
_YES = re.compile(r"1(\.0*)?|[○〇◯◎●⚫⭕oレ✓✔☑]\ufe0f?|有り?|あり|可|該当|対応|指定|適|true|yes|y")
_NO = re.compile(
    r"|0(\.0*)?|[×✕✖✗x☓❌\-‐−–—―ー/☐]\ufe0f?|無し?|なし|不可|否|非該当|非対応|対象外|不適|false|no|n"
)
_LONGEST_NAME = 60

Locate = Callable[[Feature], set[str]]
"""The districts that a shelter may be in."""


def derive_shelters(town_name: str, features: Iterable[Feature], locate: Locate) -> list[Shelter]:
    """Leaves out those that residents should not be sent to in a storm or a tsunami."""
    named = [feature for feature in features if feature.get(NAME_FIELD)]
    if not named:
        problem = Bilingual(f"nothing has a {NAME_FIELD}", f"「{NAME_FIELD}」の列がないか、空です")
        mend = Bilingual(
            "Give GSI's list, with its headings unchanged.",
            "国土地理院の一覧を、見出しを変えずに指定してください。",
        )
        raise BadInput(Mistake(problem, mend))
    sites = [feature for feature in named if names_hazards(feature)]
    if unclear := [mistake for site in sites for mistake in _unclear_marks(site)]:
        raise BadInput(*unclear)
    # A 避難所 says nothing of hazards, so the 避難場所 at its address speaks for it.
    judged = {plain(site.get("住所")) for site in sites}
    lodgings = [f for f in named if not names_hazards(f) and plain(f.get("住所")) not in judged]
    # One that is for certain people only is a 福祉避難所.
    kept = [*filter(_hazards, sites), *(lodging for lodging in lodgings if not lodging.get("受入対象者"))]
    shelters: dict[tuple[object, ...], Shelter] = {}
    for shelter in (_shelter(town_name, feature, locate(feature)) for feature in kept):
        shelters.setdefault((shelter.name, shelter.address, shelter.hazards), shelter)
    return list(shelters.values())


def names_hazards(record: Record) -> bool:
    return any(_marks(record))


def by_position(finder: DistrictFinder) -> Locate:
    return lambda feature: finder(feature.shape) if feature.shape else set()


def by_address(pack: Pack, towns: Towns) -> Locate:
    """Where the address leaves a doubt, the districts' meshes may settle it."""

    def locate(feature: Feature) -> set[str]:
        districts = set(towns.districts_of(feature.get("住所")))
        if len(districts) == 1 or not feature.shape:
            return districts
        mesh = mesh_at(Point(feature.shape.centroid.x, feature.shape.centroid.y))
        here = {name for name, meshes in pack.meshes.districts.items() if mesh in meshes}
        return districts & here if districts else here

    return locate


def _marks(record: Record) -> Iterator[tuple[Hazard, str]]:
    for hazard, heading in _HEADINGS.items():
        cells = (
            cell for name, cell in record.fields.items() if heading.match(name.removeprefix("災害種別_"))
        )
        if (cell := next(cells, None)) is not None:
            yield hazard, plain(cell).lower()


def _hazards(feature: Feature) -> tuple[Hazard, ...]:
    return tuple(hazard for hazard, mark in _marks(feature) if _YES.fullmatch(mark))


def _unclear_marks(site: Feature) -> Iterator[Mistake]:
    """Such as △ or 2階以上. A wrong guess sends people to an unsafe place, or hides a safe one."""
    for hazard, mark in _marks(site):
        if not _YES.fullmatch(mark) and not _NO.fullmatch(mark):
            name, mark = site.get(NAME_FIELD), mark[:20]
            problem = Bilingual(
                f"{mark!r} does not say whether {name} is designated for {hazard}",
                f"「{mark}」では、{name}が{hazard.label}の避難場所かどうか分かりません",
            )
            mend = Bilingual(
                "Write 1 or ○ if it is, and nothing if not.",
                "指定があれば 1 か ○ を書き、なければ空欄にしてください。",
            )
            yield Mistake(problem, mend, where=site.where)


def _shelter(town_name: str, feature: Feature, districts: set[str]) -> Shelter:
    position = feature.shape.centroid if feature.shape else None
    return Shelter(
        name=" ".join(feature.get(NAME_FIELD).split())[:_LONGEST_NAME],
        district=min(districts) if len(districts) == 1 else None,
        address=" ".join(feature.get("住所").split()).split(town_name, 1)[-1],
        hazards=_hazards(feature),
        latitude=round(position.y, 5) if position else None,
        longitude=round(position.x, 5) if position else None,
    )
