"""Tells a sheet's rows of data from its titles, headings, units and footnotes."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from bot.files.tables.cells import Misread, quoted, tidy
from bot.files.tables.headings import is_unit
from bot.files.tables.layout import NEUTRAL, Layout, Surveyor
from bot.files.tables.rows import Sheet

Record = tuple[int, list[str], Layout | Misread]
"""A row's number and cells, with how to read them or why they cannot be read."""

_SAMPLE_ROWS = 2000
_MAX_TITLES = 1000
_TIME_LIKE = re.compile(r"[\s\ufeff]*(?:\d|令和|平成|午[前後]|[RHＲＨ]\d)")
_FOOTNOTE = re.compile(r"[#※*]|\(?注|備考|出典|合計|平均|最[高低大小]|(?i:total|sum|average|max|min)\b")


class NoTable(Exception):
    def __init__(self, number: int | None, cause: Misread) -> None:
        self.number, self.cause = number, cause


def records(sheet: Sheet, surveyor: Surveyor) -> Iterator[Record]:
    """Raises NoTable when no row of headings can be used. Files joined end to end have several."""
    rows = iter(sheet.rows)
    sample = list(islice(rows, _SAMPLE_ROWS))
    body = [cells for _, cells in sample if cells]
    layout: Layout | None = None
    waiting: list[tuple[int, list[str]]] = []  # Titles, if headings follow; otherwise strays.
    titles: list[list[str]] = []
    refusals: list[NoTable] = []
    used = False
    empty_under: list[str] | None = None  # Headings with no data yet, which may be only a title.
    for number, cells in chain(sample, rows):
        if cells is None:
            yield number, [], Misread("a quotation mark is not closed", "Close it or remove it.")
            continue
        if not (used or refusals) and surveyor.is_neutral_row(cells):
            layout, used = surveyor.layout(NEUTRAL, [], []), True
        if layout and len(cells) > (layout.time or 1) and _TIME_LIKE.match(cells[layout.time]):
            if waiting:
                yield from _strays(waiting, layout)
                waiting = []
            empty_under = None
            yield number, cells, layout
        elif surveyor.is_headings(cells):
            if empty_under and not any(_TIME_LIKE.match(cell) for _, row in waiting for cell in row[:1]):
                titles = [*titles, empty_under, *(row for _, row in waiting)][:_MAX_TITLES]
                refusals = refusals if layout else refusals[:-1]
            elif not (layout and layout.headings == cells and not waiting):
                titles = [[sheet.title], *(row for _, row in waiting)]
            waiting, empty_under = [], cells
            try:
                layout, used = surveyor.layout(cells, titles, body), True
            except Misread as misread:
                layout = None
                refusals.append(NoTable(number, misread))
        elif layout and any(map(is_unit, cells)):
            layout = surveyor.with_units(layout, cells)
        elif any(map(tidy, cells)) and (layout or len(waiting) < _MAX_TITLES):
            waiting.append((number, cells))
    if not used:
        mend = f"Begin with {','.join(NEUTRAL)}, or set columns.time to the heading of the time."
        raise refusals[-1] if refusals else NoTable(None, Misread("no row of headings names a time", mend))
    yield from _strays(waiting, layout) if layout else ()
    yield from ((refusal.number or 0, [], refusal.cause) for refusal in refusals)


def _strays(rows: list[tuple[int, list[str]]], layout: Layout) -> Iterator[Record]:
    for number, cells in rows:
        said = [text for cell in cells if (text := tidy(cell))]
        if len(said) == 1 and said[0][0].isdigit():
            yield number, cells, Misread(f"{quoted(said[0])} is not a whole row", "Is it cut short?")
        elif (len(said) > 1 or re.search(r"\d", said[0])) and not _FOOTNOTE.match(said[0]):
            yield number, cells, layout
