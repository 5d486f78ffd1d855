"""The stretches of river for which JMA issues flood forecasts (指定河川洪水予報)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from bot.authoring.bundled import bundled_rows
from bot.authoring.init.municipalities import Municipality, municipalities


@dataclass(frozen=True, slots=True)
class ForecastRiver:
    code: str
    official: str
    """As JMA writes it, often with the prefecture and the river system in front."""
    name: str
    """As residents know it."""
    kana: str
    english: str

    @property
    def towns(self) -> tuple[Municipality, ...]:
        """Those that JMA lists for it."""
        return tuple(town for town in municipalities() if any(self.code == r.code for r in town.rivers))


@cache
def forecast_rivers() -> Mapping[str, ForecastRiver]:
    """All of Japan's, by the 12 digits of their forecast area."""
    return {row["code"]: ForecastRiver(**row) for row in bundled_rows("forecast_rivers.csv")}


def rivers_in(town: Municipality) -> tuple[ForecastRiver, ...]:
    return tuple(forecast_rivers()[area.code] for area in town.rivers)
