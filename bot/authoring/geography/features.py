"""Records with a shape, from GeoJSON, JSON, CSV or xlsx, whoever published them."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from bot.domain.errors import BadInput, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.mesh import point_in
from bot.domain.readings.readings import is_mesh, plain
from bot.files.tables.rows import sheets
from bot.files.text import decode, read_bytes

_MESH = (
    "mesh",
    "mesh3",
    "mesh_code",
    "メッシュ",
    "メッシュコード",
    "基準メッシュコード",
    "基準メッシュ・コード",
)
_LATITUDE, _LONGITUDE = ("lat", "latitude", "緯度"), ("lng", "lon", "longitude", "経度")
_CITY_CODE = ("city_code", "都道府県市区町村コード", "市区町村コード", "N03_007")
_CITY_NAME = ("CITY_NAME", "市区町村名", "都道府県名及び市町村名", "fullname", "N03_004")
_JAPAN = shapely.box(122, 20, 154, 46)


@dataclass(frozen=True, slots=True)
class Feature:
    fields: Mapping[str, str]
    """By `plain` lower-case name."""
    shape: BaseGeometry | None = None
    """In degrees. For a row of a mesh list, the mesh."""

    def get(self, *names: str) -> str:
        """The first of these fields that is filled in."""
        return next((value for name in names if (value := self.fields.get(plain(name).lower()))), "")

    def is_in(self, pack: Pack) -> bool:
        """True where it does not say. Many files cover a whole prefecture."""
        if code := self.get(*_CITY_CODE) or self.get("共通ID")[1:6]:
            return pack.code[:5] in (code.zfill(5)[:5], code.zfill(6)[:5])
        return plain(pack.name) in plain(self.get(*_CITY_NAME) or pack.name)


def read_features(path: Path, pack: Pack) -> list[Feature]:
    """Those in the municipality. Raises BadInput if there are none."""
    if path.suffix.lower() in (".shp", ".zip", ".gml"):
        mend = "Convert it: ogr2ogr -t_srs EPSG:4326 out.geojson in.shp."
        raise BadInput(Mistake("a Shapefile or archive cannot be read", mend, str(path)))
    data = read_bytes(path)
    features = []
    for where, record, geometry in _geojson(data, str(path)) or _table(data, str(path)):
        fields = {
            plain(key).lower(): "" if value is None else str(value).strip() for key, value in record.items()
        }
        if (bare := Feature(fields)).is_in(pack):
            try:
                features.append(Feature(fields, _shape(bare, geometry)))
            except (ValueError, TypeError, LookupError, AttributeError, ShapelyError):
                mend = "Give degrees of longitude and latitude in Japan, or an 8-digit mesh code."
                raise BadInput(Mistake("its position cannot be read", mend, str(path), where)) from None
    if not features:
        raise BadInput(Mistake(f"has nothing in {pack.name}", "Is it the right file?", str(path)))
    return features


def mesh_box(mesh: str) -> BaseGeometry:
    return shapely.box(*point_in(mesh, 0, 0), *point_in(mesh, 1, 1))


_Record = tuple[str, Mapping[str, Any], Any]


def _geojson(data: bytes, name: str) -> list[_Record]:
    if data.startswith(b"PK") or '"geometry"' not in (text := decode(data, name)):
        return []
    try:
        document = json.loads(text)
        features = enumerate(document.get("features", [document]), 1)
        return [
            (f"feature {n}", dict(each.get("properties") or {}), each["geometry"]) for n, each in features
        ]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise BadInput(Mistake("is not whole GeoJSON", "Export it again.", name)) from None


def _table(data: bytes, name: str) -> Iterator[_Record]:
    for sheet in sheets(data, name):
        headings: list[str] = []
        for number, cells in sheet.rows:
            where = f"{sheet.counted_as} {number}"
            if cells is None:
                raise BadInput(Mistake("a quotation mark is not closed", "Close it.", name, where))
            filled = [plain(cell).lower() for cell in cells if cell.strip()]
            if headings and filled:
                yield where, dict(zip(headings, cells, strict=False)), None
            elif len(filled) > 1 or set(filled) & set(_MESH):  # Anything shorter is a title.
                headings = cells


def _shape(feature: Feature, geometry: Any) -> BaseGeometry | None:
    if geometry:
        found = shapely.make_valid(shapely.force_2d(shape(geometry)))
    elif mesh := plain(feature.get(*_MESH)).replace("-", ""):
        if not is_mesh(mesh) or max(mesh[4:6]) > "7":
            raise ValueError(mesh)
        found = mesh_box(mesh)
    elif latitude := feature.get(*_LATITUDE):
        found = shapely.Point(float(feature.get(*_LONGITUDE)), float(latitude))
    else:
        return None
    if not found.is_empty and not _JAPAN.contains(found.envelope):
        raise ValueError(found.bounds)
    return None if found.is_empty else found
