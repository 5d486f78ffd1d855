"""A municipality's rain and tide stations, from JMA's tables."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import cos, hypot, radians
from typing import Any, TypeVar

import shapely
from pydantic import BaseModel, ValidationError
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from bot.authoring.geography.spelling import hiragana
from bot.authoring.init.municipalities import Municipality
from bot.domain.pack.places import Station
from bot.domain.pack.schema import Code, Latitude, Longitude, Name

FURTHEST_KM = 20
_KM_PER_DEGREE = 111.0
_RAIN_ELEMENT = 1
"""Where `elems` says whether a station measures rain."""
_Model = TypeVar("_Model", bound=BaseModel)


class _Amedas(BaseModel):
    kjName: Name
    knName: str = ""
    enName: str = ""
    elems: str
    lat: tuple[float, float]
    lon: tuple[float, float]


class _Tide(BaseModel):
    code: Code
    name: Name
    lat: Latitude
    lon: Longitude
    reference: str = "不明"
    detail: dict[str, Any] = {}
    missing: Any = False


class _Coast(BaseModel):
    stations: list[Any] = []


class _TideArea(BaseModel):
    class30s: list[_Coast] = []


def rain_stations(table: Mapping[str, Any], land: BaseGeometry, centre: BaseGeometry) -> list[Station]:
    """Those on the town's land, the nearest to its centre first. With none, the nearest outside it."""
    stations = sorted(_rain_stations(table), key=lambda station: km_between(station, centre))
    if inside := [station for station in stations if land.intersects(_position(station))]:
        return _named_apart(inside)
    km, nearest = min(
        ((km_between(each, land), each) for each in stations[:20]), default=(0, None), key=_first
    )
    if nearest is None or km > FURTHEST_KM:
        return []
    note = f"区域内にアメダスがないので、境界から約{max(round(km), 1)} km離れた観測所を入れてある。"
    return [nearest.model_copy(update={"notes": (note,)})]


def tide_stations(table: Mapping[str, Any], town: Municipality) -> list[Station]:
    """Those in service that JMA lists for the town."""
    areas = (_valid(_TideArea, area) for code, area in table.items() if code[:5] in _codes(town))
    listed = (_valid(_Tide, each) for a in areas if a for coast in a.class30s for each in coast.stations)
    return _named_apart([*{s.code: _tide_station(s) for s in listed if s and not s.missing}.values()])


def km_between(station: Station, place: BaseGeometry) -> float:
    here, there = nearest_points(_position(station), place)
    return _KM_PER_DEGREE * hypot((here.x - there.x) * cos(radians(here.y)), here.y - there.y)


def _first(pair: tuple[float, object]) -> float:
    return pair[0]


def _codes(town: Municipality) -> set[str]:
    return {town.code[:5], *(area.code[:5] for area in town.areas)}


def _position(station: Station) -> BaseGeometry:
    return shapely.Point(station.longitude or 0, station.latitude or 0)


def _valid(model: type[_Model], entry: object) -> _Model | None:
    """One odd entry among all of Japan's should not cost a town its stations."""
    try:
        return model.model_validate(entry)
    except ValidationError:
        return None


def _rain_stations(table: Mapping[str, Any]) -> Iterator[Station]:
    for code, entry in table.items():
        listed = _valid(_Amedas, entry)
        if listed and listed.elems[_RAIN_ELEMENT : _RAIN_ELEMENT + 1] not in ("", "0"):
            latitude, longitude = (
                round(whole + minutes / 60, 4) for whole, minutes in (listed.lat, listed.lon)
            )
            names = {"name": listed.kjName, "kana": hiragana(listed.knName), "english": listed.enName}
            place = {"latitude": latitude, "longitude": longitude}
            if station := _valid(Station, names | place | {"kind": "rain", "code": code}):
                yield station


def _tide_station(listed: _Tide) -> Station:
    try:
        zero = Decimal(str(listed.detail["height3"])).scaleb(-2)
    except (KeyError, ArithmeticError):
        zero = None
    above_tp = listed.reference.startswith("TP")
    note = f"潮位の基準面は「{listed.reference}」。"
    if not above_tp:
        note += "T.P.とは限らないので、基準の潮位も同じ基準面で書く。"
        if zero is not None:
            note += f"観測基準面は、この基準面から {zero} m。"
    return Station(
        name=listed.name,
        kind="tide",
        code=listed.code,
        latitude=listed.lat,
        longitude=listed.lon,
        datum=zero if above_tp and zero is not None and zero.is_finite() else None,
        notes=(note,),
    )


def _named_apart(stations: Sequence[Station]) -> list[Station]:
    """A condition names a station, so two of one name each get their code after it."""
    names = [station.name for station in stations]
    return [
        each.model_copy(update={"name": f"{each.name}{each.code}"}) if names.count(each.name) > 1 else each
        for each in stations
    ]
