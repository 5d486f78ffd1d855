"""The probability of being in one typhoon's storm area, for each 3 hours (VPTA)."""

from collections.abc import Iterator

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.sources.jma.telegrams.slots import SlottedTelegram
from bot.sources.jma.telegrams.telegram import places
from bot.sources.jma.telegrams.xml import Piece, each, text, within


class StormProbability(SlottedTelegram):
    signals = ("typhoon",)
    nationwide = overlaps = True

    def index_item(self, item: Piece) -> None:
        if within(item, "TimeSeriesInfo") is not None:
            area = text(item, "Area/Code")
            for percent in each(item, ".//FiftyKtWindProbability"):
                self._add_slot("typhoon", area, item, percent, self._number("typhoon", percent))

    def claims(self, pack: Pack) -> tuple[Reading, ...]:
        return self.readings(pack) if self.drill or self.cancelled else tuple(self._every_slot(pack))

    def _readings(self, pack: Pack) -> list[Reading]:
        """Nothing for a storm that stays away, since its zeros would hide a nearer one."""
        slots = list(self._every_slot(pack))
        return slots if any(slot.value for slot in slots) else []

    def _every_slot(self, pack: Pack) -> Iterator[Reading]:
        for _, place in places(pack.jma.areas):
            yield from self._forecast("typhoon", place, pack.jma.grouped)
