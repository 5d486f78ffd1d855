"""Small areas with their meshes, from the census and the list of meshes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import shapely

from bot.authoring.geography.areas import SmallArea
from bot.authoring.geography.division import meshes_touching
from bot.authoring.geography.features import Feature, city_code, mesh_box, mesh_of
from bot.authoring.geography.wards import wards_of
from bot.authoring.init.municipalities import Municipality
from bot.domain.readings.readings import plain

_WATER = "8154"
"""The HCODE of a harbour's or a lake's surface."""


def small_areas(town: Municipality, census: Iterable[Feature], listed: Sequence[Feature]) -> list[SmallArea]:
    """A ward or town that the census files lack is one area, so that it is never left out of an order."""
    areas = list(_census_areas(census))
    counted = {area.code[:5] for area in areas}
    wards = {ward.code: ward.name for ward in wards_of(town.code)}
    for code, name in (wards or {town.code[:5]: town.name}).items():
        if code not in counted:
            meshes = sorted(_meshes(row for row in listed if not wards or city_code(row) == code))
            outline = shapely.union_all([mesh_box(mesh) for mesh in meshes])
            areas.append(SmallArea(code, name, None, None, outline, tuple(meshes)))
    return sorted(areas, key=lambda area: area.code) if any(area.meshes for area in areas) else []


def with_stray_meshes(areas: Sequence[SmallArea], listed: Iterable[Feature]) -> tuple[list[SmallArea], int]:
    """Gives each listed mesh that no area touches to the nearest area, and says how many there were."""
    strays = sorted(_meshes(listed) - {mesh for area in areas for mesh in area.meshes})
    tree, grown = shapely.STRtree([area.shape for area in areas]), list(areas)
    for mesh in strays:
        index = int(tree.nearest(mesh_box(mesh)))
        grown[index] = replace(grown[index], meshes=(*grown[index].meshes, mesh))
    return grown, len(strays)


def _meshes(listed: Iterable[Feature]) -> set[str]:
    return set(filter(None, map(mesh_of, listed)))


def _census_areas(census: Iterable[Feature]) -> Iterator[SmallArea]:
    """An area in several pieces has a row for each, and its counts on only one of them."""
    pieces: dict[str, list[Feature]] = {}
    for row in census:
        if row.shape and row.get("HCODE") != _WATER:
            pieces.setdefault(row.get("KEY_CODE") or row.get("id").rpartition("/S")[2], []).append(row)
    for code, rows in pieces.items():
        outline = shapely.union_all([row.shape for row in rows])
        yield SmallArea(
            code,
            plain(rows[0].get("S_NAME", "label")),
            households=sum(_count(row.get("SETAI", "households")) for row in rows),
            people=sum(_count(row.get("JINKO", "population")) for row in rows),
            shape=outline,
            meshes=tuple(sorted(meshes_touching(outline))),
        )


def _count(cell: str) -> int:
    """A count that is kept secret is added to a neighbour's by the census itself."""
    found = re.fullmatch(r"([0-9]{1,9})(\.0*)?", cell)
    return int(found[1]) if found else 0
