"""The chance of a warning, to the day after tomorrow (VPFD61, 早期注意情報)."""

from collections.abc import Iterator

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.sources.jma.telegrams.slots import SlottedTelegram
from bot.sources.jma.telegrams.telegram import places
from bot.sources.jma.telegrams.xml import Piece, each, text

_SIGNALS = {
    "土砂災害の警報級の可能性": "chance.landslide",
    "大雨の警報級の可能性": "chance.rain",
    "潮位の警報級の可能性": "chance.surge",
    "風（風雪）の警報級の可能性": "chance.wind",
}
# 値なし is how a slot below 中 is written; it stands between the ranked slots of one forecast.
_RANKS = {"高": "high", "中": "medium", "なし": "none", "値なし": "none"}


class Chances(SlottedTelegram):
    signals = tuple(_SIGNALS.values())

    def index_item(self, item: Piece) -> None:
        area = text(item, "Area/Code")
        for rank in each(item, "Kind/Property/PossibilityRankOfWarningPart/PossibilityRankOfWarning"):
            if signal := _SIGNALS.get(rank.get("type", "")):
                word = text(rank) or rank.get("condition", "")
                self._add_slot(signal, area, item, rank, _RANKS.get(word))
                if word not in _RANKS:
                    self._not_understood("the chance", word)

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        # A small prefecture is its own primary area.
        areas = pack.jma.primary or (pack.jma.office,)
        for _, place in places(pack.jma.areas):
            for signal in self.signals:
                yield from self._forecast(signal, place, areas)
