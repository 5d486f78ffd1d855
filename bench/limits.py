"""Files past each limit, and files of ten times the usual size below them."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain, repeat
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.figure import Figure
from bench.stage import HINAN
from bot.domain.times import JST
from bot.files import limits
from bot.files.limits import MIB
from bot.files.packs import BUNDLED

Writer = Callable[[Path], object]
_GAUGES = ("二河", "町田", "松ヶ瀬", "藤浪")
_HEADINGS = ("日時", "観測所", "水位", "区分")
_ROW = "2026-07-07 03:00,二河,2.60\n".encode()
_READ = """
import sys
from pathlib import Path
from bot.files.packs import load_pack
from bot.sources.recordings import read_files
recording = read_files([Path(sys.argv[1])], load_pack(Path(sys.argv[2])))
print(sum(len(arrival.readings) for arrival in recording.arrivals))
"""


@dataclass(frozen=True, slots=True)
class Cost:
    seconds: float
    """Of processor time, which a busy machine does not stretch."""
    mebibytes: float
    exit_code: int
    said: str


def run(*command: str | Path) -> Cost:
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=os.environ | {"LC_ALL": "en_US.UTF-8"}
    ) as process:
        said = process.stdout.read().decode() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, process.returncode, said)


def repeated(start: bytes, piece: bytes, times: int, end: bytes = b"") -> Iterator[bytes]:
    """In blocks: a child's peak memory is never reported as less than this process's."""
    blocks, rest = divmod(times, 1000)
    return chain([start], repeat(piece * 1000, blocks), [piece * rest, end])


def written(pieces: Iterable[bytes]) -> Writer:
    def write(path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(pieces)

    return write


def two_gibibytes(path: Path) -> None:
    with path.open("wb") as file:
        file.truncate(2048 * MIB)


def zipped(part: str, pieces: Iterable[bytes]) -> Writer:
    def write(path: Path) -> None:
        with (
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zip_,
            zip_.open(part, "w") as file,
        ):
            file.writelines(pieces)

    return write


def past_the_limits() -> dict[str, Writer]:
    """By file name. Where the kind allows, the fault is at the end of the largest file that may be read."""
    head, sheet = "日時,観測所,水位\n".encode(), "xl/worksheets/sheet1.xml"
    wide = f"日時,{','.join(_GAUGES)}\n".encode()
    japan = {"type": "Polygon", "coordinates": [[[123, 21], [153, 21], [153, 45], [123, 45], [123, 21]]]}
    return {
        "bytes.csv": two_gibibytes,
        "rows.csv": written(repeated(head, _ROW, 250 * MIB // len(_ROW))),
        "readings.csv": written(repeated(wide, b"2026-07-07 03:00,1,1,1,1\n", limits.MAX_ROWS - 10)),
        "line.csv": written(repeated(head, _ROW, limits.MAX_ROWS - 10, b"x" * 2 * MIB)),
        "columns.csv": written([b"a," * 400_000]),
        "year.csv": written([head, _ROW, _ROW.replace(b"2026", b"2062")]),
        "values.json": written(repeated(b"[", b"{},", 20_000_000, b"{}]")),
        "nesting.json": written(repeated(b"[", b'{"a":"[x]"},', 900_000, b"[" * 1000)),
        "unpacked.xlsx": zipped(sheet, repeated(b"", b" " * 1024, 300_000)),
        "cells.xlsx": zipped(sheet, repeated(b"", b"<row>" + b"<c><v>1</v></c>" * 10 + b"</row>", 1_500_000)),
        "bytes.xml": two_gibibytes,
        "bytes.toml": two_gibibytes,
        "nesting.toml": written(repeated(b"a = ", b"[", 4_000_000)),
        "bytes.geojson": two_gibibytes,
        "points.geojson": written(repeated(b'{"geometry":[', b"[132.5,34.25],", 9_000_000, b"0]}")),
        "extent.geojson": written([json.dumps({"properties": {"name": "中央"}, "geometry": japan}).encode()]),
        "unpacked.zip": zipped("a.csv", repeated(b"", b" " * 1024, 300_000)),
    }


def refusal(file: Path, pack: Path) -> Cost:
    """Of the whole command that a user would give the file to."""
    if file.suffix == ".toml":
        cost = run(*HINAN, "check", "--rules", file.parent)
    elif file.suffix in (".geojson", ".zip"):
        cost = run(*HINAN, "import", "meshes", "--rules", pack, "--force", file)
    else:
        cost = run(*HINAN, "replay", "--rules", pack, file)
    if cost.exit_code != 2 or not ("limit" in cost.said or "years from" in cost.said):
        raise RuntimeError(f"{file.name} was not refused for its limit: {cost.said[-500:]}")
    return cost


def readings(count: int) -> Iterator[tuple[str, ...]]:
    start = datetime(2026, 1, 1, tzinfo=JST)
    for number in range(count):
        step, gauge = divmod(number, len(_GAUGES))
        time = start + timedelta(minutes=10 * step)
        yield f"{time:%Y-%m-%d %H:%M}", _GAUGES[gauge], f"{number % 200 / 100:.2f}", "実況"


def write_readings(path: Path, count: int) -> None:
    if path.suffix == ".xlsx":
        import openpyxl

        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in chain([_HEADINGS], readings(count)):
            sheet.append(row)
        book.save(path)
    elif path.suffix == ".json":
        records = (dict(zip(_HEADINGS, row, strict=True)) for row in readings(count))
        written(f"{json.dumps(record, ensure_ascii=False)}\n".encode() for record in records)(path)
    else:
        written(f"{','.join(row)}\n".encode() for row in chain([_HEADINGS], readings(count)))(path)


def reading(path: Path, count: int, pack: Path) -> Cost:
    write_readings(path, count)
    cost = run(sys.executable, "-c", _READ, path, pack)
    if cost.said.strip() != str(count):
        raise RuntimeError(f"{count} readings were due from {path.name}: {cost.said[-500:]}")
    return cost


def growth(path: Path, usual: int, pack: Path) -> Iterator[Figure]:
    """What a further reading costs above the usual size, against below it. Start-up counts in neither."""
    least = usual // 5
    start, small, large = (reading(path, count, pack) for count in (least, usual, 10 * usual))
    span = 9 * usual / (usual - least)
    kind = path.suffix[1:]
    yield Figure(f"{kind}, {10 * usual:,} readings: time", large.seconds, "s")
    yield Figure(f"{kind}, {10 * usual:,} readings: memory", large.mebibytes, "MiB", 1024)
    time = (large.seconds - small.seconds) / (small.seconds - start.seconds) / span
    yield Figure(f"{kind}: time per reading, at ten times {usual:,}", time, limit=1.25)
    memory = (large.mebibytes - small.mebibytes) / max(small.mebibytes - start.mebibytes, 1) / span
    yield Figure(f"{kind}: memory per reading, at ten times {usual:,}", memory, limit=1.25)


def measure(quick: bool) -> Iterator[Figure]:
    with TemporaryDirectory(prefix="hinan-bench-") as name:
        folder = Path(name)
        pack = Path(shutil.copytree(BUNDLED / "kure", folder / "kure"))
        for file, write in past_the_limits().items():
            with TemporaryDirectory(dir=folder) as own:
                write(path := Path(own, "pack.toml" if file.endswith(".toml") else file))
                cost = refusal(path, pack)
            yield Figure(f"{file} is refused in", cost.seconds, "s", 5)
            yield Figure(f"{file} is refused within", cost.mebibytes, "MiB", 1024)
        if not quick:
            for file, usual in (("a.csv", 200_000), ("a.json", 50_000), ("a.xlsx", 20_000)):
                yield from growth(folder / file, usual, pack)
