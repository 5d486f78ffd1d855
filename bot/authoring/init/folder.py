"""Writes a pack's files: all of them or none, and never over another."""

from collections.abc import Mapping
from pathlib import Path

from bot.domain.errors import BadInput, Mistake


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    written: list[Path] = []
    try:
        # Any other TOML file there would be read as part of the pack.
        taken = [
            *sorted(folder.glob("*.toml")),
            *(folder / path for path in files if (folder / path).exists()),
        ]
        if taken:
            problem = f"already has {taken[0].relative_to(folder)}, so nothing was written"
            raise BadInput(Mistake(problem, "Give a new or empty folder.", str(folder)))
        for path, text in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            with (folder / path).open("x", encoding="utf-8") as file:
                written.append(folder / path)
                file.write(text)
    except OSError as error:
        for each in written:
            each.unlink()
        mend = "Give a folder that you may write in."
        raise BadInput(Mistake(f"cannot be written ({error.strerror})", mend, str(folder))) from None
