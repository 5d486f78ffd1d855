"""Gathers what each chart shows. A chart with no readings to show is None."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from statistics import median_low

from bot.domain.conditions.facts import Term, Way
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import STAGE_LEVELS, Hazard, Threat
from bot.domain.readings.board import expiry
from bot.domain.readings.signals import Site
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.events import DECISIONS, Happening
from bot.domain.times import JST
from bot.phrases import clock_time, places
from bot.reports import risk
from bot.reports.charts import Chart, DecisionMark, Hydrograph, MeshMap, Point, Threshold
from bot.reports.limits import is_near, limits
from bot.reports.series import Sample, Series, series
from bot.reports.wording import grouped, span, what_was_done
from bot.store import Store

_AHEAD = timedelta(hours=12)
_NAMED_LEVELS = {"観測開始水位": 2, "水防団待機水位": 2, "氾濫注意水位": 2, **STAGE_LEVELS}
"""The colours of the national scheme, whatever use a manual makes of each."""


class Plans:
    def __init__(
        self,
        rulebook: Rulebook,
        store: Store,
        start: datetime,
        end: datetime,
        *,
        drill: bool = False,
        ahead: bool = False,
    ) -> None:
        """`ahead`: the period ends at the present, and forecasts are wanted."""
        self._pack, self._store, self._start, self._end = rulebook.pack, store, start, end
        self._drill, self._ahead, self._day = drill, ahead, end.astimezone(JST).date()
        self._limits = limits(rulebook, self._day)

    def notable(self) -> Iterator[Chart]:
        """The maps that reached red, and the waters that came near a threshold: the gravest first."""
        graphs = [
            *(self.stage(gauge.name) for gauge in self._pack.gauges),
            *(self.tide(station.name) for station in self._pack.sites(Site.TIDE)),
        ]
        graded: list[tuple[int, Chart]] = [(_gravity(graph), graph) for graph in graphs if graph]
        for signal in MAPS.values():
            top = risk.highest(self._store, self._pack, signal, self._start, self._end)
            if (level := max(filter(None, top.meshes.values()), default=0)) >= 3:
                subtitle = f"{span(self._start, self._end)} の最高"
                subtitle += "（不明の時間帯あり）" if top.has_gaps else ""
                graded.append((level, self._map(signal, subtitle, top.meshes, None)))
        return (chart for level, chart in sorted(graded, key=lambda each: -each[0]) if level)

    def stage(self, gauge: str) -> Hydrograph | None:
        pack, term = self._pack, Term(Way.NOW, "stage", gauge)
        levels = {limit.name: limit.level for limit in reversed(self._limits.get(term, ()))} | _NAMED_LEVELS
        thresholds = [
            Threshold(pack.threshold(name, gauge, self._day), name, levels.get(name, 2))
            for name in pack.gauge(gauge).thresholds
        ]
        own = [river.name for river in pack.rivers if gauge in river.gauges]
        threats = [Threat(Hazard.FLOOD, r.name) for r in pack.rivers if gauge in r.gauges + r.upstream_gauges]
        title = f"{gauge}の水位（{places(own)}）" if 0 < len(own) <= 2 else f"{gauge}の水位"
        return self._hydrograph(term, title, thresholds, threats)

    def tide(self, station: str) -> Hydrograph | None:
        term = Term(Way.NOW, "tide", station)
        lowest_level = {(each.value, each.name): each.level for each in reversed(self._limits.get(term, ()))}
        thresholds = [
            Threshold(value, name or "基準", level) for (value, name), level in lowest_level.items()
        ]
        return self._hydrograph(term, f"{station}の潮位（T.P.）", thresholds, [Threat(Hazard.SURGE)])

    def map_now(self, signal: str, place: str | None, *, if_coloured: bool) -> MeshMap | None:
        now = risk.colours(self._store, self._pack, signal, self._end)
        known = [level for level in now.meshes.values() if level is not None]
        if not now.time or not (any(known) if if_coloured else known):
            return None
        return self._map(signal, f"{clock_time(now.time)} 時点", now.meshes, place)

    def _map(self, signal: str, when: str, levels: Mapping[str, int | None], place: str | None) -> MeshMap:
        pack = self._pack
        picked = pack.meshes_of(place) if place else ()
        picked = () if picked == pack.all_meshes else picked
        notes = [f"青い枠は{place}の判定に使うメッシュ。"] if picked else []
        if pack.meshes.approximate:
            notes.append("地区とメッシュの対応は概略です。実際の区域とは異なります。")
        notes += filter(None, ("1マスは約1km。出典：気象庁のキキクルを加工", pack.meshes.credit))
        return MeshMap(
            f"{signal.replace('.', '-')}-{self._stamp}",
            f"{pack.name} {pack.signals[signal].label}",
            when,
            tuple(notes),
            self._drill,
            tuple(levels.items()),
            tuple(pack.meshes.districts.items()),
            picked,
        )

    def _hydrograph(
        self, term: Term, title: str, thresholds: list[Threshold], threats: list[Threat]
    ) -> Hydrograph | None:
        values, forecast = series(self._store, self._pack, term, self._start, self._end), self._forecast(term)
        if not values.peak and not forecast:
            return None
        runs, last = _runs(values), values.samples[-1]
        captions = [f"最高 {values.peak.value:f}m（{clock_time(values.peak.time)}）"] if values.peak else []
        captions += ["※要確認"] if values.peak and values.peak.doubt else []
        if self._ahead:
            fresh = last.value is not None and self._end < last.until
            captions.insert(0, f"現在 {last.value:f}m（{clock_time(last.time)}）" if fresh else "現在 不明")
        readings = self._store.readings.series(self._pack, term.name, [term.place], self._start, self._end)
        sources = list(dict.fromkeys(reading.source for reading in readings if reading.source))
        number = [site.name for site in self._pack.sites(self._pack.signals[term.name].site)].index(
            term.place
        )
        return Hydrograph(
            f"{term.name}-{number + 1}-{self._stamp}",
            title,
            "　".join(captions),
            (f"出典：{places(sources[:3])}",) if sources else (),
            self._drill,
            self._start,
            self._end,
            tuple(tuple(Point(step.time, step.value or Decimal(0)) for step in run) for run in runs),
            _gaps(runs, self._start, self._end),
            tuple(Point(s.time, s.value) for s in values.samples if s.doubt and s.value is not None),
            forecast,
            tuple(sorted(thresholds)),
            tuple(self._marks(threats)),
        )

    def _forecast(self, term: Term) -> tuple[Point, ...]:
        signal, now = self._pack.signals[f"{term.name}_forecast"], self._end
        slots = self._store.readings.series(self._pack, signal.name, [term.place], now, now)
        points = (
            Point(max(slot.at or now, now), slot.value)
            for slot in (slots if self._ahead else ())
            if isinstance(slot.value, Decimal) and now < expiry(slot, signal)
        )
        return tuple(sorted(point for point in points if point.time <= now + _AHEAD))

    def _marks(self, threats: list[Threat]) -> Iterator[DecisionMark]:
        """One for each decision and level, however many of the gauge's rivers it covers."""
        rivers = {threat.river for threat in threats}
        districts = {d for river in self._pack.rivers if river.name in rivers for d in river.districts}
        own = (
            bulletin
            for bulletin, all_rivers in self._bulletins
            if bulletin.threat in threats or (all_rivers and districts.intersection(bulletin.districts))
        )
        for same in grouped(own, lambda each: (each.time, each.act, each.level)):
            yield _mark(same, name_rivers=len(threats) > 1)

    @cached_property
    def _bulletins(self) -> list[tuple[Bulletin, bool]]:
        """Each with whether it is about a flood order by judgement, which covers every river."""
        found, all_rivers = [], set[int]()
        for entry in self._store.log.entries(self._pack.code, self._start, self._end, DECISIONS):
            if bulletin := entry.event.bulletin:
                follows_one = any(earlier.id in all_rivers for earlier in bulletin.earlier)
                judged = entry.event.kind is Happening.ISSUED
                if bulletin.threat == Threat(Hazard.FLOOD) and (judged or follows_one):
                    all_rivers.add(bulletin.id)
                found.append((bulletin, bulletin.id in all_rivers))
        return found

    @property
    def _stamp(self) -> str:
        return f"{self._end.astimezone(JST):%Y%m%d-%H%M}"


def _runs(values: Series) -> list[list[Sample]]:
    """Broken at a blank, and wherever readings that were due did not come."""
    spacings = [later.time - step.time for step, later in pairwise(values.samples)]
    longest = max(2.5 * median_low(spacings), timedelta(minutes=10)) if spacings else timedelta()
    runs: list[list[Sample]] = [[]]
    for step in values.samples:
        if runs[-1] and (
            step.value is None or step.time > min(runs[-1][-1].until, runs[-1][-1].time + longest)
        ):
            runs.append([])
        if step.value is not None:
            runs[-1].append(step)
    return [run for run in runs if run]


def _gaps(runs: list[list[Sample]], start: datetime, end: datetime) -> tuple[tuple[datetime, datetime], ...]:
    """The time since the last reading is no gap until that reading has gone stale."""
    begins = [start, *(run[-1].time for run in runs)]
    ends = [*(run[0].time for run in runs), begins[-1] if runs and end < runs[-1][-1].until else end]
    return tuple((begin, until) for begin, until in zip(begins, ends, strict=True) if begin < until)


def _mark(bulletins: list[Bulletin], *, name_rivers: bool) -> DecisionMark:
    first, rivers = bulletins[0], list(dict.fromkeys(filter(None, (each.threat.river for each in bulletins))))
    text = f"{clock_time(first.time)} {what_was_done(first)}"
    if name_rivers and rivers:
        text += f"（{places(rivers)}）" if len(rivers) <= 2 else f"（{rivers[0]}など{len(rivers)}河川）"
    return DecisionMark(first.time, text, None if first.act in (Act.LIFT, Act.WITHDRAW) else first.level)


def _gravity(graph: Hydrograph) -> int:
    """0 where there is nothing to see."""
    top = max(point.value for run in (*graph.runs, graph.forecast) for point in run)
    near = any(is_near(top, threshold.value, "m") for threshold in graph.thresholds)
    passed = (threshold.level for threshold in graph.thresholds if threshold.value <= top)
    return max([int(near), *passed, *(decision.level or 1 for decision in graph.decisions)])
