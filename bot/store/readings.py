"""The readings of each municipality."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import STAFF, Reading
from bot.store.database import Database, moment, stamp

_COLUMNS = "time, signal, place, value, source, at, until, issued, note"
_MARGIN = timedelta(hours=2)
_LONGEST_WARNING = timedelta(days=14)
_AROUND_AN_EVENT = 2  # days


class Readings:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, municipality: str, readings: Iterable[Reading], received: datetime) -> None:
        arrival = stamp(received)
        self._database.write_many(
            f"REPLACE INTO readings (municipality, received, {_COLUMNS}) VALUES (?,?,?,?,?,?,?,?,?,?,?)",
            ((municipality, arrival, *_row(reading)) for reading in readings),
        )

    def between(self, pack: Pack, start: datetime, end: datetime, signal: str | None = None) -> list[Reading]:
        """Oldest first, both ends included."""
        signals = [signal] if signal else list(pack.signals)
        rows = self._database.rows(
            f"SELECT {_COLUMNS} FROM readings WHERE municipality = ? AND time BETWEEN ? AND ? "
            f"AND signal IN ({','.join('?' * len(signals))}) ORDER BY time, received",
            *(pack.code, stamp(start), stamp(end), *signals),
        )
        return list(_readings(pack, rows))

    def series(
        self, pack: Pack, signal: str, places: Sequence[str], start: datetime, end: datetime
    ) -> list[Reading]:
        """Oldest first, from the word that stood on each place at `start`."""
        own = "municipality = ?1 AND signal = ?2 AND place = wanted.name"
        rows = self._database.each_row(
            f"SELECT {_COLUMNS} FROM (SELECT DISTINCT value AS name FROM json_each(?3)) AS wanted "
            f"CROSS JOIN readings WHERE {own} AND time BETWEEN "
            f"ifnull((SELECT max(time) FROM readings WHERE {own} AND time <= ?4), ?4) AND ?5 ORDER BY time",
            *(pack.code, signal, json.dumps(places), stamp(start), stamp(end)),
        )
        return list(_readings(pack, rows))

    def peaks(
        self, pack: Pack, signal: str, places: Sequence[str], start: datetime, end: datetime
    ) -> list[Reading]:
        """Of a signal in numbers: for each place its highest reading and, if it had any, a blank one."""
        within = (
            "FROM readings WHERE municipality = ?1 AND signal = ?2 "
            "AND place IN (SELECT json_each.value FROM json_each(?3)) AND time BETWEEN ?4 AND ?5"
        )
        rows = self._database.rows(
            f"SELECT max(CAST(value AS REAL)), {_COLUMNS} {within} AND value IS NOT NULL GROUP BY place "
            f"UNION ALL SELECT NULL, {_COLUMNS} {within} AND value IS NULL GROUP BY place",
            *(pack.code, signal, json.dumps(places), stamp(start), stamp(end)),
        )
        return list(_readings(pack, (row[1:] for row in rows)))

    def latest(self, pack: Pack, before: datetime, resumed: datetime | None = None) -> list[Reading]:
        """The last word on each signal and place. A warning from before a long stop may be long over."""
        rows = self._database.rows(
            f"SELECT {_COLUMNS} FROM readings JOIN ("
            "  SELECT municipality, signal, place, max(time) AS time FROM readings"
            "  WHERE municipality = ? AND time <= ? GROUP BY signal, place, source = ?"
            ") USING (municipality, signal, place, time) "
            "WHERE signal NOT LIKE 'warning.%' OR received >= ? ORDER BY time",
            *(pack.code, stamp(before), STAFF, stamp(resumed)),
        )
        return list(_readings(pack, rows))

    def arrivals(
        self,
        pack: Pack,
        memory: Mapping[str, timedelta],
        start: datetime,
        end: datetime,
        resumed: datetime | None,
    ) -> Iterator[tuple[datetime, Reading]]:
        """What arrived in the period, and when. What was already in hand counts as arriving at `start`."""
        remembered = json.dumps(
            {signal: stamp(start - length - _MARGIN) for signal, length in memory.items()}
        )
        rows = self._database.each_row(
            f"""SELECT max(received, ?2) AS arrived, {_COLUMNS} FROM readings LEFT JOIN (
                SELECT signal, place, max(time) AS newest FROM readings
                WHERE municipality = ?1 AND received < ?2 GROUP BY signal, place
            ) USING (signal, place) WHERE municipality = ?1 AND received <= ?3 AND (
                received >= ?2 OR time >= json_extract(?4, '$."' || signal || '"')
                OR (time = newest AND (signal NOT LIKE 'warning.%' OR received >= ?5))
            ) ORDER BY arrived, time, signal, place, at""",
            *(pack.code, stamp(start), stamp(end), remembered, stamp(resumed)),
        )
        for arrived, *row in rows:
            yield from ((datetime.fromisoformat(arrived), reading) for reading in _readings(pack, [row]))

    def history(
        self, pack: Pack, memory: Mapping[str, timedelta], now: datetime, resumed: datetime | None
    ) -> Iterator[Reading]:
        """The earlier readings that rises, totals and durations are worked out from."""
        for signal, length in memory.items():
            # A warning may have stood for days when the period began.
            start = now - length - (_MARGIN if pack.signals[signal].lifetime else _LONGEST_WARNING)
            rows = self._database.rows(
                f"SELECT {_COLUMNS} FROM readings WHERE municipality = ? AND signal = ? AND time >= ? "
                "AND (signal NOT LIKE 'warning.%' OR received >= ?) ORDER BY time",
                *(pack.code, signal, stamp(start), stamp(resumed)),
            )
            yield from _readings(pack, rows)

    def prune(self, municipality: str, before: datetime) -> int:
        """Keeps the last word on everything, and the days around every proposal and order."""
        return self._database.write(
            f"""DELETE FROM readings AS old WHERE municipality = ?1 AND time < ?2
            AND EXISTS (
                SELECT 1 FROM readings AS later WHERE (later.municipality, later.signal, later.place)
                = (old.municipality, old.signal, old.place) AND later.time > old.time
            ) AND NOT EXISTS (
                SELECT 1 FROM log WHERE log.municipality = ?1 AND log.event NOT IN ('summarised', 'noticed')
                AND log.time BETWEEN date(old.time, '-{_AROUND_AN_EVENT} days')
                AND date(old.time, '+{_AROUND_AN_EVENT + 1} days')
            )""",
            municipality,
            stamp(before),
        ).rowcount


def _row(r: Reading) -> tuple[object, ...]:
    value = None if r.value is None else str(r.value)
    return (
        stamp(r.time),
        r.signal,
        r.place,
        value,
        r.source,
        stamp(r.at),
        stamp(r.until),
        stamp(r.issued),
        r.note,
    )


def _readings(pack: Pack, rows: Iterable[Sequence[Any]]) -> Iterator[Reading]:
    for time, signal, place, text, source, at, until, issued, note in rows:
        # A report that an earlier version of the pack defined stays in the table, unread.
        with suppress(KeyError, ValueError):
            value = None if text is None else pack.signals[signal].read(text)
            yield Reading(
                datetime.fromisoformat(time),
                signal,
                place,
                value,
                source,
                moment(at),
                moment(until),
                moment(issued),
                note,
            )
