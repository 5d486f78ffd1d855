"""Watches the database, and tells the channels without it when it cannot be relied on."""

import logging
import time
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from slack_sdk import WebClient

from bot.clock import Clock
from bot.config import Town
from bot.domain.errors import Bilingual, StoreFailure, japanese, reason_of
from bot.slack.web import tell
from bot.store import Store
from bot.store.backup import rescue, rescued_file
from bot.store.bookmark import Missing
from bot.store.integrity import damage_in, identity

log = logging.getLogger(__name__)

_PATIENCE = timedelta(seconds=20)
_REST_PER_SECOND_READ = 100
"""Reading a large database through takes at most a hundredth of the time."""

_BY_HAND = "紙のマニュアルで判断してください。"
_STOPPED = f"🚨 データベースを読み書きできず、監視が止まっています。提案は出ません。{_BY_HAND}"
_DAMAGED = f"🚨 データベースが壊れています。提案が出ないおそれがあります。{_BY_HAND}"
_DELETED = (
    "🚨 データベースのファイルが、削除または置き換えられました。監視は続いていますが、"
    "このまま再起動すると、発令中の避難情報と記録が失われます。すぐにサーバーの担当者へ連絡してください。"
)
NOT_STARTED = f"🚨 データベースを開けず、起動できません。監視は止まっています。{_BY_HAND}"
_BACK = "データベースが回復し、監視を再開しました。止まっていた間の操作は、やり直してください。"


class Channels:
    """Posts straight to every town's channel, and never the same news twice running."""

    def __init__(self, client: WebClient, towns: Sequence[Town]) -> None:
        self._client, self._towns = client, towns
        self._last: dict[str, str] = {}

    def warn(self, news: str, detail: str) -> bool:
        """Whether every channel now has it."""
        for settings in (town.settings for town in self._towns):
            channel, team = settings.channel, (*(each.user for each in settings.approvers), *settings.staff)
            if self._last.get(channel) != news and tell(self._client, channel, f"{news}\n{detail}", team):
                self._last[channel] = news
        return all(self._last.get(town.settings.channel) == news for town in self._towns)

    def call_off(self, news: str) -> None:
        for channel in list(self._last):
            if tell(self._client, channel, news):
                del self._last[channel]


class _Trouble(NamedTuple):
    news: str
    cause: str


class Alarm:
    def __init__(
        self, store: Store, path: Path, channels: Channels, clock: Clock, desk_failure: Callable[[], str]
    ) -> None:
        """`desk_failure` gives the reason while the desks cannot read what is stored."""
        self._store, self._path, self._channels, self._clock = store, path, channels, clock
        self._desk_failure = desk_failure
        self._identity = identity(path)
        self._failing_since: datetime | None = None
        self._read_again_at = 0.0
        self._rescued_up_to: str | None = None
        self.failure = ""

    def look(self) -> None:
        trouble = self._trouble()
        if trouble and trouble.cause != self.failure:
            log.error("%s", trouble.cause)
        self.failure = trouble.cause if trouble else ""
        if trouble:
            self._channels.warn(trouble.news, japanese(trouble.cause))
        else:
            self._channels.call_off(_BACK)

    def read_through(self) -> None:
        """Checks the whole file, since a corrupt page may lie unread until the night that it is needed."""
        began, database = time.monotonic(), self._store.database
        if began >= self._read_again_at and not (database.damage or self._deleted()):
            database.damage = damage_in(self._path) or database.damage
            self._read_again_at = began + _REST_PER_SECOND_READ * (time.monotonic() - began)

    def rescue_if_deleted(self) -> None:
        try:
            if self._deleted() and (head := self._store.log.head()) != self._rescued_up_to:
                rescue(self._store.database, self._path)
                self._rescued_up_to = head
        except StoreFailure as error:
            log.error("%s", error)

    def _deleted(self) -> bool:
        return identity(self._path) != self._identity

    def _trouble(self) -> _Trouble | None:
        failure = self._lasting_failure()
        if damage := self._store.database.damage:
            return _Trouble(_DAMAGED, damage)
        if failure:
            return _Trouble(_STOPPED, failure)
        if self._deleted():
            self.rescue_if_deleted()
            return _Trouble(_DELETED, _how_to_put_back(self._path, saved=self._rescued_up_to is not None))
        return None

    def _lasting_failure(self) -> str:
        try:
            self._store.database.try_writing()
            failure = self._desk_failure()
        except StoreFailure as error:
            failure = reason_of(error)
        self._failing_since = (self._failing_since or self._clock()) if failure else None
        return failure if self._failing_since and self._clock() - self._failing_since >= _PATIENCE else ""


def _how_to_put_back(path: Path, *, saved: bool) -> str:
    if not saved:
        return Bilingual(
            f"{path} has been deleted or replaced, and no copy could be saved. Create its folder again.",
            f"{path} の写しを保存できません。止める前に、フォルダを作り直してください。",
        )
    return Bilingual(
        f"{path} has been deleted or replaced. Stop the bot, and restore {rescued_file(path)}.",
        f"最新の内容は {rescued_file(path)} にあります。hinan-bot を止めてから、これを復元してください。",
    )


def news_of(missing: Missing) -> str:
    """For a bot that has started on a backup, or on an empty database in place of its own."""
    until = f"{_when(missing.until)}まで" if missing.until else ""
    if missing.since:
        state = f"{_when(missing.since)}の状態に戻っています。それ以降{until}"
    else:
        state = f"空になっています。{until or 'これまで'}"
    return (
        f"🚨 データベースが{state}の決定は、記録にありません。"
        "その間の発令・解除をこのチャンネルで確かめ、/hinan 発令 と /hinan 解除 で入れ直してください。"
        "決定済みの提案が、もう一度出ることがあります。"
    )


def _when(moment: datetime) -> str:
    return f"{moment.month}月{moment.day}日 {moment:%H:%M}"
