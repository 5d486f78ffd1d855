"""When a colourless layer of キキクル is not believed: calm and no data give the same blank tile."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.readings.readings import Reading
from bot.sources.source import Delivery

_WARNING_OF = {
    "risk.landslide": "warning.landslide",
    "risk.inundation": "warning.rain",
    "risk.flood": "warning.rain",
}
_FADING_LASTS = timedelta(hours=12)


class Warnings:
    """Each town's latest warnings, written by the sources of telegrams and read by that of the maps."""

    def __init__(self) -> None:
        self._latest: dict[tuple[str, str], dict[str, Reading]] = {}

    def take(self, deliveries: Iterable[Delivery]) -> None:
        for delivery in deliveries:
            for reading in delivery.readings:
                if reading.signal in _WARNING_OF.values():
                    places = self._latest.setdefault((delivery.municipality, reading.signal), {})
                    places[reading.place] = max(reading, places.get(reading.place, reading), key=_edition)

    def level(self, municipality: str, signal: str) -> Decimal:
        readings = list(self._latest.get((municipality, signal), {}).values())
        return max((Decimal(reading.value or 0) for reading in readings), default=Decimal(0))


def _edition(reading: Reading) -> tuple[datetime, datetime]:
    return reading.time, reading.issued or reading.time


class BlankMaps:
    """For one town. Each mapping below is by signal."""

    def __init__(self, municipality: str, warnings: Warnings) -> None:
        self._municipality, self._warnings = municipality, warnings
        self._faded: dict[str, datetime] = {}
        """Until when a blank layer is the natural end of one that was last seen yellow."""

    def doubted(
        self, around: Mapping[str, Decimal], inside: Mapping[str, Decimal], now: datetime
    ) -> set[str]:
        """Given the highest level of each layer that was read: on the town's tiles, and in its meshes."""
        for signal, level in around.items():
            if level:
                self._faded[signal] = now + _FADING_LASTS if level == 2 else now
        blank = {signal for signal, level in around.items() if not level}
        return {signal for signal in blank if self._should_have_colour(signal, blank, inside, now)}

    def _should_have_colour(
        self, signal: str, blank: set[str], inside: Mapping[str, Decimal], now: datetime
    ) -> bool:
        warning = self._warnings.level(self._municipality, _WARNING_OF[signal])
        if warning >= 4:
            return True
        if now < self._faded.get(signal, now):
            return False
        # A level 3 rain warning may be for either of its two layers, and may outlast the colour on both.
        same_warning = [each for each, name in _WARNING_OF.items() if name == _WARNING_OF[signal]]
        unexplained = all(each in blank and self._faded.get(each, now) <= now for each in same_warning)
        return max(inside.values()) >= 4 or (warning == 3 and unexplained)
