"""キキクル, read from the tiles of JMA's web map for each 1 km mesh."""

import logging
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError, field_validator

from bot.domain.errors import BadInput, Bilingual, Mistake, reason_of
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Remark
from bot.domain.times import JST
from bot.sources.jma.blank_maps import BlankMaps, Warnings
from bot.sources.jma.river_lines import read_lines
from bot.sources.jma.tiles import CALM, ZOOM, Levels, Sample, Tile, check_size, locate, read_picture
from bot.sources.source import Delivery, Fetch, Haul, Source, Unreachable

log = logging.getLogger(__name__)

_WAIT_SECONDS = 30
"""For one layer in one poll, so that hanging tiles do not hold back those that have been read."""
_SOURCE = "気象庁"
_INDEX = "targetTimes.json"
_NOT_AN_INDEX = Mistake(
    Bilingual("not the list of キキクル frames", "キキクルの時刻の一覧ではありません"),
    Bilingual(
        "JMA may be down, or may have changed its web map.", "気象庁の障害か、地図の仕様変更かもしれません。"
    ),
    _INDEX,
)
_UNTIL_READ = Bilingual(
    "Its meshes are unknown until it can be read.", "読めるまで、その範囲のメッシュは不明です。"
)
_OFF_LEGEND = Bilingual("a colour is not in JMA's legend", "気象庁の凡例にない色があります")
_UNKNOWN = Bilingual("Those meshes are unknown.", "そのメッシュは不明として扱います。")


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


_FRAMES = TypeAdapter(list[_Frame], config=ConfigDict(cache_strings=False))  # Each time is a new one.


@dataclass(slots=True)
class _Layer:
    signal: str
    element: str
    lines: str | None = None
    """The element that has the same map as vector tiles."""
    frame: datetime | None = None
    missing: list[Tile] = field(default_factory=list)
    newest: datetime | None = None
    """The latest frame of which a tile was read."""
    highest: dict[Tile, Decimal] = field(default_factory=dict)
    coloured: dict[str, Decimal] = field(default_factory=dict)
    """By mesh. This, `highest` and `doubted` start empty with each frame."""
    doubted: set[str] = field(default_factory=set)
    """The municipalities for which its blankness is not believed."""


@dataclass(frozen=True, slots=True)
class _Town:
    code: str
    meshes: tuple[str, ...]
    tiles: frozenset[Tile]
    blanks: BlankMaps


def kikikuru_source(packs: Iterable[Pack], web_url: str, warnings: Warnings | None = None) -> Source | None:
    meshes = {pack.code: pack.all_meshes for pack in packs if pack.all_meshes}
    url = f"{web_url.rstrip('/')}/jmatile/data/risk/"
    return _Kikikuru(meshes, url, warnings or Warnings()) if meshes else None


class _Kikikuru:
    name, label = "kikikuru", "キキクル"
    every = timedelta(minutes=1)
    stale_after = timedelta(minutes=40)  # Even a healthy map runs up to 22 minutes behind.

    def __init__(self, meshes: Mapping[str, tuple[str, ...]], url: str, warnings: Warnings) -> None:
        self._layers = (
            _Layer("risk.landslide", "land"),
            _Layer("risk.inundation", "inund"),
            _Layer("risk.flood", "flood_mesh", lines="flood"),
        )
        self.signals = tuple(layer.signal for layer in self._layers)
        self.municipalities, self._url = tuple(meshes), url
        located = {mesh: locate(mesh) for mesh in sorted({mesh for own in meshes.values() for mesh in own})}
        self._pixels: dict[Tile, dict[str, tuple[int, int]]] = {}
        for mesh, (tile, pixel) in located.items():
            self._pixels.setdefault(tile, {})[mesh] = pixel
        self._towns = [
            _Town(code, own, frozenset(located[mesh][0] for mesh in own), BlankMaps(code, warnings))
            for code, own in meshes.items()
        ]

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        frames = [frame for frame in self._index(fetch) if frame.time <= now + timedelta(minutes=5)]
        news: dict[str, Levels] = {}
        mistakes: list[Mistake] = []
        for layer in self._layers:
            listed = (frame for frame in frames if layer.element in frame.elements)
            if not (frame := max(listed, key=lambda frame: frame.time, default=None)):
                english = f"no present frame has the layer {layer.element}"
                mistakes.append(
                    Mistake(Bilingual(english, f"最新の一覧に {layer.element} がありません"), file=_INDEX)
                )
            elif not layer.frame or frame.time >= layer.frame:
                news[layer.signal] = self._advance(layer, frame, fetch, mistakes)
        deliveries = (Delivery(town.code, tuple(self._readings(town, news, now))) for town in self._towns)
        times = [layer.newest for layer in self._layers if layer.newest]
        newest = min(times) if len(times) == len(self._layers) else None
        return Haul(tuple(delivery for delivery in deliveries if delivery.readings), newest, tuple(mistakes))

    def _index(self, fetch: Fetch) -> list[_Frame]:
        data = bytes(fetch(self._url + _INDEX) or b"")
        check_size(data)
        try:
            return _FRAMES.validate_json(data)
        except ValidationError:
            raise BadInput(_NOT_AN_INDEX) from None

    def _readings(self, town: _Town, news: Mapping[str, Levels], now: datetime) -> Iterator[Reading]:
        doubted = self._doubted(town, now)
        for layer in self._layers:
            if layer.frame and layer.signal in doubted:
                # A warning can come after the frame has been delivered as calm.
                if town.code not in layer.doubted:
                    layer.doubted.add(town.code)
                    yield Reading(layer.frame, layer.signal, "", None, _SOURCE, issued=now, note=Remark.BLANK)
            elif layer.frame and (levels := news.get(layer.signal)):
                places = (place for place in ("", *town.meshes) if place in levels)
                yield from (Reading(layer.frame, layer.signal, p, levels[p], _SOURCE) for p in places)

    def _doubted(self, town: _Town, now: datetime) -> set[str]:
        around, inside = {}, {}
        for layer in self._layers:
            if read := [layer.highest[tile] for tile in town.tiles if tile in layer.highest]:
                around[layer.signal] = max(read)
                own = (layer.coloured.get(mesh, CALM) for mesh in town.meshes if layer.coloured)
                inside[layer.signal] = max(own, default=CALM)
        return town.blanks.doubted(around, inside, now)

    def _advance(self, layer: _Layer, frame: _Frame, fetch: Fetch, mistakes: list[Mistake]) -> Levels:
        """What is new of the layer."""
        new = frame.time != layer.frame
        if new:
            layer.frame, layer.highest, layer.coloured, layer.doubted = frame.time, {}, {}, set()
        wanted = [*(tile for tile in self._pixels if new and tile not in layer.missing), *layer.missing]
        levels = self._sample(wanted, layer, frame, fetch, mistakes)
        layer.coloured |= {mesh: level for mesh, level in levels.items() if level}
        if levels:
            layer.newest = frame.time
        if new:
            # One reading with no place stands for every calm mesh.
            levels = {"": CALM} | {mesh: level for mesh, level in levels.items() if level != CALM}
            levels |= {mesh: None for tile in layer.missing for mesh in self._pixels[tile]}
        return levels

    def _sample(
        self, tiles: list[Tile], layer: _Layer, frame: _Frame, fetch: Fetch, mistakes: list[Mistake]
    ) -> Levels:
        """Reads the tiles. Those not read go in `layer.missing`, with any that failed at the end."""
        folder = f"{self._url}{frame.basetime}/{frame.member}/{frame.basetime}/surf/"
        levels: Levels = {}
        untried, failed = [], []
        give_up = time.monotonic() + _WAIT_SECONDS
        for tile in tiles:
            position = f"{ZOOM}/{tile[0]}/{tile[1]}"
            file = f"{layer.element}/{position}.png"
            if time.monotonic() > give_up:
                untried.append(tile)
                continue
            try:
                sample = read_picture(bytes(fetch(folder + file) or b""), self._pixels[tile])
            except Unreachable as error:
                failed.append(tile)
                mistakes.append(Mistake(reason_of(error), _UNTIL_READ, file))
                continue
            if None in sample.levels.values():
                mistakes.append(Mistake(_OFF_LEGEND, _UNKNOWN, file))
            elif not sample.highest and layer.lines in frame.elements:
                sample = self._lines(fetch, f"{folder}{layer.lines}/{position}.pbf", tile) or sample
            levels |= sample.levels
            layer.highest[tile] = sample.highest
        layer.missing = untried + failed
        return levels

    def _lines(self, fetch: Fetch, url: str, tile: Tile) -> Sample | None:
        """A second look where the picture is blank. If it fails, the picture is judged as any blank one."""
        try:
            return read_lines(bytes(fetch(url) or b""), tile, self._pixels[tile])
        except Unreachable as error:
            log.info("the rivers of tile %s/%s: %s", *tile, error)
            return None
