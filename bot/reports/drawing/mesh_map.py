"""A キキクル map in JMA's colours, one square to a mesh, under the districts' names."""

from collections.abc import Collection, Iterator
from itertools import product
from math import cos, dist, radians
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from bot.domain.hazards import LEVEL_COLOURS
from bot.domain.readings.mesh import COLUMNS_PER_DEGREE, ROWS_PER_DEGREE, point_in
from bot.reports.charts import MeshMap
from bot.reports.drawing.sheet import FAINT, HALO, INK, WIDTH, Sheet

Cell = tuple[int, int]
_KEY = {
    5: ("災害切迫", LEVEL_COLOURS[5], ""),
    4: ("危険", LEVEL_COLOURS[4], ""),
    3: ("警戒", LEVEL_COLOURS[3], ""),
    2: ("注意", LEVEL_COLOURS[2], ""),
    0: ("色なし", "white", ""),
    None: ("不明", "#B4B4B4", "////"),
}
_OUTSIDE, _PICKED = "#DFE9F0", "#0078FF"
_NUDGES = sorted(product(range(-90, 91, 5), repeat=2), key=lambda to: dist(to, (0, 0)))
_ADRIFT = 12
"""In points, as the nudges are. A name further than this from its district is joined to it by a line."""


def mesh_map(chart: MeshMap) -> bytes:
    cells = {mesh: _cell(mesh) for mesh, _ in chart.levels}
    xs, ys = zip(*cells.values(), strict=True)
    columns, rows = max(xs) - min(xs) + 3, max(ys) - min(ys) + 3
    tall = COLUMNS_PER_DEGREE / ROWS_PER_DEGREE / cos(radians(ys[0] / ROWS_PER_DEGREE))
    width = WIDTH - 0.28
    height = min(max(width * rows * tall / columns, 2.5), 6)
    sheet = Sheet(chart, height, left=0.14, below=0.04, legend_rows=2)
    axes, side = sheet.axes, min(width / columns, height / rows / tall)
    x, y = (min(xs) + max(xs) + 1) / 2, (min(ys) + max(ys) + 1) / 2
    axes.set_xlim(x - width / side / 2, x + width / side / 2)
    axes.set_ylim(y - height / side / tall / 2, y + height / side / tall / 2)
    axes.set(xticks=[], yticks=[], facecolor=_OUTSIDE)
    axes.spines[:].set_visible(False)
    for level, (_, colour, hatch) in _KEY.items():
        squares = [_corners(cells[mesh]) for mesh, own in chart.levels if own == level]
        edge = FAINT if hatch else "#99999966"
        axes.add_collection(PolyCollection(squares, fc=colour, ec=edge, lw=0.25, hatch=hatch), autolim=False)
    districts = _apart({name: {cells[mesh] for mesh in meshes} for name, meshes in chart.districts if meshes})
    borders = [side for own in districts.values() for side in _outline(own)]
    for colour, thickness in (("white", 1.9), (INK, 0.6)):  # So that they show on black as on white.
        axes.add_collection(
            LineCollection(borders, color=colour, lw=thickness, capstyle="projecting"), autolim=False
        )
    picked = list(_outline({cells[mesh] for mesh in chart.picked}))
    axes.add_collection(LineCollection(picked, color=_PICKED, lw=2.4, capstyle="round"), autolim=False)
    _names(axes, districts)
    key = [
        Patch(fc=colour, ec=FAINT, hatch=hatch, lw=0.6, label=name) for name, colour, hatch in _KEY.values()
    ]
    return sheet.png([key[index] for index in (0, 3, 1, 4, 2, 5)], 3)  # A legend fills by columns.


def _cell(mesh: str) -> Cell:
    centre = point_in(mesh)
    return int(centre.longitude * COLUMNS_PER_DEGREE), int(centre.latitude * ROWS_PER_DEGREE)


def _corners(cell: Cell) -> list[Cell]:
    x, y = cell
    return [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)]


def _outline(cells: Collection[Cell]) -> Iterator[tuple[Cell, Cell]]:
    for x, y in cells:
        corners = _corners((x, y))
        for side, beyond in enumerate([(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y)]):
            if beyond not in cells:
                yield corners[side], corners[(side + 1) % 4]


def _middle(cells: Collection[Cell]) -> tuple[float, float]:
    return fmean(x for x, _ in cells), fmean(y for _, y in cells)


def _apart(districts: dict[str, set[Cell]]) -> dict[str, set[Cell]]:
    """A mesh on a border belongs to both districts, but is outlined with the nearer."""
    middles = {name: _middle(cells) for name, cells in districts.items()}

    def owner(cell: Cell) -> str:
        return min(
            (name for name in districts if cell in districts[name]), key=lambda n: dist(cell, middles[n])
        )

    return {
        name: {cell for cell in cells if owner(cell) == name} or cells for name, cells in districts.items()
    }


def _names(axes: Axes, districts: dict[str, set[Cell]]) -> None:
    """The smallest district's name is placed first, and each later one is nudged clear."""
    taken: list[Bbox] = []
    for name, cells in sorted(districts.items(), key=lambda district: len(district[1])):
        middle = _middle(cells)
        x, y = min(sorted(cells), key=lambda cell: dist(cell, middle))
        text = axes.annotate(
            name,
            (x + 0.5, y + 0.5),
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=10.5 if len(districts) > 12 else 12,
            color=INK,
            path_effects=HALO,
        )
        box, scale = text.get_window_extent().expanded(1.15, 1.15), axes.figure.dpi / 72
        for nudge in (*_NUDGES, (0, 0)):
            moved = box.translated(nudge[0] * scale, nudge[1] * scale)
            if all(axes.bbox.contains(*c) for c in moved.corners()) and not moved.count_overlaps(taken):
                break
        taken.append(moved)
        text.set_position((nudge[0], nudge[1]))
        if dist(nudge, (0, 0)) > _ADRIFT:
            line = {
                "arrowstyle": "-",
                "color": INK,
                "lw": 0.6,
                "shrinkA": 8,
                "shrinkB": 0,
                "path_effects": [withStroke(linewidth=1.6, foreground="white")],
            }
            axes.annotate(
                "", text.xy, text.get_position(), textcoords="offset points", arrowprops=line, zorder=2.5
            )
