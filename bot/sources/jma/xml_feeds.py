"""JMA's XML feeds as sources: each telegram that a pack needs, fetched once for all packs."""

import logging
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from bot.domain.errors import BadInput, Bilingual, Mistake, reason_of
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.sources.jma.atom import NATIONWIDE, Entry, Feed, read_feed
from bot.sources.jma.backlog import Backlog, Retry
from bot.sources.jma.blank_maps import Warnings
from bot.sources.jma.liveness import SILENCE, Liveness
from bot.sources.jma.telegrams import Standing, Telegram, kinds, read_telegram
from bot.sources.jma.telegrams.standing import LONG_FEED_SPAN
from bot.sources.jma.telegrams.telegram import SOURCE, mildest
from bot.sources.jma.telegrams.town_areas import coasts_of
from bot.sources.jma.telegrams.warning import SUMMARY_LAG
from bot.sources.source import Delivery, Fetch, Haul, Source, Unreachable

log = logging.getLogger(__name__)

EVERY = timedelta(seconds=20)
_TSUNAMI_EVERY = timedelta(seconds=15)
_MINUTE = timedelta(minutes=1)
_SHORT_FEED_HOLDS = 10 * _MINUTE
_LONG_FEED_LAGS = 65 * _MINUTE
_WAIT_SECONDS = 3
"""How long a poll goes on fetching once it has something to deliver."""
_FORECAST_BY = {"014030": "014100", "460040": "460100"}
"""十勝 and 奄美 have warnings of their own, but a neighbouring office's forecasts cover them."""
_NEWER_BOT = Bilingual("Look for a newer hinan-bot", "hinan-bot の新しい版がないか調べてください")


@dataclass(frozen=True, slots=True)
class _Spec:
    """Which telegrams of which feed one source reads."""

    name: str
    label: str
    feed: str
    stale_after: timedelta
    kinds: tuple[kinds.Kind, ...]
    signals: tuple[str, ...]


def _signals(*read: kinds.Kind) -> tuple[str, ...]:
    return tuple(dict.fromkeys(signal for kind in read for signal in kind.family.signals))


_URGENT = (*kinds.WARNINGS, kinds.RIVER, kinds.BULLETIN, kinds.TYPHOON)
_QUAKES = (kinds.INTENSITY, kinds.EARTHQUAKE)
_FORECASTS = (kinds.OUTLOOK, kinds.CHANCE)
# Tsunami shares its feed with earthquakes, but not its thread: no other telegram may hold it up.
_TSUNAMI = _Spec(
    "jma-tsunami", "気象庁の津波警報等", "eqvol", 2 * _MINUTE, (kinds.TSUNAMI,), _signals(kinds.TSUNAMI)
)
_QUAKE = _Spec("jma-quake", "気象庁の地震情報", "eqvol", 5 * _MINUTE, _QUAKES, _signals(*_QUAKES))
_EXTRA = _Spec(
    "jma-extra",
    "気象庁の警報・洪水予報",
    "extra",
    5 * _MINUTE,
    (*_URGENT, kinds.SUMMARY, kinds.OUTLOOK),
    tuple(signal for signal in _signals(*_URGENT) if signal != "stage"),  # Losing it loses no gauge.
)
_REGULAR = _Spec(
    "jma-regular",
    "気象庁の定時情報（警報の一覧・見通し）",
    "regular",
    SILENCE,
    (kinds.SUMMARY, *_FORECASTS),
    (*_signals(*_FORECASTS), "tide_forecast"),
)


def xml_sources(
    packs: Sequence[Pack], xml_url: str, every: timedelta = EVERY, warnings: Warnings | None = None
) -> list[Source]:
    """`every` is for warnings. Tsunami is polled at least as often, and scheduled news a third as often."""
    xml_url, liveness = xml_url.rstrip("/") + "/", Liveness()
    coastal = [pack for pack in packs if coasts_of(pack)]
    quakes = Standing(packs)
    specs = (
        (_TSUNAMI, Standing(coastal, quakes), min(every, _TSUNAMI_EVERY)),
        (_EXTRA, Standing(packs), every),
        (_QUAKE, quakes, every),
        (_REGULAR, Standing(packs), 3 * every),
    )
    return [
        XmlSource(spec, standing, xml_url, gap, liveness, warnings)
        for spec, standing, gap in specs
        if standing.packs
    ]


class XmlSource:
    def __init__(
        self,
        spec: _Spec,
        standing: Standing,
        xml_url: str,
        every: timedelta,
        liveness: Liveness,
        warnings: Warnings | None,
    ) -> None:
        packs = standing.packs
        self.name, self.label, self.signals = spec.name, spec.label, spec.signals
        self.every, self.stale_after = every, max(spec.stale_after, 3 * every)
        self.municipalities = tuple(pack.code for pack in packs)
        self._spec, self._standing, self._xml_url, self._liveness = spec, standing, xml_url, liveness
        self._warnings = warnings
        self._offices = {NATIONWIDE, *(pack.jma.office for pack in packs)}
        self._forecasters = {_FORECAST_BY.get(office, office) for office in self._offices} | self._offices
        self._backlog = Backlog(lambda entry: (self._of_another_office(entry), kinds.KINDS.index(entry.kind)))
        self._short: Feed | None = None
        self._catch_up: Retry | None = Retry()
        """Set while the long feed has still to be read."""
        self._long_read = False
        self._frozen = ""
        self._not_yet_read = {(pack.code, *key) for pack in packs for key in _standing_warnings(pack, spec)}

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        short = self._read_short_feed(fetch, now)
        mistakes: list[Mistake] = []
        # A fresh tsunami telegram does not wait for a week of history.
        tsunami_waiting = self._spec is _TSUNAMI and any(
            not retry.failures for retry in self._backlog.waiting.values()
        )
        if self._catch_up and self._catch_up.due(now) and not tsunami_waiting:
            mistakes += self._read_history(fetch, now, short, self._catch_up)
        telegrams = list(self._read_backlog(fetch, now, mistakes))
        complete = self._long_read and not any(
            entry.kind in (kinds.TSUNAMI, kinds.RIVER)
            and not (self._of_another_office(entry) and retry.persistent)
            for entry, retry in self._backlog.waiting.items()
        )
        deliveries = self._with_calm(self._standing.take(telegrams, now, complete), now, complete)
        if self._warnings:
            self._warnings.take(deliveries)
        return Haul(deliveries, self._current_as_of(short, now), tuple(mistakes))

    def _wanted(self, entry: Entry) -> bool:
        if entry.kind is kinds.RIVER:
            # Only the telegram says which towns it threatens, and it may come from another prefecture.
            return self._spec is _EXTRA
        return entry.kind in self._spec.kinds and not self._of_another_office(entry)

    def _of_another_office(self, entry: Entry) -> bool:
        offices = self._forecasters if entry.kind in _FORECASTS else self._offices
        return not entry.kind.family.nationwide and entry.office not in offices

    def _feed(self, fetch: Fetch, name: str, if_changed: bool = False) -> Feed | None:
        data = fetch(f"{self._xml_url}feed/{name}.xml", if_changed=if_changed)
        return None if data is None else read_feed(data, f"{name}.xml", self._xml_url, self._wanted)

    def _read_short_feed(self, fetch: Fetch, now: datetime) -> Feed:
        last = self._short
        feed = self._short = self._feed(fetch, self._spec.feed, if_changed=True) or last
        if feed is None:
            raise Unreachable("the feed is said to be unchanged, but has never been read")
        if last and feed.updated - last.updated > _SHORT_FEED_HOLDS and not _overlap(last, feed):
            self._catch_up, self._long_read = Retry(), False
        if self._spec is _REGULAR:
            self._liveness.note_regular_feed(feed, now)
        self._backlog.add(feed.entries)
        return feed

    def _read_history(self, fetch: Fetch, now: datetime, short: Feed, retry: Retry) -> list[Mistake]:
        if self._spec is _EXTRA and not retry.failures:
            self._read_summary(fetch, now)
        name = f"{self._spec.feed}_l"
        try:
            long = self._feed(fetch, name)
        except (Unreachable, BadInput) as error:
            retry.failed(now)
            return _reported(error, f"{name}.xml", retry) if retry.persistent else []
        self._backlog.add(long.entries if long else ())
        # The long feed is written hourly. In a busy hour, what lies between the two appears only later.
        between = long and not self._long_read and not _overlap(long, short)
        self._catch_up, self._long_read = Retry(not_before=now + _LONG_FEED_LAGS) if between else None, True
        return []

    def _read_summary(self, fetch: Fetch, now: datetime) -> None:
        """Queues the summary now, so that an old warning is never delivered before the news of its end."""
        try:
            regular = self._feed(fetch, _REGULAR.feed)
        except (Unreachable, BadInput):
            return  # The regular source reports it.
        listed = [entry for entry in (regular.entries if regular else ()) if entry.kind is kinds.SUMMARY]
        self._backlog.add(sorted(listed, key=lambda entry: entry.time)[-1:])

    def _read_backlog(self, fetch: Fetch, now: datetime, mistakes: list[Mistake]) -> Iterator[Telegram]:
        download = partial(_download, fetch)
        began, read_one = time.monotonic(), False
        for entry, retry in self._backlog.due(now, skip_waits=self._spec is _TSUNAMI):
            late = time.monotonic() - began > _WAIT_SECONDS
            if (read_one or late) if retry.failures else (read_one and late):
                return  # The rest stays for the next poll.
            if retry.failures and self._summarised(entry):
                self._backlog.mark_read(entry, now, replaces=True)
                continue
            try:
                telegram = (
                    self._liveness.read(entry, download) if entry.kind is kinds.SUMMARY else download(entry)
                )
            except (Unreachable, BadInput) as error:
                retry.failed(now)
                mistakes += _reported(error, entry.name, retry)
                continue
            if entry.kind is kinds.SUMMARY:
                began = time.monotonic()  # The warnings that follow it are delivered with it.
            self._backlog.mark_read(entry, now, replaces=not (telegram.drill or telegram.passed_over))
            mistakes += telegram.mistakes
            read_one = True
            yield telegram

    def _summarised(self, entry: Entry) -> bool:
        summary = self._liveness.summary if entry.kind in kinds.WARNINGS else None
        return summary is not None and entry.time < summary.time - SUMMARY_LAG

    def _with_calm(
        self, deliveries: tuple[Delivery, ...], now: datetime, complete: bool
    ) -> tuple[Delivery, ...]:
        """No summary covers rivers or tsunami. With a week of feeds read, no telegram means no warning."""
        if self._not_yet_read:
            self._not_yet_read -= {
                (d.municipality, r.signal, r.place) for d in deliveries for r in d.readings
            }
        if not complete:
            return deliveries
        # Dated at the start of that week, so that it outranks no telegram, however late.
        since, calm, self._not_yet_read = now - LONG_FEED_SPAN, sorted(self._not_yet_read), set()
        return deliveries + tuple(
            Delivery(code, (Reading(since, signal, place, mildest(signal), SOURCE, issued=since),))
            for code, signal, place in calm
        )

    def _current_as_of(self, short: Feed, now: datetime) -> datetime | None:
        """None if the feed seems frozen, or a warning that it lists cannot be fetched."""
        if self._spec is _REGULAR:
            return self._liveness.summary.time if self._liveness.summary else None
        earlier, self._frozen = self._frozen, self._liveness.why_frozen(short, self._spec is _EXTRA, now)
        if self._frozen:
            if self._frozen != earlier:
                log.warning("%s.xml %s", self._spec.feed, self._frozen)
            return None
        missing = (entry for entry, retry in self._backlog.waiting.items() if retry.failures)
        vital = (kinds.TSUNAMI, kinds.RIVER, *kinds.WARNINGS)
        return (
            None
            if any(entry.kind in vital and not self._of_another_office(entry) for entry in missing)
            else now
        )


def _standing_warnings(pack: Pack, spec: _Spec) -> list[tuple[str, str]]:
    keys = [("warning.tsunami", place) for place in coasts_of(pack)]
    for river in pack.rivers:
        if river.forecast_area:
            keys += [("warning.flood", river.name), *(("warning.gauge", gauge) for gauge in river.gauges)]
    return [key for key in keys if key[0] in spec.signals]


def _overlap(earlier: Feed, later: Feed) -> bool:
    return later.oldest is None or later.oldest <= (earlier.newest or earlier.updated)


def _download(fetch: Fetch, entry: Entry) -> Telegram:
    data = fetch(entry.url) or b""
    try:
        telegram = read_telegram(data, entry.name)
    except BadInput:
        raise
    except Exception as error:  # A fault of ours over one telegram must not cost those already read.
        log.exception("could not read %s", entry.name)
        problem = Bilingual("met a fault in hinan-bot", "hinan-bot の不具合で読めません")
        raise BadInput(
            Mistake(problem, Bilingual("See the log", "ログを確認してください"), entry.name)
        ) from error
    if telegram.passed_over:
        code, title = entry.kind.code, telegram.title[:60]
        problem = Bilingual(
            f"is listed as {code}, but its title is {title}", f"{code} のはずですが、表題が「{title}」です"
        )
        telegram.mistakes += (Mistake(problem, _NEWER_BOT, entry.name),)
    return telegram


def _reported(error: Unreachable | BadInput, name: str, retry: Retry) -> list[Mistake]:
    """A fetch that fails once or twice is not worth anyone's attention."""
    if isinstance(error, BadInput):
        return list(error.mistakes)
    mend = Bilingual("It will be tried again", "自動で再試行します")
    return [Mistake(reason_of(error), mend, name)] if retry.persistent else []
