"""Times and values, however they are spelt. Each function raises Misread."""

import re
import unicodedata
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from enum import Enum, auto

from bot.domain.errors import Bilingual, japanese, reason_of
from bot.domain.readings.signals import Signal, Value
from bot.domain.times import JST
from bot.files.tables import complaints
from bot.files.tables.complaints import Misread, quoted

POWERS = {"m": 0, "cm": -2, "mm": -3}
"""Of ten, from each unit of height to metres."""
AS_TEXT = "'"
"""Put before a cell that a spreadsheet would otherwise run as a formula."""

_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988}
_DASHES = str.maketrans(dict.fromkeys("−‐‑–—―ー", "-") | dict.fromkeys("\ufeff\u200b"))
_DATE = re.compile(
    r"(?:(?P<era>令和|平成|R|H) ?(?P<reign>元|\d\d?)|(?P<year>\d{4})) ?[-/.年] ?(?P<month>\d\d?) ?[-/.月] ?"
    r"(?P<day>\d\d?)(?!\d) ?日?(?: ?\([^)]{1,3}\))?"
)
_PACKED_DATE = re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)")
_CLOCK = re.compile(
    r"[ T_]?(?P<half>午前|午後)? ?(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r"|時 ?(?:(?P<minute_ja>\d\d?)分? ?(?:(?P<second_ja>\d\d?)秒)?)?)"
    r" ?(?P<meridiem>AM|PM)? ?\(?(?P<zone>Z|UTC|GMT|JST|[+-]\d\d(?::?\d\d)?)?\)?(?:現在)?"
)
_PACKED_CLOCK = re.compile(r"^([ T_]?\d\d)(\d\d)(\d\d)?(?=$|[Z+-])")
_EPOCH = re.compile(r"(1[0-8]\d{8})(?:\d{3}|\.\d+)?")
_MISSING = re.compile(
    r"[-*/#$×?.]*|\(?(?:欠測|欠|閉局|未受信|未収集|未観測|未登録|無効|休止|点検|保守|不明|異常|データなし)中?\)?"
    r"|#?n/?a|nan|null|unknown|#[a-z/0]+[!?]"
    r"|(?:-9{3,}|9{4,})(?:\.9*0*)?|(?:-99|999)\.9+0*|-?3276[78]"
)


class Triangle(Enum):
    """What ▲ before a number means."""

    MINUS = auto()
    TREND = auto()
    UNCLEAR = auto()


def tidy(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell).translate(_DASHES).split())


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(tidy(cell).lower()) is not None


def read_time(cell: str, zone: timezone = JST) -> datetime:
    """In JST. `zone` is that of a time with no offset."""
    try:
        moment = _iso(cell) or _spelt(tidy(cell).upper())
        if moment and 1900 < moment.year <= 9000:
            return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(JST)
    except (ValueError, OverflowError):
        raise complaints.NO_SUCH_TIME(quoted(cell)) from None
    raise complaints.NOT_A_TIME(quoted(cell)) if cell.strip() else complaints.BLANK_TIME()


def _iso(cell: str) -> datetime | None:
    """The short cut for what machines write."""
    try:
        return datetime.fromisoformat(cell) if cell[13:14] == ":" and cell[10] in " T" else None
    except ValueError:
        return None


def _spelt(text: str) -> datetime | None:
    if epoch := _EPOCH.fullmatch(text):
        return datetime.fromtimestamp(int(epoch[1]), UTC)
    if not (day := _DATE.match(text) or _PACKED_DATE.match(text)):
        return None
    rest = _PACKED_CLOCK.sub(lambda digits: ":".join(digits.groups("00")), text[day.end() :])
    if not (clock := _CLOCK.fullmatch(rest)):
        return None
    year = int(day["year"]) if day["year"] else _ERAS[day["era"]] + int(day["reign"].replace("元", "1"))
    hour, minute = int(clock["hour"]), int(clock["minute"] or clock["minute_ja"] or 0)
    second = float(clock["second"] or clock["second_ja"] or 0)
    if half := clock["half"] or clock["meridiem"]:
        if hour == 12 and clock["half"] and not clock["minute"]:
            raise complaints.NOON_OR_MIDNIGHT(half)
        hour = hour if hour > 12 else hour % 12 + (12 if half in ("午後", "PM") else 0)
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError(text)
    midnight = datetime(year, int(day["month"]), int(day["day"]), tzinfo=_zone(clock["zone"]))
    return midnight + timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(written: str | None) -> timezone | None:
    if written is None:
        return None
    if written[0] not in "+-":
        return JST if written == "JST" else UTC
    offset = timedelta(hours=int(written[1:3]), minutes=int(written[3:].lstrip(":") or 0))
    return timezone(offset if written[0] == "+" else -offset)


def read_value(cell: str, signal: Signal, unit: str = "", triangle: Triangle = Triangle.MINUS) -> Value:
    """None for every way of saying that there is no value. `unit` is the one that the column is in."""
    text = tidy(cell).lower()
    for word, label in signal.scale.items():
        if text == tidy(label).lower():
            return signal.read(word)
    if _MISSING.fullmatch(text):
        return None
    try:
        return signal.read(text[:60]) if signal.scale else _measurement(text, signal, unit, triangle)
    except ValueError as error:
        problem, _, mend = str(error).rpartition(". ")
        problem_ja, _, mend_ja = japanese(reason_of(error)).rpartition("。")
        raise Misread(Bilingual(problem, problem_ja), Bilingual(f"{mend}.", f"{mend_ja}。")) from None


def _measurement(text: str, signal: Signal, unit: str, triangle: Triangle) -> Decimal:
    if len(text) > 40:
        raise complaints.TOO_LONG(quoted(text))
    text = text.strip(" ↑↓→↗↘▲△▼▽" if triangle is Triangle.TREND else " ↑↓→↗↘")
    if text.startswith(("▲", "△")):
        if triangle is Triangle.UNCLEAR:
            raise complaints.UNCLEAR_SIGN(quoted(text[0]))
        text = f"-{text[1:].lstrip()}"
    # With three digits after it, a comma could as well mark thousands, so that stays a mistake.
    text = re.sub(r"^(-?\d+),(\d\d?)(?!\d)", r"\1.\2", text)
    if signal.unit == "m" and (written := re.fullmatch(r"(.*\d) ?(mm|cm|m)", text)):
        text, unit = written.groups()
    number = Decimal(signal.read(text))
    return number.scaleb(POWERS[unit]) if signal.unit == "m" and unit else number
