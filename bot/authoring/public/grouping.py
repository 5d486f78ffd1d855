"""Proposes districts. No publisher has a town's own, so small areas are grouped by the best unit there is."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os.path import commonprefix

import shapely
from shapely.geometry.base import BaseGeometry

from bot.authoring.geography.areas import SmallArea
from bot.authoring.geography.features import Feature
from bot.authoring.geography.wards import wards_of
from bot.authoring.init.municipalities import Municipality
from bot.authoring.init.places import WHOLE_TOWN
from bot.domain.errors import Bilingual
from bot.domain.readings.readings import plain

MOST_DISTRICTS = 60
_TOUCHING = 0.0003
"""Degrees, about 30 m. Outlines that were simplified no longer meet exactly."""
_AFFIXES = re.compile(r"^(大字|字)(?=.)|(?<=.)[0-9一二三四五六七八九十]+丁目$")
_VARIANTS = str.maketrans("ヶッのヵ", "ケツノケ")
_WARDS = Bilingual("wards", "区")
_FORMER = Bilingual("the municipalities of 1950", "昭和25年の旧市区町村")
_FORMER_BY_NAME = Bilingual(
    "the municipalities of 1950, matched by place names alone", "昭和25年の旧市区町村（地名だけで対応付け）"
)
_TOWNS = Bilingual("大字 and 町", "大字・町")
_WHOLE = Bilingual("the whole town, for want of a fitting unit", "全域（ほどよい単位がないため）")

_Names = Mapping[str, str]
"""A district's name for each 大字 or 町, by its nine digits. Some may have none."""


@dataclass(frozen=True, slots=True)
class Grouping:
    unit: Bilingual
    areas: Sequence[SmallArea]
    """Each with its district."""
    by_neighbour: Sequence[str] = ()
    """The inhabited places that were put in a district only because they lie beside it."""
    uses_former: bool = False


def grouped(town: Municipality, areas: Sequence[SmallArea], former: Sequence[Feature]) -> Grouping:
    if wards := {ward.code: ward.name for ward in wards_of(town.code)}:
        return Grouping(_WARDS, [replace(a, district=wards.get(a.code[:5], town.name)) for a in areas])
    for grouping in _groupings(areas, [row for row in former if row.get("KCITY_NAME")]):
        if 2 <= len({area.district for area in grouping.areas}) <= MOST_DISTRICTS:
            return grouping
    return Grouping(_WHOLE, [replace(area, district=WHOLE_TOWN.name) for area in areas])


def bare(name: str) -> str:
    """A place's name as all publishers would write it."""
    return _AFFIXES.sub("", plain(name)).translate(_VARIANTS)


def _groupings(areas: Sequence[SmallArea], former: Sequence[Feature]) -> Iterator[Grouping]:
    """The best first."""
    towns: dict[str, list[SmallArea]] = {}
    for area in areas:
        towns.setdefault(area.code[:9], []).append(area)
    if outlined := [row for row in former if row.shape and row.shape.area]:
        alone = {area.code: [area] for area in areas}  # A 大字 can lie across an old border.
        names = {area.code: _mostly_in(area.shape, outlined) for area in areas}
        yield from _completed(_FORMER, alone, names, uses_former=True)
    elif former:
        yield from _completed(_FORMER_BY_NAME, towns, _by_name(towns, former), uses_former=True)
    inhabited = {code: _town_name(own) for code, own in towns.items() if any(area.people for area in own)}
    yield from _completed(_TOWNS, towns, inhabited, uses_former=False)


def _town_name(areas: Sequence[SmallArea]) -> str:
    """What its areas' names begin with: 角川 for 大字角川綱取 and 大字角川沢内."""
    names = [_AFFIXES.sub("", area.name).partition("、")[0] for area in areas]
    start = commonprefix(names) if len(names) > 1 else ""  # noqa: RUF071 (these are names, not paths)
    shared = re.sub(r"(?<=.)(第?[0-9]*|字)$", "", start)
    return (shared or max(zip((area.people or 0 for area in areas), names, strict=True))[1])[:60]


def _former_name(row: Feature) -> str:
    """小沼村２−２, the second of two parts of 小沼村, is 小沼. A name of one character keeps its 村."""
    name = re.sub(r"[0-9−‐ー-]+$|\(.*\)", "", plain(row.get("KCITY_NAME")))
    return re.sub(r"(?<=..)[市町村]$", "", name)[:60]


def _mostly_in(outline: BaseGeometry, former: Sequence[Feature]) -> str:
    shares: dict[str, float] = defaultdict(float)
    for row in former:
        if row.shape and (share := outline.intersection(row.shape).area):
            shares[_former_name(row)] += share
    return max(shares, key=shares.__getitem__, default="")


def _by_name(towns: Mapping[str, Sequence[SmallArea]], former: Sequence[Feature]) -> _Names:
    """By the names of each former municipality and its hamlets. Nothing, unless most people are placed."""
    owners: dict[str, set[str]] = {}
    for row in former:
        for hamlet in re.split(r"[・.,、]", plain(row.get("RCOM_NAME"))):
            owners.setdefault(bare(re.sub("(?<=.)他$", "", hamlet)), set()).add(_former_name(row))
    owners |= {bare(name): {name} for name in map(_former_name, former)}
    known = {hamlet: min(names) for hamlet, names in owners.items() if hamlet and len(names) == 1}
    names = {}
    for code, areas in towns.items():
        town = bare(_town_name(areas))
        votes = Counter(
            known[part] for area in areas if (part := bare(area.name).removeprefix(town)) in known
        )
        begins = [name for name in known if town == name or (len(name) > 1 and town.startswith(name))]
        if begins:
            votes[known[max(begins, key=len)]] += len(areas)
        if votes:
            names[code] = votes.most_common(1)[0][0]
    people = {code: sum(area.people or 0 for area in areas) for code, areas in towns.items()}
    return names if 2 * sum(people[code] for code in names) >= sum(people.values()) else {}


def _completed(
    unit: Bilingual, places: Mapping[str, Sequence[SmallArea]], names: _Names, uses_former: bool
) -> Iterator[Grouping]:
    """A place with no district joins the one with which it has the longest border, or else the nearest."""
    names = {code: name for code, name in names.items() if name}
    if not names:
        return
    outlines = {code: shapely.union_all([area.shape for area in own]) for code, own in places.items()}
    left = [code for code in places if code not in names]
    guessed = [_town_name(places[code]) for code in left if any(area.people for area in places[code])]
    borders = {code: _borders(code, outlines) for code in left}
    while left:
        offers: dict[tuple[str, str], float] = defaultdict(float)
        for code in left:
            for other, share in borders[code].items():
                if other in names:
                    offers[code, names[other]] += share
        if offers:
            code, name = max(offers, key=offers.__getitem__)
        else:
            code = left[0]
            name = names[min(names, key=lambda other: outlines[left[0]].distance(outlines[other]))]
        names[code] = name
        left.remove(code)
    areas = [replace(area, district=names[code]) for code, own in places.items() for area in own]
    yield Grouping(unit, areas, [*filter(None, guessed)], uses_former)


def _borders(code: str, outlines: Mapping[str, BaseGeometry]) -> dict[str, float]:
    """The share of its border that it has with each neighbour."""
    rim = outlines[code].buffer(_TOUCHING, quad_segs=2).difference(outlines[code])
    beside = (other for other, outline in outlines.items() if other != code and rim.intersects(outline))
    return {other: rim.intersection(outlines[other]).area / rim.area for other in beside}
