"""Reads a TOML file as people save it, and turns pydantic's complaints into mistakes with a mend."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from bot.domain.errors import BadInput, Bilingual, Mistake, did_you_mean, reason_of
from bot.files.expectations import expectation
from bot.files.limits import MAX_NESTING, check_nesting, nested_too_deeply

_TYPED_WIDE = str.maketrans("　\xa0＝［］｛｝＃，．０１２３４５６７８９“”＂", '  =[]{}#,.0123456789"""')
_STRING = re.compile(
    r"""("{3}.*?"{3}|'{3}.*?'{3}|(?<!\\)"(?:\\.|[^"\\\n])*+"|'[^'\n]*+'|#[^\n]*)""", re.DOTALL
)
_DEEP_KEY = re.compile(rf"\.(?:[\w \t-]*+\.){{{MAX_NESTING}}}")
_WINDOWS_PATH = re.compile(r'"[A-Za-z]:\\(?!\\)')
_SINGLE_QUOTES = Bilingual(
    "Put a Windows path in 'single quotes'.", "Windows のファイルの場所は ' ' で囲んでください。"
)
# By what the line holds outside its strings. The first that fits is given.
_SYNTAX_MENDS = (
    (r"[「」]", 'Text needs "straight quotes".', '文字は「」ではなく " " で囲んでください。'),
    (r"、", "Separate the items with commas.", "項目は半角のカンマ（,）で区切ってください。"),
    (
        r"[^\x00-\x7f]",
        'Text, and a key in Japanese, need "quotes".',
        '日本語は、項目名も " " で囲んでください。',
    ),
    (r"\d/\d", "Write a date like 2026-06-01.", "日付は 2026-06-01 のように書いてください。"),
    (r"\d:\d", 'Write a time like "18:00".', '時刻は "18:00" のように書いてください。'),
    (
        r"\d,\d",
        "Write a number with a decimal point, and no commas.",
        "数値にカンマは入れず、小数点は . にしてください。",
    ),
    (
        r"=\s*-?[\d.]+\s*[a-z%]",
        'Leave the unit out, or put both in "quotes" where one is needed.',
        '単位を消してください。単位が必要な項目では、"2.6 m" のように全体を囲みます。',
    ),
)
_UNPAIRED = Bilingual(
    'Text needs "quotes" at both ends, and each bracket its pair.',
    '文字の両端に " があるか、かっこが閉じているかを確かめてください。',
)
_TWICE = Bilingual(
    "A key or a [heading] is given twice. A heading that repeats needs double brackets, [[ ]].",
    "同じ項目か [見出し] が2回あります。くり返す見出しは [[ ]] で囲んでください。",
)
_DOUBLE_BRACKETS = Bilingual(
    "Write its heading in double brackets, [[ ]].", "見出しを [[ ]] で囲んでください。"
)


def parse_toml(text: str, file: str) -> dict[str, Any]:
    # A Japanese keyboard leaves full-width spaces and digits between the strings.
    pieces = _STRING.split(text)
    pieces[::2] = [piece.translate(_TYPED_WIDE) for piece in pieces[::2]]
    _check_depth("".join(pieces[::2]), file)
    for at in range(1, len(pieces), 2):
        if _WINDOWS_PATH.match(pieces[at]):  # C:\temp would load, with a tab in it.
            line = "".join(pieces[:at]).count("\n") + 1
            problem = Bilingual("\\ is an escape in double quotes", '" " の中では \\ が別の意味になります')
            raise BadInput(Mistake(problem, _SINGLE_QUOTES, file, Bilingual(f"line {line}", f"{line}行目")))
    try:
        return tomllib.loads("".join(pieces), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        mend = _syntax_mend(str(error), "".join(pieces))
        spot = re.search(r"at line (\d+), column (\d+)", str(error))
        where = f"{spot[1]}行目の{spot[2]}文字目あたり" if spot else "ファイルの終わりまでのどこか"
        problem = Bilingual(f"is not valid TOML: {error}", f"{where}に、書き方の誤りがあります")
        raise BadInput(Mistake(problem, mend, file)) from None


def _check_depth(outside_strings: str, file: str) -> None:
    check_nesting(re.sub(r"[^\[\]{}]+", "", outside_strings), file)
    if _DEEP_KEY.search(outside_strings):  # tomllib's memory grows with the square of a key's parts.
        raise nested_too_deeply(file)


def _syntax_mend(complaint: str, text: str) -> str:
    if re.match("Cannot (overwrite|declare|mutate)", complaint):
        return _TWICE
    if re.match("Unescaped|Invalid hex", complaint):
        return _SINGLE_QUOTES
    number = re.search(r"at line (\d+)", complaint)
    line = _STRING.sub("", text.split("\n")[int(number[1]) - 1]) if number else ""
    fitting = (Bilingual(*mend) for pattern, *mend in _SYNTAX_MENDS if re.search(pattern, line))
    return _UNPAIRED if '"' in line else next(fitting, _UNPAIRED)


def explain(error: ValidationError, model: type[BaseModel], file: str = "") -> Iterator[Mistake]:
    """A key is written `criterion[0].level`, counting from 0."""
    details = error.errors()
    for detail in details:
        path = detail["loc"]
        if detail["type"] == "too_short" and any(d["loc"][: len(path)] == path != d["loc"] for d in details):
            continue  # Short only because its entries are wrong.
        keys = tuple(key for key in path if "[" not in str(key))
        where = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")
        match detail["type"]:
            case "extra_forbidden":
                problem = Bilingual("there is no such key", "この名前の項目はありません")
                yield Mistake(
                    problem, did_you_mean(str(path[-1]), _keys_beside(model, path)), file, where, keys
                )
            case "missing":
                problem = Bilingual("this key is missing", "必要な項目がありません")
                yield Mistake(problem, Bilingual("Add it.", "書き足してください。"), file, where, keys)
            case "value_error":
                yield Mistake(reason_of(detail["ctx"]["error"]), "", file, where, keys)
            case "tuple_type" if isinstance(detail["input"], dict):
                problem = Bilingual("there can be several of these", "これは複数書ける表です")
                yield Mistake(problem, _DOUBLE_BRACKETS, file, where, keys)
            case _:
                given = detail["input"]
                shown = (repr(given) if isinstance(given, str) else str(given))[:60]
                problem = Bilingual(f"{shown} will not do", f"「{str(given)[:60]}」は使えません")
                yield Mistake(problem, expectation(detail), file, where, keys)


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
