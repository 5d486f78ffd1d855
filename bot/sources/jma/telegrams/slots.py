"""Forecasts laid out in time slots, which is most of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Value
from bot.sources.jma.telegrams.telegram import Telegram, gravest
from bot.sources.jma.telegrams.xml import Element, Piece, each, moment, text

_DURATION = re.compile(r"P(?:(\d{1,3})D)?(?:T(?:(\d{1,4})H)?(?:(\d{1,4})M)?)?")


class Slot(NamedTuple):
    at: datetime
    until: datetime
    value: Value


# Hundreds of areas share a few dozen distinct slots. Decimals that are equal may differ in their digits.
@lru_cache(maxsize=1024)
def _slot(at: datetime, until: datetime, value: Value, _digits: str) -> Slot:
    return Slot(at, until, value)


class SlottedTelegram(Telegram):
    def _begin(self) -> None:
        self._slots: defaultdict[tuple[str, str], list[Slot]] = defaultdict(list)
        """By signal and area."""
        self._block: Element | None = None
        self._spans: dict[str, tuple[datetime, datetime]] = {}

    def _spans_of(self, item: Piece) -> dict[str, tuple[datetime, datetime]]:
        """Each TimeSeriesInfo numbers its own slots. One with no duration is an instant."""
        block = item.ancestors[-1]
        if block is not self._block:
            self._block, self._spans = block, {}
            for define in each(block, "TimeDefines/TimeDefine"):
                at, length = (
                    moment(text(define, "DateTime")),
                    _DURATION.fullmatch(text(define, "Duration") or "P"),
                )
                if at and length:
                    days, hours, minutes = map(int, length.groups("0"))
                    until = at + timedelta(days=days, hours=hours, minutes=minutes)
                    self._spans[define.get("timeId", "")] = at, until
        return self._spans

    def _add_slot(self, signal: str, area: str, item: Piece, element: Element, value: Value) -> None:
        if span := self._spans_of(item).get(element.get("refID", "")):
            self._slots[signal, area].append(_slot(*span, value, str(value)))
        else:
            self._not_understood("the time slot", element.get("refID", ""))

    def index_rest(self, root: Element) -> None:
        self._block = None  # It would keep the whole document alive.

    def _forecast(self, signal: str, place: str, areas: Iterable[str]) -> Iterator[Reading]:
        """The gravest of the areas, and of the coasts within each, slot by slot."""
        values: defaultdict[tuple[datetime, datetime], list[Value]] = defaultdict(list)
        for area in areas:
            for at, until, value in self._slots.get((signal, area), ()):
                values[at, until].append(value)
        for (at, until), given in sorted(values.items()):
            yield self._reading(signal, place, gravest(signal, given), at, until)
