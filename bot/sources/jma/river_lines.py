"""洪水キキクル as JMA's own page draws it: rivers as lines in a Mapbox Vector Tile.

The few fields needed are read here, since the libraries for this format load protobuf and a geometry engine.
"""

import struct
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import islice

from bot.domain.errors import Bilingual
from bot.domain.readings.mesh import mesh_at
from bot.sources.jma.tiles import CALM, SIDE, Sample, Tile, check_size, point_on
from bot.sources.source import Unreachable

_LEVELS = {str(line): Decimal(line + 1) for line in (1, 2, 3, 4)}
"""A line's `level` is one below the alert level. A calm river has none."""
_MOST_POINTS = 500_000
# The specification's numbers: of a tile's field, a layer's, a feature's, and of the drawing commands.
_LAYER = 3
_NAME, _FEATURE, _KEY, _VALUE, _EXTENT = 1, 2, 3, 4, 5
_TAGS, _GEOMETRY = 2, 4
_MOVE_TO, _LINE_TO = 1, 2

_Fields = dict[int, list[bytes]]


def read_lines(data: bytes, tile: Tile, meshes: Collection[str]) -> Sample:
    """Each mesh takes the highest level of the rivers that cross it."""
    check_size(data)
    levels, highest, points = dict.fromkeys(meshes, CALM), CALM, 0
    try:
        for level, path in _coloured(data):
            highest = max(highest, level)
            for east, south in path:
                if (points := points + 1) > _MOST_POINTS:
                    raise ValueError(points)
                if (mesh := mesh_at(point_on(tile, east, south))) in levels:
                    levels[mesh] = max(levels[mesh], level)
    except (ValueError, LookupError, ArithmeticError, struct.error):
        raise Unreachable(
            Bilingual("not a whole vector tile", "完全なベクトルタイルではありません")
        ) from None
    return Sample({**levels}, highest)


def _coloured(data: bytes) -> Iterator[tuple[Decimal, Iterator[tuple[float, float]]]]:
    for layer in map(_fields, _fields(data).get(_LAYER, ())):
        if layer.get(_NAME) != [b"flood"]:
            continue
        keys, values = layer.get(_KEY, []), [_value(value) for value in layer.get(_VALUE, ())]
        extent = next(_numbers(layer[_EXTENT][0])) if _EXTENT in layer else 4096
        for feature in map(_fields, layer.get(_FEATURE, ())):
            tags = _numbers(b"".join(feature.get(_TAGS, ())))
            properties = {keys[key]: values[value] for key, value in zip(tags, tags, strict=True)}
            if level := _LEVELS.get(properties.get(b"level", "")):
                yield level, _path(b"".join(feature.get(_GEOMETRY, ())), extent)


def _path(geometry: bytes, extent: int) -> Iterator[tuple[float, float]]:
    """Points along a line, a pixel apart at most, from 0 to 1 across the tile."""
    numbers, x, y = _numbers(geometry), 0, 0
    for header in numbers:
        command, count = header & 7, header >> 3
        for _ in range(count if command in (_MOVE_TO, _LINE_TO) else 0):
            east, south = map(_signed, islice(numbers, 2))
            steps = max(abs(east), abs(south)) * SIDE // extent + 1 if command == _LINE_TO else 1
            for step in range(1, steps + 1):
                yield (x + east * step / steps) / extent, (y + south * step / steps) / extent
            x, y = x + east, y + south


def _value(message: bytes) -> str:
    """As text, whichever of its seven types it has."""
    ((kind, (raw,)),) = _fields(message).items()
    if kind == 1:
        return raw.decode(errors="replace")
    if kind in (2, 3):
        return f"{struct.unpack('<f' if kind == 2 else '<d', raw)[0]:g}"
    number = next(_numbers(raw))
    return str(_signed(number) if kind == 6 else number)


def _fields(message: bytes) -> _Fields:
    """A Protocol Buffers message, each field's values as they are written."""
    fields: _Fields = {}
    start = 0
    while start < len(message):
        key, start = _number_at(message, start)
        if key & 7 == 0:
            _, end = _number_at(message, start)
        elif key & 7 == 2:
            length, start = _number_at(message, start)
            end = start + length
        else:
            end = start + {1: 8, 5: 4}[key & 7]
        if end > len(message):
            raise ValueError("cut short")
        fields.setdefault(key >> 3, []).append(message[start:end])
        start = end
    return fields


def _numbers(packed: bytes) -> Iterator[int]:
    position = 0
    while position < len(packed):
        number, position = _number_at(packed, position)
        yield number


def _number_at(data: bytes, start: int) -> tuple[int, int]:
    """A number of seven bits to a byte, and where it ends."""
    number = 0
    for index, byte in enumerate(data[start : start + 10]):
        number |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return number, start + index + 1
    raise ValueError("cut short")


def _signed(zigzag: int) -> int:
    return (zigzag >> 1) ^ -(zigzag & 1)
