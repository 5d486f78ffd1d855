"""Tables and telegrams on disk, as arrivals for a replay."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from bot.domain.errors import BadInput, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Arrival, Reading, is_mesh
from bot.files.tables import read_table
from bot.files.text import read_bytes
from bot.sources.jma.telegrams import Standing, Telegram, read_telegram


@dataclass(frozen=True, slots=True)
class Recording:
    arrivals: tuple[Arrival, ...]
    remarks: tuple[str, ...]
    """What was passed over, and why."""


def read_files(paths: Sequence[Path], pack: Pack) -> Recording:
    """Raises BadInput with every bad row: a replay with one left out would mislead."""
    rows: dict[datetime, list[Reading]] = {}
    telegrams: dict[Path, Telegram] = {}
    mistakes: list[Mistake] = []
    remarks: list[str] = []
    for path in _files(paths):
        try:
            data = read_bytes(path)
            if path.suffix.lower() == ".xml" or data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
                telegrams[path] = read_telegram(data, str(path))
                continue
            contents = read_table(data, str(path), pack, source=path.name)
        except BadInput as error:
            mistakes += error.mistakes
            continue
        mistakes += contents.mistakes if contents.readings else (*contents.mistakes, *contents.strangers)
        remarks += (f"{stranger} (passed over)" for stranger in contents.strangers)
        remarks += _outside(pack, path, contents.readings)
        for reading in contents.readings:
            arrived = contents.received.get((reading.time, reading.signal, reading.place), reading.time)
            rows.setdefault(arrived, []).append(reading)
    if mistakes:
        raise BadInput(*mistakes)
    for path, telegram in telegrams.items():
        if why := "訓練・試験: a drill or a test" if telegram.drill else telegram.passed_over:
            remarks.append(f"{path}: {why} (passed over)")
        remarks += map(str, telegram.mistakes)
    arrivals = (*_announced(list(telegrams.values()), pack), *(Arrival(*row) for row in rows.items()))
    return Recording(arrivals, tuple(remarks))


def _outside(pack: Pack, path: Path, readings: Sequence[Reading]) -> list[str]:
    places = {reading.place for reading in readings if pack.signals[reading.signal].mapped}
    meshes = sorted(filter(is_mesh, places.difference(pack.all_meshes)))
    more = f" and {len(meshes) - 1} more" * (len(meshes) > 1)
    return [f"{path}: {pack.name} has no mesh {mesh}{more} (passed over)" for mesh in meshes[:1]]


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        yield from sorted(p for p in path.glob("[!.~]*") if p.is_file()) if path.is_dir() else [path]


def _announced(telegrams: list[Telegram], pack: Pack) -> Iterator[Arrival]:
    standing = Standing([pack])
    for telegram in sorted(telegrams, key=lambda each: (each.time, each.issued)):
        if not telegram.drill and not telegram.passed_over:
            deliveries = standing.take([telegram], telegram.time)
            yield Arrival(telegram.time, [r for delivery in deliveries for r in delivery.readings])
