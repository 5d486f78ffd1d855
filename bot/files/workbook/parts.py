"""How the keys of a table lie in the columns of the rows that describe it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Protocol

from bot.files.workbook.kinds import TEXT, Many, Text
from bot.files.workbook.names import Names, Table, spelt
from bot.files.workbook.rows import Column, Line, Misread, Reading, Row

_PER_ROW = 8


class Part(Protocol):
    @property
    def columns(self) -> Sequence[Column]: ...

    @property
    def keys(self) -> Sequence[str]:
        """Those that it holds, dotted."""

    def write(self, table: Table, names: Names) -> list[Line]: ...

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        """Adds its keys to `table`. `path` is what they follow in a mistake, as in "criterion[0]."."""


def dig(table: Table, key: str) -> Any:
    found: Any = table
    for step in key.split("."):
        found = {str(name): value for name, value in (found or {}).items()}.get(step)
    return found


def put(table: Table, key: str, value: Any) -> None:
    *outer, last = key.split(".")
    for step in outer:
        table = table.setdefault(step, {})
    table[last] = value


def side_by_side(*blocks: list[Line]) -> list[Line]:
    merged = zip_longest(*blocks, fillvalue=Line())
    return [{heading: value for line in lines for heading, value in line.items()} for lines in merged]


def agreed(rows: Sequence[Row], column: Column, names: Names) -> tuple[Row, Any]:
    """What the rows of one thing say in a column, and the first to say it. It need be said only once."""
    first, *others = [row for row in rows if row.has(column)] or rows[:1]
    value = first.get(column, names)
    for row in others:
        if row.get(column, names) != value:
            problem = (
                f"同じ番号（名前）の {first.address(column)} と内容が違います。"
                "別のものなら番号（名前）を変え、同じものなら内容をそろえてください。"
            )
            raise Misread(row.where(column), problem)
    return first, value


@dataclass(frozen=True, slots=True)
class Single:
    """One key in one cell."""

    key: str
    column: Column
    required: bool = False
    repeated: bool = False
    """Written on each row of the thing, so that a filter keeps its rows together."""

    @property
    def columns(self) -> Sequence[Column]:
        return (self.column,)

    @property
    def keys(self) -> Sequence[str]:
        return (self.key,)

    def write(self, table: Table, names: Names) -> list[Line]:
        return [self.column.line(dig(table, self.key))]

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        row, value = agreed(rows, self.column, reading.names)
        reading.origins[path + self.key] = row.where(self.column)
        if value is not None:
            put(table, self.key, value)
        elif self.required:
            raise row.blank(self.column)


def single(
    key: str, heading: str, hint: str = "", kind: Text = TEXT, width: int = 14, **traits: bool
) -> Single:
    return Single(key, Column(heading, hint, kind, width), **traits)


@dataclass(frozen=True, slots=True)
class Bounds:
    """A key that is a lowest and a highest value."""

    key: str
    columns: tuple[Column, Column]

    @property
    def keys(self) -> Sequence[str]:
        return (self.key,)

    def write(self, table: Table, names: Names) -> list[Line]:
        ends = zip(self.columns, table.get(self.key) or (), strict=False)
        return side_by_side(*([column.line(end)] for column, end in ends))

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        if any(row.has(*self.columns) for row in rows):
            ends = ((agreed(rows, column, reading.names)[0], column) for column in self.columns)
            table[self.key] = [row.require(column, reading.names) for row, column in ends]


@dataclass(frozen=True, slots=True)
class Pairs:
    """A key that maps names to values, a row for each. A list may go on over further rows of its name."""

    key: str
    name: Column
    value: Column
    wrapped: bool = False
    """A long list is written over several rows."""

    @property
    def columns(self) -> Sequence[Column]:
        return self.name, self.value

    @property
    def keys(self) -> Sequence[str]:
        return (self.key,)

    def write(self, table: Table, names: Names) -> list[Line]:
        pairs = (dig(table, self.key) or {}).items()
        return [self.name.line(name) | self.value.line(cell) for name, v in pairs for cell in self._cells(v)]

    def _cells(self, value: Any) -> Iterator[Any]:
        if self.wrapped and value:
            yield from (value[at : at + _PER_ROW] for at in range(0, len(value), _PER_ROW))
        else:
            yield value

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        pairs: Table = {}
        for row in rows:
            if row.has(*self.columns):
                reading.origins.setdefault(path + self.key, row.where(self.name))
                with reading.noting():
                    self._add(row, pairs, f"{path}{self.key}.", reading)
        if pairs:
            put(table, self.key, pairs)

    def _add(self, row: Row, pairs: Table, path: str, reading: Reading) -> None:
        name, value = (row.require(column, reading.names) for column in self.columns)
        reading.origins.setdefault(f"{path}{name}", row.where(self.value))
        reading.origins.setdefault(f"{path}「{name}」", row.where(self.name))
        if isinstance(self.value.kind, Many):
            entries = pairs.setdefault(name, [])
            for entry in value:
                reading.origins[f"{path}{name}[{len(entries)}]"] = row.where(self.value)
                entries.append(entry)
        elif spelt(str(name), map(str, pairs)):
            raise Misread(row.where(self.name), f"「{name}」が2回あります。一方を消してください。")
        else:
            pairs[name] = value


@dataclass(frozen=True, slots=True)
class Nested:
    """A key that is a list of tables, a row for each."""

    key: str
    parts: tuple[Single, ...]

    @property
    def columns(self) -> Sequence[Column]:
        return [part.column for part in self.parts]

    @property
    def keys(self) -> Sequence[str]:
        return [f"{self.key}.{part.key}" for part in self.parts]

    def write(self, table: Table, names: Names) -> list[Line]:
        inner = table.get(self.key, ())
        return [side_by_side(*(part.write(each, names) for part in self.parts))[0] for each in inner]

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        for index, row in enumerate(row for row in rows if row.has(*self.columns)):
            inner: Table = {}
            table.setdefault(self.key, []).append(inner)
            for part in self.parts:
                with reading.noting():
                    part.read([row], inner, f"{path}{self.key}[{index}].", reading)
