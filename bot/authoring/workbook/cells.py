"""Writes one cell, so that it reads back the same and is never run as a formula."""

import math
import re
from copy import copy
from decimal import Decimal
from enum import Enum
from typing import Any
from weakref import WeakKeyDictionary

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from rich.cells import cell_len

from bot.files.workbook.grid import Value

HEADING_ROW = 3
FIRST_ROW = HEADING_ROW + 1
SPARE_ROWS = 300
"""Below the filled ones, that have drop-downs and are offered in other sheets' drop-downs."""
AS_TEXT = "@"
"""The format in which Excel leaves 3-1 and 0621200 as they were typed."""

_LINE_HEIGHT, _TALLEST = 16.5, 409
"""Points. Excel allows no taller row."""
_FONT = "游ゴシック"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_LINE = Side(style="thin", color="C8CDD3")
_BOXED = Border(_LINE, _LINE, _LINE, _LINE)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_PLAIN, _WHITE = Font(_FONT, sz=10), Font(_FONT, sz=10, b=True, color="FFFFFF")


class Look(Enum):
    """A font, and the colour behind it."""

    ENTRY = _PLAIN, ""
    SHADED = _PLAIN, "EEF3F8"
    HELP = Font(_FONT, sz=11, b=True), ""
    HINT = Font(_FONT, sz=8, color="505860"), "FFFBE6"
    REQUIRED = _WHITE, "1F4E79"
    CONDITION = _WHITE, "2E6B45"
    OPTIONAL = Font(_FONT, sz=10, b=True), "D9DEE4"

    def __init__(self, font: Font, colour: str) -> None:
        self.font, self.fill = font, PatternFill("solid", fgColor=colour) if colour else PatternFill()


_STYLES: WeakKeyDictionary[Worksheet, dict[Look, Any]] = WeakKeyDictionary()


def _dress(cell: Any, look: Look, styles: dict[Look, Any]) -> None:
    """Setting a style takes openpyxl far longer than copying one."""
    if look not in styles:
        cell.font, cell.fill, cell.number_format = look.font, look.fill, AS_TEXT
        if look is not Look.HELP:
            cell.alignment, cell.border = _WRAPPED, _BOXED
        styles[look] = cell._style
    cell._style = copy(styles[look])


def put(page: Worksheet, row: int, column: int, value: Value | None, look: Look = Look.ENTRY) -> None:
    cell = page.cell(row, column)
    _dress(cell, look, _STYLES.setdefault(page, {}))
    if isinstance(value, Decimal):
        places = max(-int(value.as_tuple().exponent), 0)
        cell.value = value
        # 2.50 is shown to staff with its zero, which only the format can keep.
        cell.number_format = f"0.{'0' * places}####" if places else "General"
    elif value is not None:
        cell.value = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
        cell.data_type = "s"  # Or openpyxl would make a formula of =1+1, and an error of #N/A.


def fit_rows(page: Worksheet) -> None:
    """Makes room for wrapped text, which LibreOffice would hide. Other rows still grow when edited."""
    widths = [page.column_dimensions[get_column_letter(at + 1)].width for at in range(page.max_column)]
    for number, texts in enumerate(page.iter_rows(min_row=2, values_only=True), 2):
        lines = max(
            sum(math.ceil(cell_len(line) / (width - 1)) or 1 for line in str(text or "").split("\n"))
            for text, width in zip(texts, widths, strict=True)
        )
        if lines > 1:
            hints = number == HEADING_ROW - 1  # They are in smaller type.
            page.row_dimensions[number].height = min(lines * (11 if hints else _LINE_HEIGHT), _TALLEST)
