"""The decision log. It only grows, and each entry's hash covers the one before."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from bot.domain.state.events import Event
from bot.domain.state.outlets import Draft
from bot.domain.times import NEVER
from bot.store.codec import Codec
from bot.store.database import Database, stamp

_EVENT = Codec(Event)
_DRAFTS = Codec(tuple[Draft, ...])
_COLUMNS = "seq, municipality, time, event, user, pack_version, body, drafts, hash"
_AS_JSON = json.JSONEncoder(default=repr)


@dataclass(frozen=True, slots=True)
class Entry:
    seq: int
    municipality: str
    pack_version: str
    event: Event
    drafts: tuple[Draft, ...]
    """The texts as they stood: on a decision all of them, on an edit the one, on a sending the final ones."""
    hash: str


class Log:
    def __init__(self, database: Database) -> None:
        self._database = database

    def append(
        self, municipality: str, pack_version: str, events: Iterable[tuple[Event, tuple[Draft, ...]]]
    ) -> list[Entry]:
        """Adds each event with its drafts. Only inside a transaction."""
        entries, digest = [], self.head()
        for seq, (event, drafts) in enumerate(events, self._written() + 1):
            body, texts = _EVENT.dump(event, exclude_defaults=True), _DRAFTS.dump(drafts)
            user = event.by and event.by.user
            row = (seq, municipality, stamp(event.time), event.kind.value, user, pack_version, body, texts)
            digest = _chained(digest, row)
            self._database.write(f"INSERT INTO log ({_COLUMNS}) VALUES (?,?,?,?,?,?,?,?,?)", *row, digest)
            entries.append(Entry(seq, municipality, pack_version, event, drafts, digest))
        return entries

    def get(self, seq: int) -> Entry:
        return _entry(self._database.rows(f"SELECT {_COLUMNS} FROM log WHERE seq = ?", seq)[0])

    def entries(
        self,
        municipality: str | None = None,
        start: datetime | None = None,
        end: datetime = NEVER,
        kinds: Sequence[str] = (),
    ) -> Iterator[Entry]:
        """The entries of the period, oldest first."""
        condition = "ifnull(?, municipality) = municipality AND time BETWEEN ? AND ?"
        condition += f" AND event IN ({','.join('?' * len(kinds))})" if kinds else ""
        return map(_entry, self._rows(condition, municipality, stamp(start), stamp(end), *kinds))

    def find(self, digest: str) -> Entry | None:
        """The entry whose hash begins so."""
        rows = self._database.rows(f"SELECT {_COLUMNS} FROM log WHERE instr(hash, ?) = 1 LIMIT 1", digest)
        return _entry(rows[0]) if rows else None

    def last(self, municipality: str, count: int, kinds: Sequence[str]) -> Iterator[Entry]:
        """The latest entries of these kinds, newest first. Each is read only when its turn comes."""
        sql = f"SELECT seq FROM log WHERE municipality = ? AND event IN ({','.join('?' * len(kinds))})"
        rows = self._database.rows(f"{sql} ORDER BY time DESC, seq DESC LIMIT ?", municipality, *kinds, count)
        return (self.get(seq) for (seq,) in rows)

    def between(self, municipality: str, start: datetime, end: datetime, kinds: Sequence[str]) -> list[Entry]:
        """Oldest first, by the index and all at once. For a short period."""
        sql = "SELECT seq FROM log WHERE municipality = ? AND time BETWEEN ? AND ?"
        sql += f" AND event IN ({','.join('?' * len(kinds))}) ORDER BY time, seq"
        rows = self._database.rows(sql, municipality, stamp(start), stamp(end), *kinds)
        return [self.get(seq) for (seq,) in rows]

    def head(self) -> str:
        """The last hash. Kept anywhere else, it shows that the log up to here has not been rewritten."""
        rows = self._database.rows("SELECT hash FROM log ORDER BY seq DESC LIMIT 1")
        return str(rows[0][0]) if rows else ""

    def faults(self) -> Iterator[str]:
        """Each entry that has been altered or removed."""
        written, expected, previous = self._written(), 1, ""
        for *row, digest in self._rows("seq <= ?", written):
            if row[0] != expected:
                yield _removed(expected, row[0] - 1)
            elif digest != _chained(previous, row):
                yield f"entry {expected} has been altered"
            expected, previous = row[0] + 1, digest
        if expected <= written:
            yield _removed(expected, written)

    def _written(self) -> int:
        """SQLite's own count, which a deletion does not turn back."""
        counted = "SELECT seq FROM sqlite_sequence WHERE name = 'log' UNION ALL SELECT max(seq) FROM log"
        return int(self._database.rows(f"SELECT ifnull(max(seq), 0) FROM ({counted})")[0][0])

    def _rows(self, condition: str, *parameters: object) -> Iterator[tuple[Any, ...]]:
        """One at a time, since a decision with its drafts takes 100 KB."""
        sql, last = f"SELECT {_COLUMNS} FROM log WHERE seq > ? AND {condition} ORDER BY seq LIMIT 1", 0
        while found := self._database.rows(sql, last, *parameters):
            yield found[0]
            last = found[0][0]


def _chained(previous: str, row: Sequence[object]) -> str:
    return hashlib.sha256(_AS_JSON.encode([previous, *row]).encode()).hexdigest()


def _removed(first: int, last: int) -> str:
    return (
        f"entry {first} has been removed" if first == last else f"entries {first} to {last} have been removed"
    )


def _entry(row: Sequence[Any]) -> Entry:
    seq, municipality, _, _, _, version, body, drafts, digest = row
    subject, mend = f"Entry {seq} of the log", "Run `hinan log --verify`."
    event, texts = _EVENT.load(body, subject, mend), _DRAFTS.load(drafts, subject, mend)
    return Entry(seq, municipality, version, event, texts, digest)
