"""Rows of data into readings. A bad row is reported and costs no other."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from bot.domain.errors import BadInput, Mistake, did_you_mean
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Signal, Site, Value
from bot.files.tables.cells import AS_TEXT, Misread, quoted, read_time, read_value, tidy
from bot.files.tables.columns import Columns
from bot.files.tables.layout import Layout, Surveyor
from bot.files.tables.records import NoTable, records
from bot.files.tables.rows import Sheet, sheets
from bot.files.text import DAMAGED

MAX_READINGS = 5_000_000
MAX_MISTAKES = 100
MOST_OVER_TOP = 5  # Metres. Anything more is a height above sea level.
_UNMAPPED = Columns()


@dataclass(frozen=True, slots=True)
class Contents:
    readings: tuple[Reading, ...]
    """In the file's order, under the pack's names. `Pack.admit` is still to be applied."""
    mistakes: tuple[Mistake, ...]
    strangers: tuple[Mistake, ...]
    """One for each place that the pack does not know, where it first appears."""
    measured_down: frozenset[str]
    """The gauges seen to measure from the levee top."""
    received: Mapping[tuple[datetime, str, str], datetime]
    """When a reading reached the desk, by its time, signal and place, where the file says."""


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
    reader = _Reader(name, pack, columns, source)
    found = sheets(data, name, columns.records)
    failures = [failure for sheet in found if (failure := reader.read(sheet, growing))]
    if found and len(failures) == len(found):
        raise BadInput(*failures)
    return reader.contents(measured_down)


class _Reader:
    def __init__(self, name: str, pack: Pack, columns: Columns, source: str) -> None:
        self._name, self._pack, self._columns, self._source = name, pack, columns, source
        self._surveyor = Surveyor(name, pack, columns)
        self._good = {tidy(flag).lower() for flag in columns.good}
        self._readings: list[Reading] = []
        self._mistakes: list[Mistake] = []
        self._received: dict[tuple[datetime, str, str], datetime] = {}
        self._unlisted = 0
        self._strangers: dict[str, Mistake] = {}
        self._codes_named: defaultdict[str, set[str]] = defaultdict(set)
        self._counted_as, self._number = "", 0
        # A long file spells the same few things over and over.
        self._time = lru_cache(4096)(read_time)
        self._signal = lru_cache(256)(self._surveyor.signal)
        self._places = lru_cache(8192)(self._find_places)
        self._value = lru_cache(8192)(self._read_value)

    def read(self, sheet: Sheet, growing: bool) -> Mistake | None:
        """Returns why the sheet holds no table, if it holds none."""
        self._counted_as = sheet.counted_as
        open_line = sheet.open_line if growing else None
        try:
            for number, cells, layout in records(sheet, self._surveyor):
                self._number = number
                try:
                    if isinstance(layout, Misread):
                        raise layout
                    self._take(cells, layout, number == open_line)
                except Misread as misread:
                    self._report(misread.problem, misread.mend)
        except NoTable as refusal:
            self._number = refusal.number or 0
            mistake = self._mistake(refusal.cause.problem, refusal.cause.mend)
            if refusal.number is not None:  # A sheet with no headings at all is a cover or a chart.
                self._mistakes.append(mistake)
            return mistake
        return None

    def contents(self, measured_down: Collection[str]) -> Contents:
        readings, mistakes = self._readings, self._mistakes
        if self._unlisted:
            mistakes.append(Mistake(f"and {self._unlisted:,} more mistakes", file=self._name))
        for place, codes in self._codes_named.items():
            if len(codes) > 1:
                problem = f"the stations {' and '.join(sorted(codes)[:5])} are all called {place}"
                mistakes.append(Mistake(problem, "Put yours in the gauge's codes, in the pack.", self._name))
                readings = [r for r in readings if (r.signal, r.place) != ("stage", place)]
        readings, down = _over_the_top(readings, self._pack, measured_down, self._columns.from_levee_top)
        return Contents(
            tuple(readings), tuple(mistakes), tuple(self._strangers.values()), down, self._received
        )

    def _take(self, cells: list[str], layout: Layout, unfinished: bool) -> None:
        roles = layout.roles
        if len(cells) != len(layout.headings):
            cells = _fitted(cells, layout)
        when = cells[layout.time]
        if "date" in roles and not re.search(r"[/年]|\d-\d\d?-", tidy(when)):
            when = f"{cells[roles['date']].removesuffix(' 00:00:00')} {when}"
        time = self._time(when, layout.zone)
        if time.year >= 2100:
            raise Misread(f"{quoted(when)} is far in the future", "Correct the year.")
        flagged = "flag" in roles and tidy(cells[roles["flag"]]).lower() not in self._good
        code = cells[roles["code"]] if "code" in roles else ""
        for series in layout.series:
            try:
                signal = series.signal or self._signal(cells[roles["signal"]])
                name = cells[roles["place"]] if "place" in roles else series.place or ""
                for place in self._places(signal.name, name, code):
                    if unfinished and series.column == len(cells) - 1:
                        _check_whole(cells[-1], signal)
                    value = None if flagged else self._value(cells[series.column], signal.name, series.unit)
                    reading = Reading(time, signal.name, place, value, self._source)
                    self._readings.append(self._in_full(reading, cells, layout) if layout.full else reading)
            except Misread as misread:
                column = f"{series.place}: " if len(layout.series) > 1 and series.place else ""
                self._report(column + misread.problem, misread.mend)
        if len(self._readings) > MAX_READINGS:
            raise BadInput(Mistake(f"over the limit of {MAX_READINGS:,} readings", "Split it.", self._name))

    def _in_full(self, bare: Reading, cells: list[str], layout: Layout) -> Reading:
        def text(role: str) -> str:
            return cells[layout.roles[role]].removeprefix(AS_TEXT) if role in layout.roles else ""

        def time(role: str) -> datetime | None:
            return self._time(cell, layout.zone) if (cell := text(role).strip()) else None

        if received := time("received"):
            self._received[bare.time, bare.signal, bare.place] = received
        source, times = text("source").strip() or bare.source, (time("at"), time("until"), time("issued"))
        return Reading(bare.time, bare.signal, bare.place, bare.value, source, *times, text("note"))

    def _read_value(self, cell: str, signal: str, unit: str) -> Value:
        return read_value(cell, self._pack.signals[signal], unit)

    def _find_places(self, signal: str, name: str, code: str) -> tuple[str, ...]:
        site, name, code = self._pack.signals[signal].site, name.strip().removeprefix(AS_TEXT), tidy(code)
        if DAMAGED in name + code:
            raise Misread(f"the place {quoted(name or code)} has a damaged character", "Save it as UTF-8.")
        if code and (places := self._called(site, code)):
            return places
        places = self._called(site, name) if name or not code else ()
        if code and site is Site.GAUGE:
            # Bridges share names across a prefecture, so a code that disagrees overrules the name.
            gauges = map(self._pack.gauge, places)
            places = tuple(g.name for g in gauges if len(code) not in map(len, g.codes))
            for place in places:
                self._codes_named[place].add(code)
        if not (places or name or code):
            raise Misread("the place is blank", f"Name the {site.value} that {signal} is for.")
        if not places and (name or code) not in self._strangers:
            self._strangers[name or code] = self._stranger(site, name, code)
        if self._columns.from_levee_top and site is Site.GAUGE:
            for place in places:
                if self._pack.gauge(place).levee_top is None:
                    raise Misread(f"{place} has no levee top to measure from", "Set levee_top in the pack.")
        # Where two reaches share the name, `Pack.admit` decides which of them it is about.
        return (name,) if name in places else places

    def _called(self, site: Site, name: str) -> tuple[str, ...]:
        """A spreadsheet drops the zeros that a code begins with."""
        spellings = (name, f"0{name}", f"00{name}") if name.isdigit() else (name,)
        return next((places for each in spellings if (places := self._pack.places_called(site, each))), ())

    def _stranger(self, site: Site, name: str, code: str) -> Mistake:
        mend = ""
        if site is Site.AREA:
            mend = "Leave the place blank for the whole municipality."
        elif len(self._strangers) < MAX_MISTAKES:
            mend = did_you_mean(name[:40], (place.name for place in self._pack.sites(site)))
        kind = {Site.MAP: "district or river", Site.RAIN: "rain station", Site.TIDE: "tide station"}
        called = quoted(f"{name} {code}")
        return self._mistake(f"{self._pack.name} has no {kind.get(site, site.value)} {called}", mend)

    def _report(self, problem: str, mend: str) -> None:
        if len(self._mistakes) < MAX_MISTAKES:
            self._mistakes.append(self._mistake(problem, mend))
        else:
            self._unlisted += 1

    def _mistake(self, problem: str, mend: str) -> Mistake:
        return Mistake(
            problem, mend, self._name, f"{self._counted_as} {self._number}" if self._number else ""
        )


def _fitted(cells: list[str], layout: Layout) -> list[str]:
    """A row with a cell too many or too few may have every later one in the wrong column."""
    width = len(layout.headings)
    if len(cells) < layout.needed or any(cell.strip() for cell in cells[width:]):
        mend = "Give each heading one cell, and write numbers with no comma."
        raise Misread(f"{len(cells)} cells under {width} headings", mend)
    return (cells + [""] * width)[:width]


def _check_whole(cell: str, signal: Signal) -> None:
    """12.53 cut short is 1, 12 or 12.5. Only a number that reaches the centimetre is surely whole."""
    if not cell.strip() or (not signal.scale and re.fullmatch(r'"?[-+]?\d*\.?\d?', tidy(cell))):
        raise Misread(f"the last value, {quoted(cell)}, may be cut off", "End the file with a line break.")


def _over_the_top(
    readings: list[Reading], pack: Pack, known: Collection[str], all_down: bool
) -> tuple[list[Reading], frozenset[str]]:
    """`Pack.admit` converts depths below the levee top, but would take water over it for a low stage."""
    tops = {gauge.name: gauge.levee_top for gauge in pack.gauges if gauge.levee_top is not None}
    if not tops:
        return readings, frozenset()
    stages = [
        (index, reading.place, reading.value)
        for index, reading in enumerate(readings)
        if reading.place in tops
        and isinstance(reading.value, Decimal)
        and pack.signals[reading.signal].site is Site.GAUGE
    ]
    down = frozenset(known).union(place for _, place, value in stages if all_down or value < 0)
    for index, place, value in stages:
        if place in down and value > 0 and (all_down or value < MOST_OVER_TOP):
            readings[index] = replace(readings[index], value=tops[place] + value)
    return readings, down
