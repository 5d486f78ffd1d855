"""Seismic intensity (VXSE51, VXSE53), and distant earthquakes and eruptions (VXSE53)."""

from collections.abc import Iterable, Iterator

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import SIGNALS, Value
from bot.sources.jma.telegrams.telegram import Key, Telegram, gravest, places
from bot.sources.jma.telegrams.xml import Element, each, text

# The first that a telegram carries decides: "no effect on Japan" comes beside "possible in the Pacific".
_COMMENTS = (
    ("possible", {"0211"}),
    ("none", {"0212", "0213", "0214", "0215", "0230"}),
    ("possible", {"0221", "0222", "0223"}),
    ("studying", {"0229"}),
)


class Earthquake(Telegram):
    signals = ("quake", "distant_quake")
    nationwide = overlaps = True

    def _begin(self) -> None:
        self._distant = "遠地地震" in self.heading
        self._effect: Value = None
        self._regions: dict[str, Value] = {}
        self._cities: dict[str, Value] = {}

    def index_rest(self, root: Element) -> None:
        for region in each(root, "Body/Intensity/Observation/Pref/Area"):
            self._regions[text(region, "Code")] = self._intensity(region)
            self._cities |= {text(city, "Code"): self._intensity(city) for city in each(region, "City")}
        if self._distant and not self.cancelled:
            codes = text(root, "Body/Comments/ForecastComment/Code")
            self._effect = next((word for word, given in _COMMENTS if given & set(codes.split())), None)
            if self._effect is None:
                self._not_understood("the comment on a distant earthquake", codes)

    def _intensity(self, area: Element) -> Value:
        written = text(area, "MaxInt")
        known = written if written in SIGNALS["quake"].scale else None
        # JMA believes that it reached 5- where a meter has gone silent.
        if text(area, "Condition") == "震度５弱以上未入電":
            return gravest("quake", [known, "5-"])
        if written and known is None:
            self._not_understood("the intensity", written)
        return known

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        own = {pack.code, *pack.jma.areas, *_wards(pack.code)}
        felt = [self._cities[code] for code in own if code in self._cities]
        if not self._cities:
            felt = [self._regions[code] for code in pack.jma.seismic if code in self._regions]
        for _, place in places(pack.jma.areas):
            if felt:
                yield self._reading("quake", place, gravest("quake", felt))
            if self._distant and pack.jma.tsunami:
                yield self._reading("distant_quake", place, self._effect)

    def _default_keys(self, pack: Pack) -> Iterable[Key]:
        return [] if self._distant else [("quake", place) for _, place in places(pack.jma.areas)]


def _wards(code: str) -> list[str]:
    """The codes that a designated city's wards can have. Its intensities are listed by ward.

    They follow the city's own: from 100 for a prefecture's first such city, from 130, 140 or 150 for others.
    """
    if code[2] != "1" or code.startswith("13"):
        return []
    city = int(code[:5])
    return [f"{ward:05}00" for ward in range(city + 1, city + (30 if city % 100 == 0 else 20))]
