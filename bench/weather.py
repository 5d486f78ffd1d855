"""Constructed weather for Kure, served as JMA and a gauge feed would serve it."""

import json
from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import cache

from bot.authoring.init.municipalities import municipalities
from bot.domain.pack.pack import Pack
from bot.domain.times import JST
from bot.fakes import telegrams
from bot.fakes.jma import SandboxJma
from bot.fakes.tiles import SandboxTiles
from bot.files.packs import load_pack

STEP = timedelta(minutes=10)
CALM = {"町田": 1.60, "松ヶ瀬": 1.20, "二河": 1.10, "藤浪": 0.40}
GAUGES = "gauges.csv"


@cache
def kure() -> Pack:
    return load_pack("kure")


@cache
def _japan() -> Pack:
    """Enough of a pack to address a telegram to every warning area."""
    areas = tuple(area.code for town in municipalities() for area in town.areas)
    return kure().model_copy(update={"jma": kure().jma.model_copy(update={"areas": areas})})


class Weather:
    def __init__(self, jma: SandboxJma, now: datetime) -> None:
        """Begins calm, with an hour of river levels behind it."""
        self._jma = jma
        self._tiles = SandboxTiles(jma, kure().all_meshes, "bosai/")
        self._rows: list[tuple[datetime, str, float]] = []
        self.stages = dict(CALM)
        for back in range(6, 0, -1):
            self.rivers(now - back * STEP, {})
        self.summary(now - STEP, nationwide=True)
        self.observe(now)

    def rivers(self, now: datetime, stages: Mapping[str, float]) -> str:
        """The feed holds the last hour. Gives its path."""
        self.stages.update(stages)
        self._rows = [row for row in self._rows if now - 6 * STEP <= row[0] < now.replace(microsecond=0)]
        self._rows += [(now, gauge, stage) for gauge, stage in self.stages.items()]
        lines = (
            f"{time.isoformat(timespec='seconds')},stage,{gauge},{stage:.2f}"
            for time, gauge, stage in self._rows
        )
        self._jma.put(GAUGES, "\n".join(["time,signal,place,value", *lines, ""]).encode())
        return GAUGES

    def warn(self, now: datetime, hazard: str, level: telegrams.Level) -> str:
        """Gives the telegram's path."""
        if hazard == "tsunami":
            return self._jma.publish(telegrams.tsunami(kure(), now, str(level)))
        return self._jma.publish(telegrams.warning(kure(), now, hazard, level))

    def summary(
        self, now: datetime, levels: Mapping[str, telegrams.Level] | None = None, *, nationwide: bool
    ) -> str:
        """JMA's list of every warning in force. Gives its path."""
        return self._jma.publish(telegrams.summary([_japan() if nationwide else kure()], now, levels))

    def observe(self, now: datetime, rain: float = 0, risk: int = 0) -> None:
        """キキクル, rain and tide, up to the last full ten minutes."""
        now = now.astimezone(JST).replace(minute=now.minute // 10 * 10, second=0, microsecond=0)
        coloured = dict.fromkeys(kure().all_meshes[::5] if risk else (), risk)
        self._tiles.publish(now, coloured, coloured, coloured)
        for station in kure().stations:
            if station.kind == "rain":
                self._rain(str(station.code), now, rain)
            else:
                self._tide(str(station.code), now)

    def _rain(self, code: str, now: datetime, rain: float) -> None:
        start = now.replace(hour=now.hour // 3 * 3, minute=0)
        fallen = {"precipitation10m": [rain, 0], "precipitation1h": [6 * rain, 0]}
        file = {f"{start + n * STEP:%Y%m%d%H%M%S}": fallen for n in range((now - start) // STEP + 1)}
        self._jma.put(f"bosai/amedas/data/point/{code}/{start:%Y%m%d_%H}.json", json.dumps(file).encode())

    def _tide(self, code: str, now: datetime) -> None:
        for day in {(now - timedelta(hours=back)).replace(hour=0, minute=0) for back in (0, 7)}:
            samples = min((now - day) // timedelta(seconds=15), 5760)
            tide = [abs(n % 2880 - 1440) // 8 - 90 for n in range(samples)]
            file = {"time": day.isoformat(), "station_code": code, "interval": 15, "tide": tide}
            path = f"bosai/tidelevel/data/tide/tide_obs_{day:%Y%m%d}_{code}.json"
            self._jma.put(path, json.dumps(file).encode())
