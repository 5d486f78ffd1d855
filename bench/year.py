"""`hinan replay` over constructed years of 10-minute readings for Kure."""

import json
import subprocess
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from math import pi, sin
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.cues import crossings
from bench.figure import Figure
from bench.stage import HINAN
from bench.weather import CALM, STEP, kure
from bot.domain.times import JST

_START = datetime(2027, 1, 1, tzinfo=JST)
_A_DAY = timedelta(days=1) // STEP
_A_YEAR = 365
_STORM_EVERY, _STORM_DAY = 30, 10
_PEAKS = {cue.gauge: cue.stage + 0.1 for cue in crossings(4)}


def storminess(step: int) -> float:
    """From 0 to 1 and back over a day, once in 30 days."""
    day, within = divmod(step, _A_DAY)
    return sin(pi * within / _A_DAY) ** 2 if day % _STORM_EVERY == _STORM_DAY else 0


def stages(step: int) -> dict[str, float]:
    """Never still, and a storm takes every river just past level 4."""
    storm, ripple = storminess(step), 0.05 * sin(step / 7)
    return {gauge: calm + storm * (_PEAKS[gauge] - calm) + ripple for gauge, calm in CALM.items()}


def warning_level(step: int) -> int:
    return (0, 2, 3, 4)[min(int(4 * storminess(step)), 3)]


def rows(steps: range) -> Iterator[str]:
    yield "time,signal,place,value\n"
    gauges = [station.name for station in kure().stations if station.kind == "rain"]
    for step in steps:
        stamp = f"{_START + step * STEP:%Y-%m-%d %H:%M}"
        yield from (f"{stamp},stage,{gauge},{stage:.2f}\n" for gauge, stage in stages(step).items())
        yield from (f"{stamp},rain_10m,{gauge},{round(12 * storminess(step)) / 2}\n" for gauge in gauges)
        yield f"{stamp},tide,呉,{1.2 * sin(step / 11.86):.2f}\n"
        if not step or warning_level(step) != warning_level(step - 1):
            yield from (f"{stamp},warning.{kind},,{warning_level(step)}\n" for kind in ("rain", "landslide"))


def replay(days: int) -> float:
    """Seconds for the whole command, approving each proposal. Every storm must bring its five 避難指示."""
    with TemporaryDirectory(prefix="hinan-bench-") as folder:
        for first in range(0, days, _A_YEAR):
            with Path(folder, f"{first:04}.csv").open("w", encoding="utf-8") as file:
                file.writelines(rows(range(first * _A_DAY, min(first + _A_YEAR, days) * _A_DAY)))
        began = time.perf_counter()
        done = subprocess.run(
            [*HINAN, "replay", "--rules", "kure", "--approve", "--json", folder],
            stdout=subprocess.PIPE,
            check=True,
        )
        seconds = time.perf_counter() - began
    lines = map(json.loads, done.stdout.splitlines())
    orders = sum((line["kind"], line["level"]) == ("issue", 4) for line in lines)
    if orders != (due := (len(_PEAKS) + 1) * len(range(_STORM_DAY, days, _STORM_EVERY))):
        raise RuntimeError(f"the replay gave {orders} proposals at level 4, where {due} were due")
    return seconds


def measure(quick: bool) -> Iterator[Figure]:
    year = replay(_A_YEAR)
    yield Figure("one year", year, "s", 30)
    if not quick:
        decade = replay(10 * _A_YEAR)
        yield Figure("ten years", decade, "s")
        yield Figure("time per year over ten / over one", decade / 10 / year, limit=1.25)
