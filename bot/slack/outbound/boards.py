"""Keeps each channel's board up to date. It is posted with the first proposal, and only edited after."""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.domain.state.board import DistrictBoard
from bot.slack.duty import Duty
from bot.slack.outbound.calls import NotSent
from bot.slack.outbound.delivery import Delivery, Outgoing
from bot.slack.summaries import board

log = logging.getLogger(__name__)

_NAME = "board"
_LOOK_EVERY = 30
"""Seconds. A reading can become unknown with no event to say so."""
_RESTAMP_AFTER = timedelta(minutes=10)
"""An unchanged board gets a new time this often, so that a reader can tell that the bot is running."""


@dataclass(frozen=True, slots=True)
class _Shown:
    table: tuple[DistrictBoard, bool]
    time: datetime


class Boards:
    def __init__(self, duties: Iterable[Duty], delivery: Delivery) -> None:
        self._delivery = delivery
        self._due = dict.fromkeys(duties, 0.0)
        """When to look at each board that is in its channel, or may be wanted there."""
        self._shown: dict[Duty, _Shown] = {}

    def touch(self, duty: Duty) -> None:
        """Something has happened at this desk. A drill has no board in the channel."""
        if not duty.drill:
            self._due[duty] = 0

    def refresh(self, interrupted: Callable[[], bool]) -> None:
        """A board gives way to every other message, and its failures are only tried again later."""
        for duty in [duty for duty, due in self._due.items() if due <= time.monotonic()]:
            self._due[duty] = time.monotonic() + _LOOK_EVERY
            try:
                self._draw(duty)
            except NotSent as failure:
                if not failure.error:  # It only had to wait for its lane.
                    self._due[duty] = 0
            except Exception:
                log.exception("the board of %s could not be drawn", duty.desk.pack.name)
            if interrupted():
                return

    def _draw(self, duty: Duty) -> None:
        if not duty.has_posted(_NAME) and not duty.desk.cards() and not duty.desk.orders():
            del self._due[duty]
            return
        seen, before = duty.desk.overview(), self._shown.get(duty)
        table = seen.board, board.is_busy(seen)
        changed = not before or before.table != table
        if changed or (before and abs(seen.time - before.time) >= _RESTAMP_AFTER):
            message = board.message(duty, seen)
            self._delivery.deliver(duty, Outgoing(_NAME, message, new=changed and board.is_busy(seen)))
            self._shown[duty] = _Shown(table, seen.time)
