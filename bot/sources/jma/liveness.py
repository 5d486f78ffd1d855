"""Tells a frozen feed from a quiet one, by the nationwide summary.

A quiet feed is not rewritten, so it looks the same as a frozen one. The summary comes every ten minutes
whatever the weather, and says when the last warning in Japan was announced.
"""

import threading
from collections.abc import Callable
from datetime import datetime, timedelta

from bot.sources.jma.atom import Entry, Feed
from bot.sources.jma.telegrams import Telegram
from bot.sources.jma.telegrams.kinds import SUMMARY
from bot.sources.jma.telegrams.warning import Summary

SILENCE = timedelta(minutes=30)
_LONGEST_QUIET = timedelta(hours=24)
_ASHFALL_EVERY = timedelta(hours=3, minutes=30)  # With half an hour to spare.
_FEED_LAG = timedelta(minutes=5)


class Liveness:
    """Shared by the sources of one JMA address, each in its own thread."""

    def __init__(self) -> None:
        self.summary: Summary | None = None
        self._stopped = False
        self._lock = threading.Lock()

    def read(self, entry: Entry, download: Callable[[Entry], Telegram]) -> Telegram:
        """At a cold start two sources want the same summary, and it is fetched once."""
        with self._lock:
            if self.summary and self.summary.name == entry.name:
                return self.summary
            telegram = download(entry)
            newer = not self.summary or self.summary.time <= telegram.time
            if isinstance(telegram, Summary) and newer and not (telegram.drill or telegram.cancelled):
                self.summary = telegram
            return telegram

    def note_regular_feed(self, regular: Feed, now: datetime) -> None:
        """JMA has stopped if this feed answers but lists no recent summary."""
        times = [entry.time for entry in regular.entries if entry.kind is SUMMARY]
        self._stopped = now - max(times, default=regular.updated) > SILENCE

    def why_frozen(self, feed: Feed, carries_warnings: bool, now: datetime) -> str:
        """Empty if the feed seems alive."""
        quiet = now - feed.updated
        last_warning = self.summary.last_warning if self.summary and carries_warnings else None
        if last_warning and last_warning - (feed.newest or feed.updated) > _FEED_LAG:
            return f"has not carried the warning of {last_warning:%m-%d %H:%M} that JMA's summary shows"
        scheduled = feed.last_ashfall is not None and feed.updated - feed.last_ashfall < _ASHFALL_EVERY
        if quiet > (_ASHFALL_EVERY if scheduled else _LONGEST_QUIET) or (self._stopped and quiet > SILENCE):
            return f"answers, but has not changed since {feed.updated:%m-%d %H:%M}"
        return ""
