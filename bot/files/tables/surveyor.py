"""Works out a table's layout from its headings, its titles and a sample of its rows."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from bot.domain.errors import did_you_mean
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Signal, Site
from bot.domain.times import JST
from bot.files.tables import complaints
from bot.files.tables.cells import Triangle, tidy
from bot.files.tables.columns import Columns
from bot.files.tables.complaints import quoted, together
from bot.files.tables.headings import (
    ASIDES,
    FORECAST,
    IDS,
    NEUTRAL_ONLY,
    QUANTITY,
    RAIN,
    RIVERS,
    ROLES,
    STATION_IDS,
    WHEREABOUTS,
    bare,
    hinted_signal,
    key,
    signal_words,
    unit_in,
)
from bot.files.tables.layout import NEUTRAL, Layout, Series
from bot.files.tables.legend import Legend, read_legend
from bot.files.tables.places import STATION_SITES, places_called
from bot.files.tables.qualifiers import (
    Kind,
    Qualifier,
    find_qualifiers,
    is_qualifier,
    says_forecast,
    says_measured,
)

Rows = Sequence[Sequence[str]]
_SIGNAL_WORD = "(?P<signal>水位|潮位|10分間?雨量|(?:60分間?|1?時間)雨量)"
_PLACE_AND_SIGNAL = (
    re.compile(rf"(?P<place>.+?)[_(:]?{_SIGNAL_WORD}\)?"),
    re.compile(rf"{_SIGNAL_WORD}[_(:]?(?P<place>.+?)\)?"),
)
_SHORTEST_CODE = 5
"""A shorter id that equals a gauge's code may be only the number of its row."""


class Surveyor:
    """Reads headings in the light of one pack and one mapping."""

    def __init__(self, name: str, pack: Pack, columns: Columns) -> None:
        self._stem = PurePath(name).stem
        self._pack, self._columns = pack, columns
        self._signals = signal_words(pack)

    def signal(self, word: str) -> Signal:
        if signal := self._signals.get(key(word)):
            return signal
        raise complaints.NO_SUCH_SIGNAL(quoted(word), mend=did_you_mean(word[:40], self._pack.signals))

    def sites(self, name: str) -> set[Site]:
        """The kinds of station that the pack has by that name."""
        return {site for site in STATION_SITES if places_called(self._pack, site, name[:200])}

    def is_headings(self, cells: Sequence[str]) -> bool:
        """A title such as `観測日時,2026/07/01 03:10` names a time too, but gives one as well."""
        named = [key(cell) for cell in cells if cell.strip()]
        if len(named) < 2 or any(re.match(r"\d{4}[-/年]\d|令和\d", tidy(cell)) for cell in cells):
            return False
        if self._columns.time:
            return key(self._columns.time) in named
        if not cells[0].strip() and all(self.sites(word) for word in named):
            return True
        return any(word in ROLES["time"] or word in ROLES["date"] for word in named)

    def is_neutral_row(self, cells: Sequence[str]) -> bool:
        """The neutral form needs no headings."""
        neutral = len(cells) == len(NEUTRAL) and cells[1].strip() in self._pack.signals
        return neutral and self._columns == Columns()

    def layout(self, headings: list[str], titles: Rows, legend: Legend, sample: Rows) -> Layout:
        """`sample` is of the rows below. Raises Misread where it would have to guess."""
        body = [row for row in sample if len(row) >= len(headings) and any(re.search(r"\d", c) for c in row)]
        roles = self._roles(headings, body)
        series = self._series(headings, roles, titles, body)
        clock = [headings[roles[role]] for role in ("date", "time") if role in roles]
        signal_cells = [row[roles["signal"]] for row in body] if "signal" in roles else []
        # Where a falling level is marked ▼, a ▲ is hardly a minus.
        falling = any(row[each.column].strip().startswith(("▼", "▽")) for row in body for each in series[:50])
        layout = Layout(
            headings,
            roles,
            tuple(replace(s, unit=self._columns.unit or unit_in(headings[s.column])) for s in series),
            tuple(self._qualifiers(headings, roles, series, body)),
            tuple(at for at, heading in enumerate(headings) if WHEREABOUTS.fullmatch(key(heading))),
            legend,
            read_legend([clock]).zone() or legend.zone() or JST,
            legend.triangle or (Triangle.UNCLEAR if falling else Triangle.MINUS),
            any(RAIN.search(text.lower()) for text in (*headings, *signal_cells)),
        )
        self._check_legend(layout, body)
        return layout

    def _check_legend(self, layout: Layout, body: Rows) -> None:
        legend = layout.legend
        signals = [each.signal for each in layout.series if each.signal]
        if legend.datum and not self._columns.signal and any(each.site is Site.TIDE for each in signals):
            raise complaints.OTHER_DATUM(quoted(legend.datum))
        if legend.forecast and not self._columns.signal and any(each.measured for each in signals):
            cells = (row[qualifier.column] for row in body for qualifier in layout.qualifiers)
            marked = any(says_forecast(cell) or says_measured(cell) for cell in cells)
            if not (marked or any(FORECAST.search(key(heading)) for heading in layout.headings)):
                raise complaints.MAY_BE_FORECASTS(quoted(legend.forecast))
        if all(qualifier.kind is not Kind.UNIT for qualifier in layout.qualifiers):
            for series in layout.series:
                if series.signal and not series.unit:
                    layout.unit_of(series.signal)  # Refuses once here, not at every row.

    def _roles(self, headings: list[str], body: Rows) -> dict[str, int]:
        roles = self._headed_roles(headings)
        if "time" not in roles:
            roles["time"] = roles.pop("date", 0)
        if "signal" in roles:
            words = {row[roles["signal"]] for row in body}
            if words and all(says_forecast(word) or says_measured(word) for word in words):
                del roles["signal"]  # 種別 holds 実況 or 予測.
        spare = [(at, key(heading)) for at, heading in enumerate(headings) if at not in roles.values()]
        for at, word in spare:
            if word in RIVERS:
                roles.setdefault("river", at)
            elif word in IDS and (word in STATION_IDS or self._holds_codes(at, body, "place" in roles)):
                roles.setdefault("code", at)
            elif self._names_the_signal(at, headings, roles, body):
                roles.setdefault("signal", at)
        unused = ["code"] if self._columns.place else []
        unused += ["place", "code"] if self._columns.fixed_place else []
        unused += ["signal"] if self._columns.signal else []
        unused += NEUTRAL_ONLY if "signal" not in roles else ()
        return {role: column for role, column in roles.items() if role not in unused}

    def _headed_roles(self, headings: list[str]) -> dict[str, int]:
        roles: dict[str, int] = {}
        mapped = self._columns.model_dump(
            include={"time", "date", "place", "value", "flag"}, exclude_none=True
        )
        keys, taken = list(map(key, headings)), set(map(key, mapped.values()))
        for role in (*ROLES, "flag"):
            if role in mapped:
                found = [at for at, heading in enumerate(headings) if tidy(heading) == tidy(mapped[role])]
                found = found or [at for at, word in enumerate(keys) if word == key(mapped[role])]
                if not found:
                    mend = did_you_mean(mapped[role], (tidy(heading[:40]) for heading in headings))
                    raise complaints.NO_SUCH_HEADING(role, quoted(mapped[role]), mend=mend)
            else:
                found = [
                    at for at, word in enumerate(keys) if word in ROLES.get(role, ()) and word not in taken
                ]
            if len(found) > 1:
                rivals = together([tidy(headings[at]) for at in found[:3]])
                can_map = role in Columns.model_fields
                raise (complaints.RIVAL_HEADINGS_TO_MAP if can_map else complaints.RIVAL_HEADINGS)(
                    rivals, role
                )
            if found:
                roles[role] = found[0]
        return roles

    def _holds_codes(self, column: int, body: Rows, beside_names: bool) -> bool:
        ids = {row[column].strip() for row in body}
        row_numbers = all(each.isdigit() and len(each) < _SHORTEST_CODE for each in ids)
        return any(map(self.sites, ids)) and not (row_numbers and (beside_names or len(ids) == len(body) > 1))

    def _names_the_signal(
        self, column: int, headings: list[str], roles: Mapping[str, int], body: Rows
    ) -> bool:
        """Whatever it is headed, a column that holds 水位 or 雨量 says what a bare 値 is."""
        if "value" not in roles or "signal" in roles or key(headings[roles["value"]]) in self._signals:
            return False
        words = {key(row[column]) for row in body} - {""}
        return bool(words) and all(word in self._signals or QUANTITY.fullmatch(word) for word in words)

    def _series(
        self, headings: list[str], roles: Mapping[str, int], titles: Rows, body: Rows
    ) -> list[Series]:
        by_row = "place" in roles or "code" in roles
        series = self._named_series(headings, roles)
        if not series and (by_row or "signal" in roles or self._columns.fixed_place):
            raise complaints.NO_VALUES()
        series = series or self._series_by_place(headings, roles)
        if "signal" not in roles and any(each.signal is None for each in series):
            column = roles.get("place", roles.get("code"))
            places = [s.place or "" for s in series] + [row[column] for row in body if column is not None]
            signal = self._common_signal([cell for title in titles for cell in title], places)
            series = [replace(each, signal=each.signal or signal) for each in series]
        if not by_row and any(each.place is None for each in series):
            place = self._columns.fixed_place or self._titled_place(titles, series)
            series = [replace(each, place=each.place or place) for each in series]
        return series

    def _named_series(self, headings: list[str], roles: Mapping[str, int]) -> list[Series]:
        """One column headed `value`, or one for each signal."""
        if "value" in roles:
            implied = None if "signal" in roles else self._signals.get(key(headings[roles["value"]]))
            return [Series(roles["value"], self._mapped_signal() or implied)]
        free = [(at, key(heading)) for at, heading in enumerate(headings) if at not in roles.values()]
        series = [Series(at, self._signals[word]) for at, word in free if word in self._signals]
        if len(series) == 1:
            signal = None if "signal" in roles else self._mapped_signal() or series[0].signal
            return [Series(series[0].column, signal)]
        if len({each.signal.name for each in series if each.signal}) < len(series):
            raise complaints.SIGNAL_TWICE()
        return series

    def _series_by_place(self, headings: list[str], roles: Mapping[str, int]) -> list[Series]:
        """A column for each place, headed 甲, 甲 水位 or 水位 甲."""
        series, unread = [], []
        for at, heading in enumerate(headings):
            if at in roles.values() or not (name := bare(heading)) or name in ASIDES:
                continue
            as_written = name if unit_in(heading) else heading.strip()
            parts = next(filter(None, (pattern.fullmatch(name) for pattern in _PLACE_AND_SIGNAL)), None)
            if self.sites(as_written) and not (
                parts and self.sites(parts["place"]) and not self.sites(heading)
            ):
                series.append(Series(at, None, as_written))
            elif is_qualifier(heading) or FORECAST.search(name):
                unread.append(name)
            elif parts:
                series.append(Series(at, self._signals[parts["signal"]], parts["place"]))
            elif QUANTITY.search(name) and not self._columns.signal:
                unread.append(name)
            else:
                series.append(Series(at, None, as_written))
        if not series:
            hinted_signal(unread)  # Refuses with a better cause, where it finds one.
            raise complaints.NO_GAUGE_COLUMN()
        known = Counter(
            (each.signal and each.signal.name, place)
            for each in series
            for place in {
                p for site in STATION_SITES for p in self._pack.places_called(site, each.place or "")
            }
        )
        if twice := [place for (_, place), count in known.items() if count > 1]:
            raise complaints.PLACE_TWICE(twice[0])
        return series

    def _qualifiers(
        self, headings: list[str], roles: Mapping[str, int], series: list[Series], body: Rows
    ) -> Iterator[Qualifier]:
        if "flag" in roles:
            yield Qualifier(roles["flag"], headings[roles["flag"]], Kind.FLAG)
        # A column that is taken for another town's gauge may be no gauge at all.
        ours = {each.column for each in series if each.place is None or self.sites(each.place)}
        ours |= {each.column for each in series if key(headings[each.column]) in self._signals}
        spare = [at for at in range(len(headings)) if at not in roles.values() and at not in ours]
        values = {each.column: self._words_for(each, headings[each.column]) for each in series}
        for found in find_qualifiers(headings, spare, values, body):
            # A mapping that names the flag or the unit leaves no room for another.
            overruled = found.kind in (Kind.FLAG, Kind.LIKELY_FLAG) and "flag" in roles
            if not (overruled or (found.kind is Kind.UNIT and self._columns.unit)):
                yield found

    def _words_for(self, series: Series, heading: str) -> set[str]:
        """By which another heading may refer to the column, as 水位フラグ and height.unit do."""
        words = {key(heading), *key(heading).rsplit(".", 1), key(series.place or "")}
        if series.signal:
            words |= {word for word, signal in self._signals.items() if signal is series.signal}
            words |= {"雨量", "降水量", "rain"} if series.signal.site is Site.RAIN else set()
        return words

    def _mapped_signal(self) -> Signal | None:
        return self.signal(self._columns.signal) if self._columns.signal else None

    def _common_signal(self, titles: list[str], places: list[str]) -> Signal:
        """Stages, unless something speaks against it."""
        if named := self._columns.signal or hinted_signal(titles) or hinted_signal([self._stem]):
            return self.signal(named)
        sites = [found for place in set(places) if (found := self.sites(place))]
        if sites and ({Site.GAUGE} not in sites or any(Site.GAUGE not in found for found in sites)):
            raise complaints.UNKNOWN_SIGNAL()
        return self._pack.signals["stage"]

    def _titled_place(self, titles: Rows, series: list[Series]) -> str:
        """Given as `観測局,甲` or `観測局：甲`; failing that, a title or the file's name that is a place."""
        if all(each.signal and each.signal.site is Site.AREA for each in series):
            return ""
        rows = [
            [part for cell in title for part in tidy(cell).split(":") if part.strip()] for title in titles
        ]
        labelled = {row[1].strip() for row in rows if len(row) > 1 and key(row[0]) in ROLES["place"]}
        texts = (*(part for row in rows for part in row), self._stem)
        names = labelled or {word for text in texts for word in re.split("[ _]", text) if self.sites(word)}
        if len(names) != 1:
            raise complaints.SEVERAL_PLACES(together(sorted(names)[:5])) if names else complaints.NO_PLACE()
        return names.pop()
