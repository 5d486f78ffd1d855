"""Reads the cases on a workbook's two sheets of them."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from bot.authoring.cases.timeline import Timeline
from bot.authoring.cases.written import CaseFile, Story, Threshold
from bot.domain.errors import Mistake, reason_of
from bot.domain.pack.pack import Pack
from bot.files.toml import explain
from bot.files.workbook.book import open_book
from bot.files.workbook.case_parts import READ
from bot.files.workbook.names import Names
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
    names = Names(book.tables)
    for key, table in tables:
        try:
            for timeline in table.timelines(pack, book.where(key)):
                yield replace(timeline, name=_inputs(timeline, names)) if timeline.edge else timeline
        except ValueError as error:
            yield book.locate(Mistake(reason_of(error), where=key))


def _inputs(timeline: Timeline, names: Names) -> str:
    """A threshold's timeline is named by what it reads. This is the same in the sheet's words."""
    lines = (READ.write(text, names) for text in timeline.name.split(", "))
    return "、".join(
        " ".join(str(line[c.heading]) for c in READ.columns if c.heading in line) for line in lines
    )
