"""A consistent copy of a database that is in use."""

import sqlite3
from contextlib import closing
from pathlib import Path

from bot.clock import wall_clock
from bot.domain.errors import BadInput, Mistake, StoreFailure


def back_up(database: Path, target: Path) -> Path:
    """The copy gets its name only once it is whole and has been checked."""
    if target.is_dir():
        target /= f"{database.stem}-{wall_clock():%Y%m%d-%H%M%S}.db"
    if target.exists():
        raise BadInput(Mistake("already exists", "Give a new name, or a folder.", str(target)))
    partial = target.with_name(f"{target.name}.partial")
    try:
        partial.unlink(missing_ok=True)
        with closing(sqlite3.connect(database)) as source, closing(sqlite3.connect(partial)) as copy:
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # One file, with nothing beside it.
            if (verdict := copy.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
        return partial.rename(target)
    except (sqlite3.DatabaseError, OSError) as error:
        if partial.is_file():
            partial.unlink()
        raise StoreFailure(f"{database} could not be copied to {target}: {error}") from error
