"""キキクル as JMA's web map serves it, painted from levels by mesh."""

import io
import json
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime
from functools import lru_cache
from math import ceil, log, pi, radians, tan

from PIL import Image

from bot.domain.readings.mesh import Point, point_in
from bot.fakes.web import SandboxWeb

Colour = tuple[int, int, int, int]
Levels = Mapping[str, int | Colour]
"""By mesh: 0, 2, 3, 4 or 5, or a colour that is not in the legend."""

_COLOURS = {
    0: (255, 255, 255, 0),
    2: (242, 231, 0, 255),
    3: (255, 40, 0, 255),
    4: (170, 0, 170, 255),
    5: (12, 0, 12, 255),
}
_ELEMENTS = ("land", "inund", "flood_mesh")
_MEMBERS = ("immed0", "immed1", "immed2")
_FRAMES_LISTED = 37
_WORLD = 256 * 2**10


class SandboxTiles:
    """Serves the tiles that cover `meshes`. The source's web_url is `web.url + root`."""

    def __init__(self, web: SandboxWeb, meshes: Iterable[str], root: str = "") -> None:
        self.folder = f"{root}jmatile/data/risk/"
        self._web, self._meshes = web, tuple(meshes)
        self._frames: dict[str, dict[str, bytes]] = {}
        self._served: list[str] = []
        self._painted = lru_cache(8)(
            lambda levels, speck: paint({**dict.fromkeys(self._meshes, 0), **dict(levels)}, speck)
        )

    def publish(
        self,
        time: datetime,
        landslide: Levels | None = None,
        inundation: Levels | None = None,
        flood: Levels | None = None,
        blank: Collection[str] = (),
    ) -> None:
        """Adds a frame in which every mesh not given is calm. Older frames move to their next member.

        As on a wet day, each layer has some yellow outside the meshes, unless its element is in `blank`.
        """
        self._frames[f"{time.astimezone(UTC):%Y%m%d%H%M%S}"] = {
            f"{element}/10/{x}/{y}.png": png
            for element, levels in zip(_ELEMENTS, (landslide, inundation, flood), strict=True)
            for (x, y), png in self._painted(tuple((levels or {}).items()), element not in blank).items()
        }
        self._frames = dict(sorted(self._frames.items(), reverse=True)[:_FRAMES_LISTED])
        index, listed = [], (*_ELEMENTS, "flood")
        files: dict[str, bytes] = {}
        for age, (stamp, tiles) in enumerate(self._frames.items()):
            member = _MEMBERS[age] if age < len(_MEMBERS) else "none"
            index.append({"basetime": stamp, "validtime": stamp, "member": member, "elements": listed})
            files |= {
                f"{self.folder}{stamp}/{member}/{stamp}/surf/{name}": png for name, png in tiles.items()
            }
        for path, png in files.items():
            self._web.put(path, png)
        self._web.put(f"{self.folder}targetTimes.json", json.dumps(index).encode())
        for path in set(self._served) - set(files):
            self._web.remove(path)
        self._served = list(files)


def paint(levels: Levels, speck: bool = False) -> dict[tuple[int, int], bytes]:
    """Zoom-10 tiles by x and y. A pixel takes the colour of the mesh that its centre lies in."""
    tiles: dict[tuple[int, int], Image.Image] = {}
    for mesh, level in levels.items():
        left, top = _first_pixel_past(point_in(mesh, east=0, north=1))
        right, bottom = _first_pixel_past(point_in(mesh, east=1, north=0))
        for x, y in {(x // 256, y // 256) for x in (left, right - 1) for y in (top, bottom - 1)}:
            if (x, y) not in tiles:
                tiles[x, y] = Image.new("RGBA", (256, 256))
            box = left - 256 * x, top - 256 * y, right - 256 * x, bottom - 256 * y
            tiles[x, y].paste(_COLOURS[level] if isinstance(level, int) else level, box)
    for tile in tiles.values() if speck else ():
        corners = ((x, y) for x in (0, 255) for y in (0, 255) if tile.getpixel((x, y)) == (0, 0, 0, 0))
        if outside := next(corners, None):
            tile.putpixel(outside, _COLOURS[2])
    return {position: _png(tile) for position, tile in tiles.items()}


def _first_pixel_past(corner: Point) -> tuple[int, int]:
    north = log(tan(pi / 4 + radians(corner.latitude) / 2))
    return ceil(_WORLD * (0.5 + corner.longitude / 360) - 0.5), ceil(_WORLD * (0.5 - north / (2 * pi)) - 0.5)


def _png(tile: Image.Image) -> bytes:
    saved = io.BytesIO()
    tile.save(saved, "PNG", compress_level=1)
    return saved.getvalue()
