"""Forecasts for designated rivers (VXKO): the river's level, and each gauge observed and forecast."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Site, Value
from bot.sources.jma.telegrams.slots import SlottedTelegram
from bot.sources.jma.telegrams.telegram import SOURCE, Key, gravest, levels
from bot.sources.jma.telegrams.xml import Element, each, text, within

# A table of its own: 10 is the release here, though its name says レベル２.
_LEVELS = levels({"10": 0, "20 21 22": 2, "30 31": 3, "40 41": 4, "51 53": 5})
# An observation can be half an hour old when it is sent.
_USABLE_FOR = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class PublishedThresholds:
    gauge: str
    """As the pack names it."""
    metres: Mapping[str, Decimal]
    """By name without its level, such as 氾濫危険水位."""


class RiverForecast(SlottedTelegram):
    signals = ("warning.flood", "stage", "stage_forecast")

    def _begin(self) -> None:
        super()._begin()
        self._levels: list[Value] = []
        self._names: dict[str, str] = {}
        self._observed: dict[str, tuple[datetime, Value]] = {}
        self._thresholds: dict[str, dict[str, Decimal]] = {}

    def index_item(self, item: Element) -> None:
        if within(item, "Information") == "指定河川洪水予報（予報区域）":
            code = text(item, "Kind/Code")
            self._levels.append(_LEVELS.get(code))
            if code not in _LEVELS and not self.cancelled:
                self._doubt("the river warning code", code)
        elif within(item, "MeteorologicalInfos") == "水位・流量情報":
            self._index_gauge(item)

    def _index_gauge(self, item: Element) -> None:
        station, spans = text(item, "Station/Code"), self._spans_of(item)
        self._names[station] = text(item, "Station/Name")
        for height in each(item, "Kind/Property/WaterLevelPart/WaterLevel[@type='水位']"):
            metres, span = self._number("stage", height), spans.get(height.get("refID", ""))
            # Only the first slot is observed. Should it be unreadable, no forecast may pass for it.
            if span and height.get("refID") == "1":
                self._observed[station] = span[0], metres
            elif metres is not None:
                self._note("stage_forecast", station, item, height, metres)

    def index_rest(self, root: Element) -> None:
        super().index_rest(root)
        if not self.events:
            raise self._refusal("names no forecast area", "Head/EventID")
        if not self._levels and not self.cancelled:
            self._doubt("the river warning code", "")
        for part in each(root, "Body/AdditionalInfo/FloodForecastAddition/HydrometricStationPart"):
            station = text(part, "Area/Code")
            self._names.setdefault(station, text(part, "Area/Name"))
            self._thresholds[station] = {
                re.sub(r"^レベル\d", "", height.get("type", "")): metres
                for height in each(part, "Criteria/WaterLevel")
                if height.get("condition") != "無効"
                and isinstance(metres := self._number("stage", height), Decimal)
            }

    def thresholds(self, pack: Pack) -> tuple[PublishedThresholds, ...]:
        """What the telegram gives for the pack's gauges, to hold against the manual's figures."""
        return tuple(
            PublishedThresholds(gauge, self._thresholds[station])
            for gauge, station in self._stations(pack).items()
            if self._thresholds.get(station)
        )

    def _stations(self, pack: Pack) -> dict[str, str]:
        """The station code for each gauge of the pack that is listed. Names recur across Japan."""
        own = self._own_gauges(pack)
        by_name = {
            gauge: station
            for station, name in self._names.items()
            for gauge in (pack.places_called(Site.GAUGE, name) if own else ())
            if gauge in own
        }
        return by_name | {
            gauge.name: code for gauge in pack.gauges for code in gauge.codes if code in self._names
        }

    def _own_gauges(self, pack: Pack) -> list[str]:
        rivers = (river for river in pack.rivers if river.forecast_area in self.events)
        return [gauge for river in rivers for gauge in (river.gauge, river.upstream) if gauge]

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        for river in pack.rivers:
            if river.forecast_area in self.events:
                yield self._reading("warning.flood", river.name, gravest("warning.flood", self._levels))
        for gauge, station in self._stations(pack).items():
            if station in self._observed:
                time, metres = self._observed[station]
                until = max(time, self.issued) + _USABLE_FOR
                yield Reading(time, "stage", gauge, metres, SOURCE, until=until, issued=self.issued)
                # With every slot missing, one unknown still has to replace the last forecast.
                slots = list(self._forecast("stage_forecast", gauge, [station]))
                yield from slots or [self._reading("stage_forecast", gauge, None)]

    def _voided(self, pack: Pack) -> Iterable[Key]:
        # A station's code begins with that of its forecast area.
        coded = [gauge.name for gauge in pack.gauges if any(code[:12] in self.events for code in gauge.codes)]
        gauges = dict.fromkeys((*self._own_gauges(pack), *coded))
        return [
            *(("warning.flood", river.name) for river in pack.rivers if river.forecast_area in self.events),
            *((signal, gauge) for gauge in gauges for signal in ("stage", "stage_forecast")),
        ]
