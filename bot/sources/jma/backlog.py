"""The telegrams that a feed has listed and that are still to be read."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.sources.jma.atom import Entry
from bot.sources.jma.telegrams.kinds import TSUNAMI
from bot.sources.jma.telegrams.standing import LONG_FEED_SPAN

_REMEMBERED = 5000
_STILL_RECENT = timedelta(hours=1)


@dataclass(slots=True)
class Retry:
    """The next two tries come with the next two polls, and then ever more slowly."""

    failures: int = 0
    not_before: datetime | None = None

    def due(self, now: datetime) -> bool:
        return self.not_before is None or self.not_before <= now

    def failed(self, now: datetime) -> None:
        self.failures += 1
        if self.persistent:
            self.not_before = now + timedelta(minutes=min(2 ** (min(self.failures, 8) - 3), 10))

    @property
    def persistent(self) -> bool:
        return self.failures >= 3


class Backlog:
    def __init__(self, urgency: Callable[[Entry], tuple[int, ...]]) -> None:
        self._urgency = urgency
        self.waiting: dict[Entry, Retry] = {}
        self._known: dict[str, None] = {}
        self._read_up_to: dict[str, datetime] = {}
        """By series."""

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if entry.name not in self._known:
                self._known[entry.name] = None
                self.waiting[entry] = Retry()
        self.drop(self._replaced)
        for memory in self._known, self._read_up_to:
            for oldest in list(memory)[:-_REMEMBERED]:
                del memory[oldest]

    def drop(self, needless: Callable[[Entry], bool]) -> None:
        self.waiting = {entry: retry for entry, retry in self.waiting.items() if not needless(entry)}

    def due(self, now: datetime, skip_waits: bool) -> Iterator[tuple[Entry, Retry]]:
        """The most urgent first, and the newest of a series before those that it would make needless.

        Those that have failed come last, so that one which hangs holds up no other. With `skip_waits`
        they are tried at every poll.
        """
        self.drop(lambda entry: _too_old(entry, self.waiting[entry], now))
        queue = sorted(
            self.waiting.items(),
            key=lambda pair: (pair[1].failures > 0, self._urgency(pair[0]), now - pair[0].time),
        )
        for entry, retry in queue:
            if entry in self.waiting and (skip_waits or retry.due(now)) and not self._held_back(entry, now):
                yield entry, retry

    def mark_read(self, entry: Entry, now: datetime, replaces: bool) -> None:
        del self.waiting[entry]
        if replaces:
            # A time in the future must not shut out the real ones that follow.
            self._read_up_to[entry.series] = min(entry.time, now)
            self.drop(self._replaced)

    def _replaced(self, entry: Entry) -> bool:
        return entry.time < self._read_up_to.get(entry.series, entry.time)

    def _held_back(self, entry: Entry, now: datetime) -> bool:
        """An old telegram is probably outdated, so it waits while a newer one cannot be fetched."""
        return now - entry.time > _STILL_RECENT and any(
            other.time > entry.time and (other.series == entry.series or other.kind is entry.kind is TSUNAMI)
            for other in self.waiting
        )


def _too_old(entry: Entry, retry: Retry, now: datetime) -> bool:
    life = entry.kind.life or (LONG_FEED_SPAN if retry.failures else None)
    return life is not None and now - entry.time > life
