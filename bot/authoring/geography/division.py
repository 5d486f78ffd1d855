"""Gives every mesh to the named places that lie in it, or failing that, nearest to it over land."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import cos, radians

import shapely
from shapely.geometry.base import BaseGeometry

from bot.authoring.geography.features import mesh_box
from bot.domain.readings.mesh import COLUMNS_PER_DEGREE, ROWS_PER_DEGREE, Point, mesh_at, point_in

_KM_PER_DEGREE = 111.0
_SHORE = 0.1
"""Kilometres by which two publishers' outlines may disagree."""
_MARGIN = 0.4
"""A place this much further than the nearest shares the mesh: the true border is not known."""
_ISLET = 0.1
"""Square kilometres. Rocks and breakwaters are not worth a warning."""
_STEPS = 4
_SLIVER = 1e-10
"""Square degrees: about a square metre."""


@dataclass(frozen=True, slots=True)
class Claim:
    """The places that one mesh belongs to, as indexes into those given."""

    nearest: frozenset[int]
    near: frozenset[int]
    """The nearest, and any that are almost as near."""
    guessed: bool
    """Part of its land is in no named area."""
    overseas: bool
    """It has an island on which no place is named."""


def meshes_touching(shape: BaseGeometry) -> set[str]:
    """An area that only shares an edge with a mesh is not in it."""
    found = set()
    for part in filter(None, shapely.get_parts(shape)):
        west, south, east, north = part.bounds
        columns = range(int(west * COLUMNS_PER_DEGREE), int(east * COLUMNS_PER_DEGREE) + 1)
        rows = range(int(south * ROWS_PER_DEGREE), int(north * ROWS_PER_DEGREE) + 1)
        shapely.prepare(part)
        sliver = min(_SLIVER, part.area / 4)
        for column, row in product(columns, rows):
            mesh = mesh_at(Point((column + 0.5) / COLUMNS_PER_DEGREE, (row + 0.5) / ROWS_PER_DEGREE))
            if mesh in found or not part.intersects(box := mesh_box(mesh)):
                continue
            if not sliver or part.contains(box) or part.intersection(box).area > sliver:
                found.add(mesh)
    return found


def divide(meshes: set[str], land: BaseGeometry, places: Sequence[BaseGeometry]) -> dict[str, Claim]:
    inside: dict[str, set[int]] = {mesh: set() for mesh in meshes}
    for index, place in enumerate(places):
        for mesh in meshes_touching(place) & meshes:
            inside[mesh].add(index)
    ground = _Ground(land, places)
    return {mesh: ground.claim(mesh, inside[mesh]) for mesh in meshes}


class _Ground:
    """The land and the named places on it, measured in kilometres."""

    def __init__(self, land: BaseGeometry, places: Sequence[BaseGeometry]) -> None:
        self._scale = (_KM_PER_DEGREE * cos(radians(land.centroid.y)), _KM_PER_DEGREE)
        self._islands = shapely.STRtree(shapely.get_parts(self._in_km(land)))
        self._places = [self._in_km(place) for place in places]
        self._everywhere = (list(range(len(places))), shapely.STRtree(self._places))
        on_island: dict[int, list[int]] = {}
        for index, place in enumerate(self._places):
            for island in self._islands.query_nearest(place, max_distance=5 * _SHORE):
                on_island.setdefault(int(island), []).append(index)
        self._on_island = {
            island: (indexes, shapely.STRtree([self._places[index] for index in indexes]))
            for island, indexes in on_island.items()
        }

    def claim(self, mesh: str, inside: set[int]) -> Claim:
        nearest, near = set(inside), set(inside)
        guessed = overseas = False
        for island, spot in self._spots(mesh):
            indexes, tree = self._on_island.get(island, self._everywhere)
            closest = indexes[int(tree.nearest(spot))]
            distance = spot.distance(self._places[closest])
            if inside and distance <= _SHORE and self._places[closest].area:
                continue
            guessed = True
            overseas |= island not in self._on_island and self._islands.geometries[island].area > _ISLET
            nearest.add(closest)
            near.update(indexes[at] for at in tree.query(spot, "dwithin", distance + _MARGIN))
        return Claim(frozenset(nearest), frozenset(near), guessed, overseas)

    def _spots(self, mesh: str) -> Iterator[tuple[int, BaseGeometry]]:
        """Points spread over the mesh's land, each with its island."""
        box = self._in_km(mesh_box(mesh))
        west, south, east, north = box.bounds
        width, height = (east - west) / _STEPS, (north - south) / _STEPS
        corners = [(west + x * width, south + y * height) for x, y in product(range(_STEPS), repeat=2)]
        cells = [shapely.box(x, y, x + width, y + height) for x, y in corners]
        islands = self._islands.query(box, "intersects")
        for island in islands:
            pieces = shapely.intersection(self._islands.geometries[island].intersection(box), cells)
            yield from ((int(island), piece.representative_point()) for piece in pieces if not piece.is_empty)
        if not len(islands):
            centre = self._in_km(shapely.Point(point_in(mesh)))
            yield int(self._islands.nearest(centre)), centre

    def _in_km(self, shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda coordinates: coordinates * self._scale)
