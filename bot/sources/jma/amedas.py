"""Rain at AMeDAS stations."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.times import JST
from bot.sources.jma.stations import Network
from bot.sources.source import Source

_NORMAL, _NEARLY_NORMAL = 0, 1
_Flagged = tuple[Decimal | None, int | None]


class _Observation(BaseModel):
    rain_10m: _Flagged = Field(alias="precipitation10m", default=(None, None))
    rain_1h: _Flagged = Field(alias="precipitation1h", default=(None, None))


def amedas_source(packs: Iterable[Pack], web_url: str) -> Source | None:
    return Network(
        name="amedas",
        label="アメダス",
        kind="rain",
        signals=tuple(_Observation.model_fields),
        span=timedelta(hours=3),
        backfill=timedelta(days=4),  # Three days of rain, and the dry day that shows where it began.
        path="amedas/data/point/{code}/{start:%Y%m%d_%H}.json",
        read=_read,
    ).source(packs, web_url)


@cache
def _file() -> TypeAdapter[dict[str, _Observation]]:
    # Pydantic would keep every key, and each is a new time.
    return TypeAdapter(dict[str, _Observation], config=ConfigDict(cache_strings=False))


def _read(data: bytes, code: str) -> Iterator[Reading]:
    for stamp, observation in _file().validate_json(data).items():
        time = datetime.strptime(stamp, "%Y%m%d%H%M%S").replace(tzinfo=JST)
        for signal, (amount, flag) in observation:
            # JMA writes 0 beside a flag where nothing was measured.
            sound = amount is not None and (flag == _NORMAL or (flag == _NEARLY_NORMAL and amount > 0))
            yield Reading(time, signal, code, amount if sound and amount >= 0 else None, "気象庁")
