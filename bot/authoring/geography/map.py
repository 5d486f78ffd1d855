"""The sign-off page's map, as inline SVG. A district is drawn as the meshes that the bot reads for it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from math import cos, dist, radians
from statistics import fmean
from typing import NamedTuple

from bot.domain.pack import places
from bot.domain.pack.pack import Pack
from bot.domain.readings.mesh import Point, around, point_in

_WIDTH, _HEIGHT, _MARGIN = 960, 560, 36
_LARGEST_MESH = 70
"""Pixels to a kilometre, so that a small town is not blown up to fill the page."""
_KM_PER_DEGREE = 111.0
_FAR = 0.5
"""Degrees. What lies further than this from the rest, as a remote island does, gets a map of its own."""
_SCALE_BARS = (50, 20, 10, 5, 2, 1)
_COLOURS = (
    *("#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#ffff99", "#fb9a99"),
    *("#8dd3c7", "#d9d9d9", "#e5c494", "#fccde5", "#80b1d3", "#ccebc5"),
)
_HALO = 'stroke="#fff" stroke-width="3" paint-order="stroke"'


@dataclass(frozen=True, slots=True)
class _Symbol:
    label: str
    character: str
    colour: str
    named: bool = True


_SHELTER = _Symbol("避難場所", "●", "#00703c", named=False)
_GAUGE = _Symbol("水位計", "◆", "#b00020")
_STATIONS = {"rain": _Symbol("雨量計", "▲", "#0033a0"), "tide": _Symbol("潮位計", "■", "#0033a0")}
_Mark = tuple[Point, _Symbol, str]
_LETTER = 12
"""Pixels, each way."""


class _Box(NamedTuple):
    """The room that a name takes, around its middle."""

    x: float
    y: float
    letters: int

    def overlaps(self, other: "_Box") -> bool:
        reach = _LETTER * (self.letters + other.letters) / 2
        return abs(self.x - other.x) < reach and abs(self.y - other.y) < _LETTER + 1


def district_map(pack: Pack) -> str:
    """HTML with every name escaped. Empty if the pack has neither meshes nor positions."""
    owners: dict[str, list[str]] = {}
    for district in pack.districts:
        for mesh in pack.meshes.districts.get(district.name, ()):
            owners.setdefault(mesh, []).append(district.name)
    marks = list(_marks(pack))
    colours = _colours(pack, owners)
    maps = [
        _Frame(part).draw({m: own for m, own in owners.items() if point_in(m) in part}, marks, colours)
        for part in _parts([*map(point_in, owners), *(at for at, _, _ in marks)])
    ]
    return "\n".join((*maps, _legend(pack, colours, marks))) if maps else ""


def _marks(pack: Pack) -> Iterator[_Mark]:
    listed: list[tuple[places.Point, _Symbol]] = [(shelter, _SHELTER) for shelter in pack.shelters]
    listed += [(gauge, _GAUGE) for gauge in pack.gauges]
    listed += [(station, _STATIONS[station.kind]) for station in pack.stations]
    for place, symbol in listed:
        if place.longitude is not None and place.latitude is not None:
            yield Point(place.longitude, place.latitude), symbol, place.name


def _parts(points: Iterable[Point]) -> list[set[Point]]:
    """Groups that lie far apart, the largest first."""
    parts: list[tuple[set[tuple[int, int]], set[Point]]] = []
    cells: dict[tuple[int, int], set[Point]] = {}
    for point in points:
        cells.setdefault((int(point.longitude / _FAR), int(point.latitude / _FAR)), set()).add(point)
    for cell, inside in cells.items():
        near = [part for part in parts if any(dist(cell, other) < 2 for other in part[0])]
        parts = [part for part in parts if part not in near]
        parts.append(({cell}.union(*(part[0] for part in near)), inside.union(*(part[1] for part in near))))
    return sorted((inside for _, inside in parts), key=len, reverse=True)


def _colours(pack: Pack, owners: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The least used colour that no neighbour has."""
    chosen: dict[str, str] = {}
    for district in pack.districts:
        if meshes := pack.meshes.districts.get(district.name):
            beside = {name for mesh in meshes for near in around(mesh) for name in owners.get(near, ())}
            taken, used = {chosen.get(name) for name in beside}, list(chosen.values())
            chosen[district.name] = min(_COLOURS, key=lambda colour: (colour in taken, used.count(colour)))
    return chosen


def _legend(pack: Pack, colours: Mapping[str, str], marks: Sequence[_Mark]) -> str:
    keys = [
        f'<svg width="12" height="12"><rect width="12" height="12" fill="{colour}" stroke="#777"/></svg>'
        f" {escape(name)}（{len(pack.meshes.districts[name])}）"
        for name, colour in colours.items()
    ]
    symbols = [symbol for _, symbol, _ in marks]
    keys += [
        f'<span style="color:{symbol.colour}">{symbol.character}</span>'
        f" {symbol.label}（{symbols.count(symbol)}）"
        for symbol in dict.fromkeys(symbols)
    ]
    notes = ["かっこの中は、メッシュや地点の数。"]
    if colours:
        notes.append("1ますは約1 km四方のメッシュ。色が分かれたますは、そのすべての地区で見る。")
    if unplaced := len(pack.shelters) + len(pack.gauges) + len(pack.stations) - len(marks):
        notes.append(f"位置（緯度経度）のない避難場所や観測所{unplaced}件は、地図にない。")
    spans = " ".join(f'<span style="white-space:nowrap">{key}</span>' for key in keys)
    return f"<p>{spans}</p>\n<p>{''.join(notes)}</p>"


class _Frame:
    """One map, with north at the top."""

    def __init__(self, points: set[Point]) -> None:
        self._points = points
        self._west, east = min(p.longitude for p in points), max(p.longitude for p in points)
        south, self._north = min(p.latitude for p in points), max(p.latitude for p in points)
        self._km_east = _KM_PER_DEGREE * cos(radians(south))
        wide, high = (east - self._west) * self._km_east + 1.2, (self._north - south) * _KM_PER_DEGREE + 1
        self._per_km = min((_WIDTH - 2 * _MARGIN) / wide, (_HEIGHT - 2 * _MARGIN) / high, _LARGEST_MESH)
        self._labels: list[_Box] = []
        self._width, self._height = (round(km * self._per_km) + 2 * _MARGIN for km in (wide, high))

    def draw(
        self, owners: Mapping[str, Sequence[str]], marks: Sequence[_Mark], colours: Mapping[str, str]
    ) -> str:
        sizes = Counter(name for names in owners.values() for name in names)
        shapes = [
            *(square for mesh, names in owners.items() for square in self._mesh(mesh, names, colours)),
            *(self._mark(*mark) for mark in marks if mark[0] in self._points),
            *(self._label(name, owners) for name in sorted(sizes, key=sizes.__getitem__)),
            self._scale_bar(),
        ]
        size = f'viewBox="0 0 {self._width} {self._height}" width="{self._width}"'
        style = 'style="max-width:100%;border:1px solid #777" font-size="12" text-anchor="middle"'
        return f'<svg role="img" aria-label="地区の地図" {size} {style}>\n' + "\n".join(shapes) + "\n</svg>"

    def _place(self, point: Point) -> tuple[float, float]:
        east = (point.longitude - self._west) * self._km_east + 0.6
        south = (self._north - point.latitude) * _KM_PER_DEGREE + 0.5
        return _MARGIN + east * self._per_km, _MARGIN + south * self._per_km

    def _mesh(self, mesh: str, names: Sequence[str], colours: Mapping[str, str]) -> Iterator[str]:
        (left, top), (right, bottom) = self._place(point_in(mesh, 0, 1)), self._place(point_in(mesh, 1, 0))
        width, rows = (right - left) / len(names), f'y="{top:.1f}" height="{bottom - top:.1f}"'
        yield f"<g><title>{mesh} {escape('、'.join(names))}</title>"
        for index, name in enumerate(names):
            yield f'<rect x="{left + index * width:.1f}" width="{width:.1f}" {rows} fill="{colours[name]}"/>'
        yield f'<rect x="{left:.1f}" width="{right - left:.1f}" {rows} fill="none" stroke="#fff"/></g>'

    def _mark(self, at: Point, symbol: _Symbol, name: str) -> str:
        x, y = self._place(at)
        size = 14 if symbol.named else 7
        sign = f'<text x="{x:.1f}" y="{y + size / 3:.1f}" font-size="{size}">{symbol.character}</text>'
        label = f'<text x="{x:.1f}" y="{y + 19:.1f}" {_HALO}>{escape(name)}</text>' if symbol.named else ""
        if symbol.named:
            self._labels += [_Box(x, y, 1), _Box(x, y + 15, len(name))]
        return f'<g fill="{symbol.colour}"><title>{escape(name)}</title>{sign}{label}</g>'

    def _label(self, district: str, owners: Mapping[str, Sequence[str]]) -> str:
        """On its part of a mesh: clear of other names if it can be, little shared, and near its middle."""
        own = {}
        for mesh, names in owners.items():
            if district in names:
                share = (names.index(district) + 0.5) / len(names)
                own[mesh] = _Box(*self._place(point_in(mesh, share, 1 - share)), len(district))
        middle = (fmean(box.x for box in own.values()), fmean(box.y for box in own.values()))

        def drawbacks(mesh: str) -> tuple[int, int, float]:
            box = own[mesh]
            return sum(map(box.overlaps, self._labels)), len(owners[mesh]), dist((box.x, box.y), middle)

        x, y, _ = box = own[min(own, key=drawbacks)]
        self._labels.append(box)
        return f'<text x="{x:.1f}" y="{y + 4:.1f}" font-weight="bold" {_HALO}>{escape(district)}</text>'

    def _scale_bar(self) -> str:
        km = next((km for km in _SCALE_BARS if km * self._per_km < self._width / 4), 1)
        length, y = km * self._per_km, self._height - 10
        bar = f'<path d="M10 {y - 4}v4h{length:.1f}v-4" fill="none" stroke="#000"/>'
        return f'{bar}<text x="{14 + length:.1f}" y="{y}" text-anchor="start">{km} km　↑北</text>'
