"""Reads the cases on a workbook's two sheets of them."""

from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from bot.authoring.cases.timeline import Timeline
from bot.authoring.cases.written import CaseFile, Story, Threshold
from bot.domain.errors import Mistake, reason_of
from bot.domain.pack.pack import Pack
from bot.files.toml import explain
from bot.files.workbook.book import open_book
from bot.files.workbook.sheet import Serves


def read_cases(path: Path, pack: Pack) -> Iterator[Timeline | Mistake]:
    book = open_book(path)
    if mistakes := book.mistakes(Serves.CASES):
        yield from mistakes
        return
    try:
        written = CaseFile.model_validate(book.read(Serves.CASES))
    except ValidationError as error:
        yield from map(book.locate, explain(error, CaseFile))
        return
    tables: list[tuple[str, Threshold | Story]] = [
        *((f"threshold[{index}]", table) for index, table in enumerate(written.thresholds)),
        *((f"case[{index}]", story) for index, story in enumerate(written.stories)),
    ]
    for key, table in tables:
        try:
            yield from table.timelines(pack, book.where(key))
        except ValueError as error:
            yield book.locate(Mistake(reason_of(error), where=key))
