"""Whether the database has room, is sound, and is the one that the bot last used."""

import os
import shutil
from pathlib import Path

from bot.domain.errors import Bilingual, StoreFailure, japanese, reason_of
from bot.service.doctor.result import Result, failed, passed
from bot.store import Store
from bot.store.backup import rescued_file
from bot.store.bookmark import Bookmark, bookmark_file
from bot.store.integrity import damage_in

_SUBJECT = Bilingual("database", "データベース")
_LEAST_FREE = 500 * 2**20


def examine_database(path: Path) -> Result:
    folder = path.parent
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        return failed(
            _SUBJECT,
            f"{folder} cannot be written. Create it, or change `database`.",
            f"{folder} に書き込めません。フォルダを作るか、設定の database を変えてください。",
        )
    if (free := shutil.disk_usage(folder).free) < _LEAST_FREE:
        return failed(
            _SUBJECT,
            f"only {free // 2**20} MiB are free. Free some space.",
            f"ディスクの空きが {free // 2**20} MiB しかありません。空きを作ってください。",
        )
    if not path.exists():
        return _absent(path)
    if damage := damage_in(path):
        return Result(_SUBJECT, False, damage)
    try:
        return _contents(path)
    except StoreFailure as error:
        return Result(_SUBJECT, False, reason_of(error))


def _absent(path: Path) -> Result:
    if not bookmark_file(path).exists():
        return passed(_SUBJECT, "will be created", "起動したときに作られます")
    copy = rescued_file(path)
    remedy = str(copy) if copy.exists() else Bilingual("a backup", "バックアップ")
    return failed(
        _SUBJECT,
        f"{path} has been deleted. Restore {remedy}, or the bot starts with no order in force.",
        f"{path} が削除されています。{japanese(remedy)}から復元しないと、発令のない状態で起動します。",
    )


def _contents(path: Path) -> Result:
    with Store(path) as store:
        fault, missing = next(store.log.faults(), None), Bookmark(store.database, path).missing()
    if fault:
        return failed(
            _SUBJECT,
            f"{fault}. See `hinan log --verify`.",
            "記録の一部が、書き換えられたか消されています。hinan log --verify で確かめてください。",
        )
    if missing:
        return passed(
            _SUBJECT,
            "sound, but not the latest. On starting, the bot tells the channel what is missing",
            "壊れてはいませんが、最新ではありません。起動すると、欠けている期間をチャンネルに知らせます",
        )
    return passed(_SUBJECT, "every page is sound, and the log is whole", "破損も、記録の欠けもありません")
