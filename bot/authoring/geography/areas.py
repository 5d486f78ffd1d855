"""The small areas of the census (町丁・字), of which a new pack's districts are made."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.mesh import Point
from bot.files.json import check_outlines
from bot.files.limits import MAX_JSON_BYTES
from bot.files.text import read_text

AREAS_FILE = "areas.geojson"
_DECIMALS = 5
"""Of a degree: about a metre."""
_ASHORE = 0.005
"""Degrees, about 500 m. A quay or a school on new land can lie outside every area."""


@dataclass(frozen=True, slots=True)
class SmallArea:
    code: str
    """The five digits of its municipality or ward, four of its 大字 or 町, and perhaps two more."""
    name: str
    households: int | None
    people: int | None
    shape: BaseGeometry = field(compare=False)
    meshes: tuple[str, ...] = ()
    district: str = ""


class DistrictFinder:
    """Which district a position is in."""

    def __init__(self, areas: Sequence[SmallArea]) -> None:
        self._areas = areas
        self._tree = shapely.STRtree([area.shape for area in areas])

    def __call__(self, position: BaseGeometry) -> set[str]:
        """Several where areas overlap there, and none for a place well outside them all."""
        nearest = self._tree.query_nearest(position.centroid, max_distance=_ASHORE)
        return {self._areas[index].district for index in nearest}


def by_district(areas: Iterable[SmallArea]) -> dict[str, list[SmallArea]]:
    groups: dict[str, list[SmallArea]] = {}
    for area in areas:
        groups.setdefault(area.district, []).append(area)
    return groups


def counts_of(areas: Sequence[SmallArea]) -> dict[str, int | None]:
    """A district's `households` and `people`. Each is unknown unless it is known for every area."""
    counts = {"households": [area.households for area in areas], "people": [area.people for area in areas]}
    return {key: None if None in each else sum(filter(None, each)) for key, each in counts.items()}


def meshes_by_district(areas: Iterable[SmallArea]) -> dict[str, tuple[str, ...]]:
    found = {name: {m for area in own for m in area.meshes} for name, own in by_district(areas).items()}
    return {name: tuple(sorted(meshes)) for name, meshes in found.items() if meshes}


def centre_of(areas: Iterable[SmallArea]) -> Point | None:
    """Of the population, or of the areas where that is unknown."""
    weighed = [(area.shape.centroid, area.people or 1) for area in areas if not area.shape.is_empty]
    total = sum(weight for _, weight in weighed)
    if not total:
        return None
    return Point(sum(at.x * n for at, n in weighed) / total, sum(at.y * n for at, n in weighed) / total)


def areas_geojson(areas: Iterable[SmallArea]) -> str:
    """One area to a line. It opens in any GIS."""
    lines = []
    for area in areas:
        keys = ("code", "name", "households", "people", "district", "meshes")
        outline = mapping(shapely.transform(area.shape, lambda degrees: degrees.round(_DECIMALS)))
        feature = {"type": "Feature", "properties": {k: getattr(area, k) for k in keys}, "geometry": outline}
        lines.append(json.dumps(feature, ensure_ascii=False, separators=(",", ":")))
    return '{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n"


def read_areas(folder: Path) -> list[SmallArea]:
    """Those that `hinan init` left in a pack's folder, if it did."""
    path = folder / AREAS_FILE
    if not path.exists():
        return []
    text = read_text(path, MAX_JSON_BYTES)
    check_outlines(text, str(path))
    try:
        return [
            SmallArea(**{**keys, "meshes": tuple(keys["meshes"])}, shape=shape(feature["geometry"]))
            for feature in json.loads(text)["features"]
            for keys in [feature["properties"]]
        ]
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, ShapelyError):
        problem = Bilingual("is not as `hinan init` wrote it", "hinan init が書いたときの形ではありません")
        mend = Bilingual(
            "Run `hinan init` into a new folder, and copy this file from there.",
            "新しいフォルダに hinan init をやり直し、そこからこのファイルをコピーしてください。",
        )
        raise BadInput(Mistake(problem, mend, str(path))) from None


def district_finder(pack: Pack, folder: Path) -> DistrictFinder | None:
    """None unless the folder has areas, and they still make up the pack's districts."""
    areas = read_areas(folder)
    same = {area.district for area in areas} == {district.name for district in pack.districts}
    return DistrictFinder(areas) if same else None
