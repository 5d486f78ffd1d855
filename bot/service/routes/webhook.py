"""Hands each decision, as CAP, to the town's own broadcast system."""

import hashlib
import hmac
import logging
from dataclasses import dataclass, field
from datetime import timedelta

import httpx

from bot import phrases
from bot.desk import Desk
from bot.domain.state.proposals import Notice, Topic
from bot.drafts import Outlet
from bot.sources.fetch import http_client
from bot.store.outbox import Letter, Route

log = logging.getLogger(__name__)

TOO_LATE = timedelta(minutes=10)
"""By then staff have sent it by hand, and a second broadcast, hours on, would be a false one."""
_RETRY = timedelta(seconds=5)


@dataclass(frozen=True, slots=True)
class Hook:
    desk: Desk
    url: str
    secret: str = field(repr=False)


def signature(secret: str, timestamp: str, body: bytes) -> str:
    return "sha256=" + hmac.new(secret.encode(), f"{timestamp}.".encode() + body, hashlib.sha256).hexdigest()


def send_waiting(hook: Hook) -> None:
    """Strictly in order: a lifting must never overtake, or trail, the order that follows it."""
    outbox, now = hook.desk.store.outbox, hook.desk.clock
    while letter := outbox.first(Route.WEBHOOK, hook.desk.pack.code, now()):
        status = 0 if now() - letter.entry.event.time > TOO_LATE else _post(hook, letter)
        if status is None or status in (408, 429) or status >= 500:
            outbox.put_off(letter, now() + _RETRY)
            if letter.attempts == 2:
                _tell(
                    hook, letter, "連携先が応答しません。再送していますが、待たずに手動で配信してください。"
                )
            return
        with hook.desk.store.database.transaction():
            outbox.done(letter)
            if not 200 <= status < 300:
                _tell(hook, letter, "連携先に渡せませんでした。再送はしません。手動で配信してください。")
            elif letter.attempts > 2:
                _tell(hook, letter, "遅れて連携先に渡りました。二重の配信がないか確認してください。")


def _post(hook: Hook, letter: Letter) -> int | None:
    body = next(draft.text for draft in letter.entry.drafts if draft.outlet is Outlet.CAP).encode()
    timestamp = str(int(hook.desk.clock().timestamp()))
    headers = {
        "Content-Type": "application/cap+xml; charset=utf-8",
        "X-Hinan-Delivery": letter.entry.hash,
        "X-Hinan-Timestamp": timestamp,
        "X-Hinan-Signature": signature(hook.secret, timestamp, body),
    }
    try:
        with (
            http_client(hook.url, 10) as client,
            client.stream("POST", hook.url, content=body, headers=headers) as response,
        ):
            return response.status_code
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        log.warning("webhook failed: %s", type(error).__name__)
        return None


def _tell(hook: Hook, letter: Letter, news: str) -> None:
    about = phrases.subject(hook.desk.pack, letter.entry.event)
    hook.desk.announce(Notice(Topic.SERVICE, text=f"自動連携：{news}（{about}）"))
