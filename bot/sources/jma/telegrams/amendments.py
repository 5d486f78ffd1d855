"""Which corrections (訂正) and cancellations (取消) bear on which town."""

from collections.abc import Sequence
from decimal import Decimal

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading, plain
from bot.domain.readings.signals import SIGNALS, Value
from bot.sources.jma.telegrams.telegram import SOURCE, Series, Telegram

_MOST_SERIES = 2000
# The least value at which a telegram matters to a town. No other signal makes one matter.
_MATTERS_FROM: dict[str, Decimal | str] = {
    **dict.fromkeys(("warning.rain", "warning.landslide", "warning.surge"), Decimal(2)),
    **dict.fromkeys(("warning.flood", "other_river"), Decimal(2)),
    **dict.fromkeys(("outlook.rain", "outlook.landslide", "outlook.surge"), Decimal(3)),
    "warning.wind": "warning",
    "warning.tsunami": "advisory",
    "record_rain": "issued",
    "rain_band": "imminent",
    "quake": "4",
    "distant_quake": "studying",
}
_MATTERS_FROM_RANK = {signal: SIGNALS[signal].rank(value) for signal, value in _MATTERS_FROM.items()}


class Amendments:
    """Remembers what each series has said of each town, since a cancellation names no place."""

    def __init__(self) -> None:
        self._said: dict[Series, dict[str, list[Reading]]] = {}
        """By municipality, the last readings that mattered."""

    def read(self, telegram: Telegram, packs: Sequence[Pack]) -> dict[str, list[Reading]]:
        """By municipality, the telegram's readings, and one more if it amends what bears on the town."""
        before = {code: r for key in telegram.series for code, r in self._said.get(key, {}).items()}
        first = self._said.keys().isdisjoint(telegram.series)
        # An office's warnings are one endless series, so there only the last telegram counts.
        said = dict(before) if telegram.events else {}
        found = {}
        for pack in packs:
            earlier = before.get(pack.code, [])
            readings = found[pack.code] = list(telegram.readings(pack) or telegram.follow_up(pack, earlier))
            if notable := [reading for reading in readings if _matters(reading)]:
                said[pack.code] = notable
            if telegram.amends and (notable or earlier or (readings and telegram.always_matters(first))):
                readings.append(_amendment(telegram, [*earlier, *readings], readings))
        for key in telegram.series:
            self._said.pop(key, None)
            self._said[key] = said
        while len(self._said) > _MOST_SERIES:
            del self._said[next(iter(self._said))]
        return found


def _matters(reading: Reading) -> bool:
    least = _MATTERS_FROM_RANK.get(reading.signal)
    return least is not None and _rank(reading.signal, reading.value) >= least


def _rank(signal: str, value: Value) -> Decimal:
    return Decimal(-1) if value is None else SIGNALS[signal].rank(value)


def _amendment(telegram: Telegram, about: list[Reading], now: list[Reading]) -> Reading:
    """Its place says what was amended. A correction's note says what now holds for the town."""
    subjects = dict.fromkeys(_subject(reading) for reading in about if reading.signal in _MATTERS_FROM)
    subject = plain(telegram.title if telegram.many_hazards else "・".join(subjects) or telegram.title)
    value, note = ("cancelled", "") if telegram.cancelled else ("corrected", _now_in_force(now))
    return Reading(telegram.announced, "amendment", subject, value, SOURCE, issued=telegram.issued, note=note)


def _subject(reading: Reading) -> str:
    of_a_river = reading.signal in ("warning.flood", "other_river")
    return f"{reading.place}の洪水予報" if of_a_river else SIGNALS[reading.signal].label


def _now_in_force(readings: list[Reading]) -> str:
    ordered = sorted(
        (r for r in readings if r.signal in _MATTERS_FROM), key=lambda r: _rank(r.signal, r.value)
    )
    gravest = {_subject(reading): reading for reading in ordered}
    shown = {
        subject: "不明" if r.value is None else SIGNALS[r.signal].shown(_rank(r.signal, r.value))
        for subject, r in gravest.items()
    }
    return "、".join(value if len(shown) == 1 else f"{subject} {value}" for subject, value in shown.items())
