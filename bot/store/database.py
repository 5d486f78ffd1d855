"""One connection, shared between threads, and its transactions."""

import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import sqlite_utils

from bot.domain.errors import StoreFailure
from bot.domain.times import JST
from bot.store.migrations import migrations

_MENDS = {
    "SQLITE_FULL": "The disk is full. Free some space.",
    "SQLITE_BUSY": "Another program is holding it. Close that program.",
    "SQLITE_CANTOPEN": "Check that its folder exists and can be written.",
    "SQLITE_READONLY": "Check that it and its folder can be written.",
    "SQLITE_NOTADB": "Check `database` in the config, or restore a backup.",
    "SQLITE_CORRUPT": "Restore a backup.",
}


@lru_cache(maxsize=64)  # Readings that arrive together share their time.
def stamp(moment: datetime | None) -> str:
    return moment.astimezone(JST).isoformat() if moment else ""


def moment(text: str) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


class Database:
    def __init__(self, path: Path | None, patience: float) -> None:
        self.path = path
        self._lock = threading.RLock()
        self._after_commit: list[Callable[[], None]] = []
        with self._failing_clearly():
            # An empty name is SQLite's own scratch file, which vanishes on closing.
            self._connection = sqlite3.connect(path or "", timeout=patience, check_same_thread=False)
            self._db = sqlite_utils.Database(self._connection, execute_plugins=False)
            if path:
                self._db.enable_wal()
            else:
                self._connection.execute("PRAGMA journal_mode = MEMORY")
            # In KiB. The system caches the file anyway, and a large one slows a scratch store's commits.
            self._connection.execute("PRAGMA cache_size = -512")
            self._migrate()

    def _migrate(self) -> None:
        applied = {migration.name for migration in migrations.applied(self._db)}
        with sqlite_utils.Database(memory=True, execute_plugins=False) as blank:
            known = {migration.name for migration in migrations.pending(blank)}
        if applied - known:
            raise StoreFailure(f"{self.path} was written by a newer hinan-bot. Upgrade this one.")
        if known - applied:
            with self.transaction():
                migrations.apply(self._db)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Takes the write lock at once: a deferred one fails, without waiting, when two writers meet."""
        with self._lock, self._failing_clearly():
            if self._connection.in_transaction:
                with self._db.atomic():
                    yield
                return
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._connection.commit()
            except BaseException:
                self._connection.rollback()
                raise
            finally:
                calls, self._after_commit = self._after_commit, []
        for call in dict.fromkeys(calls):
            call()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """One consistent view, which needs no write lock."""
        with self._lock, self._failing_clearly():
            if self._connection.in_transaction:
                yield
                return
            self._connection.execute("BEGIN")
            try:
                yield
            finally:
                self._connection.rollback()

    def try_writing(self) -> None:
        """Raises StoreFailure unless a write as large as a decision's would now succeed."""
        with self.transaction():
            self.write("REPLACE INTO probe VALUES (1, randomblob(65536))")
        self.write("DELETE FROM probe")

    def after_commit(self, call: Callable[[], None]) -> None:
        self._after_commit.append(call)

    def rows(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        with self._lock, self._failing_clearly():
            return self._connection.execute(sql, parameters).fetchall()

    def each_row(self, sql: str, *parameters: object) -> Iterator[tuple[Any, ...]]:
        """For more rows than should be held at once. Other threads wait until the last is taken."""
        with self._lock, self._failing_clearly():
            yield from self._connection.execute(sql, parameters)

    def write(self, sql: str, *parameters: object) -> sqlite3.Cursor:
        """Part of the open transaction, or else committed at once."""
        with self._lock, self._failing_clearly():
            return self._db.execute(sql, parameters)

    def write_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        """Only inside a transaction."""
        self._connection.executemany(sql, rows)

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    @contextmanager
    def _failing_clearly(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            kind = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
            raise StoreFailure(
                f"{self.path or 'database'}: {error}. {_MENDS.get(kind, '')}".strip()
            ) from error
