"""How far water can move between two readings, by the gauge's own scale and by the weather."""

from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.conditions.facts import INFINITY, ZERO, Term, Way
from bot.domain.evaluation.values import current_value
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Site

_SHARE_OF_SCALE = Decimal("0.75")
_SMALLEST_SCALE, _USUAL_SCALE, _LARGEST_SCALE = Decimal("0.8"), Decimal(2), Decimal(3)
_DEEPEST_RIVER = Decimal(10)
"""A threshold above this is a height above the sea, and says nothing of the river's size."""
_TIDE_STEP = Decimal(1)
_TIDE_TURNS = timedelta(hours=1)

_RISES = (
    (timedelta(minutes=15), 1),
    (timedelta(minutes=30), 1.5),
    (timedelta(hours=1), 2),
    (timedelta.max, 3),
)
_FALLS = ((timedelta(minutes=15), 1), (timedelta(hours=1), 1.5), (timedelta(hours=3), 2))
"""Each pair is a time between two readings, and how many steps the water can move within it."""
_IN_ADVISORY, _IN_WARNING = Decimal("1.5"), Decimal("2.5")

_SIGNS_OF_RAIN = {
    "warning.rain": (2, 3),
    "warning.flood": (2, 3),
    "warning.landslide": (2, 3),
    "risk.flood": (2, 3),
    "risk.inundation": (2, 3),
    "risk.landslide": (2, 3),
    "record_rain": (1, 1),
    "rain_band": (1, 1),
    "rain_1h": (10, 30),
    "rain_10m": (3, 10),
}
_SIGNS_AT_SEA = {"warning.surge": (2, 3), "warning.wind": (2, 2), "warning.tsunami": (1, 1)}
"""For each signal, the value that counts as an advisory and the value that counts as a warning."""
WEATHER_SIGNALS = (*_SIGNS_OF_RAIN, *_SIGNS_AT_SEA)


def usual_step(pack: Pack, reading: Reading) -> Decimal:
    """The most that the water at this gauge moves in a quarter of an hour of dry weather."""
    if pack.signals[reading.signal].site is Site.TIDE:
        return _TIDE_STEP
    marks = pack.gauge(reading.place).thresholds.values()
    top, bottom = max(marks, default=ZERO), min(marks, default=ZERO)
    by_depth = top / 2 if 0 < top <= _DEEPEST_RIVER else _USUAL_SCALE
    return _SHARE_OF_SCALE * min(max(top - bottom, by_depth, _SMALLEST_SCALE), _LARGEST_SCALE)


def is_jump(
    pack: Pack, board: Board, reading: Reading, change: Decimal, gap: timedelta, now: datetime
) -> bool:
    """Whether `change` metres, in the `gap` before the reading, is more than water does."""
    if abs(change) <= _SHARE_OF_SCALE * _SMALLEST_SCALE:
        return False
    at_sea = pack.signals[reading.signal].site is Site.TIDE
    if at_sea and gap > _TIDE_TURNS:
        return False
    table = _RISES if change > 0 or at_sea else _FALLS
    steps = next((Decimal(steps) for longest, steps in table if gap <= longest), INFINITY)
    limit = steps * usual_step(pack, reading)
    if abs(change) > limit and (change > 0 or at_sea):
        limit *= _weather_factor(pack, board, _SIGNS_AT_SEA if at_sea else _SIGNS_OF_RAIN, now)
    return abs(change) > limit


def _weather_factor(pack: Pack, board: Board, signs: dict[str, tuple[int, int]], now: datetime) -> Decimal:
    """How many times faster than in calm weather the water may move."""
    factor = Decimal(1)
    for name, (advisory, warning) in signs.items():
        by_station = pack.signals[name].site is Site.RAIN
        for place in [station.name for station in pack.sites(Site.RAIN)] if by_station else [""]:
            rank = current_value(pack, board, Term(Way.NOW, name, place), now).low
            if rank >= warning:
                return _IN_WARNING
            if rank >= advisory:
                factor = _IN_ADVISORY
    return factor
