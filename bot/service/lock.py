"""One running copy for each database."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bot.domain.errors import BadInput, Bilingual, Mistake


@contextmanager
def only_copy(database: Path) -> Iterator[None]:
    """SQLite's own lock works on every system, and goes with the process however that ends."""
    try:
        connection = sqlite3.connect(f"{database.resolve()}.lock", timeout=0)
    except sqlite3.OperationalError:
        mend = Bilingual(
            "Check that its folder exists and can be written.",
            "フォルダがあり、書き込めることを確かめてください。",
        )
        raise BadInput(Mistake(Bilingual("cannot be opened", "開けません"), mend, str(database))) from None
    with closing(connection):
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            problem = Bilingual(
                "another hinan-bot is already running on this database",
                "このデータベースで、別の hinan-bot が動いています",
            )
            mend = Bilingual("Stop it first.", "先にそちらを止めてください。")
            raise BadInput(Mistake(problem, mend, str(database))) from None
        yield
