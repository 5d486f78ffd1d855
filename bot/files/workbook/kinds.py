"""The kinds of cell: how a value of a pack is shown, and what may be typed for it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from bot.domain.errors import did_you_mean, japanese
from bot.files.workbook.grid import Value
from bot.files.workbook.names import Listed, Names, spelt

_DASHES = str.maketrans(dict.fromkeys("−‐―ー–", "-"))
_EXACT_DIGITS = 15
"""All that Excel keeps of a number."""
_AS_TEXT = "セルの書式を「文字列」にして、入力し直してください。"
_SECONDS = {"日": 86400, "時間": 3600, "分": 60, "秒": 1}
_UNIT_LETTERS = {"日": "d", "時間": "h", "分": "m", "秒": "s"}
_ERAS = {"令和": 2018, "R": 2018, "": 0}


class Unfit(Exception):
    """A value that its cell cannot hold. The message is Japanese, and says the mend."""


def narrow(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip()


def not_among(typed: str, known: Iterable[str], what: str = "選択肢") -> Unfit:
    return Unfit(f"「{typed}」は{what}にありません。{japanese(did_you_mean(typed, known))}")


def as_text(value: Value) -> str:
    if isinstance(value, date | time | timedelta):
        raise Unfit(f"Excel が日付か時刻に変えています。{_AS_TEXT}")
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def as_number(value: Value, unit: str = "") -> Decimal:
    """The unit may have been typed with it."""
    typed = narrow(as_text(value)).translate(_DASHES).removesuffix(unit).strip()
    if len(typed) > 2 * _EXACT_DIGITS or not re.fullmatch(
        r"[-+]?([0-9]{1,3}(,[0-9]{3})+|[0-9]+)(\.[0-9]+)?", typed
    ):
        wanted = f"{unit} 単位の数値" if unit else "数値だけ"
        raise Unfit(f"「{as_text(value)}」は数値として読めません。{wanted}を入力してください。")
    return Decimal(typed.replace(",", ""))


@dataclass(frozen=True)
class Text:
    """The plain kind, which the others refine."""

    suggested: tuple[str, ...] = ()

    def write(self, value: Any) -> Value:
        return str(value)

    def read(self, value: Value, names: Names) -> Any:
        return as_text(value)

    @property
    def empty(self) -> Any:
        if type(self) is not Text:
            raise Unfit("この欄には使えません。標準のままにするなら、空欄にしてください。")
        return ""


class Id(Text):
    """One that a pack would refuse, such as 土砂３－①, is made narrow."""

    def read(self, value: Value, names: Names) -> str:
        typed = as_text(value)
        allowed = all(each.isalpha() or each.isdecimal() or each in "_.-" for each in typed)
        return typed if allowed else re.sub("[−‐―–]", "-", narrow(typed))


@dataclass(frozen=True, init=False)
class Name(Text):
    """Of something on another sheet. One that is not there is left for the pack's own checks."""

    among: tuple[Listed, ...] = ()

    def __init__(self, *among: Listed) -> None:
        object.__setattr__(self, "among", among)

    def read(self, value: Value, names: Names) -> str:
        return spelt(as_text(value), names.of(*self.among)) or as_text(value)


@dataclass(frozen=True, kw_only=True)
class Code(Text):
    digits: int = 0
    """How many it always has, which brings back the zeros that Excel drops."""

    def read(self, value: Value, names: Names) -> str:
        if isinstance(value, Decimal):
            if value.adjusted() >= _EXACT_DIGITS:
                raise Unfit(f"Excel が数値に変えたので、16桁目からが失われています。{_AS_TEXT}")
            value = value.normalize()
        typed = narrow(as_text(value))
        # One zero at most, or a shorter kind of code would pass for another place's.
        return f"0{typed}" if len(typed) == self.digits - 1 else typed


@dataclass(frozen=True, kw_only=True)
class Number(Text):
    unit: str = ""

    def write(self, value: Any) -> Value:
        return Decimal(str(value))

    def read(self, value: Value, names: Names) -> Decimal | int:
        number = as_number(value, self.unit)
        return number if number.as_tuple().exponent else int(number)


class Quantity(Text):
    def write(self, value: Any) -> Value:
        return f"{value['value']} {value['unit']}".strip()

    def read(self, value: Value, names: Names) -> str:
        typed = narrow(as_text(value)).replace("時間", "h")
        if not re.fullmatch(r"-?\d+(\.\d+)?\s*(mm|m|%|h|m3/s|)", typed):
            raise Unfit(f"「{typed}」は読めません。2.6 m、120 mm、指数なら 12.5 のように入力してください。")
        return typed


@dataclass(frozen=True, init=False)
class Choice(Text):
    labels: Mapping[Any, str] = field(default_factory=dict)
    """By the value in a pack, which may be typed too."""

    def __init__(self, labels: Mapping[Any, str]) -> None:
        object.__setattr__(self, "labels", labels)
        object.__setattr__(self, "suggested", tuple(labels.values()))

    def write(self, value: Any) -> Value:
        return self.labels[value]

    def read(self, value: Value, names: Names) -> Any:
        typed = as_text(value.normalize() if isinstance(value, Decimal) else value)
        for key, label in self.labels.items():
            if spelt(typed, (label, str(key), *label.split(), label.partition("（")[0])):
                return key
        raise not_among(typed, self.suggested)


class Period(Text):
    """Read as a pack writes it: 30分 is "30m"."""

    def write(self, value: timedelta | str) -> Value:
        if isinstance(value, str):
            return value[:-1] + {letter: unit for unit, letter in _UNIT_LETTERS.items()}.get(value[-1:], "")
        seconds = Decimal(str(value.total_seconds()))
        unit = next((unit for unit in ("時間", "分") if not seconds % _SECONDS[unit]), "秒")
        return f"{(seconds / _SECONDS[unit]).normalize():f}{unit}"

    def read(self, value: Value, names: Names) -> str:
        typed = "".join(narrow(as_text(value)).split()).replace("時間半", "時間30分")
        typed = re.sub("(?<=[分日秒])間", "", typed)
        parts = re.findall(r"(\d+(?:\.\d+)?)(日|時間|分|秒)", typed)
        if re.fullmatch(r"\d+(\.\d+)?[smhd]", typed):
            return typed
        if not parts or "".join(map("".join, parts)) != typed:
            raise Unfit(f"「{typed}」は時間の長さとして読めません。30分、3時間のように入力してください。")
        last = parts[-1][1]
        total = sum(Decimal(count) * _SECONDS[unit] for count, unit in parts)
        return f"{Decimal(total) / _SECONDS[last]:f}{_UNIT_LETTERS[last]}"


class Day(Text):
    def read(self, value: Value, names: Names) -> date:
        if isinstance(value, date):
            return value.date() if isinstance(value, datetime) else value
        typed = "".join(narrow(as_text(value)).translate(_DASHES).split())
        found = re.fullmatch(r"(令和|R|(?=\d{4}))(\d+)[-/.年](\d+)[-/.月](\d+)日?", typed)
        try:
            if found:
                return date(_ERAS[found[1]] + int(found[2]), int(found[3]), int(found[4]))
        except (ValueError, OverflowError):
            pass
        raise Unfit(f"「{typed}」は日付として読めません。2026-06-01 のように入力してください。")


@dataclass(frozen=True, kw_only=True)
class Clock(Text):
    words: tuple[tuple[str, str], ...] = ()
    """What may stand for a time: the value in a pack, and its label."""

    def write(self, value: time | str) -> Value:
        return dict(self.words).get(value, value) if isinstance(value, str) else f"{value:%H:%M}"

    def read(self, value: Value, names: Names) -> str:
        if isinstance(value, time):
            return f"{value:%H:%M}"
        typed = narrow(as_text(value))
        if found := re.fullmatch(r"([01]?\d|2[0-3])(?::([0-5]\d)(?::00)?|時(?:([0-5]?\d)分)?)", typed):
            return f"{int(found[1]):02}:{int(found[2] or found[3] or 0):02}"
        for word, label in self.words:
            if typed in (word, label):
                return word
        raise Unfit(f"「{typed}」は時刻として読めません。18:00 のように入力してください。")


@dataclass(frozen=True, kw_only=True)
class Many(Text):
    """A list in one cell. An entry that holds a separator is put in "quotes"."""

    of: Text
    sentences: bool = False
    """Only a new line separates them."""

    def write(self, value: Iterable[Any]) -> Value:
        texts = (as_text(self.of.write(each)) for each in value)
        return ("\n" if self.sentences else "、").join(map(self._quoted, texts))

    def read(self, value: Value, names: Names) -> list[Any]:
        if not isinstance(value, str):
            return [self.of.read(value, names)]
        apart = self._separators
        entries = re.findall(rf'[^\S\n]*(?:"((?:[^"]|"")*)"(?=[{apart}]|$)|([^{apart}]+))', value)
        texts = (quoted.replace('""', '"') or bare.strip() for quoted, bare in entries)
        return [self.of.read(text, names) for text in texts if text]

    @property
    def empty(self) -> list[Any]:
        return []

    @property
    def _separators(self) -> str:
        if self.sentences:
            return r"\n"
        return r"\s、,，､・" if isinstance(self.of, Code | Number | Choice) else r"\n、,，､"

    def _quoted(self, text: str) -> str:
        if re.search(f'^"|[{self._separators}]', text):
            return '"' + text.replace('"', '""') + '"'
        return text


TEXT = Text()
WORDS = Many(of=TEXT)
SENTENCES = Many(of=TEXT, sentences=True)
YES_NO = Choice({True: "はい", False: "いいえ"})
PERIOD = Period(("10分", "30分", "1時間", "2時間", "3時間", "6時間", "12時間", "24時間", "48時間"))
