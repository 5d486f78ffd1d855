"""The machine's clock, disk or database fails. The channel must be told within a minute."""

import resource
import sqlite3
import subprocess
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.faults.trial import Trial, new_trial
from bench.figure import Figure
from bench.stage import CONFIG, HINAN, Stage

_MINUTE, _SOON = 60, 10
_FAKETIME = "*/faketime/libfaketimeMT.so.1"


def measure() -> Iterator[Figure]:
    yield from _clock_step("back an hour", "-1h")
    yield from _clock_step("on 30 days", "+30d")
    for table in "proposals", "log", "posts":
        yield from _damaged(table)
    yield from _deleted()
    yield from _restored()
    yield from _disk_full()


def _clock_step(step: str, offset: str) -> Iterator[Figure]:
    fault = f"the clock steps {step}"
    if not (library := next(Path("/usr/lib").glob(_FAKETIME), None)):
        yield Figure(f"{fault} (needs Debian's libfaketime)", None)
        return
    with TemporaryDirectory() as folder:
        (file := Path(folder, "offset")).write_text("+0")
        faked = {
            "LD_PRELOAD": str(library),
            "FAKETIME_TIMESTAMP_FILE": str(file),
            "FAKETIME_CACHE_DURATION": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "NO_FAKE_STAT": "1",
        }
        with new_trial(faked) as trial:
            trial.begin()
            file.write_text(offset)
            yield _told(trial, fault, "サーバーの時計が")
            trial.river_rises()
            yield trial.time_until(f"{fault}: a later level 5 is posted", trial.cards, _SOON)


def _damaged(table: str) -> Iterator[Figure]:
    with new_trial() as trial:
        trial.stage.kill()
        _overwrite_first_page(trial.stage.database, table)
        trial.begin()
        trial.stage.start()
        yield from _alarm(trial, f"a page of `{table}` is damaged", "データベースが壊れています")


def _deleted() -> Iterator[Figure]:
    with new_trial() as trial:
        trial.begin()
        _delete(trial.stage)
        yield from _alarm(trial, "the database is deleted", "削除または置き換え")
        trial.river_rises()
        yield trial.time_until("the database is deleted: a later level 5 is posted", trial.cards, _SOON)


def _restored() -> Iterator[Figure]:
    with new_trial() as trial:
        stage = trial.stage
        trial.river_rises()
        trial.slack.wait_until(trial.cards, timeout=_MINUTE)
        backup = [*HINAN, "backup", "--config", CONFIG, "copy.db"]
        subprocess.run(backup, cwd=stage.folder, check=True, capture_output=True)
        trial.approve()
        trial.slack.wait_for_message("▼ 防災行政無線", timeout=_MINUTE)
        stage.kill()
        _delete(stage)
        (stage.folder / "copy.db").rename(stage.database)
        trial.begin()
        stage.start()
        yield _told(trial, "a backup is restored", "の状態に戻っています")


def _disk_full() -> Iterator[Figure]:
    """A limit of no bytes on the bot's files fails every write, as a full disk does."""
    with new_trial() as trial:
        bot = trial.stage.process.pid
        usual = resource.prlimit(bot, resource.RLIMIT_FSIZE)
        resource.prlimit(bot, resource.RLIMIT_FSIZE, (0, usual[1]))
        trial.river_rises()
        yield from _alarm(trial, "the disk is full", "監視が止まっています")
        trial.begin()
        resource.prlimit(bot, resource.RLIMIT_FSIZE, usual)
        yield trial.time_until("the disk has room again: the level 5 is posted", trial.cards, _SOON)


def _told(trial: Trial, fault: str, words: str) -> Figure:
    return trial.time_until(f"{fault}: the channel is told", lambda: trial.shown(words), _MINUTE)


def _alarm(trial: Trial, fault: str, words: str) -> Iterator[Figure]:
    yield _told(trial, fault, words)
    yield trial.time_until(f"{fault}: /healthz is 503", trial.stage.is_unhealthy, _MINUTE)
    yield trial.time_until(f"{fault}: the pager calls", lambda: trial.paged("データベース"), _MINUTE)


def _delete(stage: Stage) -> None:
    for ending in "", "-wal", "-shm":
        Path(f"{stage.database}{ending}").unlink(missing_ok=True)


def _overwrite_first_page(database: Path, table: str) -> None:
    """Closing the connection folds the write-ahead log into the file, so that no sound copy is left."""
    sql = "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE sqlite_master.name = ?"
    with closing(sqlite3.connect(database)) as connection:
        page, size = connection.execute(sql, (table,)).fetchone()
    with database.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
