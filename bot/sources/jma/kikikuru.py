"""キキクル, read from the tiles of JMA's web map at the centre of each 1 km mesh."""

import io
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from math import asinh, pi, radians, tan

from PIL import Image
from pydantic import BaseModel, Field, TypeAdapter, ValidationError, field_validator

from bot.domain.errors import BadInput, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.mesh import point_in
from bot.domain.readings.readings import Reading
from bot.domain.times import JST
from bot.sources.source import Delivery, Fetch, Haul, Source, Unreachable

_LAYERS = {"risk.landslide": "land", "risk.inundation": "inund", "risk.flood": "flood_mesh"}
_ZOOM = 10  # The finest with data. Beyond it JMA answers 200 with a blank tile.
_SIDE = 256
_CALM = Decimal(0)
_PALETTE: Mapping[object, Decimal] = {
    (242, 231, 0, 255): Decimal(2),
    (255, 40, 0, 255): Decimal(3),
    (170, 0, 170, 255): Decimal(4),
    (12, 0, 12, 255): Decimal(5),
}
_PATIENCE_SECONDS = 30
"""For one layer in one poll, so that hanging tiles do not hold back those that have been read."""
_SOURCE = "気象庁"

_Tile = tuple[int, int]
_Levels = dict[str, Decimal | None]


class _Frame(BaseModel):
    basetime: str = Field(pattern=r"^[0-9]{14}$")
    time: datetime = Field(alias="validtime")
    """The same instant as `basetime`: there are no forecast frames."""
    member: str = Field(pattern=r"^[a-z0-9]+$")
    """Changes as the frame ages, and the wrong one gives 404."""
    elements: list[str]

    @field_validator("time", mode="before")
    @classmethod
    def _from_utc(cls, digits: object) -> datetime:
        return datetime.strptime(f"{digits}Z", "%Y%m%d%H%M%S%z").astimezone(JST)


@dataclass(slots=True)
class _Layer:
    signal: str
    element: str
    frame: datetime | None = None
    missing: list[_Tile] = field(default_factory=list)
    newest: datetime | None = None
    """The latest frame of which a tile was read."""


def kikikuru_source(packs: Iterable[Pack], web_url: str) -> Source | None:
    meshes = {pack.code: pack.all_meshes for pack in packs if pack.all_meshes}
    return _Kikikuru(meshes, f"{web_url.rstrip('/')}/jmatile/data/risk/") if meshes else None


class _Kikikuru:
    name, label = "kikikuru", "キキクル"
    every = timedelta(minutes=1)
    stale_after = timedelta(minutes=40)  # Even a healthy map runs up to 22 minutes behind.
    signals = tuple(_LAYERS)

    def __init__(self, meshes: Mapping[str, tuple[str, ...]], url: str) -> None:
        self.municipalities = tuple(meshes)
        self._meshes, self._url = meshes, url
        self._layers = [_Layer(signal, element) for signal, element in _LAYERS.items()]
        self._pixels: dict[_Tile, dict[str, tuple[int, int]]] = {}
        for mesh in sorted({mesh for listed in meshes.values() for mesh in listed}):
            tile, pixel = _locate(mesh)
            self._pixels.setdefault(tile, {})[mesh] = pixel

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        frames = [frame for frame in self._index(fetch) if frame.time <= now + timedelta(minutes=5)]
        readings: dict[str, list[Reading]] = {code: [] for code in self._meshes}
        mistakes: list[Mistake] = []
        for layer in self._layers:
            listed = (frame for frame in frames if layer.element in frame.elements)
            if not (frame := max(listed, key=lambda frame: frame.time, default=None)):
                mistakes.append(
                    Mistake(f"no present frame has the layer {layer.element}", file="targetTimes.json")
                )
            elif not layer.frame or frame.time >= layer.frame:
                self._advance(layer, frame, fetch, readings, mistakes)
        times = [layer.newest for layer in self._layers if layer.newest]
        deliveries = tuple(Delivery(code, tuple(found)) for code, found in readings.items() if found)
        return Haul(deliveries, min(times) if len(times) == len(_LAYERS) else None, tuple(mistakes))

    def _index(self, fetch: Fetch) -> list[_Frame]:
        try:
            return TypeAdapter(list[_Frame]).validate_json(fetch(f"{self._url}targetTimes.json") or b"")
        except ValidationError:
            mend = "JMA may be down, or may have changed its web map."
            raise BadInput(Mistake("not the list of キキクル frames", mend, "targetTimes.json")) from None

    def _advance(
        self,
        layer: _Layer,
        frame: _Frame,
        fetch: Fetch,
        readings: dict[str, list[Reading]],
        mistakes: list[Mistake],
    ) -> None:
        new = frame.time != layer.frame
        wanted = [*(tile for tile in self._pixels if new and tile not in layer.missing), *layer.missing]
        levels, layer.missing = self._sample(wanted, layer.element, frame, fetch, mistakes)
        layer.frame = frame.time
        if levels:
            layer.newest = frame.time
        if new:
            # One reading with no place stands for every calm mesh.
            levels = {"": _CALM} | {mesh: level for mesh, level in levels.items() if level != _CALM}
            levels |= {mesh: None for tile in layer.missing for mesh in self._pixels[tile]}
        for code, meshes in self._meshes.items() if levels else ():
            places = (place for place in ("", *meshes) if place in levels)
            readings[code] += (Reading(frame.time, layer.signal, p, levels[p], _SOURCE) for p in places)

    def _sample(
        self, tiles: list[_Tile], element: str, frame: _Frame, fetch: Fetch, mistakes: list[Mistake]
    ) -> tuple[_Levels, list[_Tile]]:
        """With the tiles still missing, those that failed last."""
        folder = f"{self._url}{frame.basetime}/{frame.member}/{frame.basetime}/surf/"
        levels: _Levels = {}
        untried, failed = [], []
        give_up = time.monotonic() + _PATIENCE_SECONDS
        for tile in tiles:
            file = f"{element}/{_ZOOM}/{tile[0]}/{tile[1]}.png"
            if time.monotonic() > give_up:
                untried.append(tile)
                continue
            try:
                found = _levels(fetch(folder + file) or b"", self._pixels[tile])
            except Unreachable as error:
                failed.append(tile)
                mistakes.append(Mistake(str(error), "Its meshes are unknown until it can be read.", file))
                continue
            if None in found.values():
                mistakes.append(Mistake("a colour is not in JMA's legend", "Those meshes are unknown.", file))
            levels |= found
        return levels, untried + failed


def _locate(mesh: str) -> tuple[_Tile, tuple[int, int]]:
    """In the Web Mercator grid."""
    centre, world = point_in(mesh), _SIDE << _ZOOM
    x = int((centre.longitude + 180) / 360 * world)
    y = int((1 - asinh(tan(radians(centre.latitude))) / pi) / 2 * world)
    return (x // _SIDE, y // _SIDE), (x % _SIDE, y % _SIDE)


def _levels(png: bytes, pixels: Mapping[str, tuple[int, int]]) -> _Levels:
    try:
        with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
            if image.size != (_SIDE, _SIDE):  # Before any pixel is unpacked.
                raise ValueError(image.size)
            tile = image.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Unreachable(f"not a whole PNG of {_SIDE} x {_SIDE} pixels") from None
    alpha = tile.getchannel("A")
    return {
        mesh: _PALETTE.get(tile.getpixel(at)) if alpha.getpixel(at) else _CALM for mesh, at in pixels.items()
    }
