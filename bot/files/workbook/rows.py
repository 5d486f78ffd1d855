"""A row of a sheet, its columns, and where each thing that is read from it stands."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from bot.files.workbook.grid import Cell, Value, address
from bot.files.workbook.kinds import TEXT, Text, Unfit
from bot.files.workbook.names import Names

EMPTIED = "（空にする）"
"""An empty text or list, where a blank cell would mean the default."""

Line = dict[str, Value]
"""A row to be written, by heading."""


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    heading: str
    hint: str = ""
    kind: Text = TEXT
    width: int = 14

    def line(self, value: Any) -> Line:
        if value is None:
            return {}
        return {self.heading: EMPTIED if value in ("", (), []) else self.kind.write(value)}


class Misread(Exception):
    def __init__(self, where: str, problem: str) -> None:
        super().__init__(where, problem)
        self.where, self.problem = where, problem


def merged(misread: Iterable[Misread]) -> Iterator[Misread]:
    """The same problem down one column is told once, with all its cells."""
    groups: dict[tuple[str, str, str], list[str]] = {}
    for each in misread:
        found = re.fullmatch(r"(シート「.*?」)([A-Z]+\d+)(（.*）)", each.where)
        sheet, cell, heading = found.groups() if found else (each.where, "", "")
        groups.setdefault((sheet, heading, each.problem), []).append(cell)
    for (sheet, heading, problem), cells in groups.items():
        ordered = sorted(set(cells), key=lambda cell: (len(cell), cell))
        yield Misread(f"{sheet}{'、'.join(ordered)}{heading}", problem)


@dataclass(frozen=True, slots=True)
class Row:
    sheet: str
    number: int
    cells: Mapping[str, Cell]
    """Those that are filled, by heading."""
    positions: Mapping[str, tuple[int, int]]
    """The row and column of every heading's cell."""

    def has(self, *columns: Column) -> bool:
        return any(column.heading in self.cells for column in columns)

    def get(self, column: Column, names: Names) -> Any:
        """None if it is blank."""
        if not (cell := self.cells.get(column.heading)):
            return None
        with self.blaming(column):
            if cell.flaw:
                raise Unfit(cell.flaw)
            return column.kind.empty if cell.value == EMPTIED else column.kind.read(cell.value, names)

    def require(self, column: Column, names: Names) -> Any:
        if not self.has(column):
            raise self.blank(column)
        return self.get(column, names)

    def blank(self, column: Column) -> Misread:
        verb = "選んで" if column.kind.suggested else "入力して"
        return Misread(self.where(column), f"空欄です。「{column.heading}」を{verb}ください。")

    def refuse(self, reason: str, *columns: Column) -> None:
        """Something typed and then ignored would mislead whoever reads the sheet."""
        for column in filter(self.has, columns):
            raise Misread(self.where(column), f"{reason}、この欄は使いません。空欄にしてください。")

    @contextmanager
    def blaming(self, column: Column) -> Iterator[None]:
        try:
            yield
        except Unfit as error:
            raise Misread(self.where(column), str(error)) from None

    def address(self, column: Column) -> str:
        position = self.positions.get(column.heading)
        return address(*position) if position else f"{self.number}行目"

    def where(self, column: Column) -> str:
        return f"シート「{self.sheet}」{self.address(column)}（{column.heading}）"


def spanned(rows: Sequence[Row], first: Column, last: Column, what: str) -> str:
    """The same columns of several rows, which sorting may have parted."""
    runs: list[list[Row]] = []
    for row in sorted(rows, key=lambda row: row.number):
        if runs and runs[-1][-1].number + 1 == row.number:
            runs[-1].append(row)
        else:
            runs.append([row])
    spans = "、".join(f"{run[0].address(first)}:{run[-1].address(last)}" for run in runs)
    return f"シート「{rows[0].sheet}」{spans}（{what}）"


@dataclass(slots=True)
class Reading:
    """One pass over a workbook."""

    names: Names
    origins: dict[str, str] = field(default_factory=dict)
    """The cell of each key, written as in a mistake: criterion[0].level."""
    misread: list[Misread] = field(default_factory=list)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Goes on after a bad cell, so that one run finds them all."""
        try:
            yield
        except Misread as error:
            self.misread.append(error)
