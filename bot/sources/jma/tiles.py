"""The picture tiles of JMA's web map, and where a mesh lies on them."""

import io
from collections.abc import Mapping
from decimal import Decimal
from math import asinh, atan, degrees, pi, radians, sinh, tan
from typing import NamedTuple

from bot.domain.errors import Bilingual
from bot.domain.readings.mesh import Point, point_in
from bot.sources.source import Unreachable

ZOOM = 10  # The finest with data. Beyond it JMA answers 200 with a blank tile.
SIDE = 256
MAX_BYTES = 2**20
"""Four times the size of a tile that is not compressed at all."""
CALM = Decimal(0)
_PALETTE: Mapping[object, Decimal] = {
    (242, 231, 0, 255): Decimal(2),
    (255, 40, 0, 255): Decimal(3),
    (170, 0, 170, 255): Decimal(4),
    (12, 0, 12, 255): Decimal(5),
}

Tile = tuple[int, int]
Levels = dict[str, Decimal | None]
"""By mesh. None for a colour that is not in the legend."""


class Sample(NamedTuple):
    levels: Levels
    highest: Decimal
    """Anywhere on the tile, inside the towns or not."""


def locate(mesh: str) -> tuple[Tile, tuple[int, int]]:
    """The tile and the pixel of its centre, in the Web Mercator grid."""
    centre, world = point_in(mesh), SIDE << ZOOM
    x = int((centre.longitude + 180) / 360 * world)
    y = int((1 - asinh(tan(radians(centre.latitude))) / pi) / 2 * world)
    return (x // SIDE, y // SIDE), (x % SIDE, y % SIDE)


def point_on(tile: Tile, east: float, south: float) -> Point:
    """`east` and `south` run from 0 to 1 across the tile."""
    x, y = (tile[0] + east) / 2**ZOOM, (tile[1] + south) / 2**ZOOM
    return Point(x * 360 - 180, degrees(atan(sinh(pi * (1 - 2 * y)))))


def check_size(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        english = f"larger than the limit of {MAX_BYTES:,} bytes"
        raise Unreachable(Bilingual(english, f"上限の {MAX_BYTES:,} バイトを超えています"))


def read_picture(png: bytes, pixels: Mapping[str, tuple[int, int]]) -> Sample:
    # A town with no meshes never needs Pillow, and `Image.open` would load four more formats.
    from PIL.PngImagePlugin import PngImageFile

    check_size(png)
    try:
        with PngImageFile(io.BytesIO(png)) as image:
            if image.size != (SIDE, SIDE):  # Before any pixel is unpacked.
                raise ValueError(image.size)
            image.load()
            tile = image if image.mode == "RGBA" else image.convert("RGBA")
    except (OSError, ValueError, SyntaxError):
        english = f"not a whole PNG of {SIDE} x {SIDE} pixels"
        raise Unreachable(Bilingual(english, f"{SIDE}×{SIDE} の完全な PNG 画像ではありません")) from None
    alpha = tile.getchannel("A")
    levels = {
        mesh: _PALETTE.get(tile.getpixel(at)) if alpha.getpixel(at) else CALM for mesh, at in pixels.items()
    }
    # Room to count every possible colour takes 2 MiB, and the legend has five.
    colours = tile.getcolors(256) or tile.getcolors(SIDE * SIDE) or ()
    return Sample(levels, max(_PALETTE.get(colour, CALM) for _, colour in colours))
