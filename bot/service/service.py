"""The running bot: its wiring and its schedule."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Self

from apscheduler.schedulers.background import BackgroundScheduler

from bot.clock import Clock, wall_clock
from bot.config import Config
from bot.domain.errors import StoreFailure
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.times import JST
from bot.files.packs import pack_folder
from bot.reports.pictures import pictures
from bot.service import footprint, monitor
from bot.service.alarm import Alarm
from bot.service.desks import Office
from bot.service.lock import only_copy
from bot.service.pack_watch import PackWatch
from bot.service.routes import webhook
from bot.service.secrets import Secrets
from bot.service.vitals import Vitals
from bot.slack import Workspace
from bot.slack.outbound.pictures import Draw
from bot.sources.catalogue import sources_for
from bot.sources.fetch import HttpFetch
from bot.sources.poller import Poller
from bot.store import Store
from bot.store.outbox import Route

log = logging.getLogger(__name__)

_SECOND = timedelta(seconds=1)
_STALLED = timedelta(minutes=2)


class Service:
    """Entering it opens the database and Slack. Nothing is polled or ticked until `schedule`."""

    def __init__(
        self, config: Config, secrets: Secrets, clock: Clock = wall_clock, draw: Draw = pictures
    ) -> None:
        self._config, self._secrets, self._clock, self._draw = config, secrets, clock, draw
        self._scheduler = BackgroundScheduler(timezone=JST)
        self._ticked = time.monotonic()

    def __enter__(self) -> Self:
        config, secrets = self._config, self._secrets
        with ExitStack() as undo:
            undo.enter_context(only_copy(config.database))
            self.store = undo.enter_context(Store(config.database))
            self.office = Office(config.towns, self.store, self._clock)
            self.poller = self._new_poller()
            self.office.resume()
            desks = [(town, self.office.desks[town.pack.code]) for town in config.towns]
            self.workspace = Workspace(
                self.store,
                desks,
                config.settings.slack.api_url,
                secrets.bot_token,
                secrets.app_token,
                self._sources,
                draw=self._draw,
            )
            self.workspace.start()
            self.alarm = Alarm(self.store, self.workspace.shout, self._clock)
            undo.callback(self.workspace.stop)
            self._undo = undo.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self.poller.close()
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)
        self._undo.close()

    def schedule(self) -> None:
        config, desks, watching = self._config, self.office.desks, self._config.settings.monitor
        self._every(_SECOND, self.tick)
        self._every(10 * _SECOND, self.alarm.look)
        self._every(60 * _SECOND, self.note_uptime)
        self._every(timedelta(hours=6), self.prune)
        self._every(10 * _SECOND, footprint.give_back)
        watches = [
            PackWatch(desks[town.pack.code], pack_folder(town.settings.rules, config.folder))
            for town in config.towns
        ]
        self._every(5 * _SECOND, partial(self._reload, watches))
        for code, town in self.office.towns.items():
            if hook := town.settings.webhook:
                sender = partial(
                    webhook.send_waiting, webhook.Hook(desks[code], hook.url, self._secrets.webhooks[code])
                )
                self._every(_SECOND, sender)
        if watching.port:
            self._undo.enter_context(monitor.serving(watching.host, watching.port, self.vitals))
        if url := watching.heartbeat_url:
            fetch = HttpFetch()
            self._undo.callback(fetch.close)
            self._every(watching.heartbeat_every, lambda: monitor.beat(url, self.vitals(), fetch))
        self.poller.schedule(self._scheduler)
        self._scheduler.start()

    def tick(self) -> None:
        self.office.tick()
        self._ticked = time.monotonic()

    def note_uptime(self) -> None:
        with self.store.database.transaction():
            for code in self.office.desks:
                for source in self._sources(code):
                    if source.sight is Sight.FRESH:
                        self.store.spells.extend(code, source.name, self._clock())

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
            stalls.append(str(error))
        waited = now - (oldest or now)
        if waited > _STALLED:
            stalls.append(f"a post to Slack has waited {waited.total_seconds():.0f} s")
        slack, sources = self.workspace.health(), self.poller.health()
        return Vitals(now, tuple(stalls), slack, sources, unsent, waited.total_seconds(), undecided, orders)

    def _stalls(self) -> Iterator[str]:
        poller, now = self.poller, self._clock()
        if self.alarm.failure:
            yield self.alarm.failure
        if time.monotonic() - self._ticked > _STALLED.total_seconds():
            yield "the desk's timers have stopped"
        if (seen := self.workspace.health().sender_seen) and wall_clock() - seen > _STALLED:
            yield "sending to Slack has stopped"
        for source in poller.sources:
            if now - poller.finished(source) > source.every + 2 * _STALLED:
                yield f"the polling of {source.name} has stopped"
        if all(source.sight is Sight.STALE for source in poller.health()):
            yield "every source is stale"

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
        """The sources were made for the old pack's areas, meshes and gauges, so they start afresh."""
        if [watch for watch in watches if watch.look()]:
            old, self.poller = self.poller, self._new_poller()
            old.close()
            self.poller.schedule(self._scheduler)

    def _every(self, interval: timedelta, work: Callable[[], object]) -> None:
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

        self._scheduler.add_job(
            guarded,
            "interval",
            seconds=interval.total_seconds(),
            next_run_time=datetime.now(UTC),
            misfire_grace_time=None,
        )
