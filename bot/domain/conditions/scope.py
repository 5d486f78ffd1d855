"""What the names in a condition mean for one river and district."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.domain.conditions.facts import Term, Way
from bot.domain.errors import Bilingual, did_you_mean
from bot.domain.pack.consistency import SITE_NAMES, no_such
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import District, River
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Signal, Site


class Unreadable(Exception):
    """A condition that cannot be compiled: the problem, then the mend."""

    def __init__(self, problem: str, mend: str = "") -> None:
        super().__init__(problem, mend)
        self.problem, self.mend = problem, mend


@dataclass(frozen=True, slots=True)
class Scope:
    pack: Pack
    river: River | None = None
    """As the district sees it, where it has sections."""
    district: District | None = None

    def place(self, signal: Signal, written: str | None) -> str:
        """Where a signal is read. Empty means the whole municipality, or the worst place in it."""
        if written is not None:
            return self._named(signal.site, written)
        river, district = self.river, self.district
        match signal.site:
            case Site.GAUGE:
                return self._own_gauge()
            case Site.RAIN | Site.TIDE:
                own = (river and river.rain) or (district and district.rain)
                return own if own and signal.site is Site.RAIN else self._first_station(signal.site)
            case Site.RIVER:
                return river.name if river else ""
            case Site.MAP if river and signal.by_river:
                return river.name
            case Site.MAP | Site.DISTRICT:
                return district.name if district else ""
            case Site.AREA if signal.by_sub_area:
                return (district and district.area) or ""
        return ""

    def threshold(self, name: str, written: str | None) -> tuple[Term, str] | None:
        """The term and its unit, from the gauge, else the district, else the pack."""
        gauge = self._named(Site.GAUGE, written) if written else self.river and self.river.gauge
        known = self.pack.gauge(gauge).thresholds if gauge else {}
        if gauge and (own := _spelt(name, known)) and (written or not self._district_replaces(name)):
            return Term(Way.THRESHOLD, own, gauge), "m"
        if written:
            problem = Bilingual(
                f"the gauge {gauge} has no threshold {name}",
                f"水位計「{gauge}」に、基準値「{name}」はありません",
            )
            raise Unreadable(problem, did_you_mean(name, known))
        inherited = {**self.pack.thresholds, **(self.district.thresholds if self.district else {})}
        if own := _spelt(name, inherited):
            return Term(Way.THRESHOLD, own, self.district.name if self.district else ""), inherited[own].unit
        return None

    def thresholds(self) -> list[str]:
        gauge = self.pack.gauge(self.river.gauge).thresholds if self.river and self.river.gauge else {}
        return [*gauge, *(self.district.thresholds if self.district else ()), *self.pack.thresholds]

    def _district_replaces(self, name: str) -> bool:
        """A district's figure replaces its gauge's only where it cannot be meant for anything else."""
        district, pack = self.district, self.pack
        if not district or not (own := _spelt(name, district.thresholds)):
            return False
        one_gauge = len(pack.gauges_in(district.name)) == 1
        return one_gauge and district.thresholds[own].unit == "m" and not _spelt(name, pack.thresholds)

    def _named(self, site: Site, written: str) -> str:
        if written == "upstream" and site is Site.GAUGE:
            return self._upstream_gauge()
        if places := self.pack.places_called(site, written):
            return written if written in places else places[0]
        known = (place.name for place in self.pack.sites(site))
        raise Unreadable(no_such(SITE_NAMES[site], written), did_you_mean(written, known))

    def _upstream_gauge(self) -> str:
        if self.river and self.river.upstream:
            return self.river.upstream
        problem = Bilingual("there is no upstream gauge", "上流の水位計がありません")
        if self.river:
            name = self.river.name
            problem = Bilingual(
                f"the river {name} has no upstream gauge", f"{name}に上流の水位計がありません"
            )
        mend = Bilingual(
            "Set the river's `upstream`, or name the gauge.",
            "河川に上流の水位計（upstream）を書くか、水位計を名前で指定してください。",
        )
        raise Unreadable(problem, mend)

    def _own_gauge(self) -> str:
        if self.river and self.river.gauge:
            return self.river.gauge
        problem = Bilingual("no river says which gauge", "河川の指定がないので、どの水位計か決まりません")
        if self.river:
            name = self.river.name
            if self.river.sections and self.district:
                name += f"（{self.district.name}）"
            problem = Bilingual(f"the river {name} has no gauge", f"{name}に水位計がありません")
        mend = Bilingual(
            "Set the river's `gauge`, or name one, as in stage[GAUGE].",
            "河川に水位計（gauge）を書くか、stage[水位計の名前] のように指定してください。",
        )
        raise Unreadable(problem, mend)

    def _first_station(self, site: Site) -> str:
        if stations := self.pack.sites(site):
            return stations[0].name
        what = SITE_NAMES[site]
        raise Unreadable(
            Bilingual(f"the pack has no {what}", f"{what.japanese}が1つもありません"),
            Bilingual(
                f'Add a [[station]] with kind = "{site}".',
                f'{what.japanese}（[[station]] の kind = "{site}"）を足してください。',
            ),
        )


def _spelt(name: str, known: Iterable[str]) -> str | None:
    return next((own for own in known if plain(own) == plain(name)), None)
