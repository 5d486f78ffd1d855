"""Tells the channels when the database cannot be written, since no proposal can be made until it can."""

from collections.abc import Callable
from datetime import datetime, timedelta

from bot.clock import Clock
from bot.domain.errors import StoreFailure
from bot.store import Store

_PATIENCE = timedelta(seconds=20)
_STOPPED = (
    "🚨 データベースに書き込めず、監視が止まっています。提案は出ません。紙のマニュアルで判断してください。"
)
_BACK = "データベースが回復し、監視を再開しました。止まっていた間の操作は、やり直してください。"


class Alarm:
    def __init__(self, store: Store, shout: Callable[[str], bool], clock: Clock) -> None:
        self._store, self._shout, self._clock = store, shout, clock
        self._since: datetime | None = None
        self._raised = False
        self.failure = ""

    def look(self) -> None:
        try:
            self._store.database.try_writing()
        except StoreFailure as error:
            self._since = self._since or self._clock()
            if self._clock() - self._since >= _PATIENCE:
                self.failure = str(error)
                self._raised = self._raised or self._shout(f"{_STOPPED}\n{error}")
        else:
            self._since, self.failure = None, ""
            self._raised = self._raised and not self._shout(_BACK)
