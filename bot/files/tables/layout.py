"""Which column holds what, from a row of headings and the titles above it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, timezone
from functools import cached_property
from pathlib import PurePath

from bot.domain.errors import did_you_mean
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Signal, Site
from bot.domain.times import JST
from bot.files.tables.cells import Misread, tidy
from bot.files.tables.columns import Columns
from bot.files.tables.headings import (
    ASIDES,
    ROLES,
    SET_SIGNAL,
    bare,
    hinted_signal,
    key,
    signal_words,
    unit_in,
)

NEUTRAL = ["time", "signal", "place", "value"]
_MEASURED = (Site.GAUGE, Site.RAIN, Site.TIDE)
_NEUTRAL_ONLY = ("at", "until", "issued", "received", "source", "note")


@dataclass(frozen=True, slots=True)
class Series:
    """A column of values."""

    column: int
    signal: Signal | None
    """None: each row names its own."""
    place: str | None = None
    """None: each row names its own."""
    unit: str = ""


@dataclass(frozen=True)
class Layout:
    headings: list[str]
    roles: Mapping[str, int]
    """The column of each of ROLES that is there. `time` always is."""
    series: tuple[Series, ...]
    zone: timezone

    @cached_property
    def time(self) -> int:
        return self.roles["time"]

    @cached_property
    def full(self) -> bool:
        """Has more of a reading than the four columns of the neutral form."""
        return any(role in self.roles for role in _NEUTRAL_ONLY)

    @cached_property
    def needed(self) -> int:
        """How many cells a row must have."""
        columns = [column for role, column in self.roles.items() if role not in _NEUTRAL_ONLY]
        return max(*columns, *(series.column for series in self.series), 0) + 1


class Surveyor:
    """Reads headings in the light of one pack and one mapping."""

    def __init__(self, name: str, pack: Pack, columns: Columns) -> None:
        self._stem = PurePath(name).stem
        self._pack, self._columns = pack, columns
        self._signals = signal_words(pack)

    def signal(self, word: str) -> Signal:
        if signal := self._signals.get(key(word)):
            return signal
        raise Misread(f"no signal is called {word[:40]!r}", did_you_mean(word[:40], self._pack.signals))

    def is_headings(self, cells: Sequence[str]) -> bool:
        """A title such as `観測日時,2026/07/01 03:10` names a time too, but gives one as well."""
        named = [key(cell) for cell in cells if cell.strip()]
        if len(named) < 2 or any(re.match(r"\d{4}[-/年]\d|令和\d", tidy(cell)) for cell in cells):
            return False
        if self._columns.time:
            return key(self._columns.time) in named
        if not cells[0].strip() and all(self._sites(word) for word in named):
            return True
        return any(word in ROLES["time"] or word in ROLES["date"] for word in named)

    def is_neutral_row(self, cells: Sequence[str]) -> bool:
        """The neutral form needs no headings."""
        neutral = len(cells) == len(NEUTRAL) and cells[1].strip() in self._pack.signals
        return neutral and self._columns == Columns()

    def layout(
        self, headings: list[str], titles: Sequence[Sequence[str]], body: Sequence[list[str]]
    ) -> Layout:
        """`body` is a sample of the rows below. Raises Misread where it would have to guess."""
        roles = self._roles(headings)
        said = [cell for title in titles for cell in title if cell.strip()]
        by_row = "place" in roles or "code" in roles
        series = self._named_series(headings, roles)
        if not series and (by_row or "signal" in roles or self._columns.fixed_place):
            raise Misread("no column of values", "Head it value or 水位, or set columns.value.")
        if not (series := series or self._series_by_place(headings, roles)):
            raise Misread("no column of values", "Add one headed with the gauge's name.")
        if "signal" not in roles and any(each.signal is None for each in series):
            column = roles.get("place", roles.get("code", len(headings)))
            places = [s.place or "" for s in series] + [row[column] for row in body if column < len(row)]
            signal = self._common_signal(said, places)
            series = [replace(each, signal=each.signal or signal) for each in series]
        if not by_row and any(each.place is None for each in series):
            place = self._columns.fixed_place or self._titled_place(titles, series)
            series = [replace(each, place=each.place or place) for each in series]
        units = [unit for text in said if (unit := unit_in(text))]
        common = units[0] if len(set(units)) == 1 else ""
        series = [
            replace(s, unit=self._columns.unit or unit_in(headings[s.column]) or common) for s in series
        ]
        return Layout(
            headings, roles, tuple(series), UTC if "utc" in headings[roles["time"]].lower() else JST
        )

    def with_units(self, layout: Layout, cells: list[str]) -> Layout:
        """For a row of units under the headings."""
        units = {at: unit_in(f"_{tidy(cell).strip('()[]')}") for at, cell in enumerate(cells)}
        series = (replace(s, unit=self._columns.unit or units.get(s.column) or s.unit) for s in layout.series)
        return replace(layout, series=tuple(series))

    def _roles(self, headings: list[str]) -> dict[str, int]:
        roles: dict[str, int] = {}
        mapped = self._columns.model_dump(
            include={"time", "date", "place", "value", "flag"}, exclude_none=True
        )
        for role, words in ROLES.items():
            if role in mapped:
                found = [at for at, heading in enumerate(headings) if tidy(heading) == tidy(mapped[role])]
                found = found or [
                    at for at, heading in enumerate(headings) if key(heading) == key(mapped[role])
                ]
                if not found:
                    problem = f"columns.{role} is {mapped[role]!r}, but no column is headed so"
                    raise Misread(problem, did_you_mean(mapped[role], headings))
            else:
                words -= {key(heading) for heading in mapped.values()}
                found = [at for at, heading in enumerate(headings) if key(heading) in words]
            if len(found) > 1:
                rivals = " and ".join(headings[at].strip() for at in found[:3])
                mend = (
                    f"Remove one, or set columns.{role}." if role in Columns.model_fields else "Remove one."
                )
                raise Misread(f"{rivals} could each be the {role}", mend)
            if found:
                roles[role] = found[0]
        if "time" not in roles:
            roles["time"] = roles.pop("date", 0)
        unused = ["code"] if self._columns.place else []
        unused += ["place", "code"] if self._columns.fixed_place else []
        unused += ["signal"] if self._columns.signal else []
        unused += _NEUTRAL_ONLY if "signal" not in roles else ()
        return {role: column for role, column in roles.items() if role not in unused}

    def _named_series(self, headings: list[str], roles: Mapping[str, int]) -> list[Series]:
        """One column headed `value`, or one for each signal."""
        if "value" in roles:
            implied = None if "signal" in roles else self._signals.get(key(headings[roles["value"]]))
            return [Series(roles["value"], self._mapped_signal() or implied)]
        free = [(at, key(heading)) for at, heading in enumerate(headings) if at not in roles.values()]
        series = [Series(at, self._signals[word]) for at, word in free if word in self._signals]
        if len(series) == 1:
            return [
                Series(
                    series[0].column, None if "signal" in roles else self._mapped_signal() or series[0].signal
                )
            ]
        if len({each.signal.name for each in series if each.signal}) < len(series):
            raise Misread(
                "several columns hold the same signal", "Head each with its place, or set columns.value."
            )
        return series

    def _series_by_place(self, headings: list[str], roles: Mapping[str, int]) -> list[Series]:
        """A column for each place, headed 甲, or 甲 水位."""
        series = []
        for at, heading in enumerate(headings):
            if at not in roles.values() and (name := bare(heading)) and name not in ASIDES:
                parts = re.fullmatch(r"(.+?)[_(:]?(水位|潮位|10分雨量|(?:60分|1?時間)雨量)\)?", name)
                if parts and not self._sites(heading):
                    series.append(Series(at, self._signals[parts[2]], parts[1]))
                else:
                    series.append(Series(at, None, name if unit_in(heading) else heading.strip()))
        known = [
            (each.signal and each.signal.name, place)
            for each in series
            for place in {p for site in _MEASURED for p in self._pack.places_called(site, each.place or "")}
        ]
        if twice := [place for signal, place in known if known.count((signal, place)) > 1]:
            raise Misread(f"two columns are headed {twice[0]}", "Remove or rename the one that is not yours.")
        return series

    def _mapped_signal(self) -> Signal | None:
        return self.signal(self._columns.signal) if self._columns.signal else None

    def _common_signal(self, titles: list[str], places: list[str]) -> Signal:
        """Stages, unless something speaks against it."""
        if named := self._columns.signal or hinted_signal(titles) or hinted_signal([self._stem]):
            return self.signal(named)
        sites = [found for place in set(places) if (found := self._sites(place))]
        if sites and ({Site.GAUGE} not in sites or any(Site.GAUGE not in found for found in sites)):
            raise Misread("nothing says whether the values are stages, rain or tides", SET_SIGNAL)
        return self._pack.signals["stage"]

    def _sites(self, name: str) -> set[Site]:
        return {site for site in _MEASURED if self._pack.places_called(site, name)}

    def _titled_place(self, titles: Sequence[Sequence[str]], series: list[Series]) -> str:
        """Given as `観測局,甲` or `観測局：甲`; failing that, a title or the file's name that is a place."""
        if all(each.signal and each.signal.site is Site.AREA for each in series):
            return ""
        rows = [
            [part for cell in title for part in tidy(cell).split(":") if part.strip()] for title in titles
        ]
        labelled = [row[1:] for row in rows if len(row) > 1 and key(row[0]) in ROLES["place"]]
        words = [
            word
            for text in (*(p for row in rows for p in row), self._stem)
            for word in re.split("[ _]", text)
        ]
        known = {word for word in words if self._sites(word)}
        names = {row[0].strip() for row in labelled} or known
        if len(names) != 1:
            problem = f"the titles name {' and '.join(sorted(names))}" if names else "nothing names the place"
            raise Misread(problem, "Add a place column, or set columns.fixed_place.")
        return names.pop()
