"""The visible sheets of an xlsx workbook, as their cells show."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from bot.domain.errors import BadInput
from bot.files.limits import MAX_CELLS, check_count
from bot.files.tables.formats.sheet import Sheet
from bot.files.xlsx import CELLS, broken_workbook, check_workbook

_UNIT_IN_FORMAT = re.compile(r'[0#][\\ _]*" ?(mm|cm|m|㎜|㎝|ｍ)"')


def worksheets(data: bytes, name: str) -> list[Sheet]:
    import openpyxl  # Costs several MiB, and most towns never need it.

    check_workbook(data, name)
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            return list(
                _visible(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True), name)
            )
    except BadInput:
        raise
    except Exception:  # openpyxl lets out whatever its zip and XML readers raise.
        raise broken_workbook(name) from None


def _visible(book: Any, name: str) -> Iterator[Sheet]:
    spanned = 0  # Empty cells and rows count too: the file leaves them out, but openpyxl fills them in.
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # Some writers declare only A1.
        rows = []
        for number, row in enumerate(sheet.iter_rows(), 1):
            spanned += len(row) or 1
            check_count(spanned, MAX_CELLS, CELLS, name)
            cells = [
                "" if cell.value is None else _shown(cell.value, cell.number_format or "") for cell in row
            ]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((number, cells))
        width = max((len(cells) for _, cells in rows), default=0)
        check_count(width * len(rows), MAX_CELLS, CELLS, name)
        for _, cells in rows:
            cells.extend([""] * (width - len(cells)))
        yield Sheet(rows, len(rows), f"sheet {sheet.title}, row", title=sheet.title)


def _shown(value: object, number_format: str) -> str:
    """Without the error that Excel's binary fractions leave in times and sums."""
    match value:
        case datetime() if value.year <= 1900:  # 24:00, typed in a column of clock times
            return _shown(value - datetime(1899, 12, 31), number_format)  # noqa: DTZ001
        case datetime():
            return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
        case time():
            since_midnight = datetime.combine(datetime.min, value) - datetime.min  # noqa: DTZ901
            return _shown(since_midnight, number_format)
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case float() | int() if number_format.endswith("%"):
            return f"{value * 100:.12g}%"
        case float() | int() if unit := _UNIT_IN_FORMAT.search(number_format):
            return _shown(value, "") + unit[1]
        case float() if not value.is_integer():
            return f"{value:.12g}"
    return str(int(value) if isinstance(value, float) else value)
