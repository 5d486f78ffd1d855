"""An outline as a table of readings. The seed decides how each place differs from the town as a whole."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import count
from pathlib import Path
from random import Random

from bench.storms.outlines import Course, Outline
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Gauge
from bot.files.packs import load_pack

FRAMES_AN_HOUR = 6
_FRAME = timedelta(hours=1) / FRAMES_AN_HOUR
_SHOWERS, _PERSISTENCE = 0.09, 0.85
"""How far a shower moves a place's danger in one frame, and how much of that is left in the next."""
_WARNED_AHEAD, _WARNED_AFTER = 1, 3
"""Hours by which a warning comes before its danger, and outlasts it."""
_WINDS = ("none", "none", "advisory", "warning", "warning", "warning")

Series = dict[tuple[str, str], Iterator[str]]
"""By signal and place, the value in each frame."""


def write_storm(outline: Outline, seed: int, path: Path) -> None:
    lines = ["time,signal,place,value", *map(",".join, _rows(outline, seed)), ""]
    path.write_text("\n".join(lines), encoding="utf-8")


def _rows(outline: Outline, seed: int) -> Iterator[tuple[str, str, str, str]]:
    """Gauges and maps come in every frame; warnings and reports when they change."""
    measured = _measured(outline, load_pack(outline.rules), Random(f"{outline.name} {seed}"))
    before = {(report.signal, report.place): "none" for report in outline.reports}
    for frame in range(outline.hours * FRAMES_AN_HOUR + 1):
        time, told = (
            f"{outline.start + frame * _FRAME:%Y-%m-%d %H:%M}",
            _told(outline, frame / FRAMES_AN_HOUR),
        )
        yield from ((time, *about, value) for about, value in told.items() if before.get(about) != value)
        yield from ((time, *about, next(values)) for about, values in measured.items())
        before = told


def _told(outline: Outline, hour: float) -> dict[tuple[str, str], str]:
    def warning(course: Course, delay: float = 0) -> int:
        return _level(course.highest(hour - delay - _WARNED_AFTER, hour - delay + _WARNED_AHEAD) + 0.2)

    told = {
        ("warning.rain", ""): str(warning(outline.rain)),
        ("warning.landslide", ""): str(warning(outline.rain, delay=0.5)),
    }
    if outline.sea:
        told["warning.surge", ""] = str(warning(outline.sea))
        told["warning.wind", ""] = _WINDS[warning(outline.sea)]
    for report in outline.reports:
        told[report.signal, report.place] = report.value if report.hour <= hour < report.cleared else "none"
    return told


def _measured(outline: Outline, pack: Pack, random: Random) -> Series:
    series: Series = {}
    for signal in outline.maps:
        for place in pack.mapped(signal):
            series[signal, place] = (str(_level(danger)) for danger in _local(outline.rain, random))
    for gauge in pack.gauges:
        series["stage", gauge.name] = _stages(gauge, _local(outline.rain, random))
    for station in pack.stations:
        if station.kind == "tide":
            series["tide", station.name] = (f"{abs(frame % 74 - 37) / 50 - 0.2:.2f}" for frame in count())
    return series


def _local(course: Course, random: Random) -> Iterator[float]:
    """One place's danger: the town's, earlier or later, heavier or lighter, with showers of its own."""
    delay, exposure, showers = random.uniform(-0.5, 1.5), random.gauss(1, 0.05), 0.0
    for frame in count():
        showers = _PERSISTENCE * showers + random.gauss(0, _SHOWERS)
        yield exposure * course.at(frame / FRAMES_AN_HOUR - delay) + showers


def _stages(gauge: Gauge, dangers: Iterator[float]) -> Iterator[str]:
    """A river is an hour behind the danger, and at its 氾濫危険水位 soon after the map turns purple."""
    full = float(gauge.thresholds.get("氾濫危険水位") or gauge.thresholds["危険水位"])
    felt = next(dangers)
    for danger in dangers:
        felt += (danger - felt) / FRAMES_AN_HOUR
        yield f"{full * (0.2 + 0.8 * (max(felt, 0) / 4.2) ** 2):.2f}"


def _level(danger: float) -> int:
    """Maps and warnings have no level 1."""
    return min(int(danger), 5) if danger >= 2 else 0
