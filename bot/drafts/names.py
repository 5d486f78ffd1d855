"""How places are named to residents. A place that the pack no longer lists keeps its bare name."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Place
from bot.drafts.spelling import EVERYWHERE, in_latin_letters

_FEW = 3
_COASTAL = (Hazard.TSUNAMI, Hazard.SURGE)


@dataclass(frozen=True, slots=True)
class Brevity:
    """What a text gives up in order to fit its outlet. By default, nothing."""

    districts: Literal["listed", "spoken", "shortest"] = "listed"
    """`spoken` says 市内全域 for a long list that is exactly that. `shortest` also says 〜を除く市内全域."""
    most_names: int | None = None
    """A longer list is cut to this many names and a count."""
    rivers: Literal["all", "needed", "none"] = "all"
    """A river's name is needed where another river of the same district has a different message."""
    shelter_names: bool = True
    orders_elsewhere: bool = True
    """A partial lifting names who must stay away in the other districts too."""
    repeat: Literal["all", "highest", "zones"] = "all"
    terse: bool = False
    """Each section after the first is only its order, its place and a few words of what to do."""
    merged: bool = False
    """A section has one list of districts and one of zones, and does not say which goes with which."""
    most_sections: int | None = None
    """The orders of any later section are named without their places."""


class Names:
    def __init__(self, pack: Pack, brevity: Brevity | None = None) -> None:
        self.pack, self.brevity = pack, brevity or Brevity()
        self.municipality = self.spelt(pack)
        self.kind = pack.name[-1] if pack.name[-1] in "市町村区" else pack.name
        """市 for a city: how it speaks of itself."""
        self._districts = {district.name: district for district in pack.districts}

    def spelt(self, place: Place | Pack) -> str:
        return place.name

    def of(self, places: Iterable[Place], name: str) -> str:
        return next((self.spelt(place) for place in places if place.name == name), name)

    def whole(self, hazard: Hazard | None) -> str:
        """A tsunami order for every district is still not for those who live inland."""
        return "沿岸部" if hazard is Hazard.TSUNAMI else f"{self.kind}内全域"

    def listed(self, districts: Sequence[str], hazard: Hazard | None = None) -> str:
        """Every one by name."""
        suffix, whole = self.pack.voice.district_suffix, self.whole(hazard)
        names = self._each(districts, hazard)
        if suffix and len(names) > _FEW:
            return f"{'、'.join(names)}の各{suffix}"
        return "、".join(name if name.endswith((suffix, whole)) else name + suffix for name in names)

    def area(self, districts: Sequence[str], hazard: Hazard | None = None) -> str:
        """As briefly as the text needs."""
        if words := self.summed_up(districts, hazard):
            return words
        most = self.brevity.most_names
        if most is None or len(districts) <= most:
            return self.listed(districts, hazard)
        first = "、".join(self._each(districts[:most], hazard))
        return f"{first}など{len(districts)}地区" if first else f"{self.kind}内の{len(districts)}地区"

    def before_zone(self, districts: Sequence[str], hazard: Hazard) -> str:
        """Joined so that a zone after them is heard as the zone of each, and not only of the last."""
        suffix, most = self.pack.voice.district_suffix, self.brevity.most_names
        if self.summed_up(districts, hazard) or not 1 < len(districts) <= (_FEW if most is None else most):
            return self.area(districts, hazard)
        if len(districts) == 2 or not suffix:
            return "と".join(self.listed([name], hazard) for name in districts)
        return f"{'、'.join(self._each(districts, hazard))}の各{suffix}"

    def summed_up(self, districts: Collection[str], hazard: Hazard | None) -> str | None:
        """A few words for exactly these districts, if there are any and the text may use them."""
        if self.brevity.districts == "shortest" and len(districts) > 1:
            return self._entire(districts, hazard) or self._all_but(districts, hazard)
        # Never by exception on the radio: a listener who catches only a name takes it as meant for them.
        if self.brevity.districts == "spoken" and len(districts) > 2 * _FEW:
            return self._entire(districts, hazard)
        return None

    def _each(self, districts: Sequence[str], hazard: Hazard | None) -> list[str]:
        return [self.whole(hazard) if name == EVERYWHERE else self._district(name) for name in districts]

    def _district(self, name: str) -> str:
        return self.spelt(self._districts[name]) if name in self._districts else name

    def _entire(self, districts: Collection[str], hazard: Hazard | None) -> str | None:
        if {*districts} == {*self._districts}:
            return self.whole(hazard)
        coast = {district.name for district in self.pack.districts if hazard in district.hazards}
        return "沿岸全域" if hazard in _COASTAL and {*districts} == coast else None

    def _all_but(self, districts: Collection[str], hazard: Hazard | None) -> str | None:
        rest = [name for name in self._districts if name not in districts]
        if {*districts} <= {*self._districts} and 0 < len(rest) <= min(_FEW, len(districts) - 1):
            return f"{self.listed(rest)}を除く{self.whole(hazard)}"
        return None


class _Translated(Names):
    """These texts put each list of districts on a line of its own."""

    def before_zone(self, districts: Sequence[str], hazard: Hazard) -> str:
        return self.listed(districts, hazard)


class EasyNames(_Translated):
    def spelt(self, place: Place | Pack) -> str:
        return f"{place.name}（{place.kana}）" if place.kana else place.name

    def whole(self, hazard: Hazard | None) -> str:
        return f"{self.pack.name}の {'海の ちかく' if hazard is Hazard.TSUNAMI else 'ぜんぶ（全域）'}"

    def listed(self, districts: Sequence[str], hazard: Hazard | None = None) -> str:
        return "、".join(self._each(districts, hazard))


class EnglishNames(_Translated):
    def spelt(self, place: Place | Pack) -> str:
        return in_latin_letters(self.pack, place)

    def whole(self, hazard: Hazard | None) -> str:
        return f"{'the coast' if hazard is Hazard.TSUNAMI else 'all areas'} of {self.municipality}"

    def listed(self, districts: Sequence[str], hazard: Hazard | None = None) -> str:
        return ", ".join(self._each(districts, hazard))
