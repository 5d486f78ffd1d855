"""The sheet as plain text: a block for each row, since nine columns do not fit a terminal."""

import re
from collections.abc import Iterable, Iterator
from unicodedata import east_asian_width

from bot.authoring.sheet.sheet import Sheet
from bot.domain.errors import Bilingual, Language, in_language

# A run of ASCII stays whole, and closing punctuation stays with what it follows.
_PIECE = re.compile(r"[（「［]*(?:[!-~]+|.)[、。）」］：・]* ?")
_LONGEST_WORD = 32


def as_text(sheet: Sheet, columns: int | None, language: Language = Language.ENGLISH) -> Iterator[str]:
    """With no `columns`, nothing is folded, so that a file can be searched and compared."""
    yield from _fold("# ", sheet.title, columns)
    yield from _fields(sheet.about, columns)
    for section in sheet.sections:
        yield ""
        yield from _fold("## ", f"{section.title}（{len(section.rows)}件）", columns)
        for name, *cells in section.rows:
            yield ""
            yield from _fold("[ ] ", " ".join(name), columns)
            yield from _fields(zip(section.headings[1:], cells, strict=True), columns)
    yield from ("", in_language(Bilingual("## Findings", "## 点検の結果"), language), "")
    for finding in sheet.findings:
        grade = in_language(finding.grade, language)
        yield from _fold(grade + " " * (9 - _width(grade)), finding.told(language), columns)
    if sheet.findings:
        yield ""
    totals = Bilingual("Failed: {}. Warnings: {}.", "要修正 {}件、注意 {}件。")
    yield in_language(totals.format(sheet.failures, len(sheet.findings) - sheet.failures), language)


def _fields(fields: Iterable[tuple[str, tuple[str, ...]]], columns: int | None) -> Iterator[str]:
    fields = list(fields)
    width = max((_width(label) for label, _ in fields), default=0) + 2
    for label, lines in fields:
        for at, line in enumerate(lines):
            shown = "" if at else label
            lead = f"    {shown}{' ' * (width - _width(shown))}"
            yield from _fold(f"{lead}- " if len(lines) > 1 else lead, line, columns)


def _fold(lead: str, text: str, columns: int | None) -> Iterator[str]:
    line, begun = lead, False
    for piece in _pieces(text):
        if columns and begun and _width(line + piece.rstrip()) > columns:
            yield line.rstrip()
            line = " " * _width(lead)
        line, begun = line + piece, True
    yield line.rstrip()


def _pieces(text: str) -> Iterator[str]:
    """A word short enough to be an id or a name is never broken."""
    for word in re.findall(r"[^ ]+ ?", text):
        yield from [word] if _width(word) <= _LONGEST_WORD else _PIECE.findall(word)


def _width(text: str) -> int:
    """A Japanese terminal draws the ambiguous characters, such as → and §, wide."""
    return sum(2 if east_asian_width(character) in "WFA" else 1 for character in text)
