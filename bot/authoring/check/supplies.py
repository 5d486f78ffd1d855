"""Where each thing that a condition reads comes from."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from bot.authoring.check.findings import Finding, warning
from bot.authoring.check.written import Written
from bot.config import Feed, Jma
from bot.domain.conditions.facts import Term, Way
from bot.domain.errors import Bilingual, listed
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Signal, Site
from bot.sources.catalogue import jma_sources
from bot.sources.jma.telegrams.warning import tide_station

_BY_HAND = Bilingual("{} Until then staff enter the values.", "{}それまでは職員が値を入力します。")
_FEED = _BY_HAND.format(
    Bilingual(
        "Add a [[municipality.feed]] to the config, with `signals` naming what it carries.",
        "設定ファイルに取得元（[[municipality.feed]]）を足し、届く情報を signals に書いてください。",
    )
)
_TSUNAMI_AREA = Bilingual("Set jma.tsunami.", "津波予報区（jma.tsunami）を書いてください。")
_FORECAST_AREA = Bilingual(
    "Set the river's `forecast_area`, if JMA forecasts it.",
    "洪水予報河川なら、河川に予報区域（forecast_area）を書いてください。",
)
_MENDS = {
    "warning.tsunami": _TSUNAMI_AREA,
    "distant_quake": _TSUNAMI_AREA,
    "warning.flood": _FORECAST_AREA,
    "warning.gauge": _FORECAST_AREA,
    "overflow": _FORECAST_AREA,
    "typhoon": Bilingual("Set jma.grouped.", "市町村等をまとめた地域（jma.grouped）を書いてください。"),
}
_STATION_CODE = Bilingual(
    "Give the station its {} `code`, or add a feed to the config.",
    "観測所に{}の番号（code）を書くか、設定ファイルに取得元を足してください。",
)
_SITE_MENDS = {
    Site.MAP: Bilingual(
        "The pack has no meshes: run `hinan import meshes`.",
        "メッシュがありません。`hinan import meshes` で作ってください。",
    ),
    Site.RAIN: _BY_HAND.format(_STATION_CODE.format(Bilingual("AMeDAS", "アメダス"))),
    Site.TIDE: _BY_HAND.format(_STATION_CODE.format(Bilingual("JMA", "気象庁"))),
}
_MOST_NAMED = 5


def _first_few(readers: Iterable[str]) -> Bilingual:
    """The sheet shows the rest, under 入力."""
    names = list(dict.fromkeys(readers))
    if len(names) <= _MOST_NAMED:
        return listed(names)
    more = Bilingual("{} and {} more", "{} ほか{}件")
    return more.format(listed(names[:_MOST_NAMED]), len(names) - _MOST_NAMED)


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

    def unfed(self, conditions: Sequence[Written]) -> Iterator[Finding]:
        """A lifting's `unless` is meant for sources that may be absent, so it does not count."""
        gaps: dict[str, list[tuple[str, Supply]]] = {}
        for written in conditions:
            for supply in self.supplies(written.terms):
                if supply.missing and written.key == "when":
                    gaps.setdefault(supply.signal.name, []).append((written.name, supply))
        for name, found in gaps.items():
            signal = self._pack.signals[name]
            what = Bilingual(name, signal.label)
            if places := listed(supply.place for _, supply in found if supply.place):
                what = Bilingual("{} at {}", "{}（{}）").format(what, places)
            problem = Bilingual(
                "No source is configured for {}, which is read by {}",
                "{}の取得元がありません。使う基準は {} です",
            )
            mend = _MENDS.get(name) or _SITE_MENDS.get(signal.site, _FEED)
            yield warning(problem.format(what, _first_few(reader for reader, _ in found)), mend)
        for feed in self._feeds:
            for variable in feed.secret_headers.values():
                if not os.environ.get(variable, "").strip():
                    yield warning(
                        Bilingual(
                            f"{variable} is not set here", f"環境変数 {variable} が、ここにはありません"
                        ),
                        Bilingual(
                            f"`hinan run` needs it for {feed.label}.",
                            f"{feed.label}の取得に要るので、`hinan run` を動かす環境に設定してください。",
                        ),
                    )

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
            case "warning.gauge":
                return self._is_forecast(place)
            case "warning.flood" | "overflow":
                return any(river.forecast_area for river in pack.rivers if place in ("", river.name))
            case "distant_quake":
                return bool(pack.jma.tsunami)
            case "typhoon":
                return bool(pack.jma.grouped)
        return signal.site is not Site.GAUGE

    def _is_forecast(self, gauge: str) -> bool:
        rivers = (river for river in self._pack.rivers if river.forecast_area)
        by_code = any(len(code) == 17 for code in self._pack.gauge(gauge).codes)
        return by_code or any(gauge in river.gauges for river in rivers)
