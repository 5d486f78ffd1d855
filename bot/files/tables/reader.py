"""Rows of data into readings. A bad row is reported and costs no other."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timezone
from decimal import Decimal
from functools import lru_cache

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Signal, Site, Value
from bot.files.limits import MAX_READINGS, check_count
from bot.files.tables import complaints
from bot.files.tables.cells import AS_TEXT, POWERS, Triangle, read_time, read_value, tidy
from bot.files.tables.columns import Columns
from bot.files.tables.complaints import Misread, quoted
from bot.files.tables.layout import Layout, Series
from bot.files.tables.levee import with_overflow_as_height
from bot.files.tables.places import NO_STATION, STATION_SITES, Namesakes, Station, find_places, no_such_place
from bot.files.tables.qualifiers import Kind, Mark, Qualifier, read_mark
from bot.files.tables.records import NoTable, Records
from bot.files.tables.rows import Sheet, sheets
from bot.files.tables.surveyor import Surveyor
from bot.files.text import one_line

MAX_MISTAKES = 100
_MAX_STRANGERS = 50_000
_UNMAPPED = Columns()
_READINGS = Bilingual("readings", "値の数")
_MORE_MISTAKES = Bilingual("and {:,} more mistakes", "ほかに {:,} 件の誤りがあります")
_RAIN_UNITS = {"rain_1h": ("mm/h", "mm/hr", "mm/1h", "mm/時"), "rain_10m": ("mm/10min", "mm/10分")}
_Marks = Mapping[int | None, Sequence[Mark]]
"""By the column of values that they speak of; under None, those that speak of all."""
_NO_MARKS: _Marks = {}


@dataclass(frozen=True, slots=True)
class Contents:
    readings: tuple[Reading, ...]
    """In the file's order, under the pack's names. `Pack.admit` is still to be applied."""
    mistakes: tuple[Mistake, ...]
    strangers: tuple[Mistake, ...]
    """One for each place that the pack does not know, where it first appears."""
    strangers_since: Mapping[str, datetime]
    """The names of those places, each with the time in its first row."""
    headings: frozenset[str]
    measured_down: frozenset[str]
    """The gauges seen to measure from the levee top."""
    received: Mapping[tuple[datetime, str, str], datetime]
    """When a reading reached the desk, by its time, signal and place, where the file says."""
    years: Mapping[int, str]
    """The first row of each year."""


def read_table(
    data: bytes,
    name: str,
    pack: Pack,
    columns: Columns = _UNMAPPED,
    *,
    source: str = "",
    growing: bool = False,
    measured_down: Collection[str] = (),
) -> Contents:
    """Raises BadInput only when the file as a whole cannot be read.

    `source` goes on readings that name none. `growing` says that the file may be half written.
    `measured_down` carries over what earlier files of the same feed have shown.
    """
    sites = (*STATION_SITES, Site.RIVER, Site.DISTRICT)
    expected = [place.name for site in sites for place in pack.sites(site)]

    def read(footnotes: Mapping[str, list[list[str]]]) -> _Reader:
        reader = _Reader(name, pack, columns, source)
        found = sheets(data, name, columns.records, expected)
        failures = [reader.read(sheet, footnotes.get(sheet.title, ()), growing) for sheet in found]
        if found and all(failures):
            raise BadInput(*filter(None, failures))
        return reader

    reader = read({})
    if footnotes := reader.footnotes:  # Such as 単位：cm, found only when the rows had been read.
        del reader
        reader = read(footnotes)
    return reader.contents(measured_down)


class _Reader:
    def __init__(self, name: str, pack: Pack, columns: Columns, source: str) -> None:
        self.footnotes: dict[str, list[list[str]]] = {}
        self._name, self._pack, self._columns, self._source = name, pack, columns, source
        self._surveyor = Surveyor(name, pack, columns)
        self._namesakes = Namesakes(pack)
        self._good = {tidy(flag).lower() for flag in columns.good}
        self._readings: list[Reading] = []
        self._mistakes: list[Mistake] = []
        self._unlisted = self._forecasts = 0
        self._received: dict[tuple[datetime, str, str], datetime] = {}
        self._strangers: dict[str, tuple[Mistake, datetime]] = {}
        self._headings: set[str] = set()
        self._years: dict[int, str] = {}
        self._sheet, self._number = Sheet((), 0), 0
        # A long file spells the same few things over and over.
        self._time = lru_cache(4096)(read_time)
        self._signal = lru_cache(256)(self._surveyor.signal)
        self._places = lru_cache(32768)(self._find_places)
        self._value = lru_cache(8192)(self._read_value)
        self._mark = lru_cache(8192)(self._read_mark)

    def read(self, sheet: Sheet, footnotes: Sequence[list[str]], growing: bool) -> Mistake | None:
        """Returns why the sheet holds no table, if it holds none."""
        self._sheet, records = sheet, Records(sheet, self._surveyor, footnotes)
        open_line, sized = sheet.open_line if growing else None, False
        try:
            for self._number, cells, layout in records:
                if isinstance(layout, Misread):
                    self._report(layout)
                    continue
                if not sized:
                    ours = sum(
                        not each.place or bool(self._surveyor.sites(each.place)) for each in layout.series
                    )
                    check_count(ours * (sheet.height - self._number), MAX_READINGS, _READINGS, self._name)
                    self._headings.update(layout.headings)
                    sized = True
                try:
                    self._take(cells, layout, self._number == open_line)
                except Misread as misread:
                    self._report(misread)
        except NoTable as refusal:
            self._number = refusal.number or 0
            mistake = self._mistake(refusal.cause)
            if refusal.number is not None:  # A sheet with no headings at all is a cover or a chart.
                self._mistakes.append(mistake)
            return mistake
        if records.footnotes:
            self.footnotes[sheet.title] = records.footnotes
        return None

    def contents(self, measured_down: Collection[str]) -> Contents:
        readings, mistakes, self._number = self._readings, self._mistakes, 0
        if self._unlisted:
            mistakes.append(Mistake(_MORE_MISTAKES.format(self._unlisted), file=self._name))
        if self._forecasts and not readings:
            mistakes.append(self._mistake(complaints.ONLY_FORECASTS()))
        rejected: set[int] = set()
        for indexes, complaint in self._namesakes.rejected():
            rejected.update(indexes)
            mistakes += [self._mistake(complaint)] if complaint else []
        if rejected:
            readings = [reading for index, reading in enumerate(readings) if index not in rejected]
        readings, down = with_overflow_as_height(
            readings, self._pack, measured_down, self._columns.from_levee_top
        )
        return Contents(
            tuple(readings),
            tuple(mistakes),
            tuple(mistake for mistake, _ in self._strangers.values()),
            {name: since for name, (_, since) in self._strangers.items()},
            frozenset(self._headings),
            down,
            self._received,
            self._years,
        )

    def _take(self, cells: list[str], layout: Layout, unfinished: bool) -> None:
        roles = layout.roles
        if unfinished and _may_lack_a_mark(cells, layout):
            raise complaints.CUT_OFF(quoted(cells[-1]))
        if len(cells) != len(layout.headings):
            cells = _fitted(cells, layout)
        marks, zone = _NO_MARKS, layout.zone
        if layout.qualifiers:
            marks = self._marks(cells, layout)
            zone = next((mark.zone for mark in marks.get(None, ()) if mark.zone), zone)
        time = self._row_time(cells, layout, zone)
        said = (
            _station(cells, layout)
            if "code" in roles or "river" in roles or layout.whereabouts
            else NO_STATION
        )
        for series in layout.series:
            try:
                signal = series.signal or self._signal(cells[roles["signal"]])
                name = cells[roles["place"]] if "place" in roles else series.place or ""
                places, station = self._places(signal.name, name, said)
                if not places:
                    self._note_stranger(signal.site, name, said.code, time)
                    continue
                if unfinished and series.column == len(cells) - 1:
                    _check_whole(cells[-1], signal)
                own = (*marks.get(None, ()), *marks.get(series.column, ())) if marks else ()
                if (layout.forecasts or (own and any(mark.forecast for mark in own))) and not signal.forecast:
                    self._forecasts += 1
                    continue
                value = self._marked_value(cells[series.column], signal, series, layout, own)
                for place in places:
                    if station != NO_STATION:
                        self._namesakes.add(signal.site, place, station, len(self._readings))
                    reading = Reading(time, signal.name, place, value, self._source)
                    self._readings.append(
                        self._in_full(reading, cells, layout, zone) if layout.full else reading
                    )
            except Misread as misread:
                self._report(misread, series.place if len(layout.series) > 1 else None)
        if len(self._readings) > MAX_READINGS:
            check_count(len(self._readings), MAX_READINGS, _READINGS, self._name)

    def _marks(self, cells: list[str], layout: Layout) -> _Marks:
        marks: dict[int | None, list[Mark]] = {}
        for qualifier in layout.qualifiers:
            if mark := self._mark(qualifier, cells[qualifier.column], layout.triangle):
                for column in qualifier.of or (None,):
                    marks.setdefault(column, []).append(mark)
        return marks

    def _row_time(self, cells: list[str], layout: Layout, zone: timezone) -> datetime:
        when = cells[layout.time]
        if "date" in layout.roles and not re.search(r"[/年]|\d-\d\d?-", tidy(when)):
            when = f"{cells[layout.roles['date']].removesuffix(' 00:00:00')} {when}"
        time = self._time(when, zone)
        if time.year not in self._years:
            if time.year >= 2100:
                raise complaints.FAR_FUTURE(quoted(when))
            self._years[time.year] = self._sheet.where(self._number)
        return time

    def _marked_value(
        self, cell: str, signal: Signal, series: Series, layout: Layout, marks: Sequence[Mark]
    ) -> Value:
        fillers = layout.legend.fillers
        if fillers and signal.measured and self._value(cell, signal.name, "", layout.triangle) in fillers:
            return None
        if not marks:
            return self._value(cell, signal.name, series.unit or layout.unit_of(signal), layout.triangle)
        if any(mark.unknown for mark in marks):
            return None
        if unclear := next((mark.unclear for mark in marks if mark.unclear), None):
            raise Misread(unclear.problem, unclear.mend)
        unit = self._columns.unit or _marked_unit(marks, signal, series, layout)
        value = self._value(cell, signal.name, unit, layout.triangle)
        if isinstance(value, Decimal) and any(mark.negative for mark in marks):
            if value and signal.unit != "m":
                raise complaints.UNCLEAR_SIGN(quoted("-"))
            return -abs(value)
        return value

    def _in_full(self, bare: Reading, cells: list[str], layout: Layout, zone: timezone) -> Reading:
        def text(role: str) -> str:
            return one_line(cells[layout.roles[role]]).removeprefix(AS_TEXT) if role in layout.roles else ""

        def time(role: str) -> datetime | None:
            return self._time(cell, zone) if (cell := text(role).strip()) else None

        if received := time("received"):
            self._received[bare.time, bare.signal, bare.place] = received
            self._years.setdefault(received.year, self._sheet.where(self._number))
        source, times = text("source").strip() or bare.source, (time("at"), time("until"), time("issued"))
        return Reading(bare.time, bare.signal, bare.place, bare.value, source, *times, text("note"))

    def _read_value(self, cell: str, signal: str, unit: str, triangle: Triangle) -> Value:
        return read_value(cell, self._pack.signals[signal], unit, triangle)

    def _read_mark(self, qualifier: Qualifier, cell: str, triangle: Triangle) -> Mark | None:
        return read_mark(qualifier, cell, self._good, triangle)

    def _find_places(self, signal_name: str, name: str, said: Station) -> tuple[tuple[str, ...], Station]:
        signal = self._pack.signals[signal_name]
        places, station = find_places(self._pack, signal, name, said)
        if self._columns.from_levee_top and signal.site is Site.GAUGE:
            for place in places:
                if self._pack.gauge(place).levee_top is None:
                    raise complaints.NO_LEVEE_TOP(place)
        return places, station

    def _note_stranger(self, site: Site, name: str, code: str, time: datetime) -> None:
        called = f"{name.strip()} {code.strip()}".strip()
        if called not in self._strangers and len(self._strangers) < _MAX_STRANGERS:
            suggest = site is not Site.AREA and len(self._strangers) < MAX_MISTAKES
            misread = no_such_place(self._pack, site, called, suggest=suggest)
            mend = misread.mend if suggest or site is Site.AREA else ""
            self._strangers[called] = self._mistake(Misread(misread.problem, mend)), time

    def _report(self, misread: Misread, column: str | None = None) -> None:
        if len(self._mistakes) >= MAX_MISTAKES:
            self._unlisted += 1
            return
        if column:
            misread = Misread(Bilingual("{}: {}").format(tidy(column[:40]), misread.problem), misread.mend)
        self._mistakes.append(self._mistake(misread))

    def _mistake(self, misread: Misread) -> Mistake:
        where = self._sheet.where(self._number) if self._number else ""
        return Mistake(misread.problem, misread.mend, self._name, where)


def _station(cells: list[str], layout: Layout) -> Station:
    code, river = (cells[layout.roles[role]] if role in layout.roles else "" for role in ("code", "river"))
    return Station(code, river, tuple(cells[at] for at in layout.whereabouts))


def _marked_unit(marks: Sequence[Mark], signal: Signal, series: Series, layout: Layout) -> str:
    """One column of units beside both stages and rain speaks only of those that it can fit."""
    units = {mark.unit for mark in marks if mark.unit}
    if series.signal and layout.has_rain and signal.unit == "m" and not any(q.of for q in layout.qualifiers):
        units = {unit for unit in units if not unit.startswith("mm")}
    elif signal.unit != "m" and len(layout.series) > 1:
        units -= {"m", "cm"}
    if not units or signal.unit not in ("m", "mm"):
        return series.unit or layout.unit_of(signal)
    name = Bilingual(signal.name, signal.label)
    allowed = POWERS if signal.unit == "m" else ("mm", *_RAIN_UNITS.get(signal.name, ()))
    if wrong := units.difference(allowed):
        raise complaints.WRONG_UNIT(name, quoted(min(wrong)), signal.unit)
    if signal.unit == "m" and len(rivals := (units | {series.unit}) - {""}) > 1:
        raise complaints.UNCLEAR_UNIT(name, complaints.together(sorted(rivals)))
    return units.pop()


def _fitted(cells: list[str], layout: Layout) -> list[str]:
    """A row with a cell too many or too few may have every later one in the wrong column."""
    width = len(layout.headings)
    if len(cells) < layout.needed or any(cell.strip() for cell in cells[width:]):
        raise complaints.WRONG_WIDTH(len(cells), width)
    return (cells + [""] * width)[:width]


def _may_lack_a_mark(cells: list[str], layout: Layout) -> bool:
    """In a row that is still being written, the flag or the unit may be yet to come."""
    ordinary = (Kind.OTHER_TEXT, Kind.OTHER_VALUES, Kind.STATUS)
    last = len(cells) - 1
    for qualifier in layout.qualifiers:
        if qualifier.kind not in ordinary and qualifier.column >= last:
            # A unit of m may be half of mm. Any other cell that is cut short is found bad or unclear.
            return qualifier.column > last or tidy(cells[last]) in ("", "m")
    return False


def _check_whole(cell: str, signal: Signal) -> None:
    """12.53 cut short is 1, 12 or 12.5. Only a number that reaches the centimetre is surely whole."""
    if not cell.strip() or (not signal.scale and re.fullmatch(r'"?[-+]?\d*\.?\d?', tidy(cell))):
        raise complaints.CUT_OFF(quoted(cell))
