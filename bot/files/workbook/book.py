"""Reads a whole workbook, and says in which cell each of a pack's mistakes is."""

import hashlib
import re
from functools import lru_cache
from pathlib import Path

from bot.domain.errors import Mistake, japanese
from bot.files.text import read_bytes
from bot.files.workbook import place_sheets as places
from bot.files.workbook import rule_sheets as rules
from bot.files.workbook.grid import Grid, read_grids
from bot.files.workbook.headings import REMARK, original_of, rows_of
from bot.files.workbook.names import Names, Table, spelt
from bot.files.workbook.rewording import reworded
from bot.files.workbook.rows import Misread, Reading, Row, merged
from bot.files.workbook.sheet import FILE, Serves, Sheet

SHEETS = (
    places.MUNICIPALITY,
    places.DISTRICT,
    places.GAUGE,
    places.RIVER,
    rules.CRITERION,
    rules.LIFTING,
    rules.STAFFING,
    rules.PROMPT,
    rules.REPORT,
    rules.EDGES,
    rules.STORIES,
    rules.VOICE,
    places.SHELTER,
    places.STATION,
    rules.THRESHOLD,
    rules.ADJUSTMENT,
    places.DEADLINES,
    rules.TEMPLATES,
    places.DISTRICT_MESHES,
    places.RIVER_MESHES,
    rules.COMMENTS,
)
_ESSENTIAL = (places.MUNICIPALITY, places.DISTRICT, rules.CRITERION)


def open_book(path: Path) -> "Book":
    """Raises BadInput only if the file is no workbook. What is wrong in it is kept, sheet by sheet."""
    return _parsed(path, read_bytes(path))


@lru_cache(maxsize=2)  # One command asks for the pack, its cases and the cells of its findings in turn.
def _parsed(path: Path, data: bytes) -> "Book":
    return Book(path, read_grids(data, str(path)))


class Book:
    def __init__(self, path: Path, grids: dict[str, Grid]) -> None:
        self.path, self.grids = path, grids
        self._tables: dict[Serves, Table] = {}
        self._misread: dict[Serves, list[Misread]] = {serves: [] for serves in Serves}
        self._origins: dict[str, str] = {}
        self._refuse_copies()
        rows = {sheet.title: self._rows(sheet) for sheet in SHEETS}
        self._read(rows, Serves.PACK, Names({}))  # A first pass learns the names that sheets refer to.
        names = Names(self._tables[Serves.PACK])
        for serves in Serves:
            reading = self._read(rows, serves, names)
            self._origins |= reading.origins
            self._misread[serves] = self._misread[serves] or reading.misread

    @property
    def tables(self) -> Table:
        """The pack, as its TOML files would give it. Its digest ignores looks, cases and comments."""
        tables = self.read(Serves.PACK)
        return tables | {"version": hashlib.sha256(repr(tables).encode()).hexdigest()[:12]}

    @property
    def unreadable(self) -> list[Mistake]:
        return self.mistakes(Serves.PACK)

    def read(self, serves: Serves) -> Table:
        def unfiled(entry: object) -> object:
            if isinstance(entry, dict) and serves is not Serves.COMMENTS:
                return {key: value for key, value in entry.items() if key != FILE.key}
            return entry

        tables = self._tables[serves].items()
        return {key: list(map(unfiled, value)) if isinstance(value, list) else value for key, value in tables}

    def files_of(self, serves: Serves, table: str) -> list[str]:
        """The TOML file that each entry came from; empty for one that was added here."""
        return [entry.get(FILE.key, "") for entry in self._tables[serves].get(table, ())]

    def mistakes(self, serves: Serves) -> list[Mistake]:
        return [
            Mistake(each.problem, "", str(self.path), each.where) for each in merged(self._misread[serves])
        ]

    def locate(self, mistake: Mistake) -> Mistake:
        """Under its cell, and in Japanese alone, as the workbook is."""
        key, problem = mistake.where, japanese(mistake.problem)
        if named := re.match("「.*?」", problem):  # One of the names in a table of them.
            key = f"{key}.{named[0]}" if f"{key}.{named[0]}" in self._origins else key
        said = f"{problem}。{japanese(mistake.mend)}" if mistake.mend else problem
        return Mistake(reworded(said), "", str(self.path), self.where(key))

    def where(self, key: str) -> str:
        """The cell of a key such as criterion[0].level, or of the nearest thing that holds it."""
        while key and key not in self._origins:
            key = re.sub(r"(^|[.\[])[^.\[]*$", "", key, count=1)
        return self._origins.get(key, f"シート「{places.MUNICIPALITY.title}」")

    def _rows(self, sheet: Sheet) -> list[Row]:
        title = spelt(sheet.title, self.grids)
        try:
            rows = rows_of(sheet, title, self.grids[title]) if title else []
            if not rows and sheet in _ESSENTIAL:
                problem = "このシートがないか、空です。hinan workbook で作ったブックに入力してください。"
                raise Misread(f"シート「{sheet.title}」", problem)
        except Misread as error:
            self._misread[sheet.serves].append(error)
            return []
        return rows

    def _refuse_copies(self) -> None:
        """Criteria on a renamed or copied sheet would be silently left out."""
        read = {spelt(sheet.title, self.grids) for sheet in SHEETS}
        for title, grid in self.grids.items():
            if title not in read and not title.startswith(REMARK) and (sheet := original_of(grid, SHEETS)):
                problem = (
                    f"この名前のシートは読まれません。使うなら名前を「{sheet.title}」にし、"
                    f"控えなら名前の最初に {REMARK} を付けてください。"
                )
                self._misread[sheet.serves].append(Misread(f"シート「{title}」", problem))

    def _read(self, rows: dict[str, list[Row]], serves: Serves, names: Names) -> Reading:
        reading, self._tables[serves] = Reading(names), {}
        for sheet in SHEETS:
            if sheet.serves is serves and rows[sheet.title]:
                sheet.read(rows[sheet.title], self._tables[serves], reading)
        return reading
