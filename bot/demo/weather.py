"""Publishes the story's weather as JMA and a gauge feed would."""

import json
from collections import Counter
from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from bot.demo import story
from bot.domain.pack.pack import Pack
from bot.fakes import telegrams
from bot.fakes.jma import SandboxJma
from bot.fakes.tiles import SandboxTiles

FRAME = timedelta(minutes=10)
GAUGE_FEED = "gauges.csv"


class Weather:
    def __init__(self, pack: Pack, jma: SandboxJma) -> None:
        self._pack, self._jma = pack, jma
        self._tiles = SandboxTiles(jma, pack.all_meshes, "bosai/")
        self._warnings: dict[str, int] = {}
        self._since = story.START - FRAME
        self._meshes: dict[str, int] = {}

    def turn(self, scene: story.Scene) -> None:
        for hazard, level in scene.warnings.items():
            self._jma.publish(telegrams.warning(self._pack, scene.time, hazard, level))
            self._warnings[hazard], self._since = level, scene.time
        if scene.landslide is not None:
            lists = self._pack.meshes.districts
            sharers = Counter(mesh for meshes in lists.values() for mesh in meshes)
            own = (
                (m, level) for name, level in scene.landslide.items() for m in lists[name] if sharers[m] == 1
            )
            self._meshes = dict(own)

    def observe(self, now: datetime) -> None:
        """What comes every ten minutes."""
        in_force = {hazard: level for hazard, level in self._warnings.items() if level}
        self._jma.publish(telegrams.summary([self._pack], now, in_force, since=self._since))
        self._tiles.publish(now, self._meshes)
        rows = (
            f"{now:%Y-%m-%d %H:%M},stage,{gauge},{_along(line, now):.2f}\n"
            for gauge, line in story.STAGES.items()
        )
        self._jma.put(GAUGE_FEED, f"time,signal,place,value\n{''.join(rows)}".encode())
        for station in self._pack.stations:
            path, content = _rain(station.code, now) if station.kind == "rain" else _tide(station.code, now)
            self._jma.put(f"bosai/{path}.json", json.dumps(content).encode())


def _along(line: Mapping[datetime, str], now: datetime) -> Decimal:
    for (start, first), (end, last) in pairwise(line.items()):
        if start <= now <= end:
            share = Decimal((now - start).total_seconds() / (end - start).total_seconds())
            return Decimal(first) + (Decimal(last) - Decimal(first)) * share
    return Decimal(0)


def _rain(code: str | None, now: datetime) -> tuple[str, object]:
    def fallen(time: datetime, frames: int) -> list[float]:
        return [float(sum(round(_along(story.RAIN, time - n * FRAME) * 2) / 2 for n in range(frames))), 0]

    start = now.replace(hour=now.hour // 3 * 3, minute=0)
    times = (start + n * FRAME for n in range((now - start) // FRAME + 1))
    rows = {
        f"{t:%Y%m%d%H%M%S}": {"precipitation10m": fallen(t, 1), "precipitation1h": fallen(t, 6)}
        for t in times
    }
    return f"amedas/data/point/{code}/{start:%Y%m%d_%H}", rows


def _tide(code: str | None, now: datetime) -> tuple[str, object]:
    midnight = now.replace(hour=0, minute=0)
    centimetres = [60] * ((now - midnight) // timedelta(seconds=15) + 1)
    day = {"time": midnight.isoformat(), "station_code": code, "interval": 15, "tide": centimetres}
    return f"tidelevel/data/tide/tide_obs_{now:%Y%m%d}_{code}", day
