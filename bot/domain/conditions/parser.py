"""Compiles a written condition for one place. Only the forms below are accepted."""

import ast
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from bot.domain.conditions.conditions import AtLeast, Compare, Condition, Not, Operand, Sum
from bot.domain.conditions.facts import ONE, Fact, Term, Way
from bot.domain.conditions.scope import Scope, Unreadable
from bot.domain.conditions.syntax import number_in, parse, period_in, quoted, reference, time_of_day_in
from bot.domain.errors import Bilingual, did_you_mean, japanese, reason_of
from bot.domain.readings.signals import LEVEL, Family, Signal, Site

_RELATIONS = {ast.GtE: ">=", ast.Gt: ">", ast.LtE: "<=", ast.Lt: "<", ast.Eq: "==", ast.NotEq: "!="}
_OVER_A_PERIOD = (Way.RISE, Way.TOTAL, Way.SINCE_DRY, Way.LOWEST, Way.HIGHEST, Way.AHEAD)
_FUNCTIONS = (*_OVER_A_PERIOD, Way.TONIGHT, Way.HOURS_UNTIL)
_FLAGS = (Way.EVENING, Way.NIGHT, Way.RISING)
_MONTHS = Bilingual("month", "月")
_UNIT_NAMES = {"": Bilingual("no unit", "単位なし"), LEVEL: Bilingual(LEVEL, "レベル")}


class _Measure(NamedTuple):
    operand: Operand
    unit: str
    signal: Signal | None = None
    """Set where the values come from a signal's scale."""


def compile_condition(text: str, scope: Scope) -> Condition:
    """Raises Unreadable, and nothing else."""
    return _condition(parse(text), scope)


def _condition(node: ast.expr, scope: Scope) -> Condition:
    def each(nodes: list[ast.expr]) -> tuple[Condition, ...]:
        return tuple(_condition(part, scope) for part in nodes)

    match node:
        case ast.BoolOp(op=op, values=values):
            return AtLeast(len(values) if isinstance(op, ast.And) else 1, each(values))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return Not(_condition(operand, scope))
        case ast.Compare(left=left, ops=ops, comparators=rights):
            links = zip([left, *rights], ops, rights, strict=False)
            parts = tuple(_comparison(a, op, b, scope) for a, op, b in links)
            return parts[0] if len(parts) == 1 else AtLeast(len(parts), parts)
        case ast.Call(
            func=ast.Name(id="at_least"), args=[ast.Constant(value=int(count)), *rest], keywords=[]
        ):
            if not 1 <= count <= len(rest):
                raise Unreadable(
                    Bilingual(
                        f"at_least({count}, ...) has {len(rest)} conditions",
                        f"at_least({count}, …) の中の条件は{len(rest)}つです",
                    ),
                    Bilingual("Mend the count.", "数を直してください。"),
                )
            return AtLeast(count, each(rest))
        case ast.Call(func=ast.Name(id="held"), args=[inner, length], keywords=[]):
            return _held(_condition(inner, scope), period_in(length), scope)
        case ast.Call(func=ast.Name(id="between"), args=[start, end], keywords=[]):
            return _flag(Term(Way.BETWEEN, periods=(time_of_day_in(start), time_of_day_in(end))))
    name, place = reference(node)
    if name == Way.RISING:
        return _flag(Term(Way.RISING, "stage", scope.place(scope.pack.signals["stage"], place)))
    if name in _FLAGS and place is None:
        return _flag(Term(Way(name)))
    raise Unreadable(
        Bilingual(
            f"{quoted(node)} is not true or false",
            f"「{quoted(node)}」だけでは、当たるかどうかが決まりません",
        ),
        Bilingual(
            "Compare it with a value, or use evening, night, rising, between(), held() or at_least().",
            "値と比べるか、evening・night・rising・between()・held()・at_least() を使ってください。",
        ),
    )


def _flag(term: Term) -> Compare:
    return Compare(term, ">=", Fact(ONE, ONE))


def _held(condition: Condition, length: timedelta, scope: Scope) -> Condition:
    match condition:
        case AtLeast(needed=needed, parts=parts) if needed == len(parts):
            return AtLeast(needed, tuple(_held(part, length, scope) for part in parts))
        case Compare(left=Term(way=Way.NOW) as term, relation=">=" | ">" | "<=" | "<" as relation):
            way = Way.LOWEST if relation.startswith(">") else Way.HIGHEST
            _require_suitable(way, scope.pack.signals[term.name])
            return replace(condition, left=term._replace(way=way, periods=(length,)))
    raise Unreadable(
        Bilingual("held() cannot follow this", "held() には、この条件を入れられません"),
        Bilingual(
            "Give it a signal and a limit, as in held(stage < 2, '1h').",
            "held(stage < 2, '1h') のように、情報と値の比較を入れてください。",
        ),
    )


def _comparison(left: ast.expr, op: ast.cmpop, right: ast.expr, scope: Scope) -> Compare:
    if type(op) not in _RELATIONS:
        raise Unreadable(
            Bilingual(
                "only >=, >, <=, <, == and != can compare", "比較に使えるのは >=、>、<=、<、==、!= だけです"
            )
        )
    relation = _RELATIONS[type(op)]
    if number_in(left) is not None and number_in(right) is None:
        left, right, relation = right, left, relation.translate(str.maketrans("<>", "><"))
    measured = _measure(left, scope)
    return Compare(measured.operand, relation, _like(measured, right, scope))


def _like(other: _Measure, node: ast.expr, scope: Scope) -> Operand:
    """The operand that `node` is, which must be in the same unit as `other`."""
    number, (name, _) = number_in(node), reference(node)
    if other.signal and name not in scope.pack.signals and not isinstance(node, ast.Call):
        number = _rank(other.signal, str(node.value) if isinstance(node, ast.Constant) else quoted(node))
    if number is not None:
        if other.unit == _MONTHS and not 1 <= number <= 12:
            raise Unreadable(
                Bilingual(f"there is no month {number}", f"{number}月はありません"),
                Bilingual("Use 1 to 12.", "1から12で書いてください。"),
            )
        return Fact(number, number)
    measured = _measure(node, scope)
    if measured.unit != other.unit:
        raise _unlike(quoted(node), measured.unit, other.unit)
    return measured.operand


def _rank(signal: Signal, word: str) -> Decimal:
    try:
        return signal.rank(signal.read(word))
    except ValueError as error:
        raise Unreadable(reason_of(error)) from None


def _unlike(written: str, own: str, other: str) -> Unreadable:
    mine, theirs = _UNIT_NAMES.get(own, own), _UNIT_NAMES.get(other, other)
    problem = Bilingual(
        f"{written} is in {mine}, and the other side is in {theirs}",
        f"「{written}」（{japanese(mine)}）と、比べる相手（{japanese(theirs)}）の単位が違います",
    )
    mend = Bilingual("Compare like with like.", "同じ単位のものどうしを比べてください。")
    if not own or not other:
        mend = Bilingual(
            'Write a threshold with its unit, like "2.6 m", unless it is an index.',
            '指数でない基準値には、"2.6 m" のように単位を付けてください。',
        )
    return Unreadable(problem, mend)


def _measure(node: ast.expr, scope: Scope) -> _Measure:
    match node:
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
            first = _measure(left, scope)
            if first.unit not in ("m", "mm", ""):
                raise Unreadable(
                    Bilingual(
                        f"{quoted(left)} cannot be added to", f"「{quoted(left)}」には足し引きができません"
                    ),
                    Bilingual(
                        "Only m, mm and plain numbers can.", "できるのは m、mm と、単位のない数だけです。"
                    ),
                )
            return _Measure(
                Sum(first.operand, _like(first, right, scope), isinstance(op, ast.Sub)), first.unit
            )
        case ast.Call(func=ast.Name(id=function), args=args, keywords=[]):
            return _call(function, args, scope)
    name, place = reference(node)
    if name is None:
        raise Unreadable(
            Bilingual(f"{quoted(node)} is not a reading", f"「{quoted(node)}」は情報の名前ではありません"),
            Bilingual(
                "Begin with a signal, such as stage.", "stage（水位）などの情報の名前から書いてください。"
            ),
        )
    if name == Way.MONTH:
        return _Measure(Term(Way.MONTH), _MONTHS)
    if (signal := scope.pack.signals.get(name)) and not signal.site.takes_any_name:
        term = Term(Way.NOW, name, scope.place(signal, place))
        return _Measure(term, signal.unit or "/".join(signal.scale), signal if signal.scale else None)
    if threshold := scope.threshold(name, place):
        return _Measure(*threshold)
    raise _unknown_name(name, scope)


def _unknown_name(name: str, scope: Scope) -> Unreadable:
    signals = [signal for signal in scope.pack.signals.values() if not signal.site.takes_any_name]
    if labelled := [signal.name for signal in signals if signal.label == name]:
        problem = Bilingual(
            f"{name} is written in English in a condition", f"「{name}」は、条件の中では英字で書きます"
        )
        return Unreadable(problem, did_you_mean(labelled[0], labelled))
    english, in_japanese = (
        f"there is no signal or threshold {name}",
        f"「{name}」という情報や基準値はありません",
    )
    if scope.river and not name.isascii():
        english, in_japanese = f"{english} for {scope.river.name}", f"{scope.river.name}には、{in_japanese}"
    known = [*scope.thresholds(), *(signal.name for signal in signals), Way.MONTH]
    return Unreadable(Bilingual(english, in_japanese), did_you_mean(name, known))


def _call(function: str, args: list[ast.expr], scope: Scope) -> _Measure:
    if function not in _FUNCTIONS:
        problem = Bilingual(f"there is no function {function}", f"{function}() という関数はありません")
        raise Unreadable(problem, did_you_mean(function, _FUNCTIONS))
    way = Way(function)
    form = f"{way}(SIGNAL, '3h')" if way in _OVER_A_PERIOD else f"{way}(SIGNAL)"
    inner = _measure(args[0], scope) if len(args) == (2 if way in _OVER_A_PERIOD else 1) else None
    if not inner or not isinstance(inner.operand, Term) or inner.operand.way is not Way.NOW:
        raise Unreadable(
            Bilingual(f"{way}() is not written as it should be", f"{way}() の書き方が違います"),
            Bilingual(f"Write {form}.", f"{form.replace('SIGNAL', '情報の名前')} の形で書いてください。"),
        )
    _require_suitable(way, scope.pack.signals[inner.operand.name])
    term = inner.operand._replace(way=way, periods=tuple(map(period_in, args[1:])))
    return _Measure(term, "h") if way is Way.HOURS_UNTIL else inner._replace(operand=term)


def _require_suitable(way: Way, signal: Signal) -> None:
    match way:
        case Way.TOTAL | Way.SINCE_DRY:
            suits, wanted = signal.site is Site.RAIN, Bilingual("rain_10m or rain_1h", "rain_10m か rain_1h ")
        case Way.AHEAD | Way.TONIGHT:
            suits, wanted = signal.forecast, Bilingual("a forecast", "予測や見通し")
        case Way.HOURS_UNTIL:
            suits, wanted = signal.reported, Bilingual("a staff report", "職員の報告")
        case Way.RISE:
            suits, wanted = (
                signal.measured and signal.water_level,
                Bilingual("stage or tide", "stage か tide "),
            )
        case _:
            warning = signal.family is Family.WARNING and signal.site is not Site.RIVER
            suits, wanted = (
                signal.measured or warning,
                Bilingual("a measurement or a warning", "観測値か警報等"),
            )
    if not suits:
        raise Unreadable(
            Bilingual(
                f"{signal.name} does not suit {way}()",
                f"{signal.name}（{signal.label}）は {way}() に使えません",
            ),
            Bilingual(f"Give it {wanted}.", f"{wanted.japanese}を入れてください。"),
        )
