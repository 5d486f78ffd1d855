"""Tsunami warnings, advisories and forecasts (VTSE41)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Value
from bot.sources.jma.telegrams.telegram import Key, Telegram, gravest, words
from bot.sources.jma.telegrams.town_areas import coasts_of
from bot.sources.jma.telegrams.xml import Element, Piece, text, within

_SIGNAL = "warning.tsunami"
_CODES = words({"52 53": "major", "51": "warning", "62": "advisory", "00 50 60 71 72 73": "none"})
_NEVER_WARNED = ("", "00", "71")


class TsunamiWarnings(Telegram):
    """Only a release makes an area calm: a telegram with no warning may be for another earthquake."""

    signals = (_SIGNAL,)
    nationwide = overlaps = True

    def _begin(self) -> None:
        self._values: dict[str, Value] = {}
        self._never_warned: set[str] = set()

    def index_item(self, item: Piece) -> None:
        if within(item, "Forecast") is None:
            return
        area, code = text(item, "Area/Code"), text(item, "Category/Kind/Code")
        self._values[area] = _CODES.get(code)
        if not area.isdecimal():
            raise self._refusal(
                f"{area[:40]!r} is not a tsunami area",
                f"「{area[:40]}」は津波予報区ではありません",
                "Forecast/Item/Area/Code",
            )
        if code not in _CODES:
            self._not_understood("the tsunami code", code)
        elif code in _NEVER_WARNED and text(item, "Category/LastKind/Code") in _NEVER_WARNED:
            self._never_warned.add(area)

    def index_rest(self, root: Element) -> None:
        # Read as it stands, an empty list would release every coast.
        if not self._values and not self.cancelled:
            raise self._refusal(
                "lists no tsunami area", "津波予報区が1つも載っていません", "Body/Tsunami/Forecast"
            )

    def claims(self, pack: Pack) -> tuple[Reading, ...]:
        """Each telegram lists all that its own earthquakes have in force, so an area left out is calm."""
        if self.drill or self.cancelled:
            return self.readings(pack)
        return tuple(self._reading_of(place, areas) for place, areas in coasts_of(pack).items())

    def warns(self, pack: Pack) -> bool:
        return not self.cancelled and any(claim.value != "none" for claim in self.claims(pack))

    def _reading_of(self, place: str, areas: Iterable[str]) -> Reading:
        value = gravest(_SIGNAL, (self._values.get(area, "none") for area in areas))
        return self._reading(_SIGNAL, place, value)

    def _void(self, signal: str, place: str) -> Reading:
        """Unknown, since the warning in force may be for another earthquake. `Standing` settles it."""
        return replace(super()._void(signal, place), value=None)

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        for place, areas in coasts_of(pack).items():
            if any(area in self._values and area not in self._never_warned for area in areas):
                yield self._reading_of(place, areas)

    def _default_keys(self, pack: Pack) -> Iterable[Key]:
        return [(_SIGNAL, place) for place in coasts_of(pack)]
