"""A sheet: which table of a pack it holds, and how its rows become that table's entries."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from bot.domain.readings.readings import plain
from bot.files.workbook.kinds import Number
from bot.files.workbook.names import Names, Table
from bot.files.workbook.parts import Part, Single, side_by_side, single
from bot.files.workbook.rows import Column, Line, Misread, Reading, Row

ORDER = Column("順", "空欄でよい", Number(), 6)
FILE = single("file", "ファイル", "TOML に戻すときの名前。空欄でよい", width=20)
_NAMESAKE = re.compile(r"＃\d+$")
"""Tells apart two things of one name, whose rows would otherwise be taken together."""


class Serves(Enum):
    """What a mistake on a sheet stops."""

    PACK = auto()
    CASES = auto()
    COMMENTS = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Sheet:
    title: str
    help: str
    parts: tuple[Part, ...]
    table: str = ""
    """The list that it holds. With none, its keys are the pack's own."""
    tie: Column | None = None
    """Rows that agree in this column describe one thing. With none, each row is a thing."""
    serves: Serves = Serves.PACK
    form: bool = False
    """Its headings run down the first column, each with one value beside it."""
    ordered: bool = False
    """The order of its rows changes what they mean."""

    @property
    def columns(self) -> list[Column]:
        own = [column for part in self._parts for column in part.columns]
        if self.form:
            return own
        return [ORDER, *([self.tie] if self.tie and self.tie not in own else ()), *own]

    @property
    def _parts(self) -> tuple[Part, ...]:
        return (*self.parts, FILE) if self.table and self.serves is not Serves.COMMENTS else self.parts

    def write(self, tables: Table, names: Names) -> Iterator[list[Line]]:
        """The rows of each thing."""
        seen: Counter[str] = Counter()
        repeated = [part.column.heading for part in self.parts if isinstance(part, Single) and part.repeated]
        for number, table in enumerate(tables.get(self.table, ()) if self.table else [tables], 1):
            lines = side_by_side(*(part.write(table, names) for part in self._parts))
            shared = {heading: lines[0][heading] for heading in repeated if heading in lines[0]}
            if self.tie:
                mark = str(lines[0].get(self.tie.heading, f"{self.title[:2]}{number}"))
                seen[plain(mark)] += 1
                shared[self.tie.heading] = mark if seen[plain(mark)] == 1 else f"{mark}＃{seen[plain(mark)]}"
            yield [line | shared for line in lines]

    def read(self, rows: Sequence[Row], tables: Table, reading: Reading) -> None:
        rows = rows if self.form else self._in_order(rows, reading)
        if not self.table:
            self._read_one(rows, tables, "", reading)
            return
        reading.origins[self.table] = f"シート「{self.title}」"
        for index, own in enumerate(self._things(rows, reading)):
            table: Table = {}
            tables.setdefault(self.table, []).append(table)
            reading.origins[f"{self.table}[{index}]"] = own[0].where(self.columns[1])
            self._read_one(own, table, f"{self.table}[{index}].", reading)

    def _read_one(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        for part in self._parts:
            with reading.noting():
                if isinstance(part, Single) and part.column == self.tie:
                    part.read(rows[:1], table, path, reading)  # The other rows may differ in width.
                    table[part.key] = _NAMESAKE.sub("", table[part.key])
                else:
                    part.read(rows, table, path, reading)

    def _in_order(self, rows: Sequence[Row], reading: Reading) -> list[Row]:
        """By their numbers, so that sorting the sheet changes nothing. One without follows the row above."""
        rank, ranks, unnumbered = Decimal("-Infinity"), [], []
        for row in rows:
            with reading.noting():
                if (number := row.get(ORDER, reading.names)) is None:
                    unnumbered.append(row)
                else:
                    rank = Decimal(number)
            ranks.append(rank)
        if self.ordered and ranks != sorted(ranks):
            problem = (
                "並べ替えられているので、この行の順番が分かりません。数を入れてください（3と4の間なら 3.5）。"
            )
            reading.misread += (Misread(row.where(ORDER), problem) for row in unnumbered)
        return [row for _, row in sorted(zip(ranks, rows, strict=True), key=lambda pair: pair[0])]

    def _things(self, rows: Sequence[Row], reading: Reading) -> list[list[Row]]:
        if not self.tie:
            return [[row] for row in rows]
        things: dict[str, list[Row]] = {}
        for row in rows:
            with reading.noting():
                if not (mark := row.get(self.tie, reading.names)):
                    heading = self.tie.heading
                    problem = f"空欄です。{heading}を入れてください。上の行の続きなら、同じ{heading}です。"
                    raise Misread(row.where(self.tie), problem)
                things.setdefault(plain(mark), []).append(row)
        return list(things.values())
