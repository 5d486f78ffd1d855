"""How places are named to residents. A place that the pack no longer lists keeps its bare name."""

from collections.abc import Iterable, Sequence

from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Place

EVERYWHERE = "全域"
"""The one district of a municipality that has drawn none."""
_FEW = 3
_COASTAL = (Hazard.TSUNAMI, Hazard.SURGE)


class Names:
    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.municipality = self.spelt(pack)
        self._districts = {district.name: self.spelt(district) for district in pack.districts}
        self.whole = f"{pack.name[-1]}内全域" if pack.name[-1] in "市町村区" else f"{pack.name}全域"

    def spelt(self, place: Place | Pack) -> str:
        return place.name

    def of(self, places: Iterable[Place], name: str) -> str:
        return next((self.spelt(place) for place in places if place.name == name), name)

    def area(self, districts: Sequence[str]) -> str:
        """Every one by name."""
        suffix = self.pack.voice.district_suffix
        names = [self.whole if d == EVERYWHERE else self._districts.get(d, d) for d in districts]
        if suffix and len(names) > _FEW:
            return f"{'、'.join(names)}の各{suffix}"
        return "、".join(name if name.endswith((suffix, self.whole)) else name + suffix for name in names)

    def entire(self, hazard: Hazard, districts: Sequence[str]) -> str | None:
        """The whole municipality or its whole coast, if the districts are exactly that."""
        if {*districts} == {district.name for district in self.pack.districts}:
            return self.whole
        coast = {district.name for district in self.pack.districts if hazard in district.hazards}
        return "沿岸全域" if hazard in _COASTAL and {*districts} == coast else None

    def all_but(self, districts: Sequence[str]) -> str | None:
        """By those left out, if they are few enough to take in."""
        known = [district.name for district in self.pack.districts]
        rest = [name for name in known if name not in districts]
        if {*districts} <= {*known} and 0 < len(rest) <= min(_FEW, len(districts) - 1):
            return f"{self.area(rest)}を除く{self.whole}"
        return None

    def spoken(self, hazard: Hazard, districts: Sequence[str]) -> str:
        """Never by exception: a listener who catches only a name takes it as meant for them."""
        return (len(districts) > 2 * _FEW and self.entire(hazard, districts)) or self.area(districts)


class _Translated(Names):
    """These have no short word for the whole town or coast."""

    def spoken(self, hazard: Hazard, districts: Sequence[str]) -> str:
        return self.area(districts)


class EasyNames(_Translated):
    def spelt(self, place: Place | Pack) -> str:
        return f"{place.name}（{place.kana}）" if place.kana else place.name

    def area(self, districts: Sequence[str]) -> str:
        whole = f"{self.pack.name}の ぜんぶ（全域）"
        return "、".join(whole if d == EVERYWHERE else self._districts.get(d, d) for d in districts)


class EnglishNames(_Translated):
    def spelt(self, place: Place | Pack) -> str:
        return place.english or place.name

    def area(self, districts: Sequence[str]) -> str:
        whole = f"all areas of {self.municipality}"
        return ", ".join(whole if d == EVERYWHERE else self._districts.get(d, d) for d in districts)
