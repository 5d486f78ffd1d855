"""A pack's thresholds beside those that the river authority publishes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from bot.authoring.check.findings import Finding, failure, warning
from bot.authoring.check.stations import LEVEE_TOP, ListedGauge, read_station_list, threshold_key
from bot.domain.errors import BadInput, Bilingual, Mistake, listed
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Gauge
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Site
from bot.files.text import read_bytes
from bot.sources.jma.telegrams import RiverForecast, read_telegram


@dataclass(frozen=True, slots=True)
class Comparison:
    file: str
    gauge: str
    threshold: str
    own: Decimal
    published: Decimal

    @property
    def differs(self) -> bool:
        """A manual may give millimetres where the authority publishes centimetres."""
        return abs(self.own - self.published) > Decimal("0.005")


@dataclass(frozen=True, slots=True)
class Publication:
    file: str
    content: RiverForecast | Sequence[ListedGauge]

    def comparisons(self, pack: Pack) -> Iterator[Comparison]:
        for gauge, metres in self._thresholds(pack):
            published = {threshold_key(name): value for name, value in metres.items()}
            # The list gives such a gauge in elevations, and the pack in heights. The levee top is in both.
            if gauge.levee_top is not None and LEVEE_TOP in published:
                zero = published.pop(LEVEE_TOP) - gauge.levee_top
                published = {name: value - zero for name, value in published.items()}
            for name, own in gauge.thresholds.items():
                if threshold_key(name) in published:
                    yield Comparison(self.file, gauge.name, name, own, published[threshold_key(name)])

    def _thresholds(self, pack: Pack) -> Iterator[tuple[Gauge, Mapping[str, Decimal]]]:
        if isinstance(self.content, RiverForecast):
            yield from ((pack.gauge(each.gauge), each.metres) for each in self.content.thresholds(pack))
            return
        for gauge in pack.gauges:
            scored = [(_likeness(row, gauge, pack), row) for row in self.content]
            best = max(score for score, _ in scored)
            yield from ((gauge, row.metres(self.file)) for score, row in scored if score == best > 0)


def _likeness(row: ListedGauge, gauge: Gauge, pack: Pack) -> int:
    """0 for another gauge. Names recur, and a town's gauge may stand upstream in the next town."""
    if row.code in gauge.codes:
        return 5
    if gauge.name not in pack.places_called(Site.GAUGE, row.name):
        return 0
    on_river = row.river in {plain(name) for river in pack.rivers for name in (river.name, *river.aliases)}
    in_town = row.town == pack.code[:5]
    elsewhere = row.town[:2] not in ("", pack.code[:2]) or (row.river and row.town and not in_town)
    return 0 if elsewhere and not on_river else 1 + 2 * on_river + in_town


def read_publication(path: Path) -> Publication:
    data = read_bytes(path)
    if not re.match(rb"\s*<", data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
        return Publication(path.name, read_station_list(data, str(path)))
    telegram = read_telegram(data, str(path))
    if not isinstance(telegram, RiverForecast):
        problem = Bilingual(
            f"is {telegram.title}, which gives no thresholds",
            f"これは{telegram.title}で、基準水位がありません",
        )
        mend = Bilingual(
            "Use a 指定河川洪水予報 (VXKO) or a station list.",
            "指定河川洪水予報（VXKO）か、観測所の一覧を指定してください。",
        )
        raise BadInput(Mistake(problem, mend, str(path)))
    return Publication(path.name, telegram)


def differences(
    pack: Pack, publications: Sequence[Publication], comparisons: Sequence[Comparison]
) -> Iterator[Finding]:
    keys = {gauge.name: f"gauge[{index}]" for index, gauge in enumerate(pack.gauges)}
    for each in comparisons:
        if each.differs:
            problem = Bilingual(
                "{} {} is {} m in the pack, but {} m in {}",
                "{0}の{1}は、パックでは {2} m ですが、{4} では {3} m です",
            ).format(each.gauge, each.threshold, each.own, each.published, each.file)
            mend = Bilingual(
                "Ask the river authority which is in force, and revise the manual.",
                "どちらが今の値かを河川管理者に確かめ、マニュアルを改めてください。",
            )
            yield failure(problem, mend, f"{keys[each.gauge]}.thresholds")
    compared = {each.gauge for each in comparisons}
    if publications and (rest := [name for name in keys if name not in compared]):
        problem = Bilingual(
            "Nothing in {} could be compared with {}", "{} には、{}と比べられる値がありません"
        )
        mend = Bilingual(
            "If it is listed under another name, add that to the gauge's `aliases`.",
            "別の名前で載っているなら、水位計の別名（aliases）に足してください。",
        )
        yield warning(problem.format(listed(each.file for each in publications), listed(rest)), mend)
