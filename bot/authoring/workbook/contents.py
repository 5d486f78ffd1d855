"""All that a pack holds, whichever form it is kept in."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from bot.authoring.cases.files import case_files, load_cases
from bot.authoring.cases.written import CaseFile
from bot.authoring.workbook.attachments import attachments_beside, attachments_in
from bot.authoring.workbook.comments import comments_in
from bot.domain.conditions.syntax import parse
from bot.domain.errors import BadInput, Mistake
from bot.domain.pack.pack import Pack
from bot.files.packs import is_workbook, load_pack, pack_files
from bot.files.text import read_text
from bot.files.toml import parse_toml
from bot.files.workbook.book import Book, open_book
from bot.files.workbook.names import Table
from bot.files.workbook.sheet import FILE, Serves

_FILE_NAME = re.compile(r"(?!config|[.~])[^\\/:*?\"<>|\x00-\x1f]{1,100}\.toml")
_TEMPLATE_NAME = re.compile(r"(?![.~])[^\\/:*?\"<>|\x00-\x1f]{1,100}")


@dataclass(frozen=True, slots=True)
class Contents:
    pack: Pack
    tables: Mapping[Serves, Table]
    """Checked, and holding only what was written. Each entry of a list may name its `file`."""
    attachments: Mapping[str, str]
    """The text of the files that `hinan import` reads, by name."""


def read_contents(path: Path) -> Contents:
    """Raises BadInput unless the pack and its cases are sound."""
    pack = load_pack(path)
    load_cases(path, pack)
    own = pack.model_dump(by_alias=True, exclude_unset=True, exclude={"version"})
    return _of_workbook(open_book(path), pack, own) if is_workbook(path) else _of_folder(path, pack, own)


def _cases(tables: Table) -> Table:
    return CaseFile.model_validate(tables).model_dump(by_alias=True, exclude_unset=True)


def _of_folder(folder: Path, pack: Pack, own: Table) -> Contents:
    cases: Table = {}
    comments: list[Table] = []
    unfiled = {key: iter(value) for key, value in own.items() if is_list_of_tables(value)}
    for path in (*(path for path in pack_files(folder) if path.parent == folder), *case_files(folder)):
        text = read_text(path)
        tables = parse_toml(text, str(path))
        comments += comments_in(text, tables, path.relative_to(folder).as_posix())
        if path.parent == folder:
            for key in tables.keys() & unfiled.keys():
                for _ in tables[key]:
                    next(unfiled[key])[FILE.key] = path.name
        else:
            for key, entries in _cases(tables).items():
                cases.setdefault(key, []).extend(entry | {FILE.key: path.name} for entry in entries)
    served = {Serves.PACK: own, Serves.CASES: cases, Serves.COMMENTS: {"comment": comments}}
    return Contents(pack, served, attachments_beside(folder))


def _of_workbook(book: Book, pack: Pack, own: Table) -> Contents:
    served = {Serves.PACK: own, Serves.CASES: _cases(book.read(Serves.CASES))}
    for serves, tables in served.items():
        for key in (key for key, value in tables.items() if is_list_of_tables(value)):
            for entry, file in zip(tables[key], book.files_of(serves, key), strict=True):
                entry |= {FILE.key: file} if file else {}
    served[Serves.COMMENTS] = book.read(Serves.COMMENTS)
    if mistakes := [*book.mistakes(Serves.COMMENTS), *map(book.locate, _unsafe_names(served))]:
        raise BadInput(*mistakes)
    return Contents(pack, served, attachments_in(book))


def _unsafe_names(served: Mapping[Serves, Table]) -> Iterator[Mistake]:
    """They become files, which must stay in their folder and be read as part of the pack."""
    problem = "ファイルの名前にできません"
    for serves, tables in served.items():
        for key in (key for key, value in tables.items() if is_list_of_tables(value)):
            for index, entry in enumerate(tables[key]):
                name = entry.get(FILE.key, "pack.toml")
                if not _FILE_NAME.fullmatch(
                    name.removeprefix("cases/") if serves is Serves.COMMENTS else name
                ):
                    mend = "空欄にするか、flood.toml のような名前にしてください。"
                    yield Mistake(f"「{name}」は{problem}", mend, where=f"{key}[{index}].{FILE.key}")
    for name in served[Serves.PACK].get("templates", ()):
        if not all(map(_TEMPLATE_NAME.fullmatch, name.split("/"))):
            yield Mistake(
                f"「{name}」は{problem}", "radio.txt のような名前にしてください。", where="templates"
            )


def is_list_of_tables(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value) and isinstance(value[0], dict)


def differences(before: Pack, after: Pack) -> list[str]:
    """The keys that do not mean the same in both. A condition may be spaced otherwise."""
    old, new = (each.model_dump(by_alias=True, exclude={"version"}) for each in (before, after))
    return list(_differences(old, new))


def _differences(before: object, after: object, key: str = "") -> Iterator[str]:
    if isinstance(before, dict) and isinstance(after, dict) and before.keys() == after.keys():
        for name in before:
            yield from _differences(before[name], after[name], f"{key}.{name}".lstrip("."))
    elif isinstance(before, tuple) and isinstance(after, tuple) and len(before) == len(after):
        for index, pair in enumerate(zip(before, after, strict=True)):
            yield from _differences(*pair, f"{key}[{index}]")
    elif (
        isinstance(before, str) and isinstance(after, str) and re.fullmatch(r"\w+\[\d+\]\.(when|unless)", key)
    ):
        if ast.dump(parse(before)) != ast.dump(parse(after)):
            yield key
    elif before != after:
        yield key
