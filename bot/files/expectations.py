"""What a value should have been, for each of pydantic's complaints, in both languages."""

from pydantic_core import ErrorDetails

from bot.domain.errors import Bilingual

_NUMBER = Bilingual("Write only the number, with no unit.", "単位を付けずに、数値だけを書いてください。")
_TABLE = Bilingual(
    "Write a table of names and values, in {{ }}.", "{{ 名前 = 値 }} の形の表で書いてください。"
)
_LIST = Bilingual("Write a list, in [ ].", "[ ] で囲んだ一覧で書いてください。")
_CHOICE = Bilingual("Use {expected}.", "次から選んでください：{expected}")

# By pydantic's type of error, or else by its first word. The fields are those of the error's context.
_MENDS = {
    "string_too_short": Bilingual(
        "Write {min_length} or more characters.", "{min_length}文字以上で書いてください。"
    ),
    "string_too_long": Bilingual(
        "Write at most {max_length} characters.", "{max_length}文字以内で書いてください。"
    ),
    "string_pattern_mismatch": Bilingual("It must match {pattern}.", "{pattern} の形式で書いてください。"),
    "too_short": Bilingual("Give at least {min_length}.", "{min_length}つ以上書いてください。"),
    "too_long": Bilingual("Give at most {max_length}.", "{max_length}つまでにしてください。"),
    "greater_than_equal": Bilingual("It must be {ge} or more.", "{ge}以上にしてください。"),
    "greater_than": Bilingual("It must be more than {gt}.", "{gt}より大きくしてください。"),
    "less_than_equal": Bilingual("It must be {le} or less.", "{le}以下にしてください。"),
    "less_than": Bilingual("It must be less than {lt}.", "{lt}未満にしてください。"),
    "string": Bilingual(
        'Put it in "quotes", with any leading zero.', '先頭の0も省かずに、" " で囲んで書いてください。'
    ),
    "int": Bilingual("Write a whole number, with no commas.", "カンマを入れずに、整数で書いてください。"),
    "bool": Bilingual("Write true or false.", "true か false と書いてください。"),
    "date": Bilingual("Write a date like 2026-06-01.", "日付は 2026-06-01 のように書いてください。"),
    "time": Bilingual('Write a time like "18:00".', '時刻は "18:00" のように書いてください。'),
    "path": Bilingual("Put the path in 'single quotes'.", "場所は ' ' で囲んで書いてください。"),
    **dict.fromkeys(("decimal", "float", "finite"), _NUMBER),
    **dict.fromkeys(("dict", "model", "mapping", "dataclass"), _TABLE),
    **dict.fromkeys(("tuple", "list", "set", "frozen_set_type"), _LIST),
    **dict.fromkeys(("literal", "enum"), _CHOICE),
}
_PATTERNS = {
    r"^[0-9]+$": Bilingual("Write digits only.", "数字だけで書いてください。"),
    r"^[0-9]{4}[0-7]{2}[0-9]{2}$": Bilingual(
        "Write the 8 digits of a 1 km mesh.", "1kmメッシュ（3次メッシュ）の8桁のコードを書いてください。"
    ),
    r"^[\w.-]+$": Bilingual(
        "Use up to 60 letters, digits, dots and hyphens, with no spaces.",
        "空白を入れずに、文字・数字・ピリオド・ハイフンで60文字以内にしてください。",
    ),
    r"^[a-z][a-z_]*$": Bilingual(
        "Use only small Latin letters and _.", "半角の英小文字と _ だけで書いてください。"
    ),
}


def expectation(detail: ErrorDetails) -> Bilingual:
    kind, context = detail["type"], dict(detail.get("ctx", {}))
    if context.get("pattern") in _PATTERNS:
        return _PATTERNS[context["pattern"]]
    if choices := context.get("expected"):
        context["expected"] = Bilingual(choices, choices.replace(" or ", "、").replace(", ", "、"))
    if mend := _MENDS.get(kind) or _MENDS.get(kind.partition("_")[0]):
        return mend.format(**context)
    return Bilingual(f"{detail['msg']}.", "この項目の書き方を確かめてください。")
