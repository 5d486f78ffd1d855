"""Lays a pack's contents out as a workbook."""

import io
from collections.abc import Sequence
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from bot.authoring.workbook.attachments import HELP, as_rows, is_table
from bot.authoring.workbook.cells import AS_TEXT, FIRST_ROW, HEADING_ROW, SPARE_ROWS, Look, fit_rows, put
from bot.authoring.workbook.contents import Contents
from bot.authoring.workbook.drop_downs import DropDowns
from bot.authoring.workbook.introduction import write_introduction
from bot.files.workbook.book import SHEETS
from bot.files.workbook.case_parts import OUTCOME, READ
from bot.files.workbook.conditions import Conditions
from bot.files.workbook.grid import address
from bot.files.workbook.headings import FORM_HEADINGS, REMARK
from bot.files.workbook.kinds import Number
from bot.files.workbook.names import Names
from bot.files.workbook.parts import Single
from bot.files.workbook.rows import Column, Line
from bot.files.workbook.sheet import ORDER, Serves, Sheet

_FORM_WIDTHS = (28, 70, 52)


def workbook_of(contents: Contents) -> bytes:
    workbook, names = Workbook(), Names(contents.tables[Serves.PACK])
    write_introduction(workbook.worksheets[0], contents.pack.name)
    things = {sheet.title: list(sheet.write(contents.tables[sheet.serves], names)) for sheet in SHEETS}
    sizes = {title: sum(map(len, own)) for title, own in things.items()}
    pages = [_page(workbook, sheet.title, sheet.help) for sheet in SHEETS]
    for name, text in contents.attachments.items():
        _attach(_page(workbook, name, HELP[name]), as_rows(name, text))
    drop_downs = DropDowns(workbook, names, sizes)
    for sheet, page in zip(SHEETS, pages, strict=True):
        if sheet.form:
            _fill_form(page, sheet, things[sheet.title][0][0], drop_downs)
        else:
            _fill_rows(page, sheet, things[sheet.title])
            _head(page, sheet, FIRST_ROW + sizes[sheet.title] + SPARE_ROWS, drop_downs)
        fit_rows(page)
    for page in workbook.worksheets:
        _fit_to_paper(page)
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()


def _page(workbook: Workbook, title: str, help_line: str) -> Worksheet:
    page: Worksheet = workbook.create_sheet(title)
    put(page, 1, 1, REMARK + help_line, Look.HELP)
    page.row_dimensions[1].height = 26
    return page


def _heading_look(sheet: Sheet, column: Column) -> Look:
    for part in sheet.parts:
        if isinstance(part, Conditions) and column in part.columns:
            return Look.CONDITION
        if isinstance(part, Single) and part.column == column and part.required:
            return Look.REQUIRED
    return Look.REQUIRED if column in (sheet.tie, OUTCOME, READ.subject, READ.value) else Look.OPTIONAL


def _fill_form(page: Worksheet, sheet: Sheet, line: Line, drop_downs: DropDowns) -> None:
    for number, (heading, width) in enumerate(zip(FORM_HEADINGS, _FORM_WIDTHS, strict=True), 1):
        put(page, 2, number, heading, Look.OPTIONAL)
        page.column_dimensions[get_column_letter(number)].width = width
    for row, column in enumerate(sheet.columns, 3):
        put(page, row, 1, column.heading, _heading_look(sheet, column))
        put(page, row, 2, line.get(column.heading))
        put(page, row, 3, column.hint or None, Look.HINT)
        page.cell(row, 2).alignment = Alignment("left", "top", wrap_text=True)
        if validation := drop_downs.validation(sheet, column):
            validation.add(address(row, 2))
            page.add_data_validation(validation)


def _fill_rows(page: Worksheet, sheet: Sheet, things: Sequence[list[Line]]) -> None:
    """The rows of every other thing are shaded, so that the eye takes them together."""
    columns = sheet.columns
    lines = [
        (line, Look.SHADED if index % 2 else Look.ENTRY) for index, own in enumerate(things) for line in own
    ]
    for rank, (line, look) in enumerate(lines):
        values = line | {ORDER.heading: Decimal(rank + 1)}
        for number, column in enumerate(columns, 1):
            put(page, FIRST_ROW + rank, number, values.get(column.heading), look)
            if column.heading not in values and isinstance(column.kind, Number):
                page.cell(FIRST_ROW + rank, number).number_format = "General"


def _head(page: Worksheet, sheet: Sheet, last_row: int, drop_downs: DropDowns) -> None:
    for number, column in enumerate(sheet.columns, 1):
        letter = get_column_letter(number)
        put(page, HEADING_ROW - 1, number, REMARK + column.hint if column.hint else None, Look.HINT)
        put(page, HEADING_ROW, number, column.heading, _heading_look(sheet, column))
        whole = page.column_dimensions[letter]
        whole.width = max(column.width, 2 * len(column.heading) + 3)  # With room for the filter's button.
        whole.font = Font(page.cell(HEADING_ROW, number).font.name, sz=10)
        whole.alignment = Alignment(wrap_text=True, vertical="top")
        whole.number_format = "General" if isinstance(column.kind, Number) else AS_TEXT
        if validation := drop_downs.validation(sheet, column):
            validation.add(f"{letter}{FIRST_ROW}:{letter}{last_row}")
            page.add_data_validation(validation)
    page.auto_filter.ref = f"A{HEADING_ROW}:{address(last_row, len(sheet.columns))}"
    page.freeze_panes = address(FIRST_ROW, 3 if sheet.table else 1)
    page.print_title_rows = f"{HEADING_ROW}:{HEADING_ROW}"


def _attach(page: Worksheet, rows: list[list[str]]) -> None:
    for row, texts in enumerate(rows, 2):
        for column, text in enumerate(texts, 1):
            put(page, row, column, text or None)
            page.column_dimensions[get_column_letter(column)].width = 30
    if not is_table(page.title):
        page.sheet_state = "hidden"


def _fit_to_paper(page: Worksheet) -> None:
    page.page_setup.orientation, page.page_setup.paperSize = "landscape", 9  # A4
    page.page_setup.fitToHeight = 0
    page.page_margins = PageMargins(0.4, 0.4, 0.5, 0.5)
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
