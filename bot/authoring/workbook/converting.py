"""Saves a pack in its other form, once it has been read back from that form and found the same."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.authoring.cases import load_cases
from bot.authoring.init.folder import write_folder
from bot.authoring.workbook.contents import Contents, differences, read_contents
from bot.authoring.workbook.toml_files import toml_files
from bot.authoring.workbook.writing import workbook_of
from bot.domain.errors import BadInput, Bilingual, Mistake, listed
from bot.files.packs import load_pack


def save_workbook(source: Path, target: Path) -> None:
    """In one step, since a running service may be watching the target."""
    contents = read_contents(source)
    draft = target.with_name(f".new.{target.name}")
    try:
        draft.write_bytes(workbook_of(contents))
        _require_same(source, contents, draft)
        draft.replace(target)
    except OSError as error:
        problem = Bilingual(f"cannot be written ({error.strerror})", f"書き込めません（{error.strerror}）")
        mend = Bilingual(
            "Check the folder, and close the file in Excel.",
            "フォルダがあるか、Excel で開いたままでないかを確かめてください。",
        )
        raise BadInput(Mistake(problem, mend, str(target))) from None
    finally:
        if draft.is_file():
            draft.unlink()


def save_folder(source: Path, target: Path) -> None:
    """Never over another file."""
    contents = read_contents(source)
    files = toml_files(contents)
    with TemporaryDirectory() as trial:
        write_folder(Path(trial), files)
        _require_same(source, contents, Path(trial))
    write_folder(target, files)


@contextmanager
def as_folder(workbook: Path, backup: Path) -> Iterator[Path]:
    """For what edits a folder. Unless that fails, the workbook is copied to `backup` and written anew."""
    with TemporaryDirectory() as name:
        save_folder(workbook, folder := Path(name) / workbook.stem)
        try:
            yield folder
        except BadInput as error:
            named = (
                replace(each, file=each.file.replace(str(folder), str(workbook))) for each in error.mistakes
            )
            raise BadInput(*named) from None
        shutil.copy2(workbook, backup)
        save_workbook(folder, workbook)


def _require_same(source: Path, contents: Contents, copy: Path) -> None:
    try:
        pack = load_pack(copy)
        changed = differences(contents.pack, pack)
        before, after = ([case.moments for case in load_cases(path, pack)] for path in (source, copy))
        if len(before) != len(after) or any(case not in after for case in before):
            changed.append("cases")
    except BadInput as error:
        changed = [f"{each.where}: {each.problem}" for each in error.mistakes]
    if changed:
        problem = Bilingual(
            "nothing was written, since these would not read back the same: {}",
            "書き出すと次の内容が変わってしまうので、何も書いていません：{}",
        ).format(listed(changed[:10]))
        mend = Bilingual("Shorten or simplify them.", "短くするか、書き方を簡単にしてください。")
        raise BadInput(Mistake(problem, mend, str(source)))
