"""The colours of a キキクル map: as they stand, or the highest over a period."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from bot.domain.pack.pack import Pack
from bot.domain.readings.board import expiry
from bot.domain.readings.readings import Reading
from bot.store import Store


@dataclass(frozen=True, slots=True)
class Colours:
    meshes: Mapping[str, int | None]
    """None: unknown."""
    time: datetime | None
    """Of the newest reading."""


@dataclass(frozen=True, slots=True)
class Highest:
    meshes: Mapping[str, int | None]
    places: Mapping[str, Reading | None]
    """For each district or river, the first reading at its highest colour."""
    has_gaps: bool
    """Some of the map was unknown for some of the period."""


def colours(store: Store, pack: Pack, signal: str, now: datetime) -> Colours:
    named = _named(pack)
    last = {r.place: r for r in store.readings.series(pack, signal, ["", *named, *pack.all_meshes], now, now)}

    def level(mesh: str, wider: list[str]) -> int | None:
        readings = [last[place] for place in (mesh, *wider, "") if place in last]
        newest = [r for r in readings if r.time == max(each.time for each in readings)]
        # At one time, a mesh's own reading overrules its district's, which overrules the whole map's.
        closest = [r for r in newest if r.place == mesh] or [r for r in newest if r.place] or newest
        return _worst(r for r in closest if now < expiry(r, pack.signals[signal]))

    newest = max((reading.time for reading in last.values()), default=None)
    return Colours({mesh: level(mesh, wider) for mesh, wider in _places_by_mesh(pack).items()}, newest)


def highest(store: Store, pack: Pack, signal: str, start: datetime, end: datetime) -> Highest:
    peaks: dict[str, list[Reading]] = {}
    for reading in store.readings.peaks(pack, signal, ["", *_named(pack), *pack.all_meshes], start, end):
        peaks.setdefault(reading.place, []).append(reading)

    def within(places: Iterable[str]) -> list[Reading]:
        return [reading for place in ("", *places) for reading in peaks.get(place, ())]

    def first_highest(place: str) -> Reading | None:
        known = (r for r in within([place, *pack.meshes_of(place)]) if r.value is not None)
        return min(known, key=lambda r: (-int(r.value or 0), r.time), default=None)

    blank = any(reading.value is None for readings in peaks.values() for reading in readings)
    return Highest(
        {mesh: _worst(within([mesh, *wider])) for mesh, wider in _places_by_mesh(pack).items()},
        {place: first_highest(place) for place in pack.mapped(signal)},
        blank or _interrupted(store, pack, signal, start, end),
    )


def _interrupted(store: Store, pack: Pack, signal: str, start: datetime, end: datetime) -> bool:
    frames = store.readings.series(pack, signal, [""], start, end) or store.readings.series(
        pack, signal, [*_named(pack), *pack.all_meshes[:1]], start, end
    )
    return (
        not frames
        or frames[0].time > start
        or any(expiry(a, pack.signals[signal]) < b.time for a, b in pairwise(frames))
        or expiry(frames[-1], pack.signals[signal]) < end
    )


def _worst(readings: Iterable[Reading]) -> int | None:
    """The highest colour. "No colour" becomes unknown if any of the readings is."""
    values = [reading.value for reading in readings]
    top = max((int(value) for value in values if value is not None), default=None)
    return top if top or None not in values else None


def _named(pack: Pack) -> list[str]:
    return [place.name for place in (*pack.districts, *pack.rivers)]


def _places_by_mesh(pack: Pack) -> dict[str, list[str]]:
    """Each mesh, with the districts and rivers that are judged by it."""
    places: dict[str, list[str]] = {mesh: [] for mesh in pack.all_meshes}
    for name in _named(pack):
        for mesh in pack.meshes_of(name):
            places[mesh].append(name)
    return places
