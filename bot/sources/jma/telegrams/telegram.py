"""The base class of telegrams. A family is a subclass, which reads one kind of content."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import ClassVar

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import SIGNALS, Family, Remark, Value
from bot.sources.jma.telegrams.xml import Element, Piece, moment, text

SOURCE = "気象庁"
Key = tuple[str, str]
"""A signal and a place."""
Series = tuple[type, str]
"""A family of telegrams, and the event or the office whose telegrams replace one another."""
AS_SENT = Bilingual("Use the telegram as JMA sent it", "気象庁が配信した電文をそのまま使ってください")
_OFFICE_IN_NAME = re.compile(r"_(\d{6})\.xml$")


class Telegram:
    """A family indexes each Item as it goes by, so that `readings` is only a look-up."""

    signals: ClassVar[tuple[str, ...]] = ()
    nationwide: ClassVar[bool] = False
    overlaps: ClassVar[bool] = False
    """Several series, such as two earthquakes, can cover one place at once. `Standing` joins them."""
    many_hazards: ClassVar[bool] = False
    """It covers several hazards at once, so a notice of its amendment goes by its title."""

    def __init__(self, root: Element, name: str, passed_over: str | None = None) -> None:
        self.name = name
        self.title = text(root, "Control/Title")
        self.heading = text(root, "Head/Title")
        self.time = self._required_time(root, "Head/ReportDateTime")
        self.issued = self._required_time(root, "Control/DateTime")
        self.drill = self._one_of(root, "Control/Status", "通常", "訓練", "試験") != "通常"
        kind = self._one_of(root, "Head/InfoType", "発表", "訂正", "遅延", "取消")
        self.cancelled, self.amends = kind == "取消", kind in ("訂正", "取消")
        self.announced = max(self.time, self.issued) if self.amends else self.time
        """A correction may keep the time of what it corrects."""
        self.events = frozenset(text(root, "Head/EventID").split())
        """One tsunami telegram can cover several earthquakes."""
        own = self.events or {text(root, "Control/EditorialOffice")}
        self.series: frozenset[Series] = frozenset((type(self), name) for name in own)
        self.office = named[1] if (named := _OFFICE_IN_NAME.search(name)) else None
        self.passed_over = passed_over
        self.mistakes: tuple[Mistake, ...] = ()
        """What was not understood, and so reads as unknown."""
        self._begin()

    def readings(self, pack: Pack) -> tuple[Reading, ...]:
        """What is safe to conclude from this telegram alone."""
        if self.drill:
            return ()
        if self.cancelled:
            return tuple(self._void(signal, place) for signal, place in self._voided(pack))
        return tuple(self._readings(pack))

    def follow_up(self, pack: Pack, earlier: Sequence[Reading]) -> tuple[Reading, ...]:
        """Readings for a town that it does not name, but that an earlier telegram of its series did."""
        voided = dict.fromkeys((reading.signal, reading.place) for reading in earlier if self.cancelled)
        return tuple(self._void(signal, place) for signal, place in voided)

    def always_matters(self, first: bool) -> bool:
        """Whether this amendment is news even to a calm town. `first`: what it amends was never read."""
        warns = any(SIGNALS[signal].family is Family.WARNING for signal in self.signals)
        return warns and not self.many_hazards and (first or (self.cancelled and not self.nationwide))

    def claims(self, pack: Pack) -> tuple[Reading, ...]:
        """Its readings for its own earthquake or storm alone: calm here does not end another's warning."""
        return self.readings(pack)

    def index_item(self, item: Piece) -> None:
        """Called with each Item, which is thrown away afterwards."""

    def index_rest(self, root: Element) -> None:
        """Called last, with everything but the Items."""

    def _begin(self) -> None:
        """Sets up the family's empty index."""

    def _readings(self, pack: Pack) -> Iterable[Reading]:
        return ()

    def _voided(self, pack: Pack) -> Iterable[Key]:
        """A cancellation seldom lists areas, which leaves only its file name to tell whose it is."""
        if listed := dict.fromkeys((reading.signal, reading.place) for reading in self._readings(pack)):
            return listed
        if self.nationwide or self.office == pack.jma.office:
            return self._default_keys(pack)
        return ()

    def _void(self, signal: str, place: str) -> Reading:
        """A cancelled warning is no longer in force. Whatever else is cancelled is unknown."""
        return replace(self._reading(signal, place, voided_value(signal)), note=Remark.CANCELLED)

    def _default_keys(self, pack: Pack) -> Iterable[Key]:
        """What a cancellation that lists no area cancels."""
        return [(signal, place) for signal in self.signals for _, place in places(pack.jma.areas)]

    def _reading(
        self, signal: str, place: str, value: Value, at: datetime | None = None, until: datetime | None = None
    ) -> Reading:
        return Reading(self.time, signal, place, value, SOURCE, at, until, self.issued)

    def _not_understood(self, what: str, written: str) -> None:
        mistake = Mistake(
            Bilingual(
                f"{what} {written[:40]!r} is not understood, so it counts as unknown",
                f"電文の値「{written[:40]}」を解釈できないため、不明として扱います",
            ),
            Bilingual(
                "Check JMA's own page, and look for a newer hinan-bot",
                "気象庁のホームページで確認し、hinan-bot の新しい版がないか調べてください",
            ),
            self.name,
        )
        if mistake not in self.mistakes and len(self.mistakes) < 20:
            self.mistakes += (mistake,)

    def _number(self, signal: str, element: Element) -> Value:
        """JMA leaves a missing value empty."""
        written, unit = text(element), element.get("unit", SIGNALS[signal].unit)
        value = _measurement(signal, written) if unit == SIGNALS[signal].unit else None
        if written and value is None:
            self._not_understood(f"the {signal} value", f"{written} {unit}")
        return value

    def _required_time(self, root: Element, path: str) -> datetime:
        if time := moment(text(root, path)):
            return time
        written = text(root, path)[:40]
        raise self._refusal(
            f"{written!r} is not a time with its offset", f"「{written}」は時差つきの日時ではありません", path
        )

    def _one_of(self, root: Element, path: str, *allowed: str) -> str:
        if (word := text(root, path)) in allowed:
            return word
        raise self._refusal(
            f"{word[:40]!r} is not one of {', '.join(allowed)}",
            f"「{word[:40]}」は{'、'.join(allowed)}のどれでもありません",
            path,
        )

    def _refusal(self, problem: str, japanese: str, where: str) -> BadInput:
        return BadInput(Mistake(Bilingual(problem, japanese), AS_SENT, self.name, where))


@lru_cache(maxsize=1024)
def _measurement(signal: str, written: str) -> Value:
    try:
        return SIGNALS[signal].read(written)
    except ValueError:
        return None


def mildest(signal: str) -> Value:
    return SIGNALS[signal].read(next(iter(SIGNALS[signal].scale)))


def voided_value(signal: str) -> Value:
    return mildest(signal) if SIGNALS[signal].family is Family.WARNING else None


def places(codes: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each of a pack's area codes, with the place that its readings go under."""
    return [(code, code if len(codes) > 1 else "") for code in codes]


def gravest(signal: str, values: Iterable[Value]) -> Value:
    """The highest value. Calm beside an unknown is unknown."""
    given = list(values)
    if len(given) == 1:
        return given[0]
    rank = SIGNALS[signal].rank
    top = max((value for value in given if value is not None), key=rank, default=None)
    return None if top is None or (None in given and rank(top) == 0) else top


def levels(table: dict[str, int]) -> dict[str, Value]:
    """From space-separated codes to their level."""
    return {code: Decimal(level) for codes, level in table.items() for code in codes.split()}


def words(table: dict[str, str]) -> dict[str, Value]:
    return {code: word for codes, word in table.items() for code in codes.split()}
