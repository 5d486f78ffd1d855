"""One call to post or edit, and what follows when it fails: another way at once, or a pause."""

import logging
import time
from collections import Counter
from dataclasses import dataclass, field
from typing import NoReturn

from slack_sdk import WebClient

from bot.slack.errors import (
    FAILURES,
    Part,
    Remedy,
    Rule,
    Scope,
    error_of,
    is_rate_limit,
    retry_after,
    rule_for,
)
from bot.slack.outbound.lanes import Lanes
from bot.slack.outbound.ways import PLAIN, WHOLE, Envelope, Way
from bot.slack.web import AS_TEXT, QUIETLY

log = logging.getLogger(__name__)

_UNTIL_OTHERS_PASS = 2
"""Less urgent messages wait behind a failing one until it has failed this many times."""
_UNTIL_TOLD = {Remedy.TELL: 3, Remedy.RETRY: 6}
"""Failures of one message, while Slack is up, until somebody is told."""
_PAUSE_AFTER_EVERY_WAY = 10
_PROBE_LASTS = 2


@dataclass(eq=False)
class NotSent(Exception):
    """A message that is not in Slack yet."""

    lane: str
    """The message can be tried again when this lane opens."""
    error: str = ""
    """Empty if no call was made, because the lane was already closed."""
    editing: bool = False
    channel: str = ""
    lasting: bool = False
    """Trying again is unlikely to help."""
    alone: bool = False
    """The failure is lasting and only this message has it: the channel takes other messages."""
    holds_replies: bool = False
    """Every post to the channel is waiting, so replies wait too and keep their thread."""


@dataclass(slots=True)
class Tally:
    failures: int = 0
    plain_posts: int = 0
    last_error: str = ""


@dataclass(slots=True)
class _Trouble:
    """What has been tried for one message. Kept across pauses, so a rate limit does not start it over."""

    posts_before: int
    """How many posts its channel had taken when it first failed."""
    failures: int = 0
    way: Way = WHOLE
    tried: set[Way] = field(default_factory=set)


class Calls:
    def __init__(self, client: WebClient) -> None:
        self._client = client
        self._troubles: dict[str, _Trouble] = {}
        self._posted: Counter[str] = Counter()
        self._slack_up, self._probe_again_at = True, 0.0
        self.lanes, self.tally = Lanes(), Tally()

    def check(self, key: str, channel: str, *, editing: bool) -> None:
        """Raises NotSent if the message must still wait."""
        *shared, own = _lanes(key, channel, editing=editing)
        for lane in filter(self.lanes.is_closed, (*shared, own)):
            raise NotSent(lane, editing=editing, holds_replies=lane != own and not editing)

    def send(self, envelope: Envelope) -> tuple[str, str]:
        """Gives the message's channel and ts. Raises NotSent."""
        lanes = _lanes(envelope.key, envelope.channel, editing=bool(envelope.ts))
        method, options = ("chat.update", AS_TEXT) if envelope.ts else ("chat.postMessage", QUIETLY)
        while True:
            trouble = self._troubles.get(lanes[-1])
            way = trouble.way & envelope.parts if trouble else WHOLE
            try:
                reply = self._client.api_call(method, json=envelope.arguments(way) | options)
            except FAILURES as failure:
                self._failed(method, envelope, way, failure)
            else:
                break
        if way:
            log.warning(
                "%s went without its %s", envelope.key, ", ".join(sorted(p.name.lower() for p in way))
            )
        if Part.BLOCKS in way:
            self.tally.plain_posts += 1
        if not envelope.ts:
            self._posted[envelope.channel] += 1
        self.lanes.open(*lanes)
        if self._troubles.pop(lanes[-1], None) and trouble and trouble.failures:
            self.lanes.open(*self._troubles)  # What mended this one may have mended the others.
        return reply.get("channel") or envelope.channel, reply["ts"]

    def forget_troubles(self) -> None:
        """Frees what is kept about failures. Call it when the outbox is empty."""
        self._troubles.clear()
        self.lanes.forget_expired()

    def _failed(self, method: str, envelope: Envelope, way: Way, failure: Exception) -> None:
        """Returns if another way can be tried at once. Otherwise closes a lane and raises NotSent."""
        error, editing = error_of(failure), bool(envelope.ts)
        rule, (app, channel, own) = rule_for(error), _lanes(envelope.key, envelope.channel, editing=editing)
        self.tally.failures += 1
        self.tally.last_error = f"{method} to {envelope.channel}: {error}"
        if max(map(self.lanes.failures, (app, channel, own))) % 20 == 0:
            log.warning("%s", self.tally.last_error)
        if is_rate_limit(error):
            self._wait(channel, error, editing=editing, seconds=retry_after(failure))
        trouble = self._troubles.setdefault(own, _Trouble(self._posted[envelope.channel]))
        others_pass = self._posted[envelope.channel] > trouble.posts_before
        if rule.remedy is Remedy.ANOTHER_WAY:
            trouble.tried.add(way)
            if (another := envelope.next_way(way, rule.leave_out, trouble.tried)) is not None:
                trouble.way = another
                return
            trouble.way, trouble.tried, trouble.failures = WHOLE, set(), trouble.failures + 1
            self.lanes.close(own, _PAUSE_AFTER_EVERY_WAY)
            raise NotSent(own, error, editing, envelope.channel, lasting=True, alone=others_pass or editing)
        if editing and rule.remedy is Remedy.TELL and rule.scope is Scope.MESSAGE:
            raise NotSent(own, error, editing, envelope.channel, lasting=True, alone=True)
        if max(trouble.failures, self.lanes.failures(app), self.lanes.failures(channel)) < _UNTIL_OTHERS_PASS:
            trouble.failures += 1
            self._wait(channel, error, editing=editing, seconds=retry_after(failure))
        if not self._is_up(rule):
            self._wait(app, error, editing=editing, seconds=retry_after(failure))
        trouble.failures += 1
        lasting = trouble.failures >= _UNTIL_TOLD[rule.remedy]
        alone = lasting and others_pass
        if alone and not editing:  # Whatever the error says, the content may be the cause: try plain text.
            alone = way == PLAIN & envelope.parts
            trouble.way = WHOLE if alone else PLAIN
        self.lanes.close(own, retry_after(failure))
        raise NotSent(own, error, editing, envelope.channel, lasting, alone)

    def _wait(self, shared: str, error: str, *, editing: bool, seconds: float | None) -> NoReturn:
        raise NotSent(self.lanes.close(shared, seconds), error, editing, holds_replies=not editing)

    def _is_up(self, rule: Rule) -> bool:
        """Whether Slack answers this app at all. If not, everything waits in order."""
        if rule.remedy is Remedy.TELL and rule.scope is not Scope.APP:
            return True
        if time.monotonic() > self._probe_again_at:
            try:
                self._slack_up = bool(self._client.auth_test()["ok"])
            except FAILURES:
                self._slack_up = False
            self._probe_again_at = time.monotonic() + _PROBE_LASTS
        return self._slack_up


def _lanes(key: str, channel: str, *, editing: bool) -> tuple[str, str, str]:
    """The lanes of the app, the channel and the message. Slack limits posts and edits separately."""
    verb = "edit" if editing else "post"
    return verb, f"{verb} {channel}", f"{verb} {key}"
