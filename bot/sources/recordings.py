"""Tables and telegrams on disk, as arrivals for a replay."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from bot.domain.errors import BadInput, Bilingual, Language, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Arrival, Reading, is_mesh
from bot.files.limits import MAX_FILE_BYTES
from bot.files.tables import read_table
from bot.files.text import read_bytes
from bot.sources.jma.telegrams import Standing, Telegram, read_telegram
from bot.sources.jma.telegrams.xml import MAX_BYTES as MAX_TELEGRAM_BYTES

MAX_GAP_YEARS = 10
"""A replay plays every day between its inputs. A longer gap than this is likelier a mistyped year."""
_GAP = Bilingual(
    "the year {0} is {2} years from the nearest other input, in {1}",
    "{0}年のデータですが、ほかのデータ（{1}年）から{2}年離れています",
)
_MEND_GAP = Bilingual(
    "Correct the year, or replay the two periods separately.",
    "年を直すか、期間ごとに分けて再生してください。",
)
_NO_MESH = Bilingual("{} has no mesh {}", "{}にメッシュ {} はありません")
_NO_MESHES = Bilingual("{} has no mesh {} and {} more", "{}にメッシュ {} ほか{}件はありません")
_DRILL = Bilingual("訓練・試験: a drill or a test", "訓練・試験の電文です")
_PASSED_OVER = Bilingual("{} (passed over)", "{}（読み飛ばしました）")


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
    years: dict[int, tuple[Path, str]] = {}
    for path in _files(paths):
        try:
            xml = path.suffix.lower() == ".xml"
            data = read_bytes(path, MAX_TELEGRAM_BYTES if xml else MAX_FILE_BYTES)
            if xml or data[:1000].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
                telegrams[path] = read_telegram(data, str(path))
                continue
            contents = read_table(data, str(path), pack, source=path.name)
        except BadInput as error:
            mistakes += error.mistakes
            continue
        mistakes += contents.mistakes if contents.readings else (*contents.mistakes, *contents.strangers)
        remarks += map(_passed_over, contents.strangers)
        remarks += _outside(pack, path, contents.readings)
        years = {year: (path, where) for year, where in contents.years.items()} | years
        for reading in contents.readings:
            arrived = contents.received.get((reading.time, reading.signal, reading.place), reading.time)
            rows.setdefault(arrived, []).append(reading)
    if mistakes:
        raise BadInput(*mistakes)
    for path, telegram in telegrams.items():
        if why := _DRILL if telegram.drill else telegram.passed_over:
            remarks.append(_passed_over(Mistake(why, file=str(path))))
        else:
            years.setdefault(telegram.time.year, (path, ""))
        remarks += map(_in_both_languages, telegram.mistakes)
    arrivals = (*_announced(list(telegrams.values()), pack), *(Arrival(*row) for row in rows.items()))
    _check_years(arrivals, years)
    return Recording(arrivals, tuple(remarks))


def _outside(pack: Pack, path: Path, readings: Sequence[Reading]) -> list[str]:
    places = {reading.place for reading in readings if pack.signals[reading.signal].mapped}
    meshes = sorted(filter(is_mesh, places.difference(pack.all_meshes)))
    if not meshes:
        return []
    problem = (_NO_MESHES if len(meshes) > 1 else _NO_MESH).format(pack.name, meshes[0], len(meshes) - 1)
    return [_passed_over(Mistake(problem, file=str(path)))]


def _passed_over(mistake: Mistake) -> str:
    return _PASSED_OVER.format(_in_both_languages(mistake))


def _in_both_languages(mistake: Mistake) -> Bilingual:
    return Bilingual(str(mistake), mistake.told(Language.JAPANESE))


def _check_years(arrivals: Sequence[Arrival], first_rows: Mapping[int, tuple[Path, str]]) -> None:
    """Of the two sides of a gap, the one with fewer arrivals is blamed."""
    counts = Counter(arrival.time.year for arrival in arrivals)
    for earlier, later in pairwise(sorted(counts)):
        if later - earlier > MAX_GAP_YEARS:
            before = sum(count for year, count in counts.items() if year <= earlier)
            odd, other = (earlier, later) if 2 * before < len(arrivals) else (later, earlier)
            path, where = first_rows.get(odd, ("", ""))
            raise BadInput(Mistake(_GAP.format(odd, other, later - earlier), _MEND_GAP, str(path), where))


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        yield from sorted(p for p in path.glob("[!.~]*") if p.is_file()) if path.is_dir() else [path]


def _announced(telegrams: list[Telegram], pack: Pack) -> Iterator[Arrival]:
    standing = Standing([pack])
    for telegram in sorted(telegrams, key=lambda each: (each.time, each.issued)):
        if not telegram.drill and not telegram.passed_over:
            deliveries = standing.take([telegram], telegram.time)
            yield Arrival(telegram.time, [r for delivery in deliveries for r in delivery.readings])
