"""CSV that Japanese Excel opens as it is, and in which no text is run as a formula."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain

from bot.files.tables.cells import AS_TEXT

Cell = str | int | Decimal | None
_BYTE_ORDER_MARK = "\ufeff"
"""Without it, Excel takes the file for Shift_JIS."""
_NOT_LEFT_ALONE = re.compile(rf"\s*[-=+@{AS_TEXT}]|[\t\r]|(?=.{{12}})\d+(e\d+)?$")
"""Formulas; and a digest that happens to look like a number, which would be rounded."""


def csv_lines(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    line = io.StringIO(newline="")
    line.write(_BYTE_ORDER_MARK)
    writer = csv.writer(line)
    for row in chain([headings], rows):
        writer.writerow(map(_written, row))
        yield line.getvalue().encode()
        line.seek(0)
        line.truncate()


def _written(cell: Cell) -> str | int | None:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, str) and _NOT_LEFT_ALONE.match(unicodedata.normalize("NFKC", cell)):
        return AS_TEXT + cell
    return cell
