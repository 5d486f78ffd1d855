"""A small file beside the database that says how far the log had got.

The database cannot know that it has been replaced by an older or an empty one. This shows it.
"""

import logging
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from bot.store.backup import forget_taken, taken_at
from bot.store.database import Database, moment

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Missing:
    since: datetime | None
    """None: the database is empty, so everything is."""
    until: datetime | None
    """The last entry known to have been written. None on a machine that did not write it."""


def bookmark_file(database: Path) -> Path:
    return database.with_name(f"{database.name}-bookmark")


class Bookmark:
    def __init__(self, database: Database, path: Path) -> None:
        self._database, self._file = database, bookmark_file(path)
        self._written: str | None = None

    def missing(self) -> Missing | None:
        """What this database lacks, if it is a backup or is older than the last one to be used here."""
        taken, until = taken_at(self._database), None
        with suppress(OSError, ValueError):  # There is none yet, or the log was empty.
            seq, time, digest = self._file.read_text("ascii").split()
            if not self._database.rows("SELECT 1 FROM log WHERE seq = ? AND hash = ?", int(seq), digest):
                until = moment(time)
        if not (taken or until):
            return None
        last = self._last_entry().split()
        return Missing(taken or (moment(last[1]) if last else None), until)

    def accept(self) -> None:
        """What is missing has been told, so this database is now the record."""
        forget_taken(self._database)
        self._database.after_commit(self.move_on)

    def move_on(self) -> None:
        if (entry := self._last_entry()) == self._written:
            return
        self._written, partial = entry, self._file.with_name(f"{self._file.name}.partial")
        try:
            partial.write_text(entry, "ascii")
            partial.replace(self._file)
        except OSError as error:
            log.warning("%s cannot be written: %s", self._file, error.strerror)

    def _last_entry(self) -> str:
        rows = self._database.rows("SELECT seq, time, hash FROM log ORDER BY seq DESC LIMIT 1")
        return " ".join(map(str, rows[0])) if rows else ""
