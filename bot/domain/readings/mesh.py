"""The 1 km mesh of JIS X 0410, on which キキクル is drawn."""

from math import floor
from typing import NamedTuple

ROWS_PER_DEGREE, COLUMNS_PER_DEGREE = 120, 80


class Point(NamedTuple):
    longitude: float
    latitude: float


def mesh_at(point: Point) -> str:
    return _code(floor(point.latitude * ROWS_PER_DEGREE), floor(point.longitude * COLUMNS_PER_DEGREE))


def point_in(mesh: str, east: float = 0.5, north: float = 0.5) -> Point:
    """`east` and `north` run from 0 to 1 across the mesh. By default, its centre."""
    row, column = _position(mesh)
    return Point((column + east) / COLUMNS_PER_DEGREE, (row + north) / ROWS_PER_DEGREE)


def around(mesh: str) -> set[str]:
    """The mesh and the eight that touch it."""
    row, column = _position(mesh)
    return {_code(row + north, column + east) for north in (-1, 0, 1) for east in (-1, 0, 1)}


def _position(mesh: str) -> tuple[int, int]:
    row = int(mesh[:2]) * 80 + int(mesh[4]) * 10 + int(mesh[6])
    return row, (100 + int(mesh[2:4])) * 80 + int(mesh[5]) * 10 + int(mesh[7])


def _code(row: int, column: int) -> str:
    return f"{row // 80:02}{column // 80 - 100:02}{row % 80 // 10}{column % 80 // 10}{row % 10}{column % 10}"
