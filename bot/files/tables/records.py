"""Tells a sheet's rows of data from its titles, headings and footnotes."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from operator import itemgetter

from bot.files.tables import complaints
from bot.files.tables.cells import tidy
from bot.files.tables.complaints import Misread, quoted
from bot.files.tables.layout import NEUTRAL, Layout
from bot.files.tables.legend import read_legend
from bot.files.tables.qualifiers import says_forecast, says_measured
from bot.files.tables.rows import Sheet
from bot.files.tables.stacked import continues_headings, joined, tops_headings
from bot.files.tables.surveyor import Surveyor

Record = tuple[int, list[str], Layout | Misread]
"""A row's number and cells, with how to read them or why they cannot be read."""

_SAMPLE_ROWS = 2000
_LATER_SAMPLE_ROWS = 30
"""After the first few tables: a file may have thousands."""
_MAX_TITLES = 1000
_MAX_TITLES_LIKE_HEADINGS = 30
_MAX_HEADING_ROWS = 5
_TIME_LIKE = re.compile(r"[\s\ufeff]*(?:\d|令和|平成|午[前後]|[RHＲＨ]\d)")
_FOOTNOTE = re.compile(
    r"[#※*▲△]|\(?注|備考|出典|凡例|単位|合計|平均|最[高低大小]|(?i:total|sum|average|max|min)\b"
)
_FROM_HERE = re.compile(r"^\W*(?:以下|以降|ここから)?[は、]?|(?:です)?\W*$")


class NoTable(Exception):
    def __init__(self, number: int | None, cause: Misread) -> None:
        self.number, self.cause = number, cause


class Records:
    """Going through it raises NoTable when no headings can be used. Files joined end to end have several."""

    def __init__(self, sheet: Sheet, surveyor: Surveyor, footnotes: Sequence[list[str]] = ()) -> None:
        """`footnotes` are those that an earlier pass has found."""
        self.footnotes: list[list[str]] = []
        """Those that change the meaning of the rows above them."""
        self._sheet, self._surveyor, self._known_footnotes = sheet, surveyor, footnotes
        self._sample: list[tuple[int, list[str]]] = []
        self._layout: Layout | None = None
        self._previous: Layout | None = None
        self._titles: list[list[str]] = []
        self._headings: list[str] = []
        self._heading_rows = 0
        """How many rows the headings have taken; 0 once data has followed them."""
        self._waiting: list[tuple[int, list[str]]] = []
        """Titles, if headings follow. Otherwise footnotes or bad rows."""
        self._refusals: list[NoTable] = []
        self._used = False
        self._surveys = 0

    def __iter__(self) -> Iterator[Record]:
        rows = iter(self._sheet.rows)
        first = list(islice(rows, _SAMPLE_ROWS))
        self._sample = [(number, cells) for number, cells in first if cells]
        for number, cells in chain(first, rows):
            if cells is None:
                yield number, [], complaints.OPEN_QUOTE()
                continue
            if not (self._used or self._refusals) and self._surveyor.is_neutral_row(cells):
                self._headings = NEUTRAL
                self._survey(number)
            layout = self._layout
            if layout and len(cells) > (layout.time or 1) and _TIME_LIKE.match(cells[layout.time]):
                if self._waiting:
                    yield from self._strays()
                self._heading_rows = 0
                yield number, cells, self._layout or layout
            else:
                self._take_other(number, cells)
                if len(self._waiting) > _MAX_TITLES:
                    yield from self._strays()
        if not self._used:
            raise self._refusals[-1] if self._refusals else NoTable(None, complaints.NO_HEADINGS())
        yield from self._strays()
        yield from ((refusal.number or 0, [], refusal.cause) for refusal in self._refusals)

    def _take_other(self, number: int, cells: list[str]) -> None:
        if not any(map(tidy, cells)):
            return
        just_under = 0 < self._heading_rows < _MAX_HEADING_ROWS and not self._waiting
        if self._surveyor.is_headings(cells) and not (just_under and not cells[0].strip()):
            self._begin_table(number, cells)
        elif just_under and continues_headings(self._headings, cells, self._surveyor.sites):
            self._withdraw_refusal()
            self._headings = joined(self._headings, cells, self._surveyor.sites)
            self._heading_rows += 1
            self._survey(number)
        else:
            self._waiting.append((number, cells))

    def _begin_table(self, number: int, cells: list[str]) -> None:
        if self._layout and cells == self._headings and not self._waiting:  # As at the top of each page.
            self._layout, self._heading_rows = replace(self._layout, forecasts=False), 1
            return
        above = [row for _, row in self._waiting]
        if self._heading_rows and not any(_TIME_LIKE.match(row[0]) for row in above):
            # Headings with no data under them were only a title.
            self._titles = [*self._titles, self._headings, *above][-_MAX_TITLES_LIKE_HEADINGS:]
            self._withdraw_refusal()
        else:
            self._previous = self._layout or self._previous
            if above or cells != self._headings:
                self._titles = [[self._sheet.title], *above]
        if self._titles and tops_headings(self._titles[-1], cells, self._surveyor.sites):
            cells = joined(["", *self._titles.pop()[1:]], cells, self._surveyor.sites)
        self._waiting, self._headings, self._heading_rows = [], cells, 1
        self._survey(number)

    def _survey(self, number: int) -> None:
        legend = read_legend([*self._titles, *self._known_footnotes])
        if self._previous and self._previous.headings == self._headings:
            legend = legend.after(self._previous.legend)
        self._surveys += 1
        start = bisect_left(self._sample, number, key=itemgetter(0)) % (len(self._sample) or 1)
        rows = self._sample[
            start : start + (_LATER_SAMPLE_ROWS if self._surveys > _MAX_HEADING_ROWS else _SAMPLE_ROWS)
        ]
        sample = [cells for _, cells in rows if cells is not self._headings]
        try:
            self._layout = self._surveyor.layout(self._headings, self._titles, legend, sample)
            self._used = True
        except Misread as misread:
            self._layout = None
            self._refusals.append(NoTable(number, misread))

    def _withdraw_refusal(self) -> None:
        """The last headings turn out not to be the whole of a table's."""
        if not self._layout:
            self._refusals.pop()
        self._used = self._previous is not None

    def _strays(self) -> Iterator[Record]:
        rows, self._waiting = self._waiting, []
        if not self._layout:
            self._heading_rows = 0
            return
        for number, cells in rows:
            said = [text for cell in cells if (text := tidy(cell))]
            divider = _FROM_HERE.sub("", said[0][:80]) if len(said) == 1 else ""
            if says_forecast(divider) or says_measured(divider):
                self._layout = replace(self._layout, forecasts=says_forecast(divider))
            elif len(said) == 1 and said[0][0].isdigit() and not read_legend([cells]).matters:
                yield number, cells, complaints.PART_OF_A_ROW(quoted(said[0]))
            elif len(said) > 1 and not _FOOTNOTE.match(said[0]):
                yield number, cells, self._layout
            elif len(self.footnotes) < _MAX_TITLES and read_legend([cells]).matters:
                self.footnotes.append(cells)
            elif re.search(r"\d", said[0]) and not _FOOTNOTE.match(said[0]):
                yield number, cells, self._layout
