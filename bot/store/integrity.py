"""Finds out that the database file is corrupt or has been deleted, before a decision runs into it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from bot.store.database import explained, is_damage


def damage_in(path: Path) -> str:
    """Reads every page, on a connection of its own so that the desk is not kept waiting. Empty if sound."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as connection:
            connection.execute("PRAGMA cache_size = -64")
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        return explained(path, error, "SQLITE_CORRUPT") if is_damage(error) else ""
    return "" if verdict == "ok" else explained(path, verdict.splitlines()[-1], "SQLITE_CORRUPT")


def identity(path: Path) -> tuple[int | None, ...]:
    """Changes when the file or its write-ahead log is deleted or replaced. SQLite goes on without a word."""
    path = path.resolve()
    return tuple(map(_inode, (path, path.with_name(f"{path.name}-wal"))))


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None
