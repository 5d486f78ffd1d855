"""Which of the pack's places a row is about. Stations all over a prefecture share their names."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from bot.domain.errors import Bilingual, did_you_mean, listed
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Signal, Site
from bot.files.tables import complaints
from bot.files.tables.cells import AS_TEXT, tidy
from bot.files.tables.complaints import Misread, quoted, together
from bot.files.text import DAMAGED, one_line

STATION_SITES = (Site.GAUGE, Site.RAIN, Site.TIDE)
_KINDS = {
    Site.AREA: Bilingual("area", "区域"),
    Site.GAUGE: Bilingual("gauge", "水位観測所"),
    Site.RAIN: Bilingual("rain station", "雨量観測所"),
    Site.TIDE: Bilingual("tide station", "潮位観測所"),
    Site.DISTRICT: Bilingual("district", "地区"),
    Site.RIVER: Bilingual("river", "河川"),
    Site.MAP: Bilingual("district or river", "地区・河川"),
}
_A_PLACE = Bilingual("place", "場所")


class Station(NamedTuple):
    """What a row says of its station, besides the name."""

    code: str = ""
    river: str = ""
    whereabouts: tuple[str, ...] = ()


NO_STATION = Station()
_BY_CODE = Station("the code in the pack")


def places_called(pack: Pack, site: Site, name: str) -> tuple[str, ...]:
    """A spreadsheet drops the zeros that a code begins with."""
    spellings = (name, f"0{name}", f"00{name}") if name.isdigit() else (name,)
    return next((places for each in spellings if (places := pack.places_called(site, each))), ())


def find_places(pack: Pack, signal: Signal, name: str, said: Station) -> tuple[tuple[str, ...], Station]:
    """The pack's places, if any, and the station as `Namesakes` should know it."""
    site, name, code = signal.site, name.strip().removeprefix(AS_TEXT), tidy(said.code)
    if DAMAGED in name + code:
        raise complaints.DAMAGED_PLACE(quoted(name or code))
    if code and (places := places_called(pack, site, code)):
        return places, _BY_CODE if site in STATION_SITES else NO_STATION
    places = places_called(pack, site, name) if name or not code else ()
    if not (places or name or code):
        raise complaints.BLANK_PLACE(_KINDS.get(site, _A_PLACE), Bilingual(signal.name, signal.label))
    if code and site is Site.GAUGE:  # A code of the same system that disagrees overrules the name.
        places = tuple(g.name for g in map(pack.gauge, places) if len(code) not in map(len, g.codes))
    station = Station(code, plain(said.river).strip("-"), tuple(filter(None, map(plain, said.whereabouts))))
    # Where two reaches share the name, `Pack.admit` decides which of them it is about.
    places = (name,) if name in places else places
    return places, station if site in STATION_SITES and not name.isdigit() else NO_STATION


def no_such_place(pack: Pack, site: Site, name: str, *, suggest: bool) -> Misread:
    mend = did_you_mean(name[:40], (place.name for place in pack.sites(site))) if suggest else ""
    return complaints.NO_SUCH_PLACE(pack.name, _KINDS.get(site, _A_PLACE), quoted(name), mend=mend)


class Namesakes:
    """Keeps apart the rows of stations that share a name, until the whole file has shown which is ours."""

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        self._rows: defaultdict[tuple[Site, str], defaultdict[Station, list[int]]] = defaultdict(
            lambda: defaultdict(list)
        )

    def add(self, site: Site, place: str, station: Station, index: int) -> None:
        self._rows[site, place][station].append(index)

    def rejected(self) -> Iterator[tuple[list[int], Misread | None]]:
        """The indexes of readings that are not surely ours, with a complaint if that leaves us none."""
        for (site, place), rows in self._rows.items():
            rivers = self._rivers_of(place) if site is Site.GAUGE else []
            likeness = {station: self._likeness(station, rivers) for station in rows}
            most = max(likeness.values())
            best = [station for station in rows if likeness[station] == most]
            complaint = None
            if most < 0:
                complaint = complaints.OTHER_RIVER(place, quoted(best[0].river), listed(rivers))
            elif len({self._identity(station, rivers) for station in best}) > 1:
                names = sorted(
                    one_line(" ".join([s.code, s.river, *s.whereabouts]).strip())[:40] for s in best
                )
                complaint = complaints.NAMESAKES(together(names[:5]), place)
            ours = set() if complaint else set(best)
            yield [index for station in rows if station not in ours for index in rows[station]], complaint

    def _rivers_of(self, gauge: str) -> list[str]:
        """A gauge that is only upstream may stand on a tributary, so it has none."""
        rivers = (river for river in self._pack.rivers if gauge in river.gauges)
        return [plain(name) for river in rivers for name in (river.name, *river.aliases)]

    def _likeness(self, station: Station, rivers: list[str]) -> int:
        """Negative for a station on another river."""
        if station == _BY_CODE:
            return 4
        in_town = any(
            self._pack.name in each or each[:5] == self._pack.code[:5] for each in station.whereabouts
        )
        if _is_on(station, rivers):
            return 2 + in_town
        return -1 if station.river and rivers and not in_town else int(in_town)

    @staticmethod
    def _identity(station: Station, rivers: list[str]) -> Station:
        """The same for each spelling of our river."""
        return station._replace(river="") if _is_on(station, rivers) else station


def _is_on(station: Station, rivers: list[str]) -> bool:
    """黒瀬川 is also written 二級河川黒瀬川 or 黒瀬川（上流）, but 黒瀬川水系甲川 is another river."""
    name = station.river.rpartition("水系")[2] or station.river.removesuffix("水系")
    name = name.rpartition("級河川")[2].strip("()").partition("(")[0]
    return bool(name) and any(river.startswith(name) or name.startswith(river) for river in rivers)
