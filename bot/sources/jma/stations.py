"""Stations whose observations JMA publishes in a growing file for each span of time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from bot.domain.errors import BadInput, Bilingual, Mistake, reason_of
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.times import JST
from bot.sources.source import Delivery, Fetch, Haul, Source, Unreachable

_MIDNIGHT = datetime(2000, 1, 1, tzinfo=JST)
_DELAY = timedelta(minutes=30)
"""By when a file has appeared after its span begins, and is complete after its span ends."""
_CLOCK_SLACK = timedelta(minutes=5)
_TRIES = 5
_MAX_BYTES = 2**20
"""A day of tides at every second would take half of it."""
_UNEXPECTED = Bilingual("not the file that was expected", "想定している形式のファイルではありません")
_CHECK_STATION = Bilingual(
    "Check its code, and JMA's notices of suspension.",
    "観測所の番号と、気象庁の観測休止のお知らせを確認してください。",
)


@dataclass(frozen=True, slots=True)
class Network:
    name: str
    label: str
    kind: str
    """That of the pack's stations."""
    signals: tuple[str, ...]
    span: timedelta
    backfill: timedelta
    path: str
    """With {code} and {start}."""
    read: Callable[[bytes, str], Iterable[Reading]]
    """From a file and its station's code. Raises ValueError."""

    def source(self, packs: Iterable[Pack], web_url: str) -> Source | None:
        stations: dict[str, _Station] = {}
        for pack in packs:
            for station in pack.stations:
                if station.kind == self.kind and station.code:
                    users = stations.setdefault(station.code, _Station(station.code)).users
                    users.append((pack.code, station.name))
        return _Stations(self, list(stations.values()), f"{web_url.rstrip('/')}/") if stations else None


@dataclass(slots=True)
class _File:
    seen: set[int] = field(default_factory=set)
    tries_left: int = _TRIES
    """Counted only once the file should be complete."""


@dataclass(slots=True)
class _Station:
    code: str
    users: list[tuple[str, str]] = field(default_factory=list)
    """Each municipality, with its name for the station."""
    files: dict[datetime, _File] = field(default_factory=dict)
    newest: datetime | None = None


class _Stations:
    every = timedelta(minutes=2)
    stale_after = timedelta(minutes=45)

    def __init__(self, network: Network, stations: list[_Station], url: str) -> None:
        self.name, self.label, self.signals = network.name, network.label, network.signals
        self.municipalities = tuple(dict.fromkeys(code for each in stations for code, _ in each.users))
        self._network, self._stations, self._url = network, stations, url

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        readings: dict[str, list[Reading]] = {code: [] for code in self.municipalities}
        mistakes: list[Mistake] = []
        for station in self._stations:
            news = sorted(self._news(station, fetch, now, mistakes), key=lambda reading: reading.time)
            known = [reading.time for reading in news if reading.value is not None]
            station.newest = max(filter(None, (station.newest, *known)), default=None)
            for code, name in station.users:
                readings[code] += (replace(reading, place=name) for reading in news)
        live = [s for s in self._stations if s.newest and now - s.newest <= self.stale_after]
        if mistakes and not live and not any(readings.values()):
            raise BadInput(*mistakes)
        # While one station is alive the source is, so each silent station is reported by name.
        for station in self._stations if live else ():
            if station not in live:
                code, name = station.code, station.users[0][1]
                problem = Bilingual(
                    f"station {code} ({name}) has no recent value",
                    f"観測所 {name}（{code}）の最近の値がありません",
                )
                mistakes.append(Mistake(problem, _CHECK_STATION))
        deliveries = tuple(Delivery(code, tuple(found)) for code, found in readings.items() if found)
        newest = max((station.newest for station in self._stations if station.newest), default=None)
        return Haul(deliveries, newest, tuple(mistakes))

    def _news(
        self, station: _Station, fetch: Fetch, now: datetime, mistakes: list[Mistake]
    ) -> Iterator[Reading]:
        """Newest first, and no further back than the first failure, so that old files delay no new one."""
        span = self._network.span
        latest = _MIDNIGHT + (now - _MIDNIGHT) // span * span
        starts = (latest - span * back for back in range((latest - now + self._network.backfill) // span + 2))
        station.files = {start: station.files.get(start) or _File() for start in starts}
        for start, file in station.files.items():
            if not file.tries_left:
                continue
            over = now >= start + span + _DELAY
            path = self._network.path.format(code=station.code, start=start)
            try:
                data = fetch(self._url + path, if_changed=True)
                if data and len(data) > _MAX_BYTES:
                    raise ValueError(len(data))
                found = [] if data is None else list(self._network.read(bytes(data), station.code))
            except (Unreachable, ValueError) as error:
                if now < start + _DELAY:
                    continue
                if over:
                    file.tries_left -= 1
                else:
                    cause = reason_of(error) if isinstance(error, Unreachable) else _UNEXPECTED
                    mistakes.append(Mistake(cause, file=path))
                return
            due = {hash((r, str(r.value))): r for r in found if r.time <= now + _CLOCK_SLACK}
            yield from (reading for mark, reading in due.items() if mark not in file.seen)
            station.files[start] = _File(tries_left=0) if over else _File(file.seen | set(due))
