"""One connection, shared between threads, and its transactions."""

import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from bot.domain.errors import Bilingual, StoreFailure, japanese
from bot.domain.times import JST
from bot.store.migrations import MIGRATIONS
from bot.store.upgrade import applied_steps, upgrade

_MENDS = {
    "SQLITE_FULL": Bilingual(
        "The disk is full. Free some space.", "ディスクが一杯です。空きを作ってください。"
    ),
    "SQLITE_BUSY": Bilingual(
        "Another program is holding it. Close that program.",
        "別のプログラムが使用中です。そのプログラムを終了してください。",
    ),
    "SQLITE_CANTOPEN": Bilingual(
        "Check that its folder exists and can be written.",
        "フォルダがあり、書き込めることを確かめてください。",
    ),
    "SQLITE_READONLY": Bilingual(
        "Check that it and its folder can be written.",
        "ファイルとフォルダに書き込めることを確かめてください。",
    ),
    "SQLITE_NOTADB": Bilingual(
        "Check `database` in the config, or restore a backup.",
        "設定の database を確かめるか、バックアップから復元してください。",
    ),
    "SQLITE_CORRUPT": Bilingual("Restore a backup.", "壊れています。バックアップから復元してください。"),
}
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB")


@lru_cache(maxsize=64)  # Readings that arrive together share their time.
def stamp(moment: datetime | None) -> str:
    return moment.astimezone(JST).isoformat() if moment else ""


def moment(text: str) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def error_kind(error: sqlite3.DatabaseError) -> str:
    """SQLite's name for it, without the detail: SQLITE_BUSY for SQLITE_BUSY_SNAPSHOT."""
    return "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])


def is_damage(error: sqlite3.DatabaseError) -> bool:
    return error_kind(error) in _DAMAGE


def explained(path: Path | None, cause: object, kind: str) -> Bilingual:
    name, mend = path or "database", _MENDS.get(kind, "")
    return Bilingual(f"{name}: {cause}. {mend}".strip(), f"{name} を使えません（{cause}）。{japanese(mend)}")


class Database:
    def __init__(self, path: Path | None, patience: float) -> None:
        self.path = path
        self.damage = ""
        """Set for good once a statement has met a corrupt page, though others may still succeed."""
        self._failing_clearly = _FailingClearly(self)
        self._lock = threading.RLock()
        self._after_commit: list[Callable[[], None]] = []
        with self._failing_clearly:
            # An empty name is SQLite's own scratch file, which vanishes on closing.
            self._connection = sqlite3.connect(
                path or "", timeout=patience, check_same_thread=False, isolation_level=None
            )
            # In KiB. The system caches the file anyway, and a large one slows a scratch store's commits.
            self._connection.execute("PRAGMA cache_size = -512")
            # Without this, a REPLACE would get past the trigger that guards the log.
            self._connection.execute("PRAGMA recursive_triggers = ON")
            if path:
                self._connection.execute("PRAGMA journal_mode = WAL").fetchall()
                self._migrate()
            else:
                self._connection.execute("PRAGMA journal_mode = MEMORY").fetchall()
                self._connection.executescript("".join(MIGRATIONS.values()))

    def _migrate(self) -> None:
        applied = applied_steps(self._connection)
        if applied - MIGRATIONS.keys():
            raise StoreFailure(
                Bilingual(
                    f"{self.path} was written by a newer hinan-bot. Upgrade this one.",
                    f"{self.path} は新しい版の hinan-bot が書いたものです。hinan-bot を更新してください。",
                )
            )
        if MIGRATIONS.keys() - applied:
            with self.transaction():
                upgrade(self._connection)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Takes the write lock at once: a deferred one fails, without waiting, when two writers meet."""
        with self._lock, self._failing_clearly:
            if self._connection.in_transaction:
                with self._savepoint():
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
    def _savepoint(self) -> Iterator[None]:
        self._connection.execute("SAVEPOINT nested")
        try:
            yield
        except BaseException:
            if self._connection.in_transaction:  # A full disk ends the whole transaction by itself.
                self._connection.execute("ROLLBACK TO nested")
                self._connection.execute("RELEASE nested")
            raise
        self._connection.execute("RELEASE nested")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """One consistent view, which needs no write lock."""
        with self._lock, self._failing_clearly:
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
        with self._lock, self._failing_clearly:
            return self._connection.execute(sql, parameters).fetchall()

    def each_row(self, sql: str, *parameters: object) -> Iterator[tuple[Any, ...]]:
        """For more rows than should be held at once. Other threads wait until the last is taken."""
        with self._lock, self._failing_clearly:
            yield from self._connection.execute(sql, parameters)

    def write(self, sql: str, *parameters: object) -> sqlite3.Cursor:
        """Part of the open transaction, or else committed at once."""
        with self._lock, self._failing_clearly:
            return self._connection.execute(sql, parameters)

    def write_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        """Only inside a transaction."""
        with self._failing_clearly:
            self._connection.executemany(sql, rows)

    def copy_into(self, other: sqlite3.Connection) -> None:
        """Works even after the file has been deleted, since this connection still has it open."""
        with self._lock:
            self._connection.backup(other)

    def close(self) -> None:
        with self._lock:
            self._connection.close()


class _FailingClearly:
    """Turns SQLite's errors into a StoreFailure. It wraps every statement, where a generator is too slow."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, sqlite3.DatabaseError):
            reason = explained(self._database.path, error, error_kind(error))
            if is_damage(error):
                self._database.damage = reason
            raise StoreFailure(reason) from error
