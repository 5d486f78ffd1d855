"""Gets one message into Slack, once, and keeps it up to date."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from hashlib import sha256

from slack_sdk import WebClient

from bot.clock import wall_clock
from bot.slack.blocks import Json, Message, small
from bot.slack.duty import Duty
from bot.slack.errors import FAILURES, rule_for
from bot.slack.outbound.calls import Calls, NotSent
from bot.slack.outbound.ways import Envelope
from bot.store.posts import Post

_CLOCK_SKEW = timedelta(minutes=10)
_PAGES = 5
_POSTED_AGAIN = "前の投稿を更新できないため、投稿し直しました。こちらが最新です。"


@dataclass(frozen=True, slots=True)
class Outgoing:
    name: str
    message: Message
    new: bool = True
    """Whether to post it if it is not there. If it is, it is brought up to date either way."""
    under: str = ""
    """The name of the post in whose thread it goes."""
    broadcast: bool = False
    to: str = ""
    """A user, for a direct message."""
    after: tuple[str, ...] = ()
    """The names of earlier messages of the same entry that must be in Slack before this one is true."""


class Delivery:
    def __init__(self, client: WebClient, calls: Calls) -> None:
        self._client, self._calls = client, calls
        self._left_stale: set[str] = set()
        """The keys of messages that are to be posted again, while an old copy still shows."""

    def deliver(self, duty: Duty, outgoing: Outgoing) -> bool:
        """Posts or edits the message. Returns False if neither was needed. Raises NotSent."""
        posts, key, message = duty.desk.store.posts, duty.key(outgoing.name), duty.marked(outgoing.message)
        digest = sha256(json.dumps(message.payload()).encode()).hexdigest()[:16]
        post = posts.get(key)
        if post and not post.ts:
            self._calls.check(key, post.channel, editing=False)
            post = self._look_for(duty, outgoing, post)
        if post and post.ts:
            if post.digest == digest:
                return False
            if self._edit(duty, outgoing, message, replace(post, digest=digest)):
                return True
            posts.forget(key)
            post = None
        if not outgoing.new:
            return False
        if key in self._left_stale:
            message = replace(message, blocks=[*message.blocks, *small(_POSTED_AGAIN)])
        posts.put(replace(self._post(duty, outgoing, message, post), digest=digest))
        self._left_stale.discard(key)
        return True

    def _post(self, duty: Duty, outgoing: Outgoing, message: Message, earlier: Post | None) -> Post:
        posts = duty.desk.store.posts
        post = earlier or Post(duty.key(outgoing.name), outgoing.to or duty.settings.channel, wall_clock())
        self._calls.check(post.key, post.channel, editing=False)
        posts.put(post)
        root = _root(duty, outgoing)
        thread = {"thread_ts": root, "reply_broadcast": outgoing.broadcast} if root else {}
        envelope = Envelope(
            post.key, post.channel, message, duty.team, thread=thread, metadata=_metadata(post)
        )
        try:
            channel, ts = self._calls.send(envelope)
        except NotSent as failure:
            if not earlier and not rule_for(failure.error).may_have_landed:
                posts.forget(post.key)
            raise
        return replace(post, channel=channel, ts=ts)

    def _edit(self, duty: Duty, outgoing: Outgoing, message: Message, post: Post) -> bool:
        """False if it cannot be edited, and is to be posted again."""
        posts = duty.desk.store.posts
        self._calls.check(post.key, post.channel, editing=True)
        try:
            self._calls.send(Envelope(post.key, post.channel, message, duty.team, ts=post.ts or ""))
        except NotSent as failure:
            if not failure.alone:
                raise
            gone = rule_for(failure.error).gone
            if outgoing.new:
                if not gone:
                    self._left_stale.add(post.key)
                return False
            if not gone:
                raise
        posts.put(post)
        return True

    def _look_for(self, duty: Duty, outgoing: Outgoing, post: Post) -> Post:
        """Finds a post whose answer was lost. If the history cannot be read, it is posted again."""
        if post.channel != duty.settings.channel:
            return post  # Reading direct messages would need another scope.
        # A reply may have gone to the channel instead of its thread.
        for root in dict.fromkeys((_root(duty, outgoing), None)):
            with suppress(*FAILURES):
                for found in self._recent(post, root):
                    if found.get("metadata") == _metadata(post):
                        post = replace(post, ts=found["ts"])
                        duty.desk.store.posts.put(post)
                        return post
        return post

    def _recent(self, post: Post, root: str | None) -> Iterator[Json]:
        oldest, cursor = f"{(post.attempted - _CLOCK_SKEW).timestamp():.0f}", None
        asking = {"channel": post.channel, "ts": root, "oldest": oldest, "include_all_metadata": True}
        method = "conversations.replies" if root else "conversations.history"
        for _ in range(_PAGES):
            page = self._client.api_call(method, http_verb="GET", params={**asking, "cursor": cursor})
            yield from page.get("messages") or ()
            if not (cursor := (page.get("response_metadata") or {}).get("next_cursor")):
                return


def _root(duty: Duty, outgoing: Outgoing) -> str | None:
    root = duty.desk.store.posts.get(duty.key(outgoing.under)) if outgoing.under else None
    return root.ts if root else None


def _metadata(post: Post) -> Json:
    """Marks a post so that it can be found. It has the time, since a restored database reuses keys."""
    stamp = f"{post.attempted.timestamp():.6f}"
    return {"event_type": "hinan_post", "event_payload": {"key": post.key, "attempted": stamp}}
