"""Polls each source on its own schedule, hands over what it brings and notices when it is lost."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from uuid import uuid4

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.jobstores.base import JobLookupError
from apscheduler.schedulers.base import BaseScheduler

from bot.domain.errors import BadInput, Bilingual, Language, Mistake, reason_of
from bot.domain.readings.health import Sight, SourceHealth
from bot.schedule import repeat
from bot.sources.fetch import HttpFetch
from bot.sources.source import Delivery, Haul, Source, Unreachable

log = logging.getLogger(__name__)

GRACE = timedelta(minutes=2)
"""How long a source has for its first answer."""
_LONGEST_REST = timedelta(minutes=2)
_WATCH_EVERY = timedelta(seconds=5)
_CLOSING_SECONDS = 2
_UNREADABLE_POLLS = 3
"""So many unreadable answers in a row mean a changed format, which waiting will not mend."""
_MOST_KEPT = 100_000
"""Readings held for a desk that cannot take them. Beyond it a source waits, and catches up later."""


@dataclass(slots=True)
class _Watch:
    source: Source
    fetch: HttpFetch
    finished: datetime
    newest: datetime | None = None
    problem: str = ""
    failures: int = 0
    unreadable: int = 0
    rests: int = 0
    """Turns to sit out."""
    kept: list[Haul] = field(default_factory=list)
    announced: Sight = Sight.STARTING
    reported: deque[int] = field(default_factory=lambda: deque(maxlen=50))
    polling: threading.Lock = field(default_factory=threading.Lock)
    announcing: threading.Lock = field(default_factory=threading.Lock)


class Poller:
    """The callbacks are called from the sources' threads. One that raises is called again later.

    `announce` hears of a source whenever it turns fresh or stale. That includes its first answer, since the
    desk may remember it as lost from before a restart.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        deliver: Callable[[Sequence[Delivery]], object],
        announce: Callable[[Source, SourceHealth], object],
        clock: Callable[[], datetime],
        report: Callable[[Source, Sequence[Mistake]], object] | None = None,
        fetch: Callable[[], HttpFetch] = HttpFetch,
    ) -> None:
        self.sources = tuple(sources)
        self._deliver, self._announce, self._report, self._clock = deliver, announce, report, clock
        self._started = clock()
        self._watches = {source.name: _Watch(source, fetch(), self._started) for source in sources}
        if len(self._watches) < len(self.sources):
            raise ValueError("two sources have the same name")
        self._undo = ExitStack()
        self._closed = False

    def schedule(self, scheduler: BaseScheduler) -> None:
        """Each source has a thread of its own, so that a stuck one delays no other. One more notices it."""
        for name, watch in self._watches.items():
            self._repeat(scheduler, watch.source.every, partial(self._turn, watch), f"poll {name}")
        self._repeat(scheduler, _WATCH_EVERY, self._look_over, "watch the sources")

    def _repeat(
        self, scheduler: BaseScheduler, interval: timedelta, work: Callable[[], None], name: str
    ) -> None:
        """Polls in its own thread. In a shared pool, every thread would grow to the largest telegram."""
        thread, alias = ThreadPoolExecutor(1), f"poller-{uuid4()}"
        scheduler.add_executor(thread, alias)
        self._undo.callback(thread.shutdown, wait=False)
        self._undo.callback(scheduler.remove_executor, alias, shutdown=False)
        self._undo.callback(repeat(scheduler, interval, work, name, alias).remove)

    def poll(self, source: Source) -> SourceHealth:
        """One poll, here and now. It raises nothing: the result says how it went."""
        watch = self._watches[source.name]
        with watch.polling:
            haul = self._haul(watch)
            delivered = self._hand_over(watch, haul)
            succeeded = haul is not None and delivered
            watch.failures = 0 if succeeded else watch.failures + 1
            # Anything short of a clean poll is fetched in full next time, so that nothing is skipped.
            if haul and delivered and not haul.mistakes:
                watch.fetch.keep()
            else:
                watch.fetch.forget()
            if haul and haul.mistakes:
                self._tell_mistakes(watch, haul.mistakes)
            watch.finished = self._clock()
        self._tell_change(watch)
        return self._health(watch)

    def health(self, municipality: str | None = None) -> tuple[SourceHealth, ...]:
        watches = self._watches.values()
        return tuple(self._health(w) for w in watches if municipality in (None, *w.source.municipalities))

    def finished(self, source: Source) -> datetime:
        """When its job last came to an end, well or badly; before that, when the poller was made."""
        return self._watches[source.name].finished

    def close(self) -> None:
        """Breaks off the fetches in progress, and gives a hand-over that has begun a moment to end."""
        self._closed = True
        with suppress(JobLookupError):  # A scheduler that has stopped has dropped its jobs.
            self._undo.close()
        for watch in self._watches.values():
            watch.fetch.close()
        for watch in self._watches.values():
            if watch.polling.acquire(timeout=_CLOSING_SECONDS):
                watch.polling.release()

    def _turn(self, watch: _Watch) -> None:
        if watch.rests and not watch.kept:
            watch.rests -= 1
            watch.finished = self._clock()
            return
        self.poll(watch.source)
        most = 1 if "warning.tsunami" in watch.source.signals else 3
        watch.rests = min(max(watch.failures - 1, 0), most, _LONGEST_REST // watch.source.every)

    def _haul(self, watch: _Watch) -> Haul | None:
        if sum(len(d.readings) for haul in watch.kept for d in haul.deliveries) > _MOST_KEPT:
            return None
        try:
            haul = watch.source.poll(watch.fetch, self._clock())
        except (Unreachable, BadInput) as error:
            problem = _listed(error.mistakes) if isinstance(error, BadInput) else reason_of(error)
            if problem != watch.problem and not self._closed:
                log.warning("%s failed: %s", watch.source.name, error)
            watch.problem = problem
            watch.unreadable += isinstance(error, BadInput)
        except Exception as error:
            log.exception("%s broke", watch.source.name)
            watch.problem = Bilingual(
                f"a fault in hinan-bot ({type(error).__name__}); see the log",
                f"hinan-bot の不具合です（{type(error).__name__}）。ログを見てください",
            )
        else:
            watch.unreadable = 0
            watch.problem = _listed(haul.mistakes)
            return haul
        return None

    def _hand_over(self, watch: _Watch, haul: Haul | None) -> bool:
        """Delivers undelivered and new readings as one batch. Returns whether all were taken."""
        fresh = [haul] if haul else []
        if self._delivered(watch, [*watch.kept, *fresh]):
            watch.kept = []
            return True
        # Should the desk choke on one old reading, newer ones must still get through.
        if haul and haul.deliveries and not (watch.kept and self._delivered(watch, fresh)):
            watch.kept.append(haul)
        return False

    def _delivered(self, watch: _Watch, hauls: list[Haul]) -> bool:
        try:
            if deliveries := _by_municipality(hauls):
                self._deliver(deliveries)
        except Exception as error:
            log.exception("the desk could not take the readings of %s", watch.source.name)
            watch.problem = Bilingual(
                f"its readings could not be stored ({type(error).__name__}); see the log",
                f"受信した値を保存できません（{type(error).__name__}）。ログを見てください",
            )
            return False
        # Content dated in the future must not keep a dead source looking fresh.
        times = [min(haul.newest, self._clock()) for haul in hauls if haul.newest]
        watch.newest = max([*times, watch.newest] if watch.newest else times, default=None)
        return True

    def _health(self, watch: _Watch) -> SourceHealth:
        source, newest, now = watch.source, watch.newest, self._clock()
        if newest is None:
            sight = Sight.STARTING if now - self._started <= GRACE else Sight.STALE
        elif watch.unreadable >= _UNREADABLE_POLLS:
            sight = Sight.STALE
        else:
            sight = Sight.FRESH if now - newest <= source.stale_after else Sight.STALE
        return SourceHealth(source.name, source.label, sight, source.signals, newest, watch.problem)

    def _look_over(self) -> None:
        for watch in self._watches.values():
            self._tell_change(watch)

    def _tell_change(self, watch: _Watch) -> None:
        with watch.announcing:
            health = self._health(watch)
            if health.sight not in (watch.announced, Sight.STARTING) and not self._closed:
                try:
                    self._announce(watch.source, health)
                    watch.announced = health.sight
                except Exception:
                    log.exception("could not announce that %s is %s", health.name, health.sight)

    def _tell_mistakes(self, watch: _Watch, mistakes: tuple[Mistake, ...]) -> None:
        # The same fault in the next telegram, or a line further down, is no news.
        gist = hash(frozenset(mistake.problem for mistake in mistakes))
        if gist in watch.reported or self._closed:
            return
        log.warning("%s: %s", watch.source.name, mistakes[0])
        try:
            if self._report:
                self._report(watch.source, mistakes)
            watch.reported.append(gist)
        except Exception:
            log.exception("could not report the mistakes of %s", watch.source.name)


def _listed(mistakes: Sequence[Mistake]) -> Bilingual:
    english, japanese = (
        "\n".join(mistake.told(language) for mistake in mistakes[:5])
        for language in (Language.ENGLISH, Language.JAPANESE)
    )
    return Bilingual(english, japanese)


def _by_municipality(hauls: list[Haul]) -> tuple[Delivery, ...]:
    joined: dict[str, Delivery] = {}
    for delivery in (delivery for haul in hauls for delivery in haul.deliveries):
        code = delivery.municipality
        joined[code] = (
            Delivery(code, joined[code].readings + delivery.readings) if code in joined else delivery
        )
    return tuple(joined.values())
