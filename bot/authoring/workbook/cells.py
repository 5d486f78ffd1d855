"""Writes one cell, so that it reads back the same and is never run as a formula."""

import re
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from bot.files.workbook.grid import Value

HEADING_ROW = 3
FIRST_ROW = HEADING_ROW + 1
SPARE_ROWS = 300
"""Below the filled ones, that have drop-downs and are offered in other sheets' drop-downs."""
AS_TEXT = "@"
"""The format in which Excel leaves 3-1 and 0621200 as they were typed."""

_FONT = "游ゴシック"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_LINE = Side(style="thin", color="C8CDD3")
_BOXED = Border(_LINE, _LINE, _LINE, _LINE)
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour)


def add_styles(workbook: Workbook) -> None:
    def style(name: str, font: Font, fill: PatternFill | None = None, boxed: bool = True) -> None:
        alignment, border = (_WRAPPED, _BOXED) if boxed else (Alignment(vertical="center"), Border())
        workbook.add_named_style(NamedStyle(name, font, fill, border, alignment, AS_TEXT))

    plain, white = Font(_FONT, sz=10), Font(_FONT, sz=10, b=True, color="FFFFFF")
    style("entry", plain)
    style("banded", plain, _fill("EEF3F8"))
    style("help", Font(_FONT, sz=11, b=True), boxed=False)
    style("hint", Font(_FONT, sz=8, color="505860"), _fill("FFFBE6"))
    style("required", white, _fill("1F4E79"))
    style("condition", white, _fill("2E6B45"))
    style("optional", Font(_FONT, sz=10, b=True), _fill("D9DEE4"))


def put(page: Worksheet, row: int, column: int, value: Value | None, style: str = "entry") -> None:
    cell = page.cell(row, column)
    cell.style = style
    if isinstance(value, Decimal):
        places = max(-int(value.as_tuple().exponent), 0)
        cell.value = value
        # 2.50 is shown to staff with its zero, which only the format can keep.
        cell.number_format = f"0.{'0' * places}####" if places else "General"
    elif value is not None:
        cell.value = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
        cell.data_type = "s"  # Or openpyxl would make a formula of =1+1, and an error of #N/A.
