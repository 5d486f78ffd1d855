"""The columns that change what a value means: its unit, time zone, sign, flag, or that it is a forecast."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timezone
from enum import Enum, auto

from bot.files.tables import complaints
from bot.files.tables.cells import Triangle, tidy
from bot.files.tables.complaints import Misread, quoted
from bot.files.tables.headings import QUANTITY, key, unit_in
from bot.files.tables.legend import is_zone, read_zone, unit_named


class Kind(Enum):
    ZONE = auto()
    UNIT = auto()
    SIGN = auto()
    FLAG = auto()  # Any flag that is not good makes the value unknown.
    LIKELY_FLAG = auto()  # A flag that is neither good nor bad is reported.
    STATUS = auto()  # Free words, of which a few matter.
    IS_MISSING = auto()
    IS_VALID = auto()
    IS_FORECAST = auto()
    OTHER_TEXT = auto()  # An ordinary column. Only a word that can mean nothing else matters.
    OTHER_VALUES = auto()  # Its 欠測 and its unit are its own.


@dataclass(frozen=True, slots=True)
class Qualifier:
    column: int
    heading: str
    kind: Kind
    of: tuple[int, ...] = ()
    """The columns of values that it speaks of. Empty: all of them."""
    before_value: bool = False


@dataclass(frozen=True, slots=True)
class Mark:
    """What one cell of such a column says."""

    unknown: bool = False
    forecast: bool = False
    negative: bool = False
    unit: str = ""
    zone: timezone | None = None
    unclear: Misread | None = None


_FLAG = "(?:フラグ|flag|flg)"
_HEADINGS = {
    kind: re.compile(rf"(?P<owner>.*?)\.?\(?(?:{words})\)?(?:\.?\d+)?")
    for kind, words in {
        Kind.ZONE: "タイムゾーン|timezone|tz|時差|utcoffset",
        Kind.UNIT: "単位|units?|uom|倍率|multiplier|scalefactor",
        Kind.SIGN: "符号|正負|sign|±",
        Kind.IS_MISSING: f"(?:欠測|閉局|無効|missing|invalid){_FLAG}?|(?:異常|エラー|error){_FLAG}",
        Kind.IS_VALID: f"(?:有効|valid){_FLAG}?",
        Kind.IS_FORECAST: f"(?:予測|forecast|predicted){_FLAG}?",
        Kind.LIKELY_FLAG: f"(?:品質|quality|qc|qm)(?:{_FLAG}|情報|コード|code)?|{_FLAG}|ccd",
        Kind.STATUS: "状態|状況|ステータス|status|state|区分|種別|属性|記号"
        "|type|kind|備考|摘要|注記|remarks?|note",
    }.items()
}
_FLAG_HEADINGS = ("flag", "stgccd", "stgqmflg", "フラグ", "品質")
_ANY_VALUE = re.compile(r"(?:is|データ|観測|測定|計測|受信|値|実況|予測|data|meta|value|obs|result|\.)*")
_FORECAST = re.compile(
    r"(?:\d+(?:時間|分)[後先]の?)?(?:予測|予想|見込み?)(?:値|水位|雨量|潮位|デ-タ)?"
    r"|forecast|fcst|predict(?:ed|ion)"
)
_MEASURED = re.compile(
    r"(?:実況|実測|実績|観測|現況|現在)(?:値|デ-タ)?|observed|observation|obs|actual|measured"
)
_GOOD = re.compile(
    rf"{_MEASURED.pattern}|(?:正常|通常|平常|有効|良好?|確定|暫定|速報)値?|(?:上昇|下降)中?|横ばい|(?:異常)?なし"
    r"|good|normal|valid|0\.0|[○〇↑↓→]"
)
_MISSING = re.compile(r"欠測中?|欠測値|閉局中?|missing")
_BAD = re.compile(
    rf"{_MISSING.pattern}|欠|欠損|未受信|未収集|未観測|無効値?|異常値|(?:機器|センサ-?|通信)(?:異常|故障)"
    r"|(?:点検|保守|調整|休止|停止|故障|試験|テスト|メンテナンス)中?|invalid|maintenance|offline|fault|test|[$#]"
)
_ALARM = re.compile(r"異常|エラ-|不良|疑問値?|ng|error|bad|suspect|×")
"""As a flag, these condemn the value. As a status, they may as well say that the river is high."""
_BAD_CODES = ("140", "160", "190")
_YES = ("1", "1.0", "true", "yes", "y", "○", "〇", "●", "あり", "有", "はい")
_NO = ("0", "0.0", "false", "no", "n", "×", "なし", "無", "いいえ")
_TRIANGLES = ("▲", "△")


def is_qualifier(heading: str) -> bool:
    return _kind_and_owner(heading) is not None


def says_forecast(cell: str) -> bool:
    return _FORECAST.fullmatch(_word(cell)) is not None


def says_measured(cell: str) -> bool:
    return _MEASURED.fullmatch(_word(cell)) is not None


def find_qualifiers(
    headings: Sequence[str],
    spare: Collection[int],
    values: Mapping[int, Collection[str]],
    sample: Sequence[Sequence[str]],
) -> Iterator[Qualifier]:
    """Among the `spare` columns. `values` are the columns of values, each with the words that it goes by."""
    keys = list(map(key, headings))
    repeated = {word for word, count in Counter(keys).items() if count > 1}
    by_word: dict[str, list[int]] = {}
    for column, words in values.items():
        for word in words:
            by_word.setdefault(word, []).append(column)
    first_value = min(*values, *(at for at in spare if QUANTITY.search(keys[at])), len(keys))
    named = {at: _kind_and_owner(headings[at]) for at in spare}
    for at, found in named.items():
        kind, owner = found or (Kind.OTHER_TEXT if keys[at] else Kind.STATUS, "")
        of: Sequence[int] = ()
        if kind is Kind.LIKELY_FLAG and keys[at] in _FLAG_HEADINGS:
            kind, owner = Kind.FLAG, ""
        if kind is Kind.ZONE:
            pass
        elif not _ANY_VALUE.fullmatch(owner):
            of = by_word.get(owner, ())
            kind = kind if of else Kind.OTHER_TEXT
        elif found and keys[at] in repeated:
            # One beside each column of values: before its own if the first is, otherwise after.
            leads = keys.index(keys[at]) < first_value
            beside = range(at + 1, len(keys)) if leads else range(at - 1, -1, -1)
            of = [next((column for column in beside if not named.get(column)), at)]
        elif not keys[at] and len(values) > 1:
            of = [at - 1 if at - 1 in values else at + 1]
        if kind is Kind.OTHER_TEXT:
            if any(re.fullmatch(r"-?[\d.]+", row[at].strip()) for row in sample):
                continue
            if at in values or QUANTITY.search(keys[at]) or unit_in(headings[at]):
                kind = Kind.OTHER_VALUES
        yield Qualifier(at, headings[at], kind, tuple(of), at + 1 in values)


def read_mark(qualifier: Qualifier, cell: str, good: Collection[str], triangle: Triangle) -> Mark | None:
    """None where the cell changes nothing. `good` are the flags under which a value counts."""
    word, kind = _word(cell), qualifier.kind
    if kind is Kind.FLAG and word in good:
        return None
    if _FORECAST.fullmatch(word) or (word == "予報" and kind is Kind.STATUS):
        return Mark(forecast=True)
    if kind is Kind.FLAG:
        return None if "正常" in good and _GOOD.fullmatch(word) else Mark(unknown=True)
    if not word:
        return None
    try:
        if kind is Kind.ZONE or is_zone(cell):
            return Mark(zone=read_zone(cell))
        return _mark(qualifier, word, good, triangle)
    except Misread as misread:
        return Mark(unclear=misread)


def _mark(qualifier: Qualifier, word: str, good: Collection[str], triangle: Triangle) -> Mark | None:
    match qualifier.kind:
        case Kind.UNIT:
            return None if word in ("-", "1", "1.0") else Mark(unit=unit_named(word) or word)
        case Kind.SIGN:
            return _sign(word, triangle)
        case Kind.IS_FORECAST if word in _YES:
            return Mark(forecast=True)
        case Kind.IS_MISSING if word in (*_YES, "*"):
            return Mark(unknown=True)
        case Kind.IS_VALID if word in _NO:
            return Mark(unknown=True)
        case Kind.IS_MISSING | Kind.IS_VALID | Kind.LIKELY_FLAG:
            return _flag(qualifier, word, good)
        case Kind.STATUS:
            return _status(qualifier, word, triangle)
        case Kind.OTHER_TEXT if _MISSING.fullmatch(word):
            return Mark(unknown=True)
        case Kind.OTHER_TEXT if unit := unit_named(word):
            return Mark(unit=unit)
    return None


def _flag(qualifier: Qualifier, word: str, good: Collection[str]) -> Mark | None:
    fine = {Kind.IS_MISSING: (*_NO, "-"), Kind.IS_VALID: _YES}.get(qualifier.kind, ())
    if word in fine or word in good or _GOOD.fullmatch(word):
        return None
    if _BAD.fullmatch(word) or _ALARM.fullmatch(word) or word in _BAD_CODES:
        return Mark(unknown=True)
    raise complaints.UNCLEAR_FLAG(quoted(word), quoted(qualifier.heading))


def _status(qualifier: Qualifier, word: str, triangle: Triangle) -> Mark | None:
    if _BAD.fullmatch(word):
        return Mark(unknown=True)
    if _ALARM.fullmatch(word):
        raise complaints.UNCLEAR_FLAG(quoted(word), quoted(qualifier.heading))
    like_a_sign = word in _TRIANGLES and triangle is not Triangle.TREND
    if qualifier.before_value and (like_a_sign or (word == "-" and not qualifier.heading.strip())):
        raise complaints.UNCLEAR_SIGN(quoted(word))
    return Mark(unit=unit) if (unit := unit_named(word)) else None


def _sign(word: str, triangle: Triangle) -> Mark | None:
    if word in ("+", "正", "プラス", "plus") or (triangle is Triangle.TREND and word in "▲△▼▽"):
        return None
    if word in ("-", "負", "マイナス", "minus") or (triangle is Triangle.MINUS and word in _TRIANGLES):
        return Mark(negative=True)
    raise complaints.UNCLEAR_SIGN(quoted(word))


def _kind_and_owner(heading: str) -> tuple[Kind, str] | None:
    """水位フラグ is a flag, and its owner is 水位."""
    word = key(heading)
    if of_units := re.fullmatch(r"(?:.*\.)?(?:units?|単位)[.(](.+?)\)?", word):
        return Kind.UNIT, of_units[1]
    for kind, pattern in _HEADINGS.items():
        if found := pattern.fullmatch(word):
            return kind, found["owner"].removesuffix("の")
    return None


def _word(cell: str) -> str:
    return tidy(cell[:80]).lower().strip("()[]【】<> ")
