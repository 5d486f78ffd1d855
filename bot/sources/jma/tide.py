"""Tides observed at the stations on JMA's web map."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal

from pydantic import AwareDatetime, BaseModel, Field

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.times import JST
from bot.sources.jma.stations import Network
from bot.sources.source import Source

_STEP_SECONDS = 300
_FILLER = 9999  # And beyond: 32767 has been seen.


class _Day(BaseModel):
    time: AwareDatetime
    station_code: str
    interval: int = Field(ge=1, le=_STEP_SECONDS)
    """Seconds."""
    tide: list[int | None] = Field(max_length=24 * 3600 + 1)
    """Centimetres above T.P."""


def tide_source(packs: Iterable[Pack], web_url: str) -> Source | None:
    return Network(
        name="tide",
        label="潮位観測",
        kind="tide",
        signals=("tide",),
        span=timedelta(days=1),
        backfill=timedelta(hours=6),
        path="tidelevel/data/tide/tide_obs_{start:%Y%m%d}_{code}.json",
        read=_read,
    ).source(packs, web_url)


def _read(data: bytes, code: str) -> Iterator[Reading]:
    """The highest of each five minutes, so that no peak between two readings is missed."""
    day = _Day.model_validate_json(data)
    if day.station_code != code:
        raise ValueError(day.station_code)
    step = _STEP_SECONDS // day.interval
    for end in range(step, len(day.tide) + 1, step):
        known = [cm for cm in day.tide[end - step : end] if cm is not None and abs(cm) < _FILLER]
        time = (day.time + timedelta(seconds=end * day.interval)).astimezone(JST)
        yield Reading(time, "tide", code, Decimal(max(known)).scaleb(-2) if known else None, "気象庁")
