"""The bytes of a CSV, xlsx or JSON file as sheets of text."""

import re
from collections.abc import Collection
from itertools import chain

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.files.limits import MAX_FILE_BYTES, MAX_JSON_BYTES, MAX_ROWS, check_count, check_size
from bot.files.tables.formats.delimited import check_line_lengths, delimited_rows
from bot.files.tables.formats.json_records import json_sheets
from bot.files.tables.formats.sheet import Sheet
from bot.files.tables.formats.worksheets import worksheets
from bot.files.text import blocks
from bot.files.xlsx import ROWS

__all__ = ["Sheet", "sheets"]

_OLD_EXCEL = (
    Bilingual("an old .xls or a locked workbook", "古い形式（.xls）か、パスワード付きのブックです"),
    Bilingual(
        "Save it as .xlsx or CSV, with no password.", "パスワードなしの .xlsx か CSV で保存してください。"
    ),
)
_EMPTY = (
    Bilingual("the file is empty", "ファイルが空です"),
    Bilingual("It needs at least a row of headings.", "少なくとも見出しの行が必要です。"),
)
_WEB_PAGE = (
    Bilingual("a web page or XML came in place of a table", "表ではなく、ウェブページか XML です"),
    Bilingual("Check the address and the key.", "取得先のアドレスと認証キーを確認してください。"),
)


def sheets(data: bytes, name: str, records: str | None = None, expected: Collection[str] = ()) -> list[Sheet]:
    """Goes by the content: feeds have no file name to trust. JSON with no records has no sheet.

    `records` is the path to the list in JSON. `expected` are words that help to tell the encoding.
    """
    check_size(len(data), MAX_FILE_BYTES, name)
    if data.startswith(b"PK\x03\x04"):
        return worksheets(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput(Mistake(*_OLD_EXCEL, name))
    rest = blocks(data, name, expected)
    start = next(rest, "")
    if not start.strip():
        raise BadInput(Mistake(*_EMPTY, name))
    if re.match(r"\s*<", start):
        raise BadInput(Mistake(*_WEB_PAGE, name))
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{])', start):
        check_size(len(data), MAX_JSON_BYTES, name)
        return json_sheets("".join(chain([start], rest)), name, records)
    breaks = max(data.count(b"\n"), data.count(b"\r"))
    check_count(breaks, MAX_ROWS, ROWS, name)
    check_line_lengths(data, name)
    ended = data[-8:].rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    # Counted in the text: in UTF-16, the byte of a line break is also half of some kanji.
    open_line = 0 if ended else 1 + sum(block.count("\n") for block in blocks(data, name, expected))
    return [Sheet(delimited_rows(chain([start], rest), name), breaks + 1, open_line=open_line)]
