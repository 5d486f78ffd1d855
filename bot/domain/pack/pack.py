"""A rule pack: one municipality's manual, as data."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal

from pydantic import Field

from bot.domain.hazards import Threat
from bot.domain.pack.criteria import (
    Adjustment,
    Criterion,
    Evening,
    Lifting,
    Prompt,
    ReportKind,
    Rule,
    StaffingStage,
)
from bot.domain.pack.places import District, Gauge, JmaAreas, Meshes, Place, River, Shelter, Station
from bot.domain.pack.schema import Code, Latitude, Longitude, Name, Quantity, Table, Text
from bot.domain.pack.voice import Voice
from bot.domain.readings.readings import Reading, is_mesh, plain
from bot.domain.readings.signals import SIGNALS, Signal, Site

_SUFFIXES = ("地区", "水位観測所", "観測所", "水位局", "水位計", "検潮所", "港")


class Pack(Table):
    format: Literal[1] = 1
    name: Name
    kana: str = ""
    english: str = ""
    code: Code = Field(min_length=7, max_length=7)
    """JMA's seven digits for the whole municipality. Everything stored is keyed by it."""
    latitude: Latitude
    longitude: Longitude
    manual: Text
    national_default: bool = False
    """The criteria are still those that `hinan init` wrote. The town removes this when it signs them off."""
    notes: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()
    """The publishers of the public data in the pack."""
    delegation: tuple[Name, ...] = ()
    """Titles, in the order that the manual gives."""
    jma: JmaAreas
    evening: Evening = Field(default_factory=Evening)
    voice: Voice = Field(default_factory=Voice)
    meshes: Meshes = Field(default_factory=Meshes)
    thresholds: dict[Name, Quantity] = Field(default_factory=dict)

    districts: tuple[District, ...] = Field(alias="district", min_length=1)
    rivers: tuple[River, ...] = Field(alias="river", default=())
    gauges: tuple[Gauge, ...] = Field(alias="gauge", default=())
    stations: tuple[Station, ...] = Field(alias="station", default=())
    shelters: tuple[Shelter, ...] = Field(alias="shelter", default=())
    reports: tuple[ReportKind, ...] = Field(alias="report", default=())
    criteria: tuple[Criterion, ...] = Field(alias="criterion", min_length=1)
    liftings: tuple[Lifting, ...] = Field(alias="lifting", default=())
    staffing: tuple[StaffingStage, ...] = ()
    prompts: tuple[Prompt, ...] = Field(alias="prompt", default=())
    adjustments: tuple[Adjustment, ...] = Field(alias="adjustment", default=())

    # Filled in from the folder, not written in it.
    version: str = ""
    """A digest of the pack's files."""
    templates: dict[str, str] = Field(default_factory=dict)
    """The text of each file under templates/, by its path there."""

    @cached_property
    def signals(self) -> Mapping[str, Signal]:
        return {**SIGNALS, **{report.signal.name: report.signal for report in self.reports}}

    def district(self, name: str) -> District:
        return {district.name: district for district in self.districts}[name]

    def river(self, name: str) -> River:
        return {river.name: river for river in self.rivers}[name]

    def gauge(self, name: str) -> Gauge:
        return self._gauges[name]

    def gauge_of(self, river: str, district: str) -> str | None:
        """The gauge that a district goes by on that river. None also for a river that the pack has lost."""
        return next((each.within(district).gauge for each in self.rivers if each.name == river), None)

    def gauges_in(self, district: str) -> tuple[str, ...]:
        """Those that a district goes by, on all its rivers."""
        gauges = (river.within(district).gauge for river in self.rivers if district in river.districts)
        return tuple(dict.fromkeys(filter(None, gauges)))

    @cached_property
    def _gauges(self) -> Mapping[str, Gauge]:
        return {gauge.name: gauge for gauge in self.gauges}

    def threshold(self, name: str, place: str, day: date) -> Decimal:
        """Of a gauge, a district or (with no place) the pack, as it applies on that day."""
        for change in reversed(self.adjustments):
            applies = change.first_day <= day <= change.last_day and place in (change.places or (place,))
            if applies and name in change.thresholds:
                return change.thresholds[name].value
        if self.is_gauge_threshold(name, place):
            return self.gauge(place).thresholds[name]
        return self._quantity(name, place).value

    def threshold_unit(self, name: str, place: str) -> str:
        return "m" if self.is_gauge_threshold(name, place) else self._quantity(name, place).unit

    def is_gauge_threshold(self, name: str, place: str) -> bool:
        """A gauge and a district may share their name, and the gauge then comes first."""
        return place in self._gauges and name in self._gauges[place].thresholds

    def _quantity(self, name: str, district: str) -> Quantity:
        return {**self.thresholds, **(self.district(district).thresholds if district else {})}[name]

    def in_order(self, districts: Iterable[str]) -> tuple[str, ...]:
        """As the manual lists them; last, any that an earlier version of the pack had."""
        rank = {district.name: index for index, district in enumerate(self.districts)}
        return tuple(sorted(set(districts), key=lambda name: (rank.get(name, len(rank)), name)))

    def threats_of(self, rule: Rule) -> tuple[Threat, ...]:
        if not rule.rivers:
            return (Threat(rule.hazard),)
        rivers = (river for river in self.rivers if {river.name, river.kind} & set(rule.rivers))
        return tuple(Threat(rule.hazard, river.name) for river in rivers)

    @cached_property
    def threats(self) -> tuple[Threat, ...]:
        """Everything that the pack can order for."""
        return tuple(dict.fromkeys(threat for rule in self.criteria for threat in self.threats_of(rule)))

    def districts_of(self, threat: Threat) -> tuple[str, ...]:
        if threat.river:
            return self.in_order(d for r in self.rivers if r.name == threat.river for d in r.districts)
        return tuple(district.name for district in self.districts if threat.hazard in district.hazards)

    def population(self, threat: Threat, districts: Iterable[str]) -> tuple[int | None, int | None]:
        """Households and people. A total is None unless every part of it is known."""
        names = set(districts)
        counted: list[District | River] = [d for d in self.districts if d.name in names]
        for river in self.rivers:
            if river.name == threat.river and river.people is not None and names == set(river.districts):
                counted = [river]
        return _total([part.households for part in counted]), _total([part.people for part in counted])

    @cached_property
    def all_meshes(self) -> tuple[str, ...]:
        lists = (*self.meshes.districts.values(), *self.meshes.rivers.values())
        return tuple(sorted({mesh for meshes in lists for mesh in meshes}))

    def meshes_of(self, place: str) -> tuple[str, ...]:
        """Of a district or river. One with none of its own is judged by the whole municipality."""
        if own := self.meshes.rivers.get(place) or self.meshes.districts.get(place):
            return own
        districts = [d for river in self.rivers if river.name == place for d in river.districts]
        return tuple(sorted({mesh for d in districts for mesh in self.meshes_of(d)})) or self.all_meshes

    def mapped(self, signal: str) -> tuple[str, ...]:
        """The places that a risk map is read for."""
        return tuple(
            place.name for place in (self.rivers if self.signals[signal].by_river else ()) or self.districts
        )

    def sites(self, site: Site) -> tuple[Place, ...]:
        match site:
            case Site.GAUGE:
                return self.gauges
            case Site.RAIN | Site.TIDE:
                return tuple(station for station in self.stations if station.kind == site.value)
            case Site.DISTRICT:
                return self.districts
            case Site.RIVER:
                return self.rivers
            case Site.MAP:
                return (*self.districts, *self.rivers)
        return ()

    @cached_property
    def _spellings(self) -> Mapping[tuple[Site, str], tuple[str, ...]]:
        found: dict[tuple[Site, str], tuple[str, ...]] = {}
        for site in Site:
            for place in self.sites(site):
                codes = place.codes if isinstance(place, Gauge) else ()
                for spelling in {plain(name) for name in (place.name, *place.aliases, *codes)}:
                    found[site, spelling] = (*found.get((site, spelling), ()), place.name)
        found |= {(Site.AREA, code): (code,) for code in (*self.jma.areas, *self.jma.tsunami)}
        for whole in ("", plain(self.name), self.code):
            found[Site.AREA, whole] = found[Site.MAP, whole] = ("",)
        return found

    def places_called(self, site: Site, name: str) -> tuple[str, ...]:
        """The pack's own names for `name`, however it was typed. Two reaches may share a river's name."""
        name = plain(name)
        if site.takes_any_name or (site is Site.MAP and is_mesh(name)):
            return (name,)
        if found := self._spellings.get((site, name)):
            return found
        for spelling in map(name.removesuffix, _SUFFIXES):
            if spelling and (site, spelling) in self._spellings:
                return self._spellings[site, spelling]
        return ()

    def admit(self, reading: Reading) -> tuple[Reading, ...]:
        """The reading under the pack's own names and datum; nothing, if it is about somewhere else."""
        signal = self.signals.get(reading.signal)
        if signal is None:
            return ()
        places = self.places_called(signal.site, reading.place)
        if signal.occasional and reading.place in places:
            places = (reading.place,)  # A breach or a flood on one reach is not one on its namesake.
        named = [reading if place == reading.place else replace(reading, place=place) for place in places]
        return tuple(
            map(self._as_height, named) if signal.water_level and signal.site is Site.GAUGE else named
        )

    def _as_height(self, reading: Reading) -> Reading:
        if isinstance(reading.value, Decimal) and reading.value <= 0:
            top = self.gauge(reading.place).levee_top
            if top is not None:
                return replace(reading, value=top + reading.value)
        return reading


def _total(counts: list[int | None]) -> int | None:
    return sum(count or 0 for count in counts) if counts and None not in counts else None
