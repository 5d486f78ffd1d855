"""The pieces that a pack's tables are made of."""

import re
import unicodedata
from datetime import time, timedelta
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints, model_validator

from bot.domain.errors import Bilingual
from bot.domain.times import period


def _narrow(value: object) -> object:
    return unicodedata.normalize("NFKC", value).strip() if isinstance(value, str) else value


def _time_of_day(written: object) -> time:
    """Left to itself, pydantic reads 18 as 18 seconds past midnight."""
    if isinstance(written, time):
        return written
    if match := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::00)?", str(_narrow(written))):
        return time(int(match[1]), int(match[2]))
    raise ValueError(
        Bilingual(
            f'{written} is not a time of day. Write it like "18:00"',
            f'「{written}」は時刻として読めません。"18:00" のように書いてください',
        )
    )


Name = Annotated[str, StringConstraints(min_length=1, max_length=60)]
Text = Annotated[str, StringConstraints(min_length=1)]
Code = Annotated[str, StringConstraints(pattern=r"^[0-9]+$"), BeforeValidator(_narrow)]
Month = Annotated[int, Field(ge=1, le=12)]
Latitude = Annotated[float, Field(ge=20, le=46)]
Longitude = Annotated[float, Field(ge=122, le=154)]
Number = Annotated[Decimal, BeforeValidator(_narrow)]
TimeOfDay = Annotated[time, BeforeValidator(_time_of_day)]
Period = Annotated[timedelta, BeforeValidator(lambda text: period(_narrow(text)))]


class Table(BaseModel):
    """A TOML table. An unknown key is refused, since a misspelt one would silently do nothing."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True, defer_build=True)


class Quantity(Table):
    """A threshold, written "2.6 m" or "120 mm". An index such as 流域雨量指数 has no unit."""

    value: Decimal
    unit: str

    @model_validator(mode="before")
    @classmethod
    def _split(cls, written: Any) -> Any:
        if isinstance(written, dict | Quantity):
            return written
        match = re.fullmatch(r"(-?\d+(?:\.\d+)?)\s*(mm|m|%|h|m3/s|)", str(_narrow(written)))
        if not match:
            raise ValueError(
                Bilingual(
                    f'{written} is not a figure. Write it like "2.6 m", "120 mm" or, for an index, 12.5',
                    f'「{written}」は読めません。"2.6 m"、"120 mm"、指数なら 12.5 のように書いてください',
                )
            )
        return {"value": match[1], "unit": match[2]}

    def __str__(self) -> str:
        return f"{self.value} {self.unit}".strip()
