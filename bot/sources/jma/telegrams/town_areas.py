"""The rivers and coasts for which JMA warns each municipality, so that a pack that omits one still hears."""

import csv
from collections.abc import Mapping
from functools import cache

from bot.domain.pack.pack import Pack
from bot.files.packs import BUNDLED
from bot.sources.jma.telegrams.telegram import places


def rivers_of(municipality: str) -> Mapping[str, str]:
    """JMA's name for each, by its 12-digit forecast area."""
    return _listed("rivers", municipality)


def coasts_of(pack: Pack) -> Mapping[str, tuple[str, ...]]:
    """The tsunami forecast areas to read, by the place that their readings go under.

    These are the pack's own. If it has none, JMA's list for the town is read as one place.
    """
    if pack.jma.tsunami:
        return {place: (area,) for area, place in places(pack.jma.tsunami)}
    listed = tuple(_listed("tsunami", pack.code))
    return {"": listed} if listed else {}


def _listed(column: str, municipality: str) -> dict[str, str]:
    return dict(area.split(":") for area in _column(column).get(municipality, "").split())


@cache
def _column(name: str) -> Mapping[str, str]:
    with (BUNDLED / "municipalities.csv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        return {row["code"]: row[name] for row in rows if row[name]}
