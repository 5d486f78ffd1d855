"""Stores each press before its ack. After a restart it is carried out, or the channel is told of it."""

import logging
import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from functools import partial

from bot import phrases
from bot.domain.errors import StoreFailure
from bot.domain.people import Refusal, Refused
from bot.slack.duty import Duty, Ticket
from bot.slack.inbound.buttons import BUTTONS
from bot.slack.inbound.request import Caller, Request, Shared
from bot.slack.web import tell
from bot.store.presses import Press, Presses

log = logging.getLogger(__name__)

_STILL_MEANT = timedelta(minutes=10)
"""An older press is not carried out at a restart, since things may have changed. The channel is told."""
_TELL_AGAIN_AFTER = 2
_LOST = (
    "⚠️ 次の操作は、再起動かデータベースの不調のため、記録されていないおそれがあります。"
    "/hinan 状況 で確かめ、反映されていなければ、もう一度操作してください。"
)


class Unfinished:
    def __init__(self, shared: Shared, presses: Presses | None) -> None:
        """With no `presses`, as for a scratch database, nothing outlives the process."""
        self._shared, self._presses = shared, presses
        self._left_over = presses.waiting() if presses else []
        self._lost: list[Press] = []
        self._stirred = threading.Event()

    def carry_out(
        self, request: Request, press: Press, ack: Callable[[], object], work: Callable[[], object]
    ) -> None:
        """If the press cannot be stored, the ack waits for the work. Slack shows an error if none comes."""
        live = not request.duty.drill  # A drill ends with the process.
        safe = not live or self._put(press)
        if safe:
            ack()
        lost = False
        with request.answering():
            try:
                work()
            except StoreFailure:
                if lost := live:
                    self._lose(press)
                raise
        if not lost:
            self._remove(press)
        if not safe:
            ack()

    def keep_telling(self, stopping: threading.Event) -> None:
        """Carries out the presses that the last run left, then tells the channels of each lost press."""
        if self._left_over:
            self._shared.roster.wait_for_groups()
        for press in self._left_over:
            if self._resumed(press):
                self._remove(press)
            else:
                self._lose(press)
        while not stopping.is_set():
            self._stirred.clear()
            for duty in self._shared.duties.values():
                self._tell(duty)
            self._stirred.wait(_TELL_AGAIN_AFTER)

    def _resumed(self, press: Press) -> bool:
        """Runs a stored press, and returns False if it is lost. The desk refuses a decision made twice."""
        if not (duty := self._shared.duties.get(press.municipality)):
            return True
        if not press.action_id or abs(duty.desk.clock() - press.received) > _STILL_MEANT:
            return False
        request = Request(
            self._shared, duty, Caller(self._shared.client, press.user, press.handle, press.channel)
        )
        try:
            button(request, press.action_id, press.value)()
        except Exception as error:
            log.warning("a press from before the restart was not carried out: %r", error)
            return isinstance(error, Refused) and error.refusal is Refusal.DECIDED
        return True

    def _lose(self, press: Press) -> None:
        """Once the person is told that it was not recorded, it must never be carried out after all."""
        self._put(replace(press, action_id="", value=""))
        self._lost.append(press)
        self._stirred.set()

    def _tell(self, duty: Duty) -> None:
        """Posts the list of lost presses directly, since the outbox's database may be what failed."""
        lost = [press for press in tuple(self._lost) if press.municipality == duty.desk.pack.code]
        if not lost:
            return
        lines = dict.fromkeys(
            f"・{phrases.clock_time(press.received, duty.desk.clock())}"
            f" {self._shared.roster.label(duty.settings, press.user, press.handle)}：{press.what}"
            for press in lost
        )
        calls = tuple(dict.fromkeys((*(press.user for press in lost), *duty.staff)))
        if tell(self._shared.client, duty.settings.channel, "\n".join((_LOST, *lines)), calls):
            for press in lost:
                self._lost.remove(press)
                self._remove(press)

    def _put(self, press: Press) -> bool:
        return self._presses.put(press) if self._presses else True

    def _remove(self, press: Press) -> None:
        if self._presses:
            self._presses.remove(press)


def button(request: Request, action_id: str, value: str) -> Callable[[], None]:
    """Raises KeyError or ValueError for a button that is not ours."""
    return partial(BUTTONS[action_id.partition("/")[0]], request, Ticket.read(value))
