"""Bulletins of record rain and linear rain bands (VPBS50, 気象防災速報)."""

import re
from collections.abc import Iterable, Iterator

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading, plain
from bot.domain.readings.signals import Value
from bot.sources.jma.telegrams.telegram import Key, Telegram, gravest, places
from bot.sources.jma.telegrams.xml import Element, Piece, each, text, within

_BANDS = {"線状降水帯発生": "formed", "線状降水帯直前": "imminent"}
_RECORD_RAIN, _SNOW = "記録雨", "短時間大雪"
# A name follows punctuation, a particle or a wider place's name. After any other letter it is the tail of
# another town's name, as 天草市 is of 上天草市.
_NAME_BEGINS = r"(?<![^\Wぁ-ん都道府県郡方部分])"


class WeatherBulletin(Telegram):
    signals = ("record_rain", "rain_band")
    overlaps = True

    def _begin(self) -> None:
        self._tags: dict[str, set[str]] = {}
        """The primary areas under each tag."""
        self._rained_on: set[str] = set()
        self._by_rain_gauge = False
        self._headline = ""

    def index_item(self, item: Piece) -> None:
        if within(item, "Information") == "情報タグ":
            for tag in map(text, each(item, "Kind/Condition")):
                self._tags.setdefault(tag, set()).update(map(text, each(item, "Areas/Area/Code")))
                if tag not in (*_BANDS, _RECORD_RAIN, _SNOW):
                    self._not_understood("the bulletin's tag", tag)
        elif each(item, "Kind/Property/PrecipitationPart"):
            self._rained_on.update(map(text, each(item, "Area/Code")))
            self._by_rain_gauge |= bool(each(item, "Station"))

    def index_rest(self, root: Element) -> None:
        self._headline = " ".join(map(plain, text(root, "Head/Headline/Text").split()))

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        primary = pack.jma.primary or (pack.jma.office,)
        tags = [tag for tag, areas in self._tags.items() if not areas.isdisjoint(primary)]
        bands: list[Value] = [_BANDS[tag] for tag in tags if tag in _BANDS]
        # A rain gauge comes with no municipality code, but the headline names where it stands.
        named = self._by_rain_gauge and _RECORD_RAIN in tags and self._names(pack)
        for area, place in places(pack.jma.areas):
            if bands:
                yield self._reading("rain_band", place, gravest("rain_band", bands))
            if _RECORD_RAIN in self._tags and (named or not self._rained_on.isdisjoint((area, pack.code))):
                yield self._reading("record_rain", place, "issued")

    def _names(self, pack: Pack) -> bool:
        return re.search(_NAME_BEGINS + re.escape(plain(pack.name)), self._headline) is not None

    def _default_keys(self, pack: Pack) -> Iterable[Key]:
        subjects = {"record_rain": "記録的短時間大雨", "rain_band": "線状降水帯"}
        return [key for key in super()._default_keys(pack) if subjects[key[0]] in self.heading]
