"""A municipality's own feed of readings: an address to poll, or a folder to watch."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from bot.config import Feed
from bot.domain.errors import BadInput, Bilingual, Mistake, did_you_mean
from bot.domain.pack.pack import Pack
from bot.files.text import read_bytes
from bot.sources.feeds.subscription import Subscription
from bot.sources.fetch import MAX_BYTES
from bot.sources.source import Delivery, Fetch, Haul, Source, Unreachable

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".json", ".jsonl")
_NOT_SET = Bilingual("{} is not set", "環境変数 {} が設定されていません")
_EXPORT_IT = Bilingual("Export the value for {}.", "ヘッダー {} の値を設定してください。")
_NO_SUCH_SIGNAL = Bilingual("no signal is called {}", "「{}」という種別はありません")


def feed_sources(
    towns: Iterable[tuple[Pack, Iterable[Feed]]],
    beside: Path = Path(),
    environ: Mapping[str, str] = os.environ,
) -> list[Source]:
    """One source for each address or folder, however many share it. Folders are relative to `beside`."""
    shared: dict[object, list[tuple[Pack, Feed]]] = {}
    mistakes: list[Mistake] = []
    for pack, feeds in towns:
        for feed in feeds:
            headers = frozenset(feed.secret_headers.items())
            shared.setdefault((feed.url, feed.folder, headers), []).append((pack, feed))
            mistakes += _mistakes(pack, feed, environ)
    if mistakes:
        raise BadInput(*mistakes)
    sources: list[Source] = []
    for number, users in enumerate(shared.values(), 1):
        name, feed = f"feed-{number}", users[0][1]
        if feed.folder:
            sources.append(_Folder(name, users, beside / feed.folder.expanduser()))
        elif feed.url:
            secret = {header: environ[variable].strip() for header, variable in feed.secret_headers.items()}
            sources.append(_Address(name, users, feed.url, secret))
    return sources


def _mistakes(pack: Pack, feed: Feed, environ: Mapping[str, str]) -> Iterable[Mistake]:
    where = Bilingual("{}, feed {}", "{}のフィード {}").format(pack.name, feed.label)
    for header, variable in feed.secret_headers.items():
        if not environ.get(variable, "").strip():
            yield Mistake(_NOT_SET.format(variable), _EXPORT_IT.format(header), where=where)
    for signal in {*feed.carries, feed.columns.signal or "stage"} - set(pack.signals):
        yield Mistake(_NO_SUCH_SIGNAL.format(signal), did_you_mean(signal, pack.signals), where=where)


class _Shared:
    def __init__(self, name: str, users: list[tuple[Pack, Feed]]) -> None:
        self.name, self.label = name, users[0][1].label
        self.every = min(feed.every for _, feed in users)
        self.stale_after = max(min(feed.stale_after for _, feed in users), 2 * self.every)
        self.municipalities = tuple(dict.fromkeys(pack.code for pack, _ in users))
        self.signals = tuple(dict.fromkeys(signal for _, feed in users for signal in feed.carries))
        self._subscriptions = [Subscription(pack, f.columns, f.label, f.silent) for pack, f in users]

    def _read(
        self, data: bytes, file: str, now: datetime, *, growing: bool
    ) -> tuple[list[Delivery], list[Mistake]]:
        """Raises BadInput only if nobody could read it: one town's mapping must not blind another."""
        deliveries: list[Delivery] = []
        mistakes: list[Mistake] = []
        refusals = 0
        for subscription in self._subscriptions:
            try:
                news, found = subscription.read(data, file, now, growing=growing)
            except BadInput as error:
                news, found, refusals = (), error.mistakes, refusals + 1
            deliveries += [Delivery(subscription.pack.code, news)] if news else []
            mistakes += found
        if refusals == len(self._subscriptions):
            raise BadInput(*dict.fromkeys(mistakes))
        return deliveries, mistakes

    def _haul(self, deliveries: list[Delivery], mistakes: list[Mistake], now: datetime) -> Haul:
        times = [now if each.rightly_silent and not mistakes else each.newest for each in self._subscriptions]
        return Haul(tuple(deliveries), max(filter(None, times), default=None), tuple(dict.fromkeys(mistakes)))


class _Address(_Shared):
    def __init__(
        self, name: str, users: list[tuple[Pack, Feed]], url: str, secret: Mapping[str, str]
    ) -> None:
        super().__init__(name, users)
        self._url, self._secret = url, secret
        path = PurePosixPath(unquote(urlsplit(url).path))
        self._file = path.name if path.suffix.lower() in _SUFFIXES else name

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        data = fetch(self._url, if_changed=True, headers=self._secret)
        if data is None:
            return self._haul([], [], now)
        return self._haul(*self._read(bytes(data), self._file, now, growing=False), now)


class _Folder(_Shared):
    def __init__(self, name: str, users: list[tuple[Pack, Feed]], folder: Path) -> None:
        super().__init__(name, users)
        self._folder = folder
        self._stamps: dict[str, tuple[int, int]] = {}
        self._faulty: set[str] = set()

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        before, self._stamps = self._stamps, self._listing()
        retry, self._faulty = self._faulty, set()
        deliveries: list[Delivery] = []
        mistakes: list[Mistake] = []
        for file, stamp in sorted(self._stamps.items(), key=lambda item: item[::-1]):
            if stamp != before.get(file) or file in retry:
                news, found = self._read_file(file, now)
                deliveries += news
                self._faulty |= {file} if found else set()
                # A file that has just changed may be half written, which is nobody's mistake.
                mistakes += found if stamp == before.get(file) else []
        for subscription in self._subscriptions:
            subscription.keep_only(self._stamps)
        return self._haul(deliveries, mistakes, now)

    def _listing(self) -> dict[str, tuple[int, int]]:
        """Without Excel's lock files, and those that a copy in progress hides behind a dot."""
        try:
            paths = [path for path in self._folder.iterdir() if path.suffix.lower() in _SUFFIXES]
        except OSError as error:
            raise Unreachable(f"{self._folder}: {error.strerror}") from None
        stamps = {}
        for path in paths:
            try:
                if path.is_file() and not path.name.startswith(("~", ".")):
                    status = path.stat()
                    stamps[path.name] = status.st_mtime_ns, status.st_size
            except OSError:
                continue  # Removed since it was listed.
        return stamps

    def _read_file(self, file: str, now: datetime) -> tuple[list[Delivery], list[Mistake]]:
        try:
            return self._read(read_bytes(self._folder / file, MAX_BYTES), file, now, growing=True)
        except BadInput as error:
            return [], [replace(mistake, file=file) for mistake in error.mistakes]
