"""Reads a pack's cases/ folder."""

from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from bot.authoring.cases.timeline import Timeline
from bot.authoring.cases.written import CaseFile, Story, Threshold
from bot.domain.errors import BadInput, Mistake, reason_of
from bot.domain.pack.pack import Pack
from bot.files.packs import is_workbook, numbered
from bot.files.text import read_text
from bot.files.toml import explain, parse_toml


def load_cases(folder: Path, pack: Pack) -> list[Timeline]:
    """Raises BadInput with every case that is wrong."""
    if is_workbook(folder):
        from bot.authoring.workbook.cases import read_cases  # It loads openpyxl.

        found = list(read_cases(folder, pack))
    else:
        found = [each for path in case_files(folder) for each in _read(path, pack)]
    if mistakes := [each for each in found if isinstance(each, Mistake)]:
        raise BadInput(*mistakes)
    return [each for each in found if isinstance(each, Timeline)]


def case_files(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.glob("cases/*.toml")) if not path.name.startswith((".", "~"))]


def _read(path: Path, pack: Pack) -> Iterator[Timeline | Mistake]:
    try:
        written = CaseFile.model_validate(parse_toml(read_text(path), str(path)))
    except BadInput as error:
        yield from error.mistakes
    except ValidationError as error:
        yield from explain(error, CaseFile, str(path))
    else:
        tables: list[tuple[str, tuple[str, int], Threshold | Story]] = [
            *(
                (numbered("threshold", n + 1), ("threshold", n), each)
                for n, each in enumerate(written.thresholds)
            ),
            *((f"case[{story.name}]", ("case", n), story) for n, story in enumerate(written.stories)),
        ]
        for where, keys, table in tables:
            try:
                yield from table.timelines(pack, f"cases/{path.name}")
            except ValueError as error:
                yield Mistake(reason_of(error), file=str(path), where=where, keys=keys)
