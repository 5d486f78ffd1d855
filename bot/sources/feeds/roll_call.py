"""Notices when a file's publisher has renamed one of the pack's stations, or the column that it is in."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime
from heapq import nlargest

from bot.domain.errors import Bilingual, Mistake, listed
from bot.domain.pack.pack import Pack
from bot.files.tables import Contents
from bot.files.text import one_line

_STOPPED = Bilingual(
    "{1} of {0} is no longer in the feed, and a name that the pack does not know has appeared: {2}",
    "{0}の{1}が届かなくなり、判断基準にない名前が増えました（{2}）",
)
_MEND = Bilingual(
    "Add a station's new name to its aliases. Set a column's new heading in the feed's columns.",
    "観測所の名前が変わったなら aliases に加え、見出しが変わったなら設定の columns で指定してください。",
)
_Series = tuple[str, str]
"""A signal and a place."""


class RollCall:
    """A gauge that merely drops out may be late or dry. The desk tells staff if that lasts."""

    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        self._latest: dict[_Series, list[datetime]] = {}
        """The two latest times of each, newest first."""
        self._in_file: dict[str, set[_Series]] = {}
        self._names: set[str] = set()
        """Every heading and unknown place so far."""
        self._stopped: dict[_Series, Mistake] = {}

    def take(self, contents: Contents, file: str) -> tuple[Mistake, ...]:
        """A mistake for each station that seems renamed, until it is named again."""
        times: defaultdict[_Series, set[datetime]] = defaultdict(set)
        for reading in contents.readings:
            if self._pack.signals[reading.signal].measured:
                times[reading.signal, reading.place].add(reading.time)
        before = self._in_file.get(file, set())
        for series, own in times.items():
            earlier = self._latest.get(series, [])
            self._latest[series] = nlargest(2, own.union(earlier))
            if series not in before or self._latest[series][:1] != earlier[:1]:
                self._stopped.pop(series, None)
        new = {*contents.headings, *contents.strangers_since} - self._names
        if new and self._names:
            for series in self._latest:
                gone = series in before and series not in times
                successors = new if gone else self._successors(series, new, contents, series in before)
                if successors:
                    self._stopped[series] = self._mistake(series, successors, file)
        self._names |= new
        self._in_file[file] = set(times)
        return tuple(mistake for mistake in self._stopped.values() if mistake.file == file)

    def keep_only(self, files: Collection[str]) -> None:
        self._in_file = {file: named for file, named in self._in_file.items() if file in files}

    def _successors(self, series: _Series, new: set[str], contents: Contents, same_file: bool) -> list[str]:
        """The new places whose rows begin just when the next row of `series` was due."""
        latest, *earlier = self._latest[series]
        beginnings = ((name, since) for name, since in contents.strangers_since.items() if name in new)
        if earlier:
            return [name for name, since in beginnings if since - latest == latest - earlier[0]]
        return [name for name, since in beginnings if same_file and since > latest]

    def _mistake(self, series: _Series, names: Iterable[str], file: str) -> Mistake:
        signal, place = self._pack.signals[series[0]], series[1]
        shown = listed(one_line(name[:40]) for name in sorted(names)[:3])
        return Mistake(_STOPPED.format(place, Bilingual(signal.name, signal.label), shown), _MEND, file)
