"""What the names in a condition mean for one river and district."""

from dataclasses import dataclass

from bot.domain.conditions.facts import Term, Way
from bot.domain.errors import did_you_mean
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
        if gauge and (own := _spelt(name, list(self.pack.gauge(gauge).thresholds))):
            return Term(Way.THRESHOLD, own, gauge), "m"
        if written:
            known = self.pack.gauge(gauge or "").thresholds
            raise Unreadable(f"the gauge {gauge} has no threshold {name}", did_you_mean(name, known))
        inherited = {**self.pack.thresholds, **(self.district.thresholds if self.district else {})}
        if own := _spelt(name, list(inherited)):
            return Term(Way.THRESHOLD, own, self.district.name if self.district else ""), inherited[own].unit
        return None

    def thresholds(self) -> list[str]:
        gauge = self.pack.gauge(self.river.gauge).thresholds if self.river and self.river.gauge else {}
        return [*gauge, *(self.district.thresholds if self.district else ()), *self.pack.thresholds]

    def _named(self, site: Site, written: str) -> str:
        if written == "upstream" and site is Site.GAUGE:
            if self.river and self.river.upstream:
                return self.river.upstream
            whose = f"the river {self.river.name} has" if self.river else "there is"
            raise Unreadable(f"{whose} no upstream gauge", "Set the river's `upstream`, or name the gauge.")
        if places := self.pack.places_called(site, written):
            return written if written in places else places[0]
        known = (place.name for place in self.pack.sites(site))
        raise Unreadable(f"there is no {site} called {written}", did_you_mean(written, known))

    def _own_gauge(self) -> str:
        if self.river and self.river.gauge:
            return self.river.gauge
        whose = f"the river {self.river.name} has no gauge" if self.river else "no river says which gauge"
        raise Unreadable(whose, "Set the river's `gauge`, or name one, as in stage[GAUGE].")

    def _first_station(self, site: Site) -> str:
        if stations := self.pack.sites(site):
            return stations[0].name
        raise Unreadable(f"the pack has no {site} station", f'Add a [[station]] with kind = "{site}".')


def _spelt(name: str, known: list[str]) -> str | None:
    return next((own for own in known if plain(own) == plain(name)), None)
