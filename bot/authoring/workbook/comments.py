"""The comments of a TOML file, each with the thing that it stands by."""

import re
from collections import Counter
from collections.abc import Iterator

from bot.files.workbook.names import Table

_TOKEN = re.compile(
    r"""("{3}.*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[\n\[\]{}])""", re.DOTALL
)


def called(entry: Table) -> str:
    """What a comment on an entry of a list is said to be about."""
    return str(entry.get("id") or entry.get("name") or entry.get("text") or entry.get("reason") or "")


def comments_in(text: str, tables: Table, file: str) -> Iterator[Table]:
    """`tables` are the file's own. A comment before the first blank line is about the whole file."""
    counts: Counter[str] = Counter()
    waiting: list[str] = []
    entry: str | None = None
    table, begun = "", False
    for statement, remarks in _statements(text):
        waiting += remarks
        if header := re.fullmatch(r"\[\[\s*(\w+)\s*\]\]", statement):
            about = entry = called(tables[header[1]][counts[header[1]]])
            counts[header[1]] += 1
        elif statement.startswith("["):
            table = _unquoted(statement.strip("[]"))
            entry = entry if isinstance(tables.get(table.partition(".")[0]), list) else None
            about = table if entry is None else entry
        elif statement:
            key = _unquoted(statement.partition("=")[0])
            about = f"{table}.{key}".lstrip(".") if entry is None else entry
        elif begun or remarks:
            continue
        else:
            about = ""
        begun = begun or bool(statement)
        yield from _comment(file, about, waiting)
        waiting = []
    yield from _comment(file, "", waiting)


def _comment(file: str, about: str, lines: list[str]) -> Iterator[Table]:
    if text := "\n".join(lines).strip():
        yield {"file": file, "text": text} | ({"about": about} if about else {})


def _unquoted(key: str) -> str:
    return re.sub("[\"']", "", key).strip()


def _statements(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each line, or the lines of one list, with the comments there."""
    statement, depth = "", 0
    remarks: list[str] = []
    for token in _TOKEN.split(f"{text}\n"):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token.startswith("#"):
            remarks.append(token[1:].removeprefix(" ").rstrip())
        elif token == "\n" and depth <= 0:
            yield statement.strip(), remarks
            statement, remarks = "", []
        else:
            statement += token
