"""Warnings by municipality: one hazard from one office (VPWW55 to 58), or all of Japan (VPWS50)."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Remark, Value
from bot.sources.jma.telegrams.telegram import SOURCE, Telegram, gravest, levels, places, words
from bot.sources.jma.telegrams.xml import Element, Piece, each, moment, text, within

# Since May 2026, 08 is level 3 and 48 is level 4. Before it, 08 was level 4.
_CODES = {
    "warning.rain": levels({"10": 2, "03": 3, "43": 4, "33": 5}),
    "warning.landslide": levels({"29": 2, "09": 3, "49": 4, "39": 5}),
    "warning.surge": levels({"19": 2, "08": 3, "48": 4, "38": 5}),
    "warning.wind": words({"13 15": "advisory", "02 05": "warning", "32 35": "emergency"}),
}
_SIGNAL_OF = {code: signal for signal, codes in _CODES.items() for code in codes}
_CALM: dict[str, Value] = {**dict.fromkeys(_CODES, Decimal(0)), "warning.wind": "none"}
# Snow, waves, thunder, fog, frost and the like.
_OTHER_HAZARDS = {"06", "07", "12", "14", "16", "17", "36", "37", *map(str, range(20, 28))}
_PEAK_LASTS = timedelta(hours=1)
_SHARED_PREFECTURES = ("01", "46", "47")  # 北海道, 鹿児島県 and 沖縄県 each have several offices.
_LONG_AGO = timedelta(days=7)

SUMMARY_LAG = timedelta(minutes=10)
"""A warning this close to a summary's time may have been too late for it."""


class _State(NamedTuple):
    signal: str
    value: Value
    time: datetime


class _Peak(NamedTuple):
    metres: Value
    at: datetime | None
    time: datetime


class _Warnings(Telegram):
    def _begin(self) -> None:
        self._states: dict[str, tuple[_State, ...]] = {}
        self._peaks: dict[str, list[_Peak]] = {}
        self._alike: dict[tuple[_State, ...], tuple[_State, ...]] = {}
        self._regions: set[str] = set()

    def index_item(self, item: Piece) -> None:
        listing = within(item, "Warning")
        if listing == "気象警報・注意報（府県予報区等）":
            self._regions.add(text(item, "Area/Code"))
        if listing != "気象警報・注意報（市町村等）":
            return
        area, kinds = text(item, "Area/Code"), each(item, "Kind")
        listed: list[_State] = []
        rest, understood = self._time_of_unlisted(), bool(kinds)
        for kind in kinds:
            code, status, time = text(kind, "Code"), text(kind, "Status"), self._time_of(kind)
            if status == "発表警報・注意報はなし" and not code:
                rest = time
            elif (signal := _SIGNAL_OF.get(code, "")) in self.signals:
                # The code names the warning even as it ends.
                released = status == "解除"
                listed.append(_State(signal, _CALM[signal] if released else _CODES[signal][code], time))
                if signal == "warning.surge":
                    peaks = [_Peak(None, None, time)] if released else self._read_peaks(kind, time)
                    self._peaks.setdefault(area, []).extend(peaks)
            elif not (self.nationwide and code in _OTHER_HAZARDS):
                self._not_understood("the warning code", code)
                understood = False
        if not kinds:
            self._not_understood("the warning code", "")
        states = tuple(_state_of(signal, listed, rest, understood) for signal in self.signals)
        self._states[area] = self._alike.setdefault(states, states)  # Most of Japan is in the same state.

    def index_rest(self, root: Element) -> None:
        if not self._states and not self.cancelled:
            raise self._refusal("lists no municipality", "市町村が1つも載っていません", "Body/Warning")

    def _read_peaks(self, kind: Element, time: datetime) -> list[_Peak]:
        return [
            _Peak(self._number("tide_forecast", tide), moment(text(peak, "Time")), time)
            for part in each(kind, "Property")
            if text(part, "Type") == "高潮ピーク"
            for peak in each(part, "TidalLevelPart//TidalLevel/..")
            for tide in each(peak, "TidalLevel")
        ]

    def _time_of(self, kind: Element) -> datetime:
        return self.time

    def _time_of_unlisted(self) -> datetime:
        return self.time

    def _time_of_absence(self) -> datetime:
        return self.time

    def _sent(self, time: datetime) -> datetime:
        return self.issued

    def _should_list(self, pack: Pack) -> bool:
        """An office lists every municipality that it serves. A saved file may have lost its name."""
        if self.nationwide:
            return True
        if self._regions:
            return not self._regions.isdisjoint((pack.jma.office, *pack.jma.primary))
        if self.office:
            return self.office == pack.jma.office
        prefecture = pack.jma.office[:2]
        return prefecture not in _SHARED_PREFECTURES and any(area[:2] == prefecture for area in self._states)

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        for area, place in places(pack.jma.areas):
            for signal, value, time in self._states.get(area, ()):
                yield Reading(time, signal, place, value, SOURCE, issued=self._sent(time))
            if area not in self._states and not self.cancelled and self._should_list(pack):
                time = self._time_of_absence()
                for signal in self.signals:
                    yield Reading(
                        time, signal, place, None, SOURCE, issued=self._sent(time), note=Remark.NOT_LISTED
                    )
        peaks = [peak for area in pack.jma.areas for peak in self._peaks.get(area, ())]
        if peaks and (station := tide_station(pack)):
            metres, at, time = max(peaks, key=lambda peak: (peak.metres is not None, peak.metres or 0))
            until = max(at, time) + _PEAK_LASTS if at else None
            yield Reading(time, "tide_forecast", station, metres, SOURCE, at, until, self._sent(time))


def _state_of(signal: str, listed: list[_State], rest: datetime, understood: bool) -> _State:
    own = [state for state in listed if state.signal == signal]
    values = [state.value for state in own] or [_CALM[signal]]
    time = max((state.time for state in own), default=rest)
    return _State(signal, gravest(signal, values if understood else [*values, None]), time)


def tide_station(pack: Pack) -> str | None:
    return next((station.name for station in pack.stations if station.kind == "tide"), None)


class RainWarnings(_Warnings):
    signals = ("warning.rain",)


class LandslideWarnings(_Warnings):
    signals = ("warning.landslide",)


class SurgeWarnings(_Warnings):
    signals = ("warning.surge",)


class WindWarnings(_Warnings):
    signals = ("warning.wind",)


class Summary(_Warnings):
    """Each state is dated as the telegram that it repeats, so a late summary undoes nothing newer."""

    signals = tuple(_CODES)
    nationwide = many_hazards = True
    last_warning: datetime | None = None
    """When the newest warning or advisory anywhere was announced."""

    def _time_of(self, kind: Element) -> datetime:
        time = moment(text(kind, "DateTime"))
        if time and text(kind, "Code"):
            self.last_warning = max(time, self.last_warning or time)
        return time or self._time_of_unlisted()

    def _time_of_unlisted(self) -> datetime:
        return self.time - SUMMARY_LAG

    def _time_of_absence(self) -> datetime:
        """A summary that leaves a town out must not hide what the town's own office has said."""
        return self.time - _LONG_AGO

    def _sent(self, time: datetime) -> datetime:
        """As early as it can have been, so that a telegram of the same minute outranks the summary."""
        return time
