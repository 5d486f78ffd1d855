"""The cells of a workbook, as the person who filled them in sees them."""

import io
import re
import unicodedata
import warnings
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter
from openpyxl.utils.escape import unescape

from bot.files.xlsx import broken_workbook, check_workbook

MOST_CELLS = 1_000_000
_MOST_MERGED = 10_000

Value = str | Decimal | bool | date | time | timedelta


@dataclass(frozen=True, slots=True)
class Cell:
    value: Value
    flaw: str = ""
    """Why it cannot be taken at its word."""


Grid = dict[int, dict[int, Cell]]
"""The filled cells of a sheet, by row and then by column, each counting from 1."""


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def read_grids(data: bytes, name: str) -> dict[str, Grid]:
    """By the sheets' names. A formula gives the result that was saved with it."""
    check_workbook(data, name, MOST_CELLS)
    try:
        sheets = _sheets(data, results=False)
        formulas = any(cell.data_type == "f" for sheet in sheets for cell in _cells(sheet))
        results = _sheets(data, results=True) if formulas else sheets
        return {sheet.title: _grid(sheet, saved) for sheet, saved in zip(sheets, results, strict=True)}
    except Exception:  # openpyxl lets out whatever its parsers raise.
        raise broken_workbook(name) from None


def _sheets(data: bytes, *, results: bool) -> list[Any]:
    with warnings.catch_warnings(action="ignore"):  # About features that are not read anyway.
        return list(load_workbook(io.BytesIO(data), data_only=results, keep_links=False).worksheets)


def _cells(sheet: Any) -> list[Any]:
    """The public ways walk the whole rectangle, and one stray cell can make that billions."""
    return [cell for _, cell in sorted(sheet._cells.items()) if cell.value is not None]


def _grid(sheet: Any, results: Any) -> Grid:
    grid: Grid = {}
    for written in _cells(sheet):
        if cell := _cell(written, results.cell(written.row, written.column)):
            grid.setdefault(written.row, {})[written.column] = cell
    for merged in sheet.merged_cells.ranges:  # Merged down the rows, it speaks for each of them.
        if cell := grid.get(merged.min_row, {}).get(merged.min_col):
            for row in range(merged.min_row, merged.max_row + 1)[:_MOST_MERGED]:
                grid.setdefault(row, {})[merged.min_col] = cell
    return dict(sorted(grid.items()))


def _cell(written: Any, result: Any) -> Cell | None:
    value = result.value
    if value is None and result.data_type == "n":
        return Cell(
            "=", "計算式の結果が保存されていません。Excel で開いて保存し直すか、値を入力してください。"
        )
    if result.data_type == "e":
        return Cell(value, f"計算式がエラー（{value}）になっています。値を入力してください。")
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = _as_shown(value, written.number_format)
    elif isinstance(value, str):
        value = unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", unescape(value))).strip()
    if value is None or value == "":
        return None
    if written.font.strike:
        return Cell(value, "取り消し線が引かれています。使わないなら消し、使うなら線を外してください。")
    return Cell(value)


def _as_shown(number: float, number_format: str) -> Decimal | str:
    """With the zeros that its format adds, but never rounded."""
    value = Decimal(f"{number:.15g}")
    if number_format.endswith("%"):
        return f"{value.scaleb(2):f}%"
    if re.fullmatch("00+", number_format) and value == int(value) and value < 10**15:
        return f"{int(value):0{len(number_format)}}"
    zeros = re.search(r"\.(0+)", number_format)
    if zeros and len(zeros[1]) > -int(value.as_tuple().exponent):
        return Decimal(f"{value:.{len(zeros[1])}f}")
    return value
