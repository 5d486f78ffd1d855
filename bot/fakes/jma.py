"""A stand-in for JMA on loopback: its Atom feeds, the telegrams behind them and any other file."""

import threading
from collections.abc import Callable
from datetime import UTC, datetime
from xml.sax.saxutils import escape

from bot.fakes.markup import NATIONWIDE, Constructed, iso, x
from bot.fakes.web import SandboxWeb
from bot.sources.jma.telegrams import read_telegram
from bot.sources.jma.telegrams.kinds import kind_titled

FEEDS = ("eqvol", "extra", "regular")
_FEED_OF = {"VTSE": "eqvol", "VXSE": "eqvol", "VPWS": "regular", "VPWP": "regular", "VPFD": "regular"}
_LONG = 2000


class SandboxJma(SandboxWeb):
    """Telegrams are under xml/data/, feeds under xml/feed/, and the website's files under bosai/."""

    def __init__(self, clock: Callable[[], datetime] = lambda: datetime.now(UTC), short: int = 100) -> None:
        """A short feed holds the last `short` entries."""
        super().__init__()
        self.xml_url = f"{self.url}xml/"
        self.web_url = f"{self.url}bosai/"
        self._clock, self._short = clock, short
        self._listed: dict[str, list[str]] = {feed: [] for feed in FEEDS}
        self._count = 0
        self._lock = threading.Lock()
        for feed in FEEDS:
            self._rewrite(feed)

    def publish(self, telegram: Constructed | bytes, office: str = NATIONWIDE) -> str:
        """Lists it in the feed where JMA would, and returns its path. `office` is for plain bytes."""
        data = telegram if isinstance(telegram, bytes) else telegram.data
        read = read_telegram(data, "telegram")
        if isinstance(telegram, bytes):
            kind = kind_titled(read.title)
            code = kind.code.ljust(6, "0") if kind else "VZZZ00"
        else:
            code, office = telegram.code, telegram.office
        feed, sent = _FEED_OF.get(code[:4], "extra"), read.issued.astimezone(UTC)
        with self._lock:
            self._count += 1
            path = f"xml/data/{sent:%Y%m%d%H%M%S}_{self._count}_{code}_{office}.xml"
            url = self.put(path, data)
            entry = x(
                "entry",
                x("title", escape(read.title)),
                x("id", url),
                x("updated", f"{sent:%Y-%m-%dT%H:%M:%SZ}"),
                x("link", type="application/xml", href=url),
                x("content", escape(f"【{read.heading}】"), type="text"),
            )
            self._listed[feed] = [entry, *self._listed[feed]][:_LONG]
            self._rewrite(feed)
        return path

    def _rewrite(self, feed: str) -> None:
        entries = self._listed[feed]
        for name, shown in (f"{feed}_l", entries), (feed, entries[: self._short]):
            atom = x("feed", x("updated", iso(self._clock())), *shown, xmlns="http://www.w3.org/2005/Atom")
            self.put(f"xml/feed/{name}.xml", atom.encode())
