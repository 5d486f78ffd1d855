"""The meshes of each district and river."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from bot.authoring.geography.division import Claim, divide, meshes_touching
from bot.authoring.geography.doubts import doubt
from bot.authoring.geography.features import MAX_MESHES, Feature, too_wide
from bot.authoring.geography.towns import TOWNS_FILE, Towns, stem
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Meshes, River
from bot.domain.readings.mesh import around
from bot.domain.readings.signals import Site

NAME_FIELDS = (
    *("district", "地区", "地区名"),
    *("住所", "address", "所在地", "A33_006"),
    *("town", "S_NAME", "label", "町名", "大字町丁目名", "大字・丁目名", "name", "名称"),
)
_RIVER_FIELDS = ("river", "河川", "河川名", "A31_102", "A31_202")


@dataclass(frozen=True, slots=True)
class Derived:
    meshes: Meshes
    doubts: tuple[str, ...]
    """What a person should look at."""


@dataclass(frozen=True, slots=True)
class _Place:
    name: str
    shape: BaseGeometry
    districts: frozenset[str]


def derive_meshes(
    pack: Pack,
    towns: Towns,
    features: Sequence[Feature],
    boundary: Sequence[Feature] = (),
    mesh_list: Sequence[Feature] = (),
    name_fields: Sequence[str] = NAME_FIELDS,
) -> Derived:
    """`features` are named areas and points. Without `boundary` or `mesh_list`, the areas are the land."""
    land = _land(boundary) or _land(mesh_list) or _land(features)
    if land is None:
        problem = Bilingual(
            "points alone do not say where the municipality ends", "点だけでは市町村の範囲が分かりません"
        )
        raise BadInput(
            Mistake(problem, Bilingual("Add --boundary.", "--boundary で市町村の境界を指定してください。"))
        )
    extent = meshes_touching(land).union(*(meshes_touching(row.shape) for row in mesh_list if row.shape))
    if len(extent) > MAX_MESHES:
        raise too_wide()
    named = [
        (f.get(*name_fields), f.shape) for f in (*features, *mesh_list) if f.shape and f.get(*name_fields)
    ]
    named = [(name, shape) for name, shape in named if meshes_touching(shape) & extent]
    places = [_Place(name, shape, found) for name, shape in named if (found := towns.districts_of(name))]
    if not places and (only := towns.districts_of("")):
        places = [_Place("", land, only)]
    if not places:
        problem = Bilingual(
            f"no name in the files is a district or town of {pack.name}",
            f"{pack.name}の地区や町の名前が、ファイルにありません",
        )
        mend = Bilingual(
            f"Name the field with --name-field, or list each district's towns in {TOWNS_FILE}.",
            f"--name-field で名前の項目を指定するか、{TOWNS_FILE} に地区ごとの町名を書いてください。",
        )
        raise BadInput(Mistake(problem, mend))
    claims = divide(extent, land, [place.shape for place in places])
    districts = {
        district.name: _claimed(
            claims, {n for n, place in enumerate(places) if district.name in place.districts}
        )
        for district in pack.districts
    }
    rivers, lost = {}, []
    for river in pack.rivers:
        along, missing = _along(river, towns, places, claims, districts)
        rivers[river.name] = (_flood_zone(pack, river, (*features, *mesh_list)) or along) & extent
        lost += missing
    doubts = (
        *doubt(
            f"In no district, so passed over (add them to {TOWNS_FILE})",
            f"どの地区にも入らないので使わなかった名前。{TOWNS_FILE} に足してください",
            (stem(towns.key(name)) for name, _ in named if not towns.districts_of(name)),
        ),
        *doubt(
            "Put in the district that their name begins with",
            "名前の始まりが同じ地区に入れた町",
            (stem(towns.key(place.name)) for place in places if towns.is_guess(place.name)),
        ),
        *doubt(
            "Districts with no mesh, which the whole municipality stands in for",
            "メッシュがないので、市町村全体で判定する地区",
            (name for name, meshes in districts.items() if not meshes),
        ),
        *doubt(
            "River towns that were not found, so the river has their whole district",
            "見つからないので、地区全体で代えた川沿いの町",
            lost,
        ),
        *doubt(
            "Meshes with an island that no name is on, given to the nearest shore",
            "名前のない島があり、最寄りの岸の地区に入れたメッシュ",
            (mesh for mesh in sorted(claims) if claims[mesh].overseas),
        ),
    )
    approximate = any(claim.guessed for claim in claims.values()) or any(len(p.districts) > 1 for p in places)
    return Derived(
        Meshes(districts=_tables(districts), rivers=_tables(rivers), approximate=approximate), doubts
    )


def _land(features: Iterable[Feature]) -> BaseGeometry | None:
    areas = [feature.shape for feature in features if feature.shape and feature.shape.area]
    return shapely.union_all(areas) if areas else None


def _claimed(claims: Mapping[str, Claim], places: set[int]) -> set[str]:
    return {mesh for mesh, claim in claims.items() if claim.near & places}


def _flood_zone(pack: Pack, river: River, features: Iterable[Feature]) -> set[str]:
    zones = (f.shape for f in features if river.name in pack.places_called(Site.RIVER, f.get(*_RIVER_FIELDS)))
    return {mesh for zone in zones if zone for mesh in meshes_touching(zone)}


def _along(
    river: River,
    towns: Towns,
    places: list[_Place],
    claims: Mapping[str, Claim],
    districts: Mapping[str, set[str]],
) -> tuple[set[str], list[str]]:
    """The meshes of its towns and those around them, and the towns that could not be found."""
    meshes: set[str] = set()
    missing = []
    for district in river.districts if river.towns else ():
        listed = [town for written in river.towns.get(district, ()) for town in towns.spellings(written)]
        keys = {n: towns.key(place.name) for n, place in enumerate(places) if district in place.districts}
        found = {town: _called(town, keys, towns) for town in listed}
        missing += [town for town, indexes in found.items() if not indexes]
        if not found or not all(found.values()):
            meshes |= districts[district]
        own = set().union(*found.values())
        meshes |= {mesh for mesh, claim in claims.items() if claim.nearest & own}
        meshes |= {near for n in own for mesh in meshes_touching(places[n].shape) for near in around(mesh)}
    return meshes, missing


def _called(town: str, keys: Mapping[int, str], towns: Towns) -> set[int]:
    """The town itself; or else the wider one that it is part of, such as 甲町 for 甲町1区."""
    if exact := {n for n, key in keys.items() if town in (key, stem(key), towns.town_of(key))}:
        return exact
    wider = {n: stem(key) for n, key in keys.items() if town.startswith(stem(key))}
    longest = max(wider.values(), key=len, default="")
    return {n for n, key in wider.items() if key == longest}


def _tables(meshes: Mapping[str, set[str]]) -> dict[str, tuple[str, ...]]:
    return {name: tuple(sorted(own)) for name, own in meshes.items() if own}
