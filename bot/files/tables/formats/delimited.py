"""CSV, with whichever delimiter it uses."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from bot.domain.errors import Bilingual
from bot.files.limits import MAX_COLUMNS, MAX_LINE_BYTES, check_count
from bot.files.tables.formats.sheet import Row
from bot.files.text import at_line
from bot.files.xlsx import COLUMNS

_DELIMITERS = "\t,;，、|"
_MAX_LINES_IN_ROW = 100
_BYTES = Bilingual("bytes in a line", "1行のバイト数")


def check_line_lengths(data: bytes, name: str) -> None:
    start = 0
    while (end := start + MAX_LINE_BYTES + 1) <= len(data):
        start = max(data.rfind(b"\n", start, end), data.rfind(b"\r", start, end)) + 1
        if not start:
            check_count(MAX_LINE_BYTES + 1, MAX_LINE_BYTES, _BYTES, name)


def delimited_rows(blocks: Iterable[str], name: str) -> Iterator[Row]:
    lines = _lines(blocks)
    ahead = deque(islice(lines, 200))
    delimiter = _delimiter([line[:10_000] for line in ahead])
    number = 0
    while (line := ahead.popleft() if ahead else next(lines, None)) is not None:
        number += 1
        if not line:
            continue
        cells, more_lines = (
            _quoted(line, ahead, lines, delimiter) if '"' in line else (line.split(delimiter), 0)
        )
        if cells and len(cells) > MAX_COLUMNS:
            check_count(len(cells), MAX_COLUMNS, COLUMNS, name, at_line(number))
        yield number, cells
        number += more_lines


def _lines(blocks: Iterable[str]) -> Iterator[str]:
    unfinished = ""
    for block in blocks:
        lines = (unfinished + block).split("\n")
        unfinished = lines.pop()
        yield from lines
    yield unfinished


def _delimiter(lines: list[str]) -> str:
    """The one that is on most lines; of those, the most frequent."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    counts = {mark: [line.count(mark) for line in unquoted] for mark in _DELIMITERS}
    return max(counts, key=lambda mark: (sum(map(bool, counts[mark])), sum(counts[mark])))


def _quoted(
    line: str, ahead: deque[str], rest: Iterator[str], delimiter: str
) -> tuple[list[str] | None, int]:
    """The cells, and how many more lines they take up.

    Lines are put back if the row turns out broken, so a stray quotation mark cannot swallow the file.
    """
    taken: list[str] = []

    def following() -> Iterator[str]:
        while len(taken) < _MAX_LINES_IN_ROW:
            if (text := ahead.popleft() if ahead else next(rest, None)) is None:
                return
            taken.append(text)
            yield text + "\n"

    try:
        source = chain([line + "\n"], following())
        return next(csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)), len(taken)
    except csv.Error:
        ahead.extendleft(reversed(taken))
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return None, 0
    # Not strict, which forgives a space after a closing quotation mark.
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)), 0
