"""A consistent copy of a database that is in use."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from datetime import datetime
from pathlib import Path

from bot.clock import wall_clock
from bot.domain.errors import BadInput, Mistake, StoreFailure
from bot.store.database import Database, moment, stamp


def back_up(database: Path, target: Path) -> Path:
    """The copy holds the time that it was taken, so that a bot started on it can say what it lacks."""
    if target.is_dir():
        target /= f"{database.stem}-{wall_clock():%Y%m%d-%H%M%S}.db"
    if target.exists():
        raise BadInput(Mistake("already exists", "Give a new name, or a folder.", str(target)))

    def fill(copy: sqlite3.Connection) -> None:
        taken = wall_clock()
        with closing(sqlite3.connect(database)) as source:
            source.backup(copy)
        with copy:
            copy.execute("CREATE TABLE IF NOT EXISTS backup (taken TEXT NOT NULL)")
            copy.execute("INSERT INTO backup VALUES (?)", (stamp(taken),))

    return _write_copy(database, target, fill)


def rescued_file(database: Path) -> Path:
    return database.with_name(f"{database.name}.rescued")


def rescue(database: Database, path: Path) -> Path:
    """Saves what a running bot still holds of a database whose file has been deleted."""
    return _write_copy(path, rescued_file(path), database.copy_into)


def taken_at(database: Database) -> datetime | None:
    """When it was copied, if it is a backup that no bot has run on yet."""
    if not database.rows("SELECT 1 FROM sqlite_master WHERE name = 'backup'"):
        return None
    return moment(database.rows("SELECT min(taken) FROM backup")[0][0])


def forget_taken(database: Database) -> None:
    database.write("DROP TABLE IF EXISTS backup")


def _write_copy(database: Path, target: Path, fill: Callable[[sqlite3.Connection], None]) -> Path:
    """The copy gets its name only once it is whole and has been checked."""
    partial = target.with_name(f"{target.name}.partial")
    try:
        partial.unlink(missing_ok=True)
        with closing(sqlite3.connect(partial)) as copy:
            fill(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # One file, with nothing beside it.
            if (verdict := copy.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
        return partial.replace(target)
    except (sqlite3.DatabaseError, OSError) as error:
        if partial.is_file():
            partial.unlink()
        raise StoreFailure(f"{database} could not be copied to {target}: {error}") from error
