"""The running bot: its wiring and its schedule."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Self

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from bot import schedule
from bot.clock import Clock, SteadyClock, wall_clock
from bot.config import Config
from bot.domain.errors import Bilingual, StoreFailure, reason_of
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.times import JST
from bot.files.packs import pack_folder
from bot.reports.pictures import pictures
from bot.service import monitor
from bot.service.alarm import Alarm, Channels, news_of
from bot.service.clock_watch import ClockWatch
from bot.service.desks import Office
from bot.service.failed_start import forget_failed_starts, tell_of_failed_start
from bot.service.lock import only_copy
from bot.service.pack_watch import PackWatch
from bot.service.routes import webhook
from bot.service.routes.pager import Pager
from bot.service.secrets import Secrets
from bot.service.vitals import Vitals
from bot.slack import Workspace
from bot.slack.outbound.pictures import Draw
from bot.slack.web import web_client
from bot.sources.catalogue import sources_for
from bot.sources.fetch import HttpFetch
from bot.sources.poller import Poller
from bot.store import Store
from bot.store.bookmark import Bookmark
from bot.store.outbox import Route
from bot.store.upgrade import upgrade_in_a_child

log = logging.getLogger(__name__)

_SECOND = timedelta(seconds=1)
_STALLED = timedelta(minutes=2)
_NO_DATABASE = "データベースに障害があります"
_NO_SLACK = "スラックに投稿できません"
_NO_SOURCES = "気象情報の受信が止まっています"
_THREADS = {"default": 64, "ticks": 1, "upkeep": 1}
"""A thread is made only when none is free, and jobs stuck on Slack must not starve the pager.

Work that needs much memory has threads of its own: in a shared pool, each would come to keep that much.
"""


class Service:
    """Entering it opens the database and Slack. Nothing is polled or ticked until `schedule`."""

    def __init__(
        self, config: Config, secrets: Secrets, clock: Clock | None = None, draw: Draw = pictures
    ) -> None:
        self._config, self._secrets, self._draw = config, secrets, draw
        self._clock = clock or SteadyClock()
        self._scheduler = BackgroundScheduler(
            timezone=JST, executors={pool: ThreadPoolExecutor(size) for pool, size in _THREADS.items()}
        )
        self._ticked = time.monotonic()
        self._tick_failure = ""
        self._renewing = threading.Lock()

    def __enter__(self) -> Self:
        with ExitStack() as undo:
            undo.enter_context(only_copy(self._config.database))
            try:
                self._open(undo)
            except StoreFailure as failure:
                tell_of_failed_start(self._config, self._secrets, failure)
                raise
            forget_failed_starts(self._config)
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self.poller.close()
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)
        self._undo.close()

    def _open(self, undo: ExitStack) -> None:
        config, secrets, api_url = self._config, self._secrets, self._config.settings.slack.api_url
        upgrade_in_a_child(config.database)
        self.store = undo.enter_context(Store(config.database))
        self.office = Office(config.towns, self.store, self._clock)
        self.poller = self._new_poller()
        self._bookmark = Bookmark(self.store.database, config.database)
        channels = Channels(web_client(api_url, secrets.bot_token), config.towns)
        self.alarm = Alarm(self.store, config.database, channels, self._clock, lambda: self._tick_failure)
        try:
            self._resume()
        except StoreFailure:
            # With a corrupt page it stays up, to say so and do what it can.
            if not self.store.database.damage:
                raise
        undo.callback(self._leave_records)
        desks = [(town, self.office.desks[town.pack.code]) for town in config.towns]
        self.workspace = Workspace(
            self.store, desks, api_url, secrets.bot_token, secrets.app_token, self._sources, draw=self._draw
        )
        self.workspace.start()
        undo.callback(self.workspace.stop)
        self.pager = Pager(self.store, self.office.desks, secrets.pagers, self.workspace.drill_desks)
        undo.callback(self.pager.stop)
        self.clock_watch = self._new_clock_watch()

    def _new_clock_watch(self) -> ClockWatch | None:
        """None for a clock that the caller moves by hand."""
        if not isinstance(clock := self._clock, SteadyClock):
            return None
        settings = self._config.settings
        servers = (f"{settings.slack.api_url}api.test", settings.jma.xml_url)
        return ClockWatch(clock, servers, partial(self._follow, clock), self.office.tell_all)

    def _resume(self) -> None:
        missing = self._bookmark.missing()
        self.office.resume()
        self.office.tell_of_stranded_orders()
        self.office.forget_other_sources(self.poller.sources)
        with self.store.database.transaction():
            if missing:
                log.error("the database lacks whatever was decided since %s", missing.since or "it was made")
                self.office.tell_all(news_of(missing))
            self._bookmark.accept()

    def _leave_records(self) -> None:
        self.alarm.rescue_if_deleted()
        with suppress(StoreFailure):
            self._bookmark.move_on()

    def schedule(self) -> None:
        self._every(_SECOND, self.tick, "ticks")
        self._every(60 * _SECOND, self.note_uptime)
        self._every(timedelta(hours=6), self.prune, "upkeep")
        self._schedule_routes()
        self._schedule_watches()
        self.poller.schedule(self._scheduler)
        schedule.start(self._scheduler)

    def _schedule_routes(self) -> None:
        for code, town in self.office.towns.items():
            if settings := town.settings.webhook:
                hook = webhook.Hook(self.office.desks[code], settings.url, self._secrets.webhooks[code])
                self._every(_SECOND, partial(webhook.send_waiting, hook))
        if self._secrets.pagers:
            self._every(_SECOND / 2, self.pager.send_waiting)
            self._every(10 * _SECOND, lambda: self.pager.watch_health(self.vitals().stalls))
            self._every(timedelta(days=1), self.pager.check_addresses)

    def _schedule_watches(self) -> None:
        config, settings = self._config, self._config.settings
        self._every(10 * _SECOND, self.alarm.look)
        self._every(20 * _SECOND, self.alarm.read_through, "upkeep")
        watches = [
            PackWatch(self.office.desks[town.pack.code], pack_folder(town.settings.rules, config.folder))
            for town in config.towns
        ]
        self._every(5 * _SECOND, partial(self._reload, watches), "upkeep")
        if self.clock_watch:
            self._every(_SECOND, self.clock_watch.look)
        if settings.monitor.port:
            self._undo.enter_context(
                monitor.serving(settings.monitor.host, settings.monitor.port, self.vitals)
            )
        if url := settings.monitor.heartbeat_url:
            fetch = HttpFetch()
            self._undo.callback(fetch.close)
            self._every(settings.monitor.heartbeat_every, lambda: monitor.beat(url, self.vitals(), fetch))

    def tick(self) -> None:
        try:
            self.office.tick()
            self._bookmark.move_on()
        except StoreFailure as failure:
            self._tick_failure = reason_of(failure)
            raise
        self._ticked, self._tick_failure = time.monotonic(), ""

    def note_uptime(self) -> None:
        with self.store.database.transaction():
            for code in self.office.desks:
                for source in self._sources(code):
                    if source.sight is Sight.FRESH:
                        self.store.uptime.extend(code, source.name, self._clock())

    def prune(self) -> None:
        for code in self.office.desks:
            self.store.readings.prune(code, self._clock() - timedelta(days=self._config.settings.keep_days))

    def vitals(self) -> Vitals:
        now, stalls = self._clock(), list(self._stalls())
        unsent, oldest, undecided, orders = 0, None, 0, 0
        try:
            unsent, oldest = self.store.outbox.backlog(Route.SLACK)
            undecided, orders = self.store.desks.workload()
        except StoreFailure as error:
            stalls.append(Bilingual(str(error), _NO_DATABASE))
        waited = abs(now - (oldest or now))
        if waited > _STALLED:
            stalls.append(Bilingual(f"a post to Slack has waited {waited.total_seconds():.0f} s", _NO_SLACK))
        slack, sources = self.workspace.health(), self.poller.health()
        return Vitals(now, tuple(stalls), slack, sources, unsent, waited.total_seconds(), undecided, orders)

    def _stalls(self) -> Iterator[str]:
        """What has stopped working. The pager reads out the Japanese of each."""
        poller, now = self.poller, self._clock()
        if self.alarm.failure:
            yield Bilingual(self.alarm.failure, _NO_DATABASE)
        if time.monotonic() - self._ticked > _STALLED.total_seconds():
            yield Bilingual(
                "the desk's timers have stopped",
                _NO_DATABASE if self._tick_failure else "判断の処理が止まっています",
            )
        if (seen := self.workspace.health().sender_seen) and wall_clock() - seen > _STALLED:
            yield Bilingual("sending to Slack has stopped", _NO_SLACK)
        for source in poller.sources:
            if now - poller.finished(source) > source.every + 2 * _STALLED:
                yield Bilingual(f"the polling of {source.name} has stopped", _NO_SOURCES)
        if all(source.sight is Sight.STALE for source in poller.health()):
            yield Bilingual("every source is stale", _NO_SOURCES)

    def _sources(self, municipality: str) -> tuple[SourceHealth, ...]:
        return self.poller.health(municipality)

    def _new_poller(self) -> Poller:
        office = self.office
        towns = tuple(
            replace(town, rulebook=office.desks[code].rulebook) for code, town in office.towns.items()
        )
        sources = sources_for(replace(self._config, towns=towns))
        return Poller(sources, office.deliver, office.announce, self._clock, office.report)

    def _reload(self, watches: list[PackWatch]) -> None:
        if [watch for watch in watches if watch.look()]:
            self._renew_sources()

    def _follow(self, clock: SteadyClock, step: timedelta) -> None:
        """In one transaction, so that no desk sees the new time before it has allowed for the step."""
        try:
            with self.store.database.transaction():
                clock.follow_wall()
                if step < timedelta():
                    self.office.shift_timers(step)
                else:
                    self.office.resume()
        finally:
            self._renew_sources()

    def _renew_sources(self) -> None:
        """Starts every source afresh, since what it remembers belongs to the old pack or the old time."""
        with self._renewing:
            old, self.poller = self.poller, self._new_poller()
            old.close()
            self.poller.schedule(self._scheduler)
            self.office.forget_other_sources(self.poller.sources)

    def _every(self, interval: timedelta, work: Callable[[], object], pool: str = "default") -> None:
        failure = ""

        def guarded() -> None:
            nonlocal failure
            try:
                work()
                failure = ""
            except StoreFailure as error:
                if str(error) != failure:  # Once, not every second, on a disk that is already full.
                    log.error("%s", error)
                failure = str(error)

        schedule.repeat(self._scheduler, interval, guarded, getattr(work, "__qualname__", "job"), pool)
