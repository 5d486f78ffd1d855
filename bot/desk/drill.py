"""One drill, from its start to the team's times."""

import logging
import secrets
import threading
import time
from collections.abc import Sequence
from datetime import datetime, timedelta

from bot import phrases
from bot.desk import Desk
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.people import Person
from bot.domain.readings.readings import Arrival
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Notice, Proposal, Standing, Topic
from bot.domain.state.turn import Timers
from bot.store import Store
from bot.store.outbox import Route

log = logging.getLogger(__name__)

FASTEST = 3600
_GRACE = 180
"""Real seconds for the team to finish, once the storm is over."""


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
        # People are no faster in a drill, so they are chased in real time. A hold runs with the storm.
        chasing = {name: period * speed for name, period in timers if name != "hold"}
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
                    self.result = self._tell("\n".join(["訓練を終了しました。", *self._times()]))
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
                    if not coming and (late or self._settled()):
                        break
        except Exception:
            log.exception("the drill has failed")
        self.finish()

    def _settled(self) -> bool:
        seen = self.desk.overview()
        return not seen.checklists and all(each.standing is not Standing.OPEN for each in seen.proposals)

    def _times(self) -> list[str]:
        """In real seconds, from when a matter was first put, whichever card it ended on."""
        first_put: dict[int, datetime] = {}
        waiting: dict[int, Proposal] = {}
        lines = []
        for entry in self.desk.store.log.entries():
            event, proposal, bulletin = entry.event, entry.event.proposal, entry.event.bulletin
            if proposal and event.kind is Happening.PROPOSED:
                replaced = waiting.pop(proposal.replaces or 0, None)
                first_put[proposal.id] = first_put[replaced.id] if replaced else event.time
                if proposal.standing is Standing.OPEN:
                    waiting[proposal.id] = proposal
            elif proposal and event.by and event.kind is not Happening.TAKEN:
                waiting.pop(proposal.id, None)
                taken = self._seconds(event.time - first_put[proposal.id])
                deed = f"{taken}で{phrases.HAPPENINGS[event.kind]}（{phrases.person(event.by)}）"
                lines.append(f"{_matter(proposal)}：{deed}")
            elif bulletin and event.kind is Happening.SENT:
                dispatch = self.desk.dispatch(bulletin.id)
                if dispatch and not dispatch.unsent and dispatch.sent[-1].item == event.detail:
                    taken = self._seconds(event.time - bulletin.time)
                    lines.append(f"・{phrases.matter(bulletin)}：決定から{taken}で伝達完了")
        lines += [f"{_matter(proposal)}：未決定のまま" for proposal in waiting.values()]
        return ["提案から決定までの時間（実時間）", *lines] if lines else ["提案は出ませんでした。"]

    def _seconds(self, length: timedelta) -> str:
        return f"{length.total_seconds() / self._speed:.0f}秒"


def _matter(proposal: Proposal) -> str:
    return f"・{phrases.ACTS[proposal.act]} {phrases.matter(proposal)}"
