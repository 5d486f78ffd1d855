"""The wards of the designated cities, by which the census and the list of meshes go."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from bot.authoring.bundled import bundled_rows
from bot.authoring.geography.spelling import latin


class Ward(NamedTuple):
    code: str
    """Five digits, as at the census. Wards that have merged since share a name."""
    name: str
    kana: str

    @property
    def english(self) -> str:
        return f"{latin(self.kana.removesuffix('く'))} Ward"


def wards_of(municipality: str) -> tuple[Ward, ...]:
    """By JMA's seven digits. Most municipalities have none."""
    return _wards().get(municipality, ())


@cache
def _wards() -> Mapping[str, tuple[Ward, ...]]:
    return {
        row["city"]: tuple(Ward(*ward.split(":")) for ward in row["wards"].split())
        for row in bundled_rows("wards.csv")
    }
