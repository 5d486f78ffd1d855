"""Writes a pack's files: all of them or none."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from bot.domain.errors import BadInput, Bilingual, Mistake


def refuse_if_taken(folder: Path, paths: Iterable[str] = ()) -> None:
    """Any other TOML file there would be read as part of the pack."""
    try:
        taken = [
            *sorted(folder.glob("*.toml")),
            *(folder / path for path in paths if (folder / path).exists()),
        ]
    except OSError as error:
        raise _unwritable(folder, error) from None
    if taken:
        name = taken[0].relative_to(folder)
        problem = Bilingual(
            f"already has {name}, so nothing was written", f"すでに {name} があるので、何も書いていません"
        )
        mend = Bilingual("Give a new or empty folder.", "新しいフォルダか、空のフォルダを指定してください。")
        raise BadInput(Mistake(problem, mend, str(folder)))


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """Never over another file."""
    refuse_if_taken(folder, files)
    written: list[Path] = []
    try:
        for path, text in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            with (folder / path).open("x", encoding="utf-8", errors="replace") as file:
                written.append(folder / path)
                file.write(text)
    except OSError as error:
        for each in written:
            each.unlink()
        raise _unwritable(folder, error) from None


def replace_files(folder: Path, files: Mapping[str, str]) -> None:
    """Each is written aside first, since a running service may reload the pack at any moment."""
    drafts = {name: folder / f".{name}.new" for name in files}
    try:
        for name, draft in drafts.items():
            draft.write_text(files[name], encoding="utf-8", errors="replace")
        for name, draft in drafts.items():
            draft.replace(folder / name)
    except OSError as error:
        for draft in filter(Path.is_file, drafts.values()):
            draft.unlink()
        raise _unwritable(folder, error) from None


def _unwritable(folder: Path, error: OSError) -> BadInput:
    problem = Bilingual(f"cannot be written ({error.strerror})", f"書き込めません（{error.strerror}）")
    mend = Bilingual("Give a folder that you may write in.", "書き込めるフォルダを指定してください。")
    return BadInput(Mistake(problem, mend, str(folder)))
