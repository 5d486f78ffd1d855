"""A key that is added to a pack needs a column in bot/files/workbook/*_sheets.py."""

from enum import Enum
from typing import Literal, get_args, get_origin

import pytest
from pydantic import BaseModel

from bot.authoring.cases.written import CaseFile
from bot.domain.pack.pack import Pack
from bot.domain.pack.schema import Quantity
from bot.files.workbook.book import SHEETS
from bot.files.workbook.kinds import Choice, Many
from bot.files.workbook.parts import Single
from bot.files.workbook.sheet import Serves


def types_in(annotation):
    yield annotation
    for inner in get_args(annotation):
        yield from types_in(inner)


def fields_of(model, path=""):
    for name, field in model.model_fields.items():
        key = path + (field.alias or name)
        classes = [each for each in types_in(field.annotation) if type(each) is type(BaseModel)]
        if classes and classes[0] is not Quantity:
            yield from fields_of(classes[0], f"{key}.")
        else:
            yield key, field


FIELDS = dict([*fields_of(Pack), *fields_of(CaseFile)])
PARTS = {
    f"{sheet.table}.{key}".lstrip("."): part
    for sheet in SHEETS
    if sheet.serves is not Serves.COMMENTS
    for part in sheet.parts
    for key in part.keys
}


def test_every_key_of_a_pack_and_of_its_cases_has_a_column():
    by_hazard = {key.rpartition(".")[0] for key in PARTS}

    assert FIELDS.keys() - PARTS.keys() - by_hazard == {"version"}


def test_every_column_has_a_key():
    assert [key for key in PARTS if not {key, key.rpartition(".")[0]} & FIELDS.keys()] == []


@pytest.mark.parametrize(
    "key", [key for key, part in PARTS.items() if isinstance(part, Single) and key in FIELDS]
)
def test_a_column_offers_what_its_key_allows_and_is_required_if_it_is(key):
    part, field = PARTS[key], FIELDS[key]
    kind = part.column.kind.of if isinstance(part.column.kind, Many) else part.column.kind
    allowed = set()
    for each in types_in(field.annotation):
        if get_origin(each) is Literal:
            allowed |= set(get_args(each))
        elif isinstance(each, type) and issubclass(each, Enum):
            allowed |= set(each)

    if isinstance(kind, Choice) and allowed:
        assert set(kind.labels) == allowed - {""}
    assert part.required == field.is_required() or key == "river.districts"  # Its sections can give them.


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet.title)
def test_no_heading_is_on_a_sheet_twice(sheet):
    headings = [column.heading for column in sheet.columns]

    assert len(set(headings)) == len(headings)
