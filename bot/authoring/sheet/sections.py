"""One table of the sheet, and the wording that its tables share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import compress

from bot.authoring.check.supplies import Feeding, Supply
from bot.domain.conditions.facts import Term
from bot.domain.pack.schema import Quantity

Cell = str | Sequence[str]
Lines = tuple[str, ...]
Row = Mapping[str, Cell]
"""By heading. The first cell names the row."""


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Lines, ...], ...]

    def without(self, heading: str) -> "Section":
        kept = [each != heading for each in self.headings]
        rows = tuple(tuple(compress(row, kept)) for row in self.rows)
        return Section(self.title, tuple(compress(self.headings, kept)), rows)


def section(title: str, rows: Iterable[Row]) -> Section:
    """Without the columns that no row fills."""
    table = [{heading: lines(cell) for heading, cell in row.items()} for row in rows]
    headings = tuple(name for name in (table[0] if table else ()) if any(row[name] for row in table))
    return Section(title, headings, tuple(tuple(row[name] for name in headings) for row in table))


def lines(cell: Cell) -> Lines:
    tidied = (" ".join(line.split()) for line in ([cell] if isinstance(cell, str) else cell))
    return tuple(dict.fromkeys(filter(None, tidied)))


def joined(names: Iterable[str]) -> str:
    return "、".join(dict.fromkeys(names))


def hours(length: timedelta) -> str:
    return f"{length / timedelta(hours=1):g}時間"


def figure(name: str, quantity: Quantity) -> str:
    return f"{name} {quantity}"


def fed(feeding: Feeding, terms: Iterable[Term]) -> list[str]:
    """A line for each way in which the terms arrive."""
    ways: dict[str, dict[str, list[str]]] = {}
    for supply in feeding.supplies(terms):
        ways.setdefault(_how(supply), {}).setdefault(supply.signal.label, []).append(supply.place)
    return [f"{how}：{joined(map(_where, signals, signals.values()))}" for how, signals in ways.items()]


def _how(supply: Supply) -> str:
    if supply.sources:
        return f"自動［{joined(supply.sources)}］"
    if supply.signal.reported:
        return "職員が報告"
    return "自動［指定河川洪水予報の発表中のみ］" if supply.in_floods else "取得元なし"


def _where(label: str, places: list[str]) -> str:
    return f"{label}（{'・'.join(filter(None, places))}）" if any(places) else label
