"""A reading: one value of one signal, in one place, at one time."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from bot.domain.readings.signals import SIGNALS, Value

STAFF = "職員の報告"
"""The source of whatever staff enter. The log says who."""
JMA = "気象庁"
"""The source of whatever is read from JMA."""


@dataclass(frozen=True, slots=True)
class Reading:
    time: datetime
    """When it was observed or announced. The latest time wins, in whatever order readings arrive."""
    signal: str
    place: str
    value: Value
    source: str = ""
    """As staff should see it: 気象庁, a feed's name, or who reported it."""
    at: datetime | None = None
    """The future time that it is about: the start of a forecast's slot, or a dam release to come.

    The slots of one forecast share their `time`, and a later forecast replaces them all.
    On a measured level, it is the future date that the row wrongly came with.
    """
    until: datetime | None = None
    """When it stops being true (the end of a slot), if not after the signal's usual lifetime."""
    issued: datetime | None = None
    """When the telegram was sent. A correction keeps its `time`, so this decides between the two."""
    note: str = ""
    """The reporter's own words."""

    @property
    def by_eye(self) -> bool:
        """One of JMA's warnings or maps, as staff have read it elsewhere."""
        return self.source == STAFF and self.signal in SIGNALS and SIGNALS[self.signal].official


@dataclass(frozen=True, slots=True)
class Arrival:
    """Readings that reach the desk together."""

    time: datetime
    readings: Sequence[Reading]


_VARIANTS = str.maketrans({"ヶ": "ケ", "ヵ": "ケ", "﨑": "崎", "髙": "高", "〜": "~"})


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A name with the differences of typing taken out: width, spaces, ヶ and ケ."""
    return "".join(unicodedata.normalize("NFKC", name).translate(_VARIANTS).split())


def is_mesh(place: str) -> bool:
    return len(place) == 8 and place.isascii() and place.isdigit()
