"""A list of records in JSON, as a table with a column for each dotted path."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.files.json import parse_json
from bot.files.limits import MAX_CELLS, MAX_COLUMNS, check_count
from bot.files.tables.formats.sheet import Sheet
from bot.files.text import one_line
from bot.files.xlsx import CELLS, COLUMNS

_MAX_PATH_LENGTH = 200


def json_sheets(text: str, name: str, path: str | None) -> list[Sheet]:
    """One sheet, or none if the list is empty. `path` leads to the list."""
    document = parse_json(text, name)
    path, records = _records(document, name, path)
    if not records:
        return []
    beside = {} if records[0] is document else _beside(document, path)
    if all(isinstance(record, list) for record in records):
        check_count(max(map(len, records)), MAX_COLUMNS, COLUMNS, name)
        titles = ((0, [f"{key}: {value}"]) for key, value in beside.items())
        rows = chain(titles, enumerate([_scalar(cell) for cell in record] for record in records))
        return [Sheet(rows, len(beside) + len(records), "record", "{}件目")]
    own: dict[str, str] = {}
    for record in records:
        own.update(_fields(record))
        check_count(len(own), MAX_COLUMNS, COLUMNS, name)
    defaults = dict.fromkeys(own, "") | {key: value for key, value in beside.items() if key not in own}
    check_count(len(defaults), MAX_COLUMNS, COLUMNS, name)
    check_count(len(defaults) * len(records), MAX_CELLS, CELLS, name)
    body = (list((defaults | dict(_fields(record))).values()) for record in records)
    return [
        Sheet(enumerate(chain([list(map(_scalar, defaults))], body)), len(records) + 1, "record", "{}件目")
    ]


def _beside(document: object, path: str) -> dict[str, str]:
    """What stands outside the list, such as one time or one unit for all, holds for every record in it."""
    return {key: value for key, value in _fields(document) if key != path}


def _records(document: Any, name: str, path: str | None) -> tuple[str, list[Any]]:
    lists = dict(_lists(document))
    if path is None and len(lists) <= 1:
        return next(iter(lists.items()), ("", [document]))
    if path in lists:
        return path, lists[path]
    if path:
        problem = Bilingual(f"no list of records at {path}", f"{path} にデータの一覧がありません")
    else:
        problem = Bilingual(
            "several lists could be the records", "データの一覧が複数あり、どれを読むか決められません"
        )
    known = one_line(_scalar(", ".join(list(lists)[:20])))
    mend = Bilingual(
        f"Set columns.records. The lists are: {known or 'none'}.",
        f"設定の columns.records で指定してください。候補：{known or 'なし'}",
    )
    raise BadInput(Mistake(problem, mend, name))


def _lists(node: object, path: str = "") -> Iterator[tuple[str, list[Any]]]:
    if isinstance(node, list) and (not node or isinstance(node[0], dict | list)):
        yield path, node
    elif isinstance(node, dict):
        for key, child in node.items():
            yield from _lists(child, _joined(path, key))


def _fields(node: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(node, dict):
        for key, child in node.items():
            if isinstance(child, dict):
                yield from _fields(child, _joined(path, key))
            else:
                yield _joined(path, key), _scalar(child)


def _joined(path: str, key: str) -> str:
    return f"{path[:_MAX_PATH_LENGTH]}.{key}" if path else key


def _scalar(node: object) -> str:
    if isinstance(node, list | dict):
        return "[...]"
    # JSON can spell half a surrogate pair, which no database or terminal will take.
    return "" if node is None else str(node).encode(errors="replace").decode()
