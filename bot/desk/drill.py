"""One drill, from its start to the team's times."""

import logging
import secrets
import threading
import time
from collections.abc import Sequence
from datetime import datetime, timedelta

from bot import phrases
from bot.desk import Desk
from bot.desk.drill_result import times
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.people import Person
from bot.domain.readings.readings import Arrival
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.turn import Timers
from bot.store import Store
from bot.store.outbox import Route

log = logging.getLogger(__name__)

FASTEST = 3600
_GRACE = 180
"""Real seconds for the team to finish, once the storm is over."""
_WITH_THE_STORM = ("hold", "settle")
"""The timers that wait for the weather, not for people."""


class Drill:
    def __init__(
        self,
        rulebook: Rulebook,
        arrivals: Sequence[Arrival],
        speed: int,
        timers: Timers,
        rungs: int,
        *,
        pages: bool = False,
    ) -> None:
        self.id = secrets.token_hex(4)
        self.result: Notice | None = None
        self._arrivals, self._speed, self._began = arrivals, speed, time.monotonic()
        self._lock, self._ended = threading.Lock(), threading.Event()
        self.over = False
        # People are no faster in a drill, so they are chased in real time.
        chasing = {name: period * speed for name, period in timers if name not in _WITH_THE_STORM}
        timers = timers.model_copy(update=chasing)
        routes = (Route.SLACK, Route.PAGER) if pages else (Route.SLACK,)
        self.desk = Desk(
            rulebook, Store(None), self._clock, timers=timers, rungs=rungs, routes=routes, drill=True
        )

    def start(self, by: Person, *, recorded: bool) -> None:
        minutes = (self._arrivals[-1].time - self._arrivals[0].time) / self._speed / timedelta(minutes=1)
        self._tell(
            f"{phrases.person(by)} が訓練を開始しました。{'過去の記録' if recorded else '架空の大雨'}を"
            f"{self._speed}倍速（約{max(round(minutes), 1)}分）で流します。実際の監視は続いています。\n"
            "訓練へのコマンドは「/hinan 訓練 状況」のように入力します。終了は「/hinan 訓練 終了」。"
        )
        threading.Thread(target=self._play, name="drill", daemon=True).start()

    def finish(self) -> None:
        """Ends it, with the team's times."""
        with self._lock:
            if not self._ended.is_set():
                self._ended.set()
                try:
                    self.result = self._tell(
                        "\n".join(["訓練を終了しました。", *times(self.desk, self._speed)])
                    )
                finally:
                    self.over = True

    def close(self) -> None:
        with self._lock:
            self._ended.set()
            self.over = True
            self.desk.store.close()

    def _clock(self) -> datetime:
        return self._arrivals[0].time + timedelta(seconds=time.monotonic() - self._began) * self._speed

    def _tell(self, words: str) -> Notice:
        notice = Notice(Topic.SERVICE, text=words)
        self.desk.announce(notice)
        return notice

    def _play(self) -> None:
        coming, last = list(self._arrivals), self._arrivals[-1].time
        try:
            while not self._ended.wait(0.1):
                with self._lock:
                    if self._ended.is_set():
                        return
                    if coming and coming[0].time <= self._clock():
                        while coming and coming[0].time <= self._clock():
                            self.desk.take(coming.pop(0).readings)
                    elif self.desk.due() <= self._clock():
                        self.desk.tick()
                    late = (self._clock() - last).total_seconds() / self._speed > _GRACE
                    if not coming and (late or self._nothing_left_to_do()):
                        break
        except Exception:
            log.exception("the drill has failed")
        self.finish()

    def _nothing_left_to_do(self) -> bool:
        seen = self.desk.overview()
        return not seen.checklists and not any(card.live for card in seen.cards)
