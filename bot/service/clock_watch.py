"""When the machine's clock steps, asks Slack and JMA whether the old time or the new one is right."""

import logging
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from bot.clock import SteadyClock
from bot.sources.fetch import time_at

log = logging.getLogger(__name__)

_ASK_EVERY = timedelta(seconds=30)
_NO_ANSWER = timedelta(minutes=10)
"""With no server to ask for this long, the machine's clock is believed."""
_AGREEMENT = timedelta(minutes=5)
_MENDED = "サーバーの時計が正しい時刻に戻りました。"


class ClockWatch:
    def __init__(
        self,
        clock: SteadyClock,
        servers: Sequence[str],
        follow: Callable[[timedelta], None],
        announce: Callable[[str], None],
    ) -> None:
        """`follow` is given a step that was right, and must make the clock follow it."""
        self._clock, self._servers, self._follow, self._announce = clock, servers, follow, announce
        self._stepped: datetime | None = None
        self._asked: datetime | None = None
        self._told_wrong = False

    def look(self) -> None:
        step, now = self._clock.step(), self._clock()
        if not step:
            if self._told_wrong:
                self._announce(_MENDED)
            self._stepped, self._asked, self._told_wrong = None, None, False
            return
        if self._asked and now - self._asked < _ASK_EVERY:
            return
        self._stepped, self._asked = self._stepped or now, now
        true = next(filter(None, map(time_at, self._servers)), None)
        if true is None:
            if not self._told_wrong and now - self._stepped > _NO_ANSWER:
                self._accept(step)
        elif abs(true - self._clock()) < min(abs(true - self._clock() - step), _AGREEMENT):
            self._refuse(step)
        else:
            self._accept(step)

    def _accept(self, step: timedelta) -> None:
        log.warning("the machine's clock stepped by %+.0f s, and the bot follows it", step.total_seconds())
        self._follow(step)

    def _refuse(self, step: timedelta) -> None:
        if not self._told_wrong:
            log.error("the machine's clock is wrong by %+.0f s; the bot keeps its own", step.total_seconds())
            minutes = max(round(abs(step) / timedelta(minutes=1)), 1)
            self._announce(
                f"サーバーの時計が約{minutes:,}分{'進んで' if step > timedelta() else '遅れて'}います。"
                "監視は正しい時刻で続いています。再起動や端末での操作の前に、時計を直してください。"
            )
            self._told_wrong = True
