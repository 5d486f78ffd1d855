"""Dusk, the evening deadline and the night, in JST."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache

from astral import Observer, sun

from bot.domain.pack.pack import Pack
from bot.domain.times import JST

MORNING = time(6)
NIGHTFALL = time(18)


@lru_cache(maxsize=64)
def _sun(latitude: float, longitude: float, day: date) -> dict[str, datetime]:
    times = sun.sun(Observer(latitude, longitude), day, tzinfo=JST)
    return {name: moment.replace(second=0, microsecond=0) for name, moment in times.items()}


def is_dark(pack: Pack, now: datetime) -> bool:
    today = _sun(pack.latitude, pack.longitude, now.astimezone(JST).date())
    return not today["dawn"] <= now < today["dusk"]


def deadline(pack: Pack, day: date) -> datetime:
    """By when an order for the night of `day` must be out."""
    written = pack.evening.by_month.get(day.month, pack.evening.deadline)
    if isinstance(written, time):
        return datetime.combine(day, written, JST)
    return _sun(pack.latitude, pack.longitude, day)[written]


def next_morning(now: datetime) -> datetime:
    morning = datetime.combine(now.astimezone(JST).date(), MORNING, JST)
    return morning if now < morning else morning + timedelta(days=1)


def night_of(now: datetime) -> date:
    """The day on which the coming night, or the present one, begins."""
    return next_morning(now).date() - timedelta(days=1)
