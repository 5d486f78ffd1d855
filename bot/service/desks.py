"""The desks of every municipality in a config, and what reaches them from the sources."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from typing import TypeVar

from bot.clock import Clock
from bot.config import Town
from bot.desk import Desk
from bot.domain.errors import Language, Mistake, StoreFailure, japanese
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.state.proposals import Notice, Topic
from bot.domain.times import last_struck
from bot.service.stranded_orders import tell_of_stranded_orders
from bot.sources.source import Delivery, Source
from bot.store import Store
from bot.store.outbox import Route

T = TypeVar("T")
_AT_A_TIME = 50
"""Desks to a commit: few enough that a button is not kept waiting behind a nationwide telegram."""


def open_desk(town: Town, store: Store, clock: Clock) -> Desk:
    settings = town.settings
    wanted = {Route.SLACK: True, Route.WEBHOOK: bool(settings.webhook), Route.PAGER: settings.pages}
    routes = tuple(route for route in Route if wanted[route])
    return Desk(
        town.rulebook, store, clock, timers=settings.timers, rungs=len(settings.approvers), routes=routes
    )


class Office:
    """Does to every desk what the service does to one: hands over readings, runs timers, gives news."""

    def __init__(self, towns: Sequence[Town], store: Store, clock: Clock) -> None:
        self._store, self._clock = store, clock
        self.towns = {town.pack.code: town for town in towns}
        self.desks = {code: open_desk(town, store, clock) for code, town in self.towns.items()}
        self._summarised: dict[str, datetime] = {}
        self._stale: dict[str, Source] = {}

    def resume(self) -> None:
        self._each(self.desks.values(), Desk.resume)

    def tell_of_stranded_orders(self) -> None:
        self._each(self.desks.values(), tell_of_stranded_orders)

    def forget_other_sources(self, sources: Sequence[Source]) -> None:
        """Clears the loss of any source that has left the config, which would bar lifting for ever."""
        self._stale = {}
        watched = {(code, source.label) for source in sources for code in source.municipalities}
        gone = [pair for pair in self._store.uptime.losses() - watched if pair[0] in self.desks]
        self._each(gone, lambda pair: self.desks[pair[0]].regain_source(pair[1], quietly=True))

    def shift_timers(self, by: timedelta) -> None:
        self._each(self.desks.values(), lambda desk: desk.shift_timers(by))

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
        """Tells each desk that a source is lost or back, unless it knows already from before a restart."""
        with self._store.database.reading():
            lost = {code for code, label in self._store.uptime.losses() if label == source.label}
            self._stale.pop(source.name, None)
            # Two feeds on one host share a label, which is all that a desk knows a source by.
            alike = (other for other in self._stale.values() if other.label == source.label)
            lost_by_another = {code for other in alike for code in other.municipalities}
            if health.sight is Sight.STALE:
                self._stale[source.name] = source
        if health.sight is Sight.STALE:
            news_to = [code for code in source.municipalities if code not in lost - lost_by_another]
            problem = japanese(health.problem)
            self._each(
                news_to, lambda code: self.desks[code].lose_source(source.label, source.signals, problem)
            )
        else:
            news_to = [code for code in source.municipalities if code in lost - lost_by_another]
            self._each(news_to, lambda code: self.desks[code].regain_source(source.label))

    def report(self, source: Source, mistakes: Sequence[Mistake]) -> None:
        lines = [mistake.told(Language.JAPANESE) for mistake in mistakes[:5]]
        if len(mistakes) > 5:
            lines.append(f"ほか{len(mistakes) - 5}件")
        notice = Notice(Topic.BAD_ROWS, source.label, "\n".join(lines))
        self._each(source.municipalities, lambda code: self.desks[code].announce(notice))

    def tell_all(self, news: str) -> None:
        self._each(self.desks.values(), lambda desk: desk.announce(Notice(Topic.SERVICE, text=news)))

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
