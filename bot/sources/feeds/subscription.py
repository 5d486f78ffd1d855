"""What one municipality has had from a feed, so that it is given only what is new."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.errors import Bilingual, Mistake
from bot.domain.evaluation.trends import LONGEST_RAIN
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.times import JST
from bot.files.tables import Columns, Contents, read_table
from bot.sources.feeds.roll_call import RollCall

_CLOCK_SLACK = timedelta(minutes=5)
_FAST_CLOCK = timedelta(hours=1)
"""A row further ahead has the wrong day or zone. It does not count afresh when its time comes."""


class Subscription:
    def __init__(self, pack: Pack, columns: Columns, label: str, silent: bool) -> None:
        self.pack = pack
        self.newest: datetime | None = None
        """Of the known values for the pack's own places."""
        self._columns, self._label, self._declared_silent = columns, label, silent
        self._silent_gauges = {gauge.name for gauge in pack.gauges if gauge.silent_below is not None}
        self._seen: dict[str, set[int]] = {}
        self._measured_down: frozenset[str] = frozenset()
        self._regular = False
        self._roll_call = RollCall(pack)

    @property
    def rightly_silent(self) -> bool:
        """Nothing that it carries is sent at regular times."""
        only_silent_gauges = 0 < len(self._silent_gauges) == len(self.pack.gauges)
        return self._declared_silent or (not self._regular and (only_silent_gauges or bool(self.newest)))

    def read(
        self, data: bytes, file: str, now: datetime, *, growing: bool
    ) -> tuple[tuple[Reading, ...], tuple[Mistake, ...]]:
        """The rows that are new or changed since this file was last read."""
        down = self._measured_down
        contents = read_table(
            data, file, self.pack, self._columns, source=self._label, growing=growing, measured_down=down
        )
        self._measured_down = contents.measured_down
        before, seen = self._seen.get(file, set()), set()
        news: list[Reading] = []
        early, misdated = [], []
        for reading in {(r.time, r.signal, r.place, r.at, r.until): r for r in contents.readings}.values():
            self._regular = self._regular or self._is_regular(reading)
            ahead = reading.time - now
            mark = hash((reading, str(reading.value)))  # -1 and -2 share a hash.
            if ahead > _CLOCK_SLACK:
                if reading.value is not None:  # A day's sheet is often laid out in advance, with blanks.
                    early.append(reading)
                if ahead > _FAST_CLOCK:
                    misdated += [reading] if mark not in before else []
                    seen.add(mark)
                continue
            if mark not in before and reading.value is not None:
                self.newest = max(reading.time, self.newest or reading.time)
            if -ahead < LONGEST_RAIN or self.pack.signals[reading.signal].lifetime is None:
                news += [reading] if mark not in before else []
                seen.add(mark)
        news += self._alarming(misdated, contents.readings, now, first=file not in self._seen)
        self._seen[file] = seen
        renamed = self._roll_call.take(contents, file)
        mistakes = (*renamed, *contents.mistakes, *_from_the_future(early, file), *self._none_ours(contents))
        return tuple(news), mistakes

    def keep_only(self, files: Collection[str]) -> None:
        self._seen = {file: seen for file, seen in self._seen.items() if file in files}
        self._roll_call.keep_only(files)

    def _alarming(
        self, misdated: list[Reading], rows: Sequence[Reading], now: datetime, *, first: bool
    ) -> Iterator[Reading]:
        """Each gauge's last misdated level, as of now, if it is high. A low one could hide the true level."""
        if not misdated:
            return
        claimed = _levels(misdated)
        true = _levels(row for row in rows if -_FAST_CLOCK < row.time - now <= _CLOCK_SLACK)
        for gauge in self.pack.gauges:
            if gauge.thresholds and gauge.name in claimed:
                row, level = claimed[gauge.name]
                # In a file that is read for the first time, it may have lain for weeks.
                overruled = gauge.name in true and (first or level <= true[gauge.name][1])
                if not overruled and level >= min(gauge.thresholds.values()):
                    yield replace(row, time=now, at=row.time)

    def _is_regular(self, reading: Reading) -> bool:
        if reading.signal == "stage":
            return reading.place not in self._silent_gauges
        return self.pack.signals[reading.signal].lifetime is not None

    def _none_ours(self, contents: Contents) -> tuple[Mistake, ...]:
        """Other towns' places are passed over, unless they are all that the feed has ever had."""
        return () if contents.readings or self.newest or self.rightly_silent else contents.strangers[:3]


def _levels(rows: Iterable[Reading]) -> dict[str, tuple[Reading, Decimal]]:
    """The last known one of each gauge."""
    in_order = sorted((row for row in rows if row.signal == "stage"), key=lambda row: row.time)
    return {row.place: (row, row.value) for row in in_order if isinstance(row.value, Decimal)}


def _from_the_future(readings: list[Reading], file: str) -> tuple[Mistake, ...]:
    if not readings:
        return ()
    last = readings[-1]
    where = f"{last.place or last.signal} = {last.value} at {last.time.astimezone(JST):%Y-%m-%d %H:%M} JST"
    problem = Bilingual("dated in the future, so not trusted", "未来の日時のため、そのままは使いません")
    mend = Bilingual("Check the sender's clock and zone.", "送信元の時計とタイムゾーンを確認してください。")
    return (Mistake(problem, mend, file, where),)
