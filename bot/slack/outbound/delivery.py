"""Gets one message into Slack, once, and keeps it up to date."""

import json
import logging
from dataclasses import dataclass, replace
from datetime import timedelta
from hashlib import sha256

from slack_sdk import WebClient

from bot.clock import wall_clock
from bot.slack.blocks import Json, Message
from bot.slack.duty import Duty
from bot.slack.errors import FAILURES, UNREACHABLE, error_of, retry_after
from bot.slack.outbound.lanes import Closed, Lanes
from bot.slack.web import AS_TEXT, QUIETLY
from bot.store.posts import Post

log = logging.getLogger(__name__)

_MAY_HAVE_LANDED = (UNREACHABLE, "http_5", "internal_error", "fatal_error", "request_timeout", "service_")
_MAY_BE_THE_MESSAGE = ("http_500", "internal_error", "fatal_error")
_NO_WAY_IN = (
    *("ratelimited", "rate_limited", "http_", "not_authed", "invalid_auth", "token_", "account_inactive"),
    *("missing_scope", "not_allowed_token_type", "access", "no_permission", "ekm_", "team_", "org_"),
    *("channel_not_found", "not_in_channel", "is_archived", "restricted_action", "user_", "cannot_dm"),
    "messages_tab_disabled",
)
_CANNOT_EDIT = ("message_not_found", "cant_update_message", "edit_window_closed")
_CLOCK_SKEW = timedelta(minutes=10)
_PAGES = 5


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


class _Rejected(Exception):
    def __init__(self, error: str) -> None:
        self.error = error


@dataclass(slots=True)
class Tally:
    failures: int = 0
    plain_posts: int = 0
    last_error: str = ""


class Delivery:
    def __init__(self, client: WebClient) -> None:
        self._client = client
        self.lanes, self.tally = Lanes(), Tally()

    def deliver(self, duty: Duty, outgoing: Outgoing) -> bool:
        """Whether there was anything to do. Raises Closed."""
        posts, key, message = duty.desk.store.posts, duty.key(outgoing.name), duty.marked(outgoing.message)
        digest = sha256(json.dumps(message.payload()).encode()).hexdigest()[:16]
        post = posts.get(key)
        if post and not post.ts:
            self.lanes.check("post", f"post {post.channel}", key)
            post = self._look_for(duty, outgoing, post)
        if post and post.ts:
            if post.digest == digest:
                return False
            if self._edit(post, message) or not outgoing.new:
                posts.put(replace(post, digest=digest))
                return True
            posts.forget(key)
            post = None
        if not outgoing.new:
            return False
        self.lanes.check("post", f"post {outgoing.to or duty.settings.channel}", key)
        posts.put(replace(self._post(duty, outgoing, message, post), digest=digest))
        return True

    def _post(self, duty: Duty, outgoing: Outgoing, message: Message, earlier: Post | None) -> Post:
        posts = duty.desk.store.posts
        post = earlier or Post(duty.key(outgoing.name), outgoing.to or duty.settings.channel, wall_clock())
        posts.put(post)
        place = {"channel": post.channel, "metadata": _metadata(post), **QUIETLY}
        root = self._root(duty, outgoing)
        thread = {"thread_ts": root, "reply_broadcast": outgoing.broadcast} if root else {}
        plain = message.plain_payload()
        # Each is a step down from the last: whole, as plain text, and out of a thread that may be gone.
        for attempt in [{**message.payload(), **thread}, {**plain, **thread}, *[plain] * bool(thread)]:
            try:
                reply = self._call("post", post, {**place, **attempt})
            except _Rejected:
                continue
            except Closed as closed:
                if not earlier and not closed.error.startswith(_MAY_HAVE_LANDED):
                    posts.forget(post.key)
                raise
            self.tally.plain_posts += not attempt["blocks"]
            return replace(post, channel=reply.get("channel") or post.channel, ts=reply["ts"])
        raise self.lanes.close(post.key)

    def _edit(self, post: Post, message: Message) -> bool:
        """False if it has been deleted, or may no longer be edited."""
        self.lanes.check("edit", f"edit {post.channel}", post.key)
        for content in (message.payload(), message.plain_payload()):
            try:
                self._call("edit", post, {"channel": post.channel, "ts": post.ts, **content, **AS_TEXT})
            except _Rejected as rejected:
                if rejected.error in _CANNOT_EDIT:
                    return False
            else:
                return True
        raise self.lanes.close(post.key)

    def _call(self, verb: str, post: Post, arguments: Json) -> Json:
        lane, method = f"{verb} {post.channel}", "chat.postMessage" if verb == "post" else "chat.update"
        try:
            reply = self._client.api_call(method, json=arguments)
        except FAILURES as failure:
            error = error_of(failure)
            self.tally.failures += 1
            self.tally.last_error = f"{method} to {post.channel}: {error}"
            if error in ("ratelimited", UNREACHABLE):
                lane = verb
            elif error in _MAY_BE_THE_MESSAGE and self.lanes.failures(lane) >= 2:
                lane = post.key  # Let the others by, in case it is this one that Slack chokes on.
            if self.lanes.failures(lane) % 20 == 0:
                log.warning("%s", self.tally.last_error)
            if not error.startswith(_MAY_HAVE_LANDED + _NO_WAY_IN):
                raise _Rejected(error) from failure
            raise self.lanes.close(lane, error, retry_after(failure)) from failure
        self.lanes.clear(verb, lane, post.key)
        return {"channel": reply.get("channel"), "ts": reply.get("ts")}

    def _root(self, duty: Duty, outgoing: Outgoing) -> str | None:
        root = duty.desk.store.posts.get(duty.key(outgoing.under)) if outgoing.under else None
        return root.ts if root else None

    def _look_for(self, duty: Duty, outgoing: Outgoing, post: Post) -> Post:
        """After a lost reply. Where history cannot be read, twice is better than never."""
        if outgoing.to:
            return post  # Reading direct messages would need another scope.
        root, cursor = self._root(duty, outgoing), None
        oldest = f"{(post.attempted - _CLOCK_SKEW).timestamp():.0f}"
        asking = {"channel": post.channel, "ts": root, "oldest": oldest, "include_all_metadata": True}
        method = "conversations.replies" if root else "conversations.history"
        for _ in range(_PAGES):
            try:
                page = self._client.api_call(method, http_verb="GET", params={**asking, "cursor": cursor})
            except FAILURES:
                break
            for found in page.get("messages") or ():
                if found.get("metadata") == _metadata(post):
                    post = replace(post, ts=found["ts"])
                    duty.desk.store.posts.put(post)
                    return post
            if not (cursor := (page.get("response_metadata") or {}).get("next_cursor")):
                break
        return post


def _metadata(post: Post) -> Json:
    """With the time, since a drill or a restored database uses the same keys again."""
    stamp = f"{post.attempted.timestamp():.6f}"
    return {"event_type": "hinan_post", "event_payload": {"key": post.key, "attempted": stamp}}
