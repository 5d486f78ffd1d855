"""Reads a TOML file as people save it, and turns pydantic's complaints into mistakes with a mend."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from bot.domain.errors import BadInput, Mistake, did_you_mean

_TYPED_WIDE = str.maketrans("　\xa0＝［］｛｝＃，．０１２３４５６７８９“”＂", '  =[]{}#,.0123456789"""')
_STRING = re.compile(r"""("{3}.*?"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*)""", re.DOTALL)
_WINDOWS_PATH = re.compile(r'"[A-Za-z]:\\(?!\\)')
_SINGLE_QUOTES = "Put a Windows path in 'single quotes'."
# By what the line holds outside its strings. The first that fits is given.
_SYNTAX_MENDS = (
    (r"[「」]", 'Text needs "straight quotes".'),
    (r"、", "Separate the items with commas."),
    (r"[^\x00-\x7f]", 'Text, and a key in Japanese, need "quotes".'),
    (r"\d/\d", "Write a date like 2026-06-01."),
    (r"\d:\d", 'Write a time like "18:00".'),
    (r"\d,\d", "Write a number with a decimal point, and no commas."),
    (r"=\s*-?[\d.]+\s*[a-z%]", 'Leave the unit out, or put both in "quotes" where one is needed.'),
)
_TYPE_MENDS = {
    "string_type": 'Put it in "quotes", with any leading zero.',
    "decimal_parsing": "Write only the number, with no unit.",
    "date_from_datetime_parsing": "Write a date like 2026-06-01.",
    "date_from_datetime_inexact": "Write a date like 2026-06-01.",
    "int_parsing": "Write a whole number, with no commas.",
}
_DOUBLE_BRACKETS = "Write its heading in double brackets, [[ ]]."


def parse_toml(text: str, file: str) -> dict[str, Any]:
    # A Japanese keyboard leaves full-width spaces and digits between the strings.
    pieces = _STRING.split(text)
    pieces[::2] = [piece.translate(_TYPED_WIDE) for piece in pieces[::2]]
    for at in range(1, len(pieces), 2):
        if _WINDOWS_PATH.match(pieces[at]):  # C:\temp would load, with a tab in it.
            line = "".join(pieces[:at]).count("\n") + 1
            raise BadInput(Mistake("\\ is an escape in double quotes", _SINGLE_QUOTES, file, f"line {line}"))
    try:
        return tomllib.loads("".join(pieces), parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        mend = _syntax_mend(str(error), "".join(pieces))
        raise BadInput(Mistake(f"is not valid TOML: {error}", mend, file)) from None


def _syntax_mend(complaint: str, text: str) -> str:
    if re.match("Cannot (overwrite|declare|mutate)", complaint):
        return "A key or a [heading] is given twice. A heading that repeats needs double brackets, [[ ]]."
    if re.match("Unescaped|Invalid hex", complaint):
        return _SINGLE_QUOTES
    number = re.search(r"at line (\d+)", complaint)
    line = _STRING.sub("", text.split("\n")[int(number[1]) - 1]) if number else ""
    fitting = (mend for pattern, mend in _SYNTAX_MENDS if '"' not in line and re.search(pattern, line))
    return next(fitting, 'Text needs "quotes" at both ends, and each bracket its pair.')


def explain(error: ValidationError, model: type[BaseModel], file: str = "") -> Iterator[Mistake]:
    """A key is written `criterion[0].level`, counting from 0."""
    details = error.errors()
    for detail in details:
        path = detail["loc"]
        if detail["type"] == "too_short" and any(d["loc"][: len(path)] == path != d["loc"] for d in details):
            continue  # Short only because its entries are wrong.
        keys = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in path if "[" not in str(key))
        where = "".join(keys).lstrip(".")
        match detail["type"]:
            case "extra_forbidden":
                mend = did_you_mean(str(path[-1]), _keys_beside(model, path))
                yield Mistake("there is no such key", mend, file, where)
            case "missing":
                yield Mistake("this key is missing", "Add it.", file, where)
            case "value_error":
                yield Mistake(detail["msg"].removeprefix("Value error, "), "", file, where)
            case "tuple_type" if isinstance(detail["input"], dict):
                yield Mistake("there can be several of these", _DOUBLE_BRACKETS, file, where)
            case kind:
                wanted = detail["msg"].replace("valid tuple", "list, in [ ]").replace("Tuple", "List")
                given = repr(detail["input"]) if isinstance(detail["input"], str) else str(detail["input"])
                yield Mistake(f"{given[:60]} will not do", _TYPE_MENDS.get(kind, f"{wanted}."), file, where)


def _keys_beside(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for depth, key in enumerate(path[:-1]):
        if isinstance(key, str) and key in fields and (inner := _table_in(fields[key].annotation)):
            return _keys_beside(inner, path[depth + 1 :])
    return list(fields)


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, get_args(annotation))), None)
