"""The drop-down of each column. Those of names follow their sheets, so a new district is offered at once."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from bot.authoring.workbook.cells import FIRST_ROW, SPARE_ROWS, put
from bot.domain.readings.signals import Signal, Site
from bot.files.workbook import clauses
from bot.files.workbook.book import SHEETS
from bot.files.workbook.case_parts import GIVEN, READ
from bot.files.workbook.kinds import Choice, Many, Name
from bot.files.workbook.names import Listed, Names, listed_for
from bot.files.workbook.parts import Single
from bot.files.workbook.place_sheets import THRESHOLDS
from bot.files.workbook.reports import ReportWords
from bot.files.workbook.rows import Column
from bot.files.workbook.rule_sheets import REPORT, THRESHOLD
from bot.files.workbook.sheet import Sheet

TITLE = "選択肢"
_FIRST_LIST = 5
"""The columns to its left say which lists go with each 情報."""
_MOST_USED = ("warning.landslide", "risk.landslide", "warning.rain", "risk.flood", "risk.inundation", "stage")
_SUBJECTS = {clauses.SUBJECT: (clauses.PLACE, clauses.LIMIT)} | {
    each.subject: (each.place, each.value) for each in (READ, GIVEN)
}


class DropDowns:
    def __init__(self, workbook: Workbook, names: Names, sizes: dict[str, int]) -> None:
        """`sizes` are how many rows each sheet has filled."""
        self._workbook, self._names, self._sizes = workbook, names, sizes
        self._lists: dict[tuple[str, ...], str] = {}
        self._page: Worksheet = workbook.create_sheet(TITLE)
        self._page.sheet_state = "hidden"
        ranks = {name: rank for rank, name in enumerate(_MOST_USED)}
        self._signals = dict(sorted(names.signals.items(), key=lambda p: ranks.get(p[1].name, len(ranks))))
        nothing = self._fixed(())
        lookups = {label: (self._places(each), self._values(each)) for label, each in self._signals.items()}
        lookups |= dict.fromkeys(clauses.STATES, (nothing, nothing))
        lookups[clauses.RISING] = self._listed(Listed.GAUGE), nothing
        lookups[clauses.BETWEEN] = nothing, self._fixed(("18:00～06:00",))
        lookups[clauses.MONTH] = nothing, self._fixed([f"{month}月" for month in range(1, 13)])
        for row, (label, lists) in enumerate(lookups.items(), 1):
            for column, text in enumerate((label, *lists), 1):
                put(self._page, row, column, text)

    def validation(self, sheet: Sheet, column: Column) -> DataValidation | None:
        """Only a fixed choice refuses anything else, since most cells also take a figure or a list."""
        if not (source := self._source(sheet, column)):
            return None
        return DataValidation(
            type="list",
            formula1=source,
            allow_blank=True,
            showErrorMessage=isinstance(column.kind, Choice),
            errorTitle=column.heading,
            error="一覧（▼）から選んでください。",
        )

    def _source(self, sheet: Sheet, column: Column) -> str:
        if column in _SUBJECTS:
            first, rest = list(self._signals)[: len(_MOST_USED)], list(self._signals)[len(_MOST_USED) :]
            if column != clauses.SUBJECT:
                return self._fixed([*first, *rest])
            return self._fixed([*first, *clauses.STATES, *rest, clauses.MONTH])
        for subject, dependents in _SUBJECTS.items():
            if column in dependents:
                return self._following(sheet, subject, dependents.index(column))
        kind = column.kind.of if isinstance(column.kind, Many) else column.kind
        if isinstance(kind, Name):
            return self._listed(kind.among[0])
        return self._fixed(column.kind.suggested) if column.kind.suggested else ""

    def _following(self, sheet: Sheet, subject: Column, which: int) -> str:
        """Changes with the row's 情報. An unknown one is taken for a report that has been added since."""
        chosen = f"${get_column_letter(sheet.columns.index(subject) + 1)}{FIRST_ROW}"
        otherwise = (self._listed(Listed.DISTRICT), self._live(REPORT, ReportWords.columns[0]))[which]
        return f"INDIRECT(IFERROR(VLOOKUP({chosen},'{TITLE}'!$A$1:$C$999,{which + 2},0),\"{otherwise}\"))"

    def _places(self, signal: Signal) -> str:
        return self._listed(listed[0]) if (listed := listed_for(signal)) else self._fixed(())

    def _values(self, signal: Signal) -> str:
        if signal.scale:
            return self._fixed(list(signal.scale.values()))
        if signal.site is Site.GAUGE:
            return self._fixed([*clauses.GAUGE_THRESHOLDS, *self._names.gauge_thresholds()])
        return self._live(THRESHOLD, THRESHOLDS.name)

    def _listed(self, listed: Listed) -> str:
        sheet = next(sheet for sheet in SHEETS if sheet.table == listed.table)
        part = next(part for part in sheet.parts if isinstance(part, Single) and part.key == listed.key)
        return self._live(sheet, part.column)

    def _live(self, sheet: Sheet, column: Column) -> str:
        letter = get_column_letter(sheet.columns.index(column) + 1)
        last = FIRST_ROW + self._sizes[sheet.title] + SPARE_ROWS
        cells = f"'{sheet.title}'!${letter}${FIRST_ROW}:${letter}${last}"
        return self._lists.get(("", cells)) or self._define(("", cells), cells)

    def _fixed(self, choices: Sequence[str]) -> str:
        if (unique := tuple(dict.fromkeys(choices))) in self._lists:
            return self._lists[unique]
        column = _FIRST_LIST + len(self._lists)
        for row, choice in enumerate(unique, 1):
            put(self._page, row, column, choice)
        letter = get_column_letter(column)
        return self._define(unique, f"'{TITLE}'!${letter}$1:${letter}${len(unique) or 1}")

    def _define(self, key: tuple[str, ...], cells: str) -> str:
        name = self._lists[key] = f"choices_{len(self._lists) + 1}"
        self._workbook.defined_names[name] = DefinedName(name, attr_text=cells)
        return name
