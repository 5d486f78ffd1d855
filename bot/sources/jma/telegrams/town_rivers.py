"""The rivers for which JMA forecasts floods in each municipality, whatever its pack says."""

import csv
from collections.abc import Mapping
from functools import cache

from bot.files.packs import BUNDLED


def rivers_of(municipality: str) -> Mapping[str, str]:
    """JMA's name for each, by its 12-digit forecast area."""
    return dict(river.split(":") for river in _table().get(municipality, "").split())


@cache
def _table() -> Mapping[str, str]:
    with (BUNDLED / "municipalities.csv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        return {row["code"]: row["rivers"] for row in rows if row["rivers"]}
