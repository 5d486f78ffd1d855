"""Brings a database file up to the present format, with sqlite-utils.

That library loads numpy wherever it is installed, which costs 14 MiB for as long as the process lives.
So it is imported only when there is a step to apply, and the running bot leaves that to a child process.
"""

import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

from bot.store.migrations import MIGRATIONS

_SET = "hinan"
_IN_A_CHILD = (
    "import sys; sys.path.append(sys.argv[1]); from pathlib import Path; "
    "from bot.store.database import Database; Database(Path(sys.argv[2]), 5).close()"
)


def applied_steps(connection: sqlite3.Connection) -> set[str]:
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = '_sqlite_migrations'").fetchall():
        return set()
    rows = connection.execute("SELECT name FROM _sqlite_migrations WHERE migration_set = ?", (_SET,))
    return {name for (name,) in rows}


def upgrade(connection: sqlite3.Connection) -> None:
    from sqlite_utils import Database, Migrations

    migrations = Migrations(_SET)
    for name, script in MIGRATIONS.items():
        migrations(name=name)(lambda db, script=script: db.executescript(script))
    migrations.apply(Database(connection, execute_plugins=False))


def upgrade_in_a_child(path: Path) -> None:
    """Reports no failure: opening the database meets the same one, and explains it."""
    with suppress(sqlite3.DatabaseError, OSError):
        with closing(sqlite3.connect(path)) as connection:
            if MIGRATIONS.keys() <= applied_steps(connection):
                return
        package_folder = Path(__file__).parents[2]
        subprocess.run([sys.executable, "-P", "-c", _IN_A_CHILD, package_folder, path], capture_output=True)
