"""Pictures, drawn and uploaded apart from the text, which never waits for them."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, Full, Queue
from typing import Protocol

from slack_sdk import WebClient

from bot.desk import Desk
from bot.domain.errors import StoreFailure
from bot.domain.hazards import Threat
from bot.domain.state.proposals import Proposal
from bot.reports.pictures import Picture
from bot.slack.blocks import Message, small
from bot.slack.duty import Duty
from bot.slack.errors import FAILURES, Remedy, error_of, retry_after, rule_for
from bot.slack.web import QUIETLY, tell
from bot.store.posts import Post

log = logging.getLogger(__name__)

_WAITING = 8
_PAUSES = (1, 4)
"""Seconds before each further try of an upload."""
_SWITCHED_OFF = ("missing_scope", "file_uploads_disabled")
_NOT_SENT = "図を送れませんでした（{error}）。数値は /hinan 根拠 で確認できます。"


class Draw(Protocol):
    def __call__(
        self, desk: Desk, *, threat: Threat | None = None, place: str | None = None
    ) -> Sequence[Picture]: ...


class PictureSender:
    """Uploads pictures in turn. A drill gets none, since a forwarded picture could be taken for real."""

    def __init__(self, client: WebClient, draw: Draw) -> None:
        self._client, self._draw = client, draw
        self._jobs: Queue[Callable[[], None]] = Queue(_WAITING)
        self._allowed = True
        self.last_error = ""

    def add_to_thread(self, duty: Duty, post: Post, proposal: Proposal | None) -> None:
        def job() -> None:
            current = proposal and duty.desk.proposal(proposal.id)
            if not current or current.pending or current.bulletin:
                self._upload(
                    self._draw(duty.desk, threat=proposal.threat if proposal else None), post.channel, post.ts
                )

        self._queue(duty, job)

    def send_to(self, duty: Duty, user: str, title: str, place: str | None = None) -> None:
        """By direct message, since a private answer in a channel cannot carry a file."""

        def job() -> None:
            if pictures := self._draw(duty.desk, place=place):
                caption = Message(f"{title}の図", small(f"{title}の図")).payload()
                sent = self._client.chat_postMessage(channel=user, **caption, **QUIETLY)
                try:
                    self._upload(pictures, sent["channel"], None)
                except FAILURES as failure:
                    tell(self._client, user, _NOT_SENT.format(error=error_of(failure)))
                    raise

        self._queue(duty, job)

    def keep_drawing(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            try:
                self._jobs.get(timeout=1)()
            except Empty:
                continue
            except FAILURES as failure:
                self._allowed = error_of(failure) not in _SWITCHED_OFF
                self.last_error = f"a picture was not sent: {error_of(failure)}"
                log.warning("%s", self.last_error)
            except StoreFailure as failure:  # As when the bot stops in the middle of one.
                log.warning("a picture was not drawn: %s", failure)
            except Exception:
                log.exception("a picture was not drawn")

    def _queue(self, duty: Duty, job: Callable[[], None]) -> None:
        if self._allowed and not duty.drill:
            with suppress(Full):
                self._jobs.put_nowait(job)

    def _upload(self, pictures: Sequence[Picture], channel: str, thread: str | None) -> None:
        if not pictures:
            return
        files = [{"filename": each.filename, "title": each.title, "content": each.png} for each in pictures]
        for pause in (*_PAUSES, None):
            try:
                self._client.files_upload_v2(file_uploads=files, channel=channel, thread_ts=thread)
            except FAILURES as failure:
                if not pause or rule_for(error_of(failure)).remedy is not Remedy.RETRY:
                    raise
                time.sleep(retry_after(failure) or pause)
            else:
                return
