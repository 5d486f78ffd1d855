"""Compiles a written condition. Python parses it; only the forms below are accepted, and none is run."""

import ast
import re
import unicodedata
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from bot.domain.conditions.conditions import AtLeast, Compare, Condition, Not, Operand, Sum
from bot.domain.conditions.facts import ONE, Fact, Term, Way
from bot.domain.conditions.scope import Scope, Unreadable
from bot.domain.errors import did_you_mean
from bot.domain.readings.signals import Signal, Site
from bot.domain.times import period

_RELATIONS = {ast.GtE: ">=", ast.Gt: ">", ast.LtE: "<=", ast.Lt: "<", ast.Eq: "==", ast.NotEq: "!="}
_OVER_A_PERIOD = (Way.RISE, Way.TOTAL, Way.SINCE_DRY, Way.LOWEST, Way.HIGHEST, Way.AHEAD)
_FUNCTIONS = (*_OVER_A_PERIOD, Way.TONIGHT, Way.HOURS_UNTIL)
_FLAGS = (Way.EVENING, Way.NIGHT, Way.RISING)
_LONGEST = 1000


class _Measure(NamedTuple):
    operand: Operand
    unit: str
    signal: Signal | None = None
    """Set where the values come from a signal's scale."""


def compile_condition(text: str, scope: Scope) -> Condition:
    return _condition(_parse(text), scope)


@lru_cache(maxsize=1024)
def _parse(text: str) -> ast.expr:
    written = " ".join(unicodedata.normalize("NFKC", text).replace("≧", ">=").replace("≦", "<=").split())
    if len(written) > _LONGEST or "#" in written:
        raise Unreadable(f"a condition has at most {_LONGEST} characters and no comment", "Use `notes`.")
    try:
        return ast.parse(written, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        mend = "Write comparisons joined by and, or, not, as in: stage >= 2.5 and risk.flood >= 4"
        raise Unreadable(f"cannot read {written!r}", mend) from None


def _condition(node: ast.expr, scope: Scope, depth: int = 0) -> Condition:
    if depth > 20:
        raise Unreadable("the condition is nested too deeply", "Split it into several criteria.")

    def each(nodes: list[ast.expr]) -> tuple[Condition, ...]:
        return tuple(_condition(part, scope, depth + 1) for part in nodes)

    match node:
        case ast.BoolOp(op=op, values=values):
            return AtLeast(len(values) if isinstance(op, ast.And) else 1, each(values))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return Not(*each([operand]))
        case ast.Compare(left=left, ops=ops, comparators=rights):
            links = zip([left, *rights], ops, rights, strict=False)
            parts = tuple(_comparison(a, op, b, scope) for a, op, b in links)
            return parts[0] if len(parts) == 1 else AtLeast(len(parts), parts)
        case ast.Call(
            func=ast.Name(id="at_least"), args=[ast.Constant(value=int(count)), *rest], keywords=[]
        ):
            if not 1 <= count <= len(rest):
                raise Unreadable(f"at_least({count}, ...) has {len(rest)} conditions", "Mend the count.")
            return AtLeast(count, each(rest))
        case ast.Call(func=ast.Name(id="held"), args=[inner, length], keywords=[]):
            return _held(each([inner])[0], _period(length), scope)
        case ast.Call(func=ast.Name(id="between"), args=[start, end], keywords=[]):
            return _flag(Term(Way.BETWEEN, periods=(_time_of_day(start), _time_of_day(end))))
    name, place = _reference(node)
    if name == Way.RISING:
        return _flag(Term(Way.RISING, "stage", scope.place(scope.pack.signals["stage"], place)))
    if name in _FLAGS and place is None:
        return _flag(Term(Way(name)))
    mend = "Compare it with a value, or use evening, night, rising, between(), held() or at_least()."
    raise Unreadable(f"{ast.unparse(node)} is not true or false", mend)


def _flag(term: Term) -> Compare:
    return Compare(term, ">=", Fact(ONE, ONE))


def _held(condition: Condition, length: timedelta, scope: Scope) -> Condition:
    match condition:
        case AtLeast(needed=needed, parts=parts) if needed == len(parts):
            return AtLeast(needed, tuple(_held(part, length, scope) for part in parts))
        case Compare(left=Term(way=Way.NOW) as term, relation=">=" | ">" | "<=" | "<" as relation):
            way = Way.LOWEST if relation.startswith(">") else Way.HIGHEST
            _suit(way, scope.pack.signals[term.name])
            return replace(condition, left=term._replace(way=way, periods=(length,)))
    raise Unreadable(
        "held() cannot follow this", "Give it a signal and a limit, as in held(stage < 2, '1h')."
    )


def _comparison(left: ast.expr, op: ast.cmpop, right: ast.expr, scope: Scope) -> Compare:
    if type(op) not in _RELATIONS:
        raise Unreadable("only >=, >, <=, <, == and != can compare")
    relation = _RELATIONS[type(op)]
    if _number(left) is not None and _number(right) is None:
        left, right, relation = right, left, relation.translate(str.maketrans("<>", "><"))
    measured = _measure(left, scope)
    return Compare(measured.operand, relation, _like(measured, right, scope))


def _like(other: _Measure, node: ast.expr, scope: Scope) -> Operand:
    """The operand that `node` is, which must be in the same unit as `other`."""
    number, (name, _) = _number(node), _reference(node)
    if other.signal and name not in scope.pack.signals and not isinstance(node, ast.Call):
        word = node.value if isinstance(node, ast.Constant) else ast.unparse(node)
        try:
            number = other.signal.rank(other.signal.read(str(word)))
        except ValueError as error:
            raise Unreadable(str(error)) from None
    if number is not None:
        if other.unit == "month" and not 1 <= number <= 12:
            raise Unreadable(f"there is no month {number}", "Use 1 to 12.")
        return Fact(number, number)
    measured = _measure(node, scope)
    if measured.unit != other.unit:
        problem = f"{ast.unparse(node)} is in {measured.unit}, and the other side is in {other.unit}"
        raise Unreadable(problem, "Compare like with like.")
    return measured.operand


def _measure(node: ast.expr, scope: Scope, depth: int = 0) -> _Measure:
    match node:
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right) if depth < 10:
            first = _measure(left, scope, depth + 1)
            if first.unit not in ("m", "mm"):
                raise Unreadable(f"{ast.unparse(left)} cannot be added to", "Only m and mm can.")
            return _Measure(
                Sum(first.operand, _like(first, right, scope), isinstance(op, ast.Sub)), first.unit
            )
        case ast.Call(func=ast.Name(id=function), args=args, keywords=[]):
            return _call(function, args, scope)
    name, place = _reference(node)
    if name is None:
        raise Unreadable(f"{ast.unparse(node)} is not a reading", "Begin with a signal, such as stage.")
    if name == Way.MONTH:
        return _Measure(Term(Way.MONTH), "month")
    if name in scope.pack.signals and not scope.pack.signals[name].site.takes_any_name:
        signal = scope.pack.signals[name]
        term = Term(Way.NOW, name, scope.place(signal, place))
        return _Measure(term, signal.unit or "/".join(signal.scale), signal if signal.scale else None)
    if threshold := scope.threshold(name, place):
        return _Measure(*threshold)
    if labelled := [signal.name for signal in scope.pack.signals.values() if signal.label == name]:
        raise Unreadable(f"{name} is written in English in a condition", f"Did you mean {labelled[0]}?")
    where = f" for {scope.river.name}" if scope.river and not name.isascii() else ""
    known = [*scope.thresholds(), *scope.pack.signals, Way.MONTH]
    raise Unreadable(f"there is no signal or threshold {name}{where}", did_you_mean(name, known))


def _call(function: str, args: list[ast.expr], scope: Scope) -> _Measure:
    if function not in _FUNCTIONS:
        raise Unreadable(f"there is no function {function}", did_you_mean(function, _FUNCTIONS))
    way = Way(function)
    form = f"{way}(SIGNAL, '3h')" if way in _OVER_A_PERIOD else f"{way}(SIGNAL)"
    inner = _measure(args[0], scope) if len(args) == 1 + (way in _OVER_A_PERIOD) else None
    if not inner or not isinstance(inner.operand, Term) or inner.operand.way is not Way.NOW:
        raise Unreadable(f"{way}() is not written as it should be", f"Write {form}.")
    _suit(way, scope.pack.signals[inner.operand.name])
    term = inner.operand._replace(way=way, periods=tuple(map(_period, args[1:])))
    return _Measure(term, "h") if way is Way.HOURS_UNTIL else inner._replace(operand=term)


def _suit(way: Way, signal: Signal) -> None:
    match way:
        case Way.TOTAL | Way.SINCE_DRY:
            suits, wanted = signal.site is Site.RAIN, "rain_10m or rain_1h"
        case Way.AHEAD | Way.TONIGHT:
            suits, wanted = signal.forecast, "a forecast"
        case Way.HOURS_UNTIL:
            suits, wanted = signal.reported, "a staff report"
        case Way.RISE:
            suits, wanted = signal.measured and signal.water_level, "stage or tide"
        case _:
            warning = signal.site is Site.AREA and signal.official
            suits, wanted = signal.measured or warning, "a measurement or a warning"
    if not suits:
        raise Unreadable(f"{signal.name} does not suit {way}()", f"Give it {wanted}.")


def _reference(node: ast.expr) -> tuple[str | None, str | None]:
    """The name and the place of `stage`, `risk.flood` or `stage[GAUGE]`."""
    match node:
        case ast.Name(id=name):
            return name, None
        case ast.Attribute(value=ast.Name(id=family), attr=name):
            return f"{family}.{name}", None
        case ast.Subscript(
            value=ast.Name() | ast.Attribute() as inner,
            slice=ast.Name(id=place) | ast.Constant(value=str(place)),
        ):
            return _reference(inner)[0], place
    return None, None


def _number(node: ast.expr) -> Decimal | None:
    match node:
        case ast.Constant(value=int(value) | float(value)) if not isinstance(value, bool) and value < 10**9:
            return Decimal(str(value))  # str() gives back the digits that were written.
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant() as inner):
            number = _number(inner)
            return None if number is None else -number
    return None


def _period(node: ast.expr) -> timedelta:
    try:
        length = period(node.value if isinstance(node, ast.Constant) else ast.unparse(node))
    except ValueError as error:
        raise Unreadable(str(error)) from None
    if length > timedelta(days=30):
        raise Unreadable("a period is at most 30 days")
    return length


def _time_of_day(node: ast.expr) -> timedelta:
    if match := re.fullmatch(r"'([01]?[0-9]|2[0-3]):([0-5][0-9])'", ast.unparse(node)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]))
    raise Unreadable(f"{ast.unparse(node)} is not a time of day", "Write it like '18:00'.")
