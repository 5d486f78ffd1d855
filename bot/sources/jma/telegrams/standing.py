"""What is in force, given each new telegram and those before it.

The desk keeps one value per signal and place, but two earthquakes, typhoons or bulletins can cover
a place at once. Each has its own series of telegrams, and the desk is given the highest value of any.
"""

import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import SIGNALS, Remark
from bot.sources.jma.telegrams.amendments import Amendments
from bot.sources.jma.telegrams.telegram import Key, Telegram, gravest, voided_value
from bot.sources.jma.telegrams.tsunami import TsunamiWarnings
from bot.sources.source import Delivery

LONG_FEED_SPAN = timedelta(days=7)
"""How far back JMA's long feeds go."""
_MOST_HELD = 500
_Releases = dict[tuple[str, str], Telegram]
"""By municipality and earthquake, the telegram that released the town's coast."""


class Standing:
    def __init__(self, packs: Sequence[Pack], quakes: "Standing | None" = None) -> None:
        """`quakes` is the one that reads earthquakes, if this one reads only tsunami telegrams."""
        self.packs, self._quakes = packs, quakes or self
        self._lock = threading.RLock()
        self._amendments = Amendments()
        self._released: _Releases = {}
        self._held: list[Telegram] = []
        self._told: defaultdict[str, dict[Key, list[Reading]]] = defaultdict(dict)
        self._next_expiry: datetime | None = None
        self._complete = True

    def take(
        self, telegrams: Iterable[Telegram], now: datetime, complete: bool = True
    ) -> tuple[Delivery, ...]:
        """What the desk should hear, given these telegrams in any order. Call it with none as time passes.

        `complete` is false while earlier telegrams may be missing: silence about an area then proves nothing.
        """
        live = sorted(
            (telegram for telegram in telegrams if not telegram.drill), key=lambda each: each.issued
        )
        overlapping = [telegram for telegram in live if telegram.overlaps]
        news: defaultdict[str, list[Reading]] = defaultdict(list)
        with self._lock:
            for telegram in live:
                for code, readings in self._amendments.read(telegram, self.packs).items():
                    news[code] += (
                        r for r in readings if not (telegram.overlaps and r.signal in telegram.signals)
                    )
            expired = self._next_expiry is not None and self._next_expiry <= now
            if overlapping or expired or complete != self._complete:
                self._complete = complete
                self._hold(overlapping, now)
                self._add_news(news, now)
                if releases := self._releases(overlapping):
                    self._quakes.end_distant_quakes(releases, news, now)
        return tuple(Delivery(code, tuple(readings)) for code, readings in news.items() if readings)

    def end_distant_quakes(
        self, releases: _Releases, news: defaultdict[str, list[Reading]], now: datetime
    ) -> None:
        """A distant earthquake is over for a coast that JMA has warned and released. Adds that to `news`."""
        with self._lock:
            self._released = {
                key: t for key, t in (self._released | releases).items() if now < t.time + LONG_FEED_SPAN
            }
            self._add_news(news, now)

    def _releases(self, fresh: list[Telegram]) -> _Releases:
        events = {event for each in fresh if isinstance(each, TsunamiWarnings) for event in each.events}
        releases: _Releases = {}
        for event in events:
            series = [t for t in self._held if isinstance(t, TsunamiWarnings) and event in t.events]
            for pack in self.packs if series and not series[-1].cancelled else ():
                if not series[-1].warns(pack) and any(each.readings(pack) for each in series):
                    releases[pack.code, event] = series[-1]
        return releases

    def _add_news(self, news: defaultdict[str, list[Reading]], now: datetime) -> None:
        self._next_expiry = None
        series = list(self._series())
        for pack in self.packs if series else ():
            news[pack.code] += self._news(pack, series, now)

    def _hold(self, telegrams: list[Telegram], now: datetime) -> None:
        held = sorted([*self._held, *telegrams], key=lambda telegram: telegram.issued)
        needed = [telegram for telegram in held if _still_needed(telegram, held[-1].time, now)]
        self._held = needed[-_MOST_HELD:]

    def _series(self) -> Iterator[tuple[Telegram, Telegram]]:
        """The last telegram of each series, with the one that it cancels or else itself."""
        replaced: set[tuple[type, str]] = set()
        for telegram in reversed(self._held):
            events = _events(telegram)
            if replaced.isdisjoint(events):
                earlier = (t for t in reversed(self._held) if not t.cancelled and _events(t) & events)
                yield telegram, next(earlier, telegram) if telegram.cancelled else telegram
            replaced |= events

    def _news(self, pack: Pack, series: list[tuple[Telegram, Telegram]], now: datetime) -> Iterator[Reading]:
        told = self._told[pack.code]
        claims: defaultdict[Key, list[Reading]] = defaultdict(list)
        for last, subject in series:
            stated = {(r.signal, r.place): r for r in subject.readings(pack)} if not self._complete else None
            for claim in subject.claims(pack):
                key = claim.signal, claim.place
                if stated is None or key in stated or key in told:
                    claim = _with_expiry(claim if last is subject else _voided(claim, last))
                    if claim.signal == "distant_quake":
                        claim = self._unless_released(claim, pack, subject)
                    if claim.until is None or claim.until > now:
                        claims[key].append(claim)
                        self._note_expiry(claim)
        for key, given in claims.items():
            before, highest = told.get(key, []), _highest_by_slot(given)
            if [_content(r) for r in highest] != [_content(r) for r in before if (r.until or now) >= now]:
                told[key] = _dated_after(highest, given, before)
                yield from told[key]

    def _unless_released(self, claim: Reading, pack: Pack, quake: Telegram) -> Reading:
        for event in quake.events:
            if release := self._released.get((pack.code, event)):
                time, issued = max((claim.time, quake.issued), (release.time, release.issued))
                return replace(claim, time=time, issued=issued, value="none", note=Remark.TSUNAMI_OVER)
        return claim

    def _note_expiry(self, claim: Reading) -> None:
        """When a strong bulletin runs out, a weaker and later one has to be told."""
        if claim.until and not claim.at:
            self._next_expiry = min(claim.until, self._next_expiry or claim.until)


def _events(telegram: Telegram) -> set[tuple[type, str]]:
    return {(type(telegram), event) for event in telegram.events or {""}}


def _still_needed(telegram: Telegram, newest: datetime, now: datetime) -> bool:
    lives = [life for signal in telegram.signals if (life := SIGNALS[signal].lifetime)]
    return now < telegram.time + max(lives) if lives else newest < telegram.time + LONG_FEED_SPAN


def _voided(claim: Reading, cancellation: Telegram) -> Reading:
    value, time, issued = voided_value(claim.signal), cancellation.time, cancellation.issued
    return replace(claim, value=value, time=time, issued=issued, note=Remark.CANCELLED)


def _with_expiry(claim: Reading) -> Reading:
    """Fixes its expiry now, since `_dated_after` may give it a later time."""
    life = SIGNALS[claim.signal].lifetime
    return replace(claim, until=claim.time + life) if life and not claim.until else claim


def _highest_by_slot(claims: list[Reading]) -> list[Reading]:
    slots: defaultdict[datetime | None, list[Reading]] = defaultdict(list)
    for claim in claims:
        slots[claim.at].append(claim)
    highest = []
    for same_slot in slots.values():
        value = gravest(same_slot[0].signal, (claim.value for claim in same_slot))
        highest.append(
            max((claim for claim in same_slot if claim.value == value), key=lambda claim: claim.time)
        )
    return sorted(highest, key=lambda reading: reading.at or reading.time)


def _content(reading: Reading) -> object:
    return reading.value, reading.at, reading.until


def _dated_after(highest: list[Reading], claims: list[Reading], before: list[Reading]) -> list[Reading]:
    """Dated later than what the desk has, so that it is taken even if it comes from an older series."""
    stamps = [(claim.time, claim.issued or claim.time) for claim in claims]
    stamps += [(last.time, (last.issued or last.time) + timedelta(seconds=1)) for last in before[:1]]
    time, issued = max(stamps)
    return [replace(reading, time=time, issued=issued) for reading in highest]
