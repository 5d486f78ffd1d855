"""One comparison of a condition as a row of drop-downs, and that row as the comparison again."""

import ast
import keyword
import re
from contextlib import suppress

from bot.domain.conditions.scope import Unreadable
from bot.domain.conditions.syntax import number_in, parse, reference
from bot.domain.errors import japanese
from bot.domain.hazards import STAGE_LEVELS
from bot.domain.readings.readings import is_mesh
from bot.domain.readings.signals import LEVEL, Signal, Site
from bot.files.workbook.grid import Cell
from bot.files.workbook.kinds import PERIOD, Choice, Clock, Unfit, as_number, narrow, not_among
from bot.files.workbook.names import Listed, Names, listed_for, spelt
from bot.files.workbook.rows import Column, Line, Misread, Row

GAUGE_THRESHOLDS = ("水防団待機水位", "氾濫注意水位", *STAGE_LEVELS, "計画高水位")
UPSTREAM = "上流の水位計"
RISING, BETWEEN, MONTH = "水位が上昇中", "時間帯", "今月"
STATES = {RISING: "rising", "夕方": "evening", "夜間": "night", BETWEEN: "between"}
"""What is true or false by itself, with nothing to compare."""

_OVER_A_PERIOD = {
    "held": "続いている",
    "rise": "上昇幅",
    "total": "合計",
    "since_dry": "降り始めからの合計",
    "lowest": "最低",
    "highest": "最高",
    "ahead": "この先の予想",
}
_WAYS = {"now": "いまの値", **_OVER_A_PERIOD, "tonight": "今夜の予想", "hours_until": "予定時刻までの時間"}
_RELATIONS = {">=": "以上", ">": "を超える", "<=": "以下", "<": "未満", "==": "である", "!=": "でない"}
_OPERATORS = {ast.GtE: ">=", ast.Gt: ">", ast.LtE: "<=", ast.Lt: "<", ast.Eq: "==", ast.NotEq: "!="}

SUBJECT = Column("情報", "何を見るか", width=22)
PLACE = Column("場所", "空欄なら、その河川・地区", width=11)
LIMIT = Column("値", "選ぶか、数値を入力", width=17)
RELATION = Column("比べ方", "到達は「以上」", Choice(_RELATIONS), 9)
WAY = Column("見方", "空欄なら、いまの値", Choice(_WAYS), 13)
LENGTH = Column("期間", "見方の長さ", PERIOD, 8)
EXPRESSION = Column("式", "左の欄で書けないときだけ", width=16)
CLAUSE = (SUBJECT, PLACE, LIMIT, RELATION, WAY, LENGTH, EXPRESSION)


def read_clause(row: Row, names: Names) -> str:
    """As a pack writes it. It can stand beside `and` or `or` unless it was typed as an expression."""
    if row.has(EXPRESSION):
        row.refuse("式を書いた行では", *CLAUSE[:-1])
        try:
            parse(typed := str(row.get(EXPRESSION, names)))
        except Unreadable as error:
            raise Misread(
                row.where(EXPRESSION), f"{japanese(error.problem)}。{japanese(error.mend)}"
            ) from None
        return typed
    subject = row.require(SUBJECT, names)
    if state := spelt(subject, STATES):
        return _state(row, state, names)
    if subject == MONTH:
        row.refuse(f"「{MONTH}」では", PLACE, WAY, LENGTH)
        with row.blaming(LIMIT):
            month = as_number(row.require(LIMIT, names), "月")
        return f"month {row.require(RELATION, names)} {month}"
    if signal := names.signal(subject):
        return _comparison(row, signal, names)
    with row.blaming(SUBJECT):
        raise not_among(subject, [*names.signals, *STATES, MONTH])


def _state(row: Row, state: str, names: Names) -> str:
    used = {RISING: PLACE, BETWEEN: LIMIT}.get(state)
    row.refuse(f"「{state}」では", *(column for column in (PLACE, LIMIT, WAY, LENGTH) if column != used))
    text = STATES[state]
    if state == RISING:
        text += _subscript(_place(row, names.signals[names.label("stage")], names))
    if state == BETWEEN:
        ends = re.split("[~〜-]|から", narrow(row.require(LIMIT, names)).removesuffix("まで"))
        with row.blaming(LIMIT):
            if len(ends) != 2:
                raise Unfit("18:00～06:00 のように入力してください。")
            text += repr(tuple(Clock().read(end, names) for end in ends))
    relation = row.get(RELATION, names)
    if relation not in (None, "==", "!="):
        raise Misread(row.where(RELATION), f"「{state}」では、「である」か「でない」を選んでください。")
    return f"not {text}" if relation == "!=" else text


def _comparison(row: Row, signal: Signal, names: Names) -> str:
    way, place = row.get(WAY, names) or "now", _place(row, signal, names)
    if way not in _OVER_A_PERIOD:
        row.refuse(f"見方が「{_WAYS[way]}」のとき", LENGTH)
    length = f", '{row.require(LENGTH, names)}'" if way in _OVER_A_PERIOD else ""
    with row.blaming(LIMIT):
        limit = _limit(row.require(LIMIT, names), signal, way, place, names)
    measured, test = signal.name + _subscript(place), f"{row.require(RELATION, names)} {limit}"
    if way == "held":
        return f"held({measured} {test}{length})"
    return f"{measured} {test}" if way == "now" else f"{way}({measured}{length}) {test}"


def _place(row: Row, signal: Signal, names: Names) -> str:
    typed: str = row.get(PLACE, names) or ""
    if typed == UPSTREAM and signal.site is Site.GAUGE:
        return "upstream"
    with row.blaming(PLACE):
        return typed and place_called(typed, signal, names)


def place_called(typed: str, signal: Signal, names: Names) -> str:
    code = narrow(typed)
    if signal.site is Site.AREA:
        if not code.isdecimal():
            raise Unfit(f"「{signal.label}」は市町村全体の情報です。空欄にしてください。")
        return f"0{code}" if len(code) == 6 else code
    if signal.site is Site.MAP and is_mesh(code):
        return code
    known = names.of(*listed_for(signal))
    if place := spelt(typed, known) or spelt(typed, names.other_spellings(*listed_for(signal))):
        return place
    raise not_among(typed, known, "、".join(f"シート「{each.sheet}」" for each in listed_for(signal)))


def scale_value(typed: str, signal: Signal) -> str:
    """The word in a pack for one of the signal's values. A colour or a number is enough."""
    for word, label in signal.scale.items():
        if spelt(typed, (word, label, *re.findall("[^（）]+", label))):
            return word
    raise not_among(typed, signal.scale.values(), f"「{signal.label}」の値")


def _limit(typed: str, signal: Signal, way: str, place: str, names: Names) -> str:
    if signal.scale and way != "hours_until":
        word = scale_value(typed, signal)
        return word if signal.unit == LEVEL else repr(word)
    if signal.site is Site.GAUGE and (own := spelt(typed, names.gauge_thresholds(place))):
        return _identifier(own) + _subscript(place)
    if shared := spelt(typed, names.thresholds()):
        return _identifier(shared)
    if re.match(r"[-−+.\d]", narrow(typed)):
        return str(as_number(typed, "時間" if way == "hours_until" else signal.unit))
    if signal.site is Site.GAUGE:
        whose = f"「{place}」" if place in names.of(Listed.GAUGE) else "どの水位計"
        raise Unfit(f"{whose}にも「{typed}」がありません。シート「水位計」に足すか、数値を入力してください。")
    raise Unfit(f"「{typed}」がありません。シート「基準値」に足すか、数値を入力してください。")


def _is_identifier(name: str) -> bool:
    return narrow(name).isidentifier() and not keyword.iskeyword(narrow(name))


def _identifier(name: str) -> str:
    if not _is_identifier(name):
        raise Unfit(
            f"「{name}」は基準値の名前にできません。数字で始めず、記号や空白のない名前にしてください。"
        )
    return name


def _subscript(place: str) -> str:
    if not place:
        return ""
    return f"[{place}]" if _is_identifier(place) else f"[{place!r}]"


def write_clause(node: ast.expr, names: Names) -> Line:
    """In drop-downs if they read back as the very same comparison, or else as an expression."""
    with suppress(LookupError, Misread, Unreadable):
        line = _cells(node, names)
        row = Row("", 0, {heading: Cell(value) for heading, value in line.items()}, {})
        if ast.dump(parse(read_clause(row, names))) == ast.dump(node):
            return line
    return EXPRESSION.line(ast.unparse(node))


def _cells(node: ast.expr, names: Names) -> Line:
    match node:
        case ast.UnaryOp(op=ast.Not(), operand=inner):
            return _cells(inner, names) | RELATION.line("!=")
        case ast.Call(func=ast.Name(id="held"), args=[inner, ast.Constant(value=str(length))]):
            return _cells(inner, names) | WAY.line("held") | LENGTH.line(length)
        case ast.Call(func=ast.Name(id="between"), args=[ast.Constant() as start, ast.Constant() as end]):
            return SUBJECT.line(BETWEEN) | LIMIT.line(f"{start.value!s}～{end.value!s}") | RELATION.line("==")
        case ast.Compare(left=left, ops=[op], comparators=[right]):
            return _compared(left, right, names) | RELATION.line(_OPERATORS[type(op)])
    name, place = reference(node)
    state = {word: label for label, word in STATES.items()}[name or ""]
    return SUBJECT.line(state) | _place_cell(place) | RELATION.line("==")


def _compared(left: ast.expr, right: ast.expr, names: Names) -> Line:
    line: Line = {}
    match left:
        case ast.Call(func=ast.Name(id=way), args=[inner, ast.Constant(value=str(length))]):
            left, line = inner, WAY.line(way) | LENGTH.line(length)
        case ast.Call(func=ast.Name(id=way), args=[inner]):
            left, line = inner, WAY.line(way)
    name, place = reference(left)
    number = number_in(right)
    limit = str(right.value if isinstance(right, ast.Constant) else number or reference(right)[0])
    if name == "month":
        return SUBJECT.line(MONTH) | LIMIT.line(f"{limit}月")
    label = names.label(name or "")
    signal = names.signals[label]
    if line.get(WAY.heading) == _WAYS["hours_until"]:
        limit += "時間" if number is not None else ""
    elif signal.scale:
        limit = signal.scale[limit]
    elif number is not None:
        limit = f"{limit} {signal.unit}".strip()
    return line | SUBJECT.line(label) | _place_cell(place) | LIMIT.line(limit)


def _place_cell(place: str | None) -> Line:
    return PLACE.line(UPSTREAM if place == "upstream" else place)
