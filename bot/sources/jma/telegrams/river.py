"""Forecasts for designated rivers (VXKO): the river's level, and each gauge observed and forecast."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.pack.pack import Pack
from bot.domain.pack.places import River
from bot.domain.readings.readings import Reading, plain
from bot.domain.readings.signals import Site, Value
from bot.sources.jma.telegrams.slots import SlottedTelegram
from bot.sources.jma.telegrams.telegram import SOURCE, Key, gravest, levels
from bot.sources.jma.telegrams.town_areas import rivers_of
from bot.sources.jma.telegrams.xml import Element, Piece, each, text, within

# A table of its own: 10 is the release here, though its name says レベル２.
_LEVELS = levels({"10": 0, "20 21 22": 2, "30 31": 3, "40 41": 4, "51 53": 5})
# An observation can be half an hour old when it is sent.
_USABLE_FOR = timedelta(hours=1)
_STATED_LEVEL = re.compile(r"【警戒レベル([2-5])")
_AT_RISK, _FLOODED = "1", "2"  # 浸水想定地区, and 浸水想定地区（氾濫発生情報）
_MOST_PLACES = 30
_CALM, _HIGHEST = Decimal(0), Decimal(5)


@dataclass(frozen=True, slots=True)
class _Zone:
    """What one gauge's stretch of the river would flood in one municipality."""

    station: str
    places: tuple[str, ...]
    flooded: bool


@dataclass(frozen=True, slots=True)
class PublishedThresholds:
    gauge: str
    """As the pack names it."""
    metres: Mapping[str, Decimal]
    """By name without its level, such as 氾濫危険水位."""


class RiverForecast(SlottedTelegram):
    signals = (
        "warning.flood",
        "warning.gauge",
        "overflow",
        "other_river",
        "other_overflow",
        "stage",
        "stage_forecast",
    )

    def _begin(self) -> None:
        super()._begin()
        self._levels: list[Value] = []
        self._river = ""
        self._stated: dict[str, Decimal] = {}
        """The level of each station's stretch, which JMA gives only in prose."""
        self._zones: dict[str, list[_Zone]] = {}
        """By municipality."""
        self._names: dict[str, str] = {}
        self._observed: dict[str, tuple[datetime, Value]] = {}
        self._thresholds: dict[str, dict[str, Decimal]] = {}

    def index_item(self, item: Piece) -> None:
        if within(item, "Information") == "指定河川洪水予報（予報区域）":
            code = text(item, "Kind/Code")
            self._levels.append(_LEVELS.get(code))
            self._river = plain(text(item, "Areas/Area/Name"))[:60]
            if code not in _LEVELS and not self.cancelled:
                self._not_understood("the river warning code", code)
        elif within(item, "MeteorologicalInfos") == "水位・流量情報":
            self._index_gauge(item)
        elif within(item, "Warning") is not None:
            self._index_statement(item)
            self._index_zones(item)

    def _index_statement(self, item: Piece) -> None:
        stated = _STATED_LEVEL.search(plain(text(item, "Kind/Property/Text")[:40]))
        for station in each(item, "Stations/Station"):
            code = text(station, "Code")
            self._names.setdefault(code, text(station, "Name"))
            if stated:
                self._stated[code] = max(Decimal(stated[1]), self._stated.get(code, _CALM))

    def _index_zones(self, item: Piece) -> None:
        kind = text(item, "Kind/Code")
        for area in each(item, "Areas/Area") if kind in (_AT_RISK, _FLOODED) else ():
            names = re.split(r"[\s、]+", text(area, "SubCityList"), maxsplit=_MOST_PLACES)
            zone = _Zone(
                text(area, "Code"), tuple(name[:30] for name in names if name.strip("-－")), kind == _FLOODED
            )
            self._zones.setdefault(text(area, "CityCode"), []).append(zone)

    def _index_gauge(self, item: Piece) -> None:
        station, spans = text(item, "Station/Code"), self._spans_of(item)
        self._names[station] = text(item, "Station/Name")
        for height in each(item, "Kind/Property/WaterLevelPart/WaterLevel[@type='水位']"):
            metres, span = self._number("stage", height), spans.get(height.get("refID", ""))
            # Only the first slot is observed. Should it be unreadable, no forecast may pass for it.
            if span and height.get("refID") == "1":
                self._observed[station] = span[0], metres
            elif metres is not None:
                self._add_slot("stage_forecast", station, item, height, metres)

    def index_rest(self, root: Element) -> None:
        super().index_rest(root)
        if not self.events:
            raise self._refusal("names no forecast area", "予報区域が書かれていません", "Head/EventID")
        if not self._levels and not self.cancelled:
            self._not_understood("the river warning code", "")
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

    def _own_rivers(self, pack: Pack) -> list[River]:
        return [river for river in pack.rivers if river.forecast_area in self.events]

    def _own_gauges(self, pack: Pack) -> list[str]:
        return [
            gauge for river in self._own_rivers(pack) for gauge in (*river.gauges, *river.upstream_gauges)
        ]

    def _zones_in(self, pack: Pack) -> list[_Zone]:
        return [
            zone for code in dict.fromkeys((pack.code, *pack.jma.areas)) for zone in self._zones.get(code, ())
        ]

    def _other_river(self, pack: Pack) -> str | None:
        """JMA's name for it, if it is a river of the town that the pack lacks."""
        if self._own_rivers(pack):
            return None
        listed = (plain(name) for area, name in rivers_of(pack.code).items() if area in self.events)
        named = self._river or min(self.events)
        return next(listed, named if self._zones_in(pack) or self._stations(pack) else None)

    def follow_up(self, pack: Pack, earlier: Sequence[Reading]) -> tuple[Reading, ...]:
        """Once a river has flooded, JMA may list only the town where it did."""
        names = [reading.place for reading in earlier if reading.signal == "other_river"]
        if self.cancelled:
            return tuple(
                self._void(signal, name) for name in names for signal in ("other_river", "other_overflow")
            )
        return tuple(r for name in names for r in self._of_river("other_river", "other_overflow", name, []))

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        rivers, zones, stations = self._own_rivers(pack), self._zones_in(pack), self._stations(pack)
        for river in rivers:
            yield from self._of_river(
                "warning.flood", "overflow", river.name, _along(river, rivers, zones, stations)
            )
        if name := self._other_river(pack):
            yield from self._of_river("other_river", "other_overflow", name, zones)
        for gauge in self._warned_gauges(pack):
            yield self._reading("warning.gauge", gauge, self._level_at(stations.get(gauge)))
        for gauge, station in stations.items():
            if station in self._observed:
                time, metres = self._observed[station]
                until = max(time, self.issued) + _USABLE_FOR
                yield Reading(time, "stage", gauge, metres, SOURCE, until=until, issued=self.issued)
                # With every slot missing, one unknown still has to replace the last forecast.
                slots = list(self._forecast("stage_forecast", gauge, [station]))
                yield from slots or [self._reading("stage_forecast", gauge, None)]

    def _of_river(self, warning: str, overflow: str, river: str, zones: list[_Zone]) -> Iterator[Reading]:
        level, flooded = gravest(warning, self._levels), [zone for zone in zones if zone.flooded]
        yield replace(self._reading(warning, river, level), note=_listed(zones))
        if flooded:
            yield replace(self._reading(overflow, river, "occurred"), note=_listed(flooded))
        elif level not in (None, _HIGHEST):
            # Only below level 5 is the flood over: JMA need not name it in every telegram.
            yield self._reading(overflow, river, "none")

    def _warned_gauges(self, pack: Pack) -> list[str]:
        """A gauge that serves two forecasts, as at a confluence, takes its level from its own river's."""
        others = (river for river in pack.rivers if river.forecast_area not in (None, *self.events))
        taken = {gauge for river in others for gauge in river.gauges}
        own = [gauge for river in self._own_rivers(pack) for gauge in river.gauges]
        return list(dict.fromkeys((*own, *(gauge for gauge in self._stations(pack) if gauge not in taken))))

    def _level_at(self, station: str | None) -> Value:
        """The river's level is that of its worst stretch. Prose states no level for a stretch below 2."""
        river = gravest("warning.flood", self._levels)
        if station in self._stated:
            return self._stated[station]
        if river == _CALM or (station and river in self._stated.values()):
            return _CALM
        return river if station and len(self._names) == 1 else None

    def _voided(self, pack: Pack) -> Iterable[Key]:
        # A station's code begins with that of its forecast area.
        coded = [gauge.name for gauge in pack.gauges if any(code[:12] in self.events for code in gauge.codes)]
        gauges = dict.fromkeys((*self._own_gauges(pack), *coded))
        other = self._other_river(pack)
        return [
            *(
                (signal, river.name)
                for river in self._own_rivers(pack)
                for signal in ("warning.flood", "overflow")
            ),
            *((signal, other) for signal in ("other_river", "other_overflow") if other),
            *(("warning.gauge", gauge) for gauge in self._warned_gauges(pack)),
            *((signal, gauge) for gauge in gauges for signal in ("stage", "stage_forecast")),
        ]


def _along(river: River, rivers: list[River], zones: list[_Zone], stations: Mapping[str, str]) -> list[_Zone]:
    """Where several of the pack's rivers share a forecast, a zone goes to the one that has its gauge."""
    own = {stations.get(gauge) for gauge in river.gauges}
    taken = {stations.get(gauge) for other in rivers for gauge in other.gauges}
    return [zone for zone in zones if zone.station in own or zone.station not in taken]


def _listed(zones: list[_Zone]) -> str:
    places = list(dict.fromkeys(place for zone in zones for place in zone.places))
    return "、".join(places[:_MOST_PLACES]) + ("ほか" if len(places) > _MOST_PLACES else "")
