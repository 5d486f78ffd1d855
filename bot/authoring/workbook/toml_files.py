"""A pack's contents as the files of a folder."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from decimal import Decimal

from bot.authoring.geography.writing import toml_value
from bot.authoring.workbook.attachments import is_table
from bot.authoring.workbook.comments import called
from bot.authoring.workbook.contents import Contents, is_list_of_tables
from bot.files.workbook.names import Table
from bot.files.workbook.sheet import FILE, Serves

_MAIN = "pack.toml"
_OWN_FILES = {"meshes": "meshes.toml", "voice": "voice.toml"}
_FIRST_KEYS = ("id", "name", "hazard", "level", "text", "when")
_WIDTH = 100

_Statement = tuple[str, str]
"""What a comment on it would be about, and its text."""


def toml_files(contents: Contents) -> dict[str, str]:
    """By their paths in the folder."""
    pack = dict(contents.tables[Serves.PACK])
    templates = pack.pop("templates", {})
    statements: dict[str, list[_Statement]] = {}
    for key, value in sorted(pack.items(), key=lambda pair: isinstance(pair[1], dict)):
        if not is_list_of_tables(value) and value not in ((), {}):
            statements.setdefault(_OWN_FILES.get(key, _MAIN), []).extend(_statements(key, value))
    for folder, tables in (("", pack), ("cases/", contents.tables[Serves.CASES])):
        for key in (key for key, value in tables.items() if is_list_of_tables(value)):
            for file, entry in zip(_files(key, tables[key]), tables[key], strict=True):
                statements.setdefault(folder + file, []).append((called(entry), _entry(key, entry)))
    files = _commented(statements, contents.tables[Serves.COMMENTS].get("comment", ()))
    files |= {f"templates/{name}": f"{text}\n" for name, text in templates.items()}
    for name, text in contents.attachments.items():  # Without the mark, Excel reads a table as Shift_JIS.
        files[name] = f"\N{BYTE ORDER MARK}{text}" if is_table(name) else text
    return files


def _files(key: str, entries: Sequence[Table]) -> Iterator[str]:
    """Files are read in the order of their names, so an entry that has moved down goes to a later file."""
    current = next((entry[FILE.key] for entry in entries if FILE.key in entry), f"{key}.toml")
    for entry in entries:
        current = max(current, entry.get(FILE.key, current), key=lambda name: (name != _MAIN, name))
        yield current


def _commented(statements: dict[str, list[_Statement]], comments: Sequence[Table]) -> dict[str, str]:
    heads = dict.fromkeys(statements, "")
    above: dict[tuple[str, str], str] = {}
    places = [(file, about) for file, own in statements.items() for about, _ in own if about]
    for comment in comments:
        file, about = comment.get(FILE.key, _MAIN), comment.get("about", "")
        place = (file, about) if (file, about) in places else next((p for p in places if p[1] == about), None)
        if place:
            above[place] = above.get(place, "") + _remark(comment["text"])
        else:
            text = f"{about}: {comment['text']}" if about else comment["text"]
            heads[file] = heads.get(file, "") + _remark(text) + "\n"
    files = {}
    for file, head in heads.items():
        body = ""
        for about, text in statements.get(file, ()):
            body += ("\n" if text.startswith("[") and body else "") + above.pop((file, about), "") + text
        files[file] = head + body
    return files


def _remark(text: str) -> str:
    lines = (
        "".join(each if each >= " " and each != "\x7f" else " " for each in line) for line in text.split("\n")
    )
    return "".join(f"# {line}".rstrip() + "\n" for line in lines)


def _statements(key: str, value: object, table: str = "") -> Iterator[_Statement]:
    about = f"{table}.{key}".lstrip(".")
    if isinstance(value, dict) and (not table or table == "meshes"):
        yield about, f"[{about}]\n"
        for name in sorted(value, key=lambda name: about == "meshes" and isinstance(value[name], dict)):
            yield from _statements(name, value[name], about)
    else:
        yield about, _assignment(key, value)


def _entry(table: str, entry: Table) -> str:
    keys = [*(key for key in _FIRST_KEYS if key in entry), *entry]
    ordered = sorted(dict.fromkeys(keys), key=lambda key: key == "notes")
    return f"[[{table}]]\n" + "".join(_assignment(key, entry[key]) for key in ordered if key != FILE.key)


def _assignment(key: str, value: object) -> str:
    line = f"{_key(key)} = {_value(value)}\n"
    if len(line) <= _WIDTH or not isinstance(value, tuple):
        return line
    rows = [""]
    for each in map(_value, value):
        if rows[-1] and (len((rows[-1] + each).encode()) > _WIDTH or each.startswith("{")):
            rows.append("")
        rows[-1] += f" {each},"
    return f"{_key(key)} = [\n" + "".join(f"   {row}\n" for row in rows) + "]\n"


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[\w-]+", str(key), re.ASCII) else toml_value(str(key))


def _value(value: object) -> str:
    match value:
        case {"value": Decimal() as number, "unit": str(unit)}:
            return _value(f"{number:f} {unit}".strip())
        case dict():
            return "{ " + ", ".join(f"{_key(key)} = {_value(each)}" for key, each in value.items()) + " }"
        case tuple():
            return f"[{', '.join(map(_value, value))}]"
        case timedelta():
            seconds = Decimal(str(value.total_seconds()))
            size, unit = next((pair for pair in ((3600, "h"), (60, "m")) if not seconds % pair[0]), (1, "s"))
            return f'"{(seconds / size).normalize():f}{unit}"'
        case time():
            return f'"{value:%H:%M}"'
        case Decimal():
            return f"{value:f}"
        case bool():
            return str(value).lower()
        case date() | int() | float():
            return str(value)
    return toml_value(str(value))
