"""The desks of every municipality in a config, and what reaches them from the sources."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import TypeVar

from bot.clock import Clock
from bot.config import Town
from bot.desk import Desk
from bot.domain.errors import Mistake, StoreFailure
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.state.proposals import Notice, Topic
from bot.domain.times import last_struck
from bot.sources.source import Delivery, Source
from bot.store import Store
from bot.store.outbox import Route

T = TypeVar("T")
_AT_A_TIME = 50
"""Desks to a commit: few enough that a button is not kept waiting behind a nationwide telegram."""


def open_desk(town: Town, store: Store, clock: Clock) -> Desk:
    settings = town.settings
    routes = (Route.SLACK, Route.WEBHOOK) if settings.webhook else (Route.SLACK,)
    return Desk(
        town.rulebook, store, clock, timers=settings.timers, rungs=len(settings.approvers), routes=routes
    )


class Office:
    def __init__(self, towns: Sequence[Town], store: Store, clock: Clock) -> None:
        self._store, self._clock = store, clock
        self.towns = {town.pack.code: town for town in towns}
        self.desks = {code: open_desk(town, store, clock) for code, town in self.towns.items()}
        self._summarised: dict[str, datetime] = {}

    def resume(self) -> None:
        self._each(self.desks.values(), Desk.resume)

    def deliver(self, deliveries: Sequence[Delivery]) -> None:
        self._each(deliveries, lambda delivery: self.desks[delivery.municipality].take(delivery.readings))

    def tick(self) -> None:
        self._each([desk for desk in self.desks.values() if desk.needs_tick()], Desk.tick)
        now = self._clock()
        for code, town in self.towns.items():
            due = last_struck(town.settings.summary_at, now)
            if self._summarised.get(code) != due:
                self.desks[code].summarise(due)
                self._summarised[code] = due

    def announce(self, source: Source, health: SourceHealth) -> None:
        def tell(code: str) -> None:
            desk = self.desks[code]
            if health.sight is Sight.STALE:
                desk.lose_source(source.label, source.signals, health.problem)
            else:
                desk.regain_source(source.label)

        self._each(source.municipalities, tell)

    def report(self, source: Source, mistakes: Sequence[Mistake]) -> None:
        more = [f"ほか{len(mistakes) - 5}件"] if len(mistakes) > 5 else []
        notice = Notice(Topic.BAD_ROWS, source.label, "\n".join([*map(str, mistakes[:5]), *more]))
        self._each(source.municipalities, lambda code: self.desks[code].announce(notice))

    def _each(self, items: Iterable[T], work: Callable[[T], object]) -> None:
        """A fault at one desk is raised only once every other has been served."""
        waiting, faults = list(items), []
        for start in range(0, len(waiting), _AT_A_TIME):
            with self._store.database.transaction():
                for item in waiting[start : start + _AT_A_TIME]:
                    try:
                        work(item)
                    except StoreFailure:
                        raise
                    except Exception as fault:
                        faults.append(fault)
        if faults:
            raise faults[0]
