"""A municipality's records with their shapes, whoever published them."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from bot.authoring.geography.records import MESH_FIELDS, Record, records_in
from bot.authoring.geography.wards import wards_of
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.readings.mesh import COLUMNS_PER_DEGREE, ROWS_PER_DEGREE, point_in
from bot.domain.readings.readings import is_mesh, plain

MAX_MESHES = 20_000
"""In the box around one shape, and in one municipality. The largest, 高山市, has about 2,200 km²."""
MAX_MESHES_IN_FILE = 500_000
"""In the boxes around all of a file's shapes, added up."""

_LATITUDE, _LONGITUDE = ("lat", "latitude", "緯度"), ("lng", "lon", "longitude", "経度")
_CITY_CODE = ("city_code", "都道府県市区町村コード", "市区町村コード", "N03_007", "lg_code")
_CITY_NAME = ("CITY_NAME", "市区町村名", "都道府県名及び市町村名", "fullname", "N03_004")
# Keys that have the municipality's five digits in them: GSI's, the census's in two forms, and MAFF's.
_KEYS = {
    "共通ID": re.compile(r"[A-Z](\d{5})\d+"),
    "KEY_CODE": re.compile(r"(\d{5})(?:\d{4}|\d{6})?"),
    "id": re.compile(r".*/smallArea/.*/S(\d{5})\d*"),
    "key": re.compile(r"(\d{5})\d{5}"),
}
_SOUTH_WEST, _NORTH_EAST = (122, 20), (154, 46)
"""Of Japan, in degrees."""


class Town(Protocol):
    """A pack or a municipality."""

    @property
    def code(self) -> str: ...
    @property
    def name(self) -> str: ...


@dataclass(frozen=True, slots=True)
class Feature(Record):
    shape: BaseGeometry | None = None
    """In degrees. For a row of a mesh list, the mesh."""


def read_features(path: Path, town: Town) -> list[Feature]:
    """Those in the municipality, and those that do not say where they are. Raises BadInput if none."""
    records = (record for record in records_in(path) if is_in(record, town) is not False)
    if features := list(with_shapes(records, str(path))):
        return features
    problem = Bilingual(f"has nothing in {town.name}", f"{town.name}のデータがありません")
    raise BadInput(
        Mistake(problem, Bilingual("Is it the right file?", "ファイルを確かめてください。"), str(path))
    )


def city_code(record: Record) -> str:
    """The five digits of its municipality or ward, if it has them."""
    for name, pattern in _KEYS.items():
        if found := pattern.fullmatch(record.get(name)):
            return found[1]
    return record.get(*_CITY_CODE)


def is_in(record: Record, town: Town) -> bool | None:
    """None where it does not say. Many files cover a whole prefecture."""
    if code := city_code(record):
        own = (town.code[:5], *(ward.code for ward in wards_of(town.code)))
        # Excel drops a leading zero, and a sixth digit is a check digit.
        return code.zfill(5)[:5] in own or (len(code) == 5 and code.zfill(6)[:5] in own)
    if name := plain(record.get(*_CITY_NAME)):
        return bool(re.search(f"(?:^|[都道府県郡/]){re.escape(plain(town.name))}", name))
    return None


def with_shapes(records: Iterator[Record], file: str, lenient: bool = False) -> Iterator[Feature]:
    """With `lenient`, a record whose position cannot be read is kept without it."""
    spanned = 0.0
    for record in records:
        try:
            found = _shape(record)
        except (ValueError, TypeError, LookupError, AttributeError, ShapelyError):
            if not lenient:
                raise _unplaced(file, record.where) from None
            found = None
        spans = [_meshes_spanned(part) for part in shapely.get_parts(found)] if found else []
        spanned += sum(spans)
        if sum(spans) > MAX_MESHES or spanned > MAX_MESHES_IN_FILE:
            raise too_wide(file, record.where)
        yield Feature(record.fields, None, record.where, found)


def too_wide(file: str = "", where: str = "") -> BadInput:
    problem = Bilingual(
        f"the area is far larger than any municipality (the limit is {MAX_MESHES:,} meshes of 1 km)",
        f"範囲が、どの市町村よりもはるかに広くなっています（上限は1 kmメッシュで{MAX_MESHES:,}個）",
    )
    mend = Bilingual(
        "Check the coordinates, or cut the file to the municipality.",
        "座標を確かめるか、この市町村の範囲に切り出してください。",
    )
    return BadInput(Mistake(problem, mend, file, where))


def mesh_box(mesh: str) -> BaseGeometry:
    return shapely.box(*point_in(mesh, 0, 0), *point_in(mesh, 1, 1))


def mesh_of(record: Record) -> str:
    return plain(record.get(*MESH_FIELDS)).replace("-", "")


def _unplaced(file: str, where: str) -> BadInput:
    mend = Bilingual(
        "Give degrees of longitude and latitude in Japan, not metres; or an 8-digit mesh code.",
        "緯度経度（平面直角座標ではないもの）か、8桁のメッシュコードにしてください。",
    )
    return BadInput(Mistake(Bilingual("its position cannot be read", "位置が読めません"), mend, file, where))


def _meshes_spanned(part: BaseGeometry) -> float:
    west, south, east, north = part.bounds
    return (east - west) * COLUMNS_PER_DEGREE * (north - south) * ROWS_PER_DEGREE if not part.is_empty else 0


def _shape(record: Record) -> BaseGeometry | None:
    geometry: Any = json.loads(record.geometry) if isinstance(record.geometry, str) else record.geometry
    if geometry:
        found = shapely.force_2d(shape(_nested(geometry)))
    elif mesh := mesh_of(record):
        if not is_mesh(mesh) or max(mesh[4:6]) > "7":
            raise ValueError(mesh)
        found = mesh_box(mesh)
    elif latitude := record.get(*_LATITUDE):
        found = shapely.Point(float(plain(record.get(*_LONGITUDE))), float(plain(latitude)))
    else:
        return None
    points = shapely.get_coordinates(found)
    if not ((points >= _SOUTH_WEST) & (points <= _NORTH_EAST)).all():
        raise ValueError(found.bounds)
    return shapely.make_valid(found) or None


def _nested(geometry: Any) -> Any:
    """The members of a collection are still text."""
    if isinstance(geometry, dict) and "geometries" in geometry:
        members = (json.loads(each) if isinstance(each, str) else each for each in geometry["geometries"])
        return geometry | {"geometries": [*map(_nested, members)]}
    return geometry
