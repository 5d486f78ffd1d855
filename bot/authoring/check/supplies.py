"""Where each thing that a condition reads comes from."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from bot.authoring.check.findings import Finding, listed, warning
from bot.config import Feed, Jma
from bot.domain.conditions.facts import Term, Way
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Signal, Site
from bot.sources.catalogue import jma_sources
from bot.sources.jma.telegrams.warning import tide_station

_BY_HAND = "Until then staff enter the values."
_FEED = f"Add a [[municipality.feed]] to the config, with `signals` naming what it carries. {_BY_HAND}"
_TSUNAMI_AREA = "Set jma.tsunami."
_MENDS = {
    "warning.tsunami": _TSUNAMI_AREA,
    "distant_quake": _TSUNAMI_AREA,
    "warning.flood": "Set the river's `forecast_area`, if JMA forecasts it.",
    "typhoon": "Set jma.grouped.",
}
_SITE_MENDS = {
    Site.MAP: "The pack has no meshes: run `hinan import meshes`.",
    Site.RAIN: f"Give the station its AMeDAS `code`, or add a feed to the config. {_BY_HAND}",
    Site.TIDE: f"Give the station its JMA `code`, or add a feed to the config. {_BY_HAND}",
}


@dataclass(frozen=True, slots=True)
class Supply:
    signal: Signal
    place: str
    """A gauge, a station or a forecast river. Empty for what comes alike for every place."""
    sources: tuple[str, ...]
    """Those that send it at all times."""
    in_floods: bool
    """Whether it comes with a river's flood forecast, while one is in force."""

    @property
    def missing(self) -> bool:
        return not (self.sources or self.signal.reported or (self.in_floods and self.signal.forecast))


class Feeding:
    def __init__(self, pack: Pack, feeds: Sequence[Feed]) -> None:
        self._pack, self._feeds = pack, feeds
        self._jma = jma_sources([pack], Jma())

    def supplies(self, terms: Iterable[Term]) -> tuple[Supply, ...]:
        read = {}
        for term in terms:
            if term.way is not Way.THRESHOLD and (signal := self._pack.signals.get(term.name)):
                one_by_one = (
                    signal.site in (Site.GAUGE, Site.RAIN, Site.TIDE, Site.RIVER) and not signal.reported
                )
                read[signal.name, term.place if one_by_one else ""] = signal
        return tuple(self._supply(signal, place) for (_, place), signal in read.items())

    def unfed(self, rulebook: Rulebook) -> Iterator[Finding]:
        readers = [
            *((check.criterion.id, check.test) for check in rulebook.checks.values()),
            *(
                (f"lifting of {c.lifting.hazard}", c.test)
                for each in rulebook.liftings.values()
                for c in each
            ),
            *((f"staffing {stage.name}", test) for stage, test in rulebook.staffing if test),
            *((f"prompt {prompt.id}", test) for prompt, test in rulebook.prompts),
        ]
        gaps: dict[str, list[tuple[str, Supply]]] = {}
        for reader, test in dict.fromkeys(readers):
            for supply in self.supplies(test.terms):
                if supply.missing:
                    gaps.setdefault(supply.signal.name, []).append((reader, supply))
        for name, found in gaps.items():
            places = listed(supply.place for _, supply in found if supply.place)
            problem = f"No source is configured for {name}{f' at {places}' if places else ''}"
            mend = _MENDS.get(name) or _SITE_MENDS.get(self._pack.signals[name].site, _FEED)
            yield warning(f"{problem}, which is read by {listed(reader for reader, _ in found)}", mend)
        for feed in self._feeds:
            for variable in feed.secret_headers.values():
                if not os.environ.get(variable, "").strip():
                    yield warning(f"{variable} is not set here", f"`hinan run` needs it for {feed.label}.")

    def _supply(self, signal: Signal, place: str) -> Supply:
        jma = [source.label for source in self._jma if signal.name in source.signals]
        feeds = [feed.label for feed in self._feeds if self._carries(feed, signal, place)]
        sources = (*(jma[:1] if self._jma_covers(signal, place) else ()), *feeds)
        return Supply(signal, place, sources, signal.site is Site.GAUGE and self._is_forecast(place))

    def _carries(self, feed: Feed, signal: Signal, place: str) -> bool:
        only = feed.columns.fixed_place
        return signal.name in feed.carries and (
            not (only and place) or place in self._pack.places_called(signal.site, only)
        )

    def _jma_covers(self, signal: Signal, place: str) -> bool:
        pack = self._pack
        match signal.name:
            case "tide_forecast":
                return place == tide_station(pack)
            case "tide" | "rain_10m" | "rain_1h":
                return any(s.code for s in pack.stations if s.name == place and s.kind == signal.site.value)
            case "warning.flood":
                return any(river.forecast_area for river in pack.rivers if place in ("", river.name))
            case "distant_quake":
                return bool(pack.jma.tsunami)
            case "typhoon":
                return bool(pack.jma.grouped)
        return signal.site is not Site.GAUGE

    def _is_forecast(self, gauge: str) -> bool:
        rivers = (river for river in self._pack.rivers if river.forecast_area)
        by_code = any(len(code) == 17 for code in self._pack.gauge(gauge).codes)
        return by_code or any(gauge == river.gauge for river in rivers)
