"""A compiled condition as a Japanese sentence, with the figures that it will really be held against."""

from datetime import date, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from bot.domain.conditions.conditions import AtLeast, Compare, Condition, Not, Operand, Sum, negated, terms_of
from bot.domain.conditions.facts import Term, Way
from bot.domain.conditions.scope import Scope
from bot.domain.pack.criteria import Evening
from bot.domain.readings.signals import LEVEL, Signal, Site

_SUBJECTS = {
    Way.NOW: "{place}{signal}",
    Way.RISE: "{place}{signal}の、直近{period}の上昇幅",
    Way.TOTAL: "{place}直近{period}の雨量",
    Way.SINCE_DRY: "{place}降り始めからの雨量（{period}降らなければ数え直す）",
    Way.LOWEST: "{place}{signal}の、直近{period}の最低",
    Way.HIGHEST: "{place}{signal}の、直近{period}の最高",
    Way.AHEAD: "{period}先までの{place}{signal}",
    Way.TONIGHT: "今夜（18時～翌6時）の{place}{signal}",
    Way.HOURS_UNTIL: "{place}{signal}にある予定時刻までの時間",
    Way.MONTH: "今月",
}
_DEADLINES = {"dusk": "日暮れ", "sunset": "日没"}


class _Clause(NamedTuple):
    closed: str
    """Before とき or か: 以上である."""
    joined: str
    """Before かつ: 以上で."""

    def after(self, words: str) -> "_Clause":
        return _Clause(words + self.closed, words + self.joined)


_IS, _IS_NOT = _Clause("である", "で"), _Clause("でない", "でなく")
_PREDICATES = {
    ">=": _IS.after("以上"),
    ">": _Clause("を超えている", "を超え"),
    "<=": _IS.after("以下"),
    "<": _IS.after("未満"),
    "==": _IS,
    "!=": _IS_NOT,
}


def sentence(condition: Condition, scope: Scope) -> str:
    """Ends in とき. The scope's own river and district go unnamed, so that places judged alike read alike."""
    return f"{clause(condition, scope)}とき"


def clause(condition: Condition, scope: Scope) -> str:
    """The sentence without its とき."""
    return _clause(condition, scope).closed


def duration(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("時間", "分", "秒"), strict=True)
    return "".join(f"{count}{unit}" for count, unit in parts if count) or "0分"


def evening_deadline(evening: Evening) -> str:
    usual = (
        f"{evening.deadline:%H:%M}" if isinstance(evening.deadline, time) else _DEADLINES[evening.deadline]
    )
    return "、".join((usual, *(f"{month}月は{at:%H:%M}" for month, at in evening.by_month.items())))


def _clause(condition: Condition, scope: Scope) -> _Clause:
    if isinstance(condition, Not):
        return _clause(negated(condition.part), scope)
    if isinstance(condition, Compare):
        return _flag(condition, scope) or _comparison(condition, scope)
    parts = [_part(part, scope) for part in condition.parts]
    *first, last = parts
    if condition.needed == len(parts):
        return last.after("".join(f"{part.joined}、かつ" for part in first))
    if condition.needed == 1:
        return last.after("".join(f"{part.closed}か、または" for part in first))
    listed = "、".join(f"({number}) {part.closed}" for number, part in enumerate(parts, 1))
    return _Clause("に当たる", "に当たり").after(f"{listed}、のうち{condition.needed}つ以上")


def _part(condition: Condition, scope: Scope) -> _Clause:
    """Brackets show how far an inner かつ or または reaches."""
    while isinstance(condition, Not):
        condition = negated(condition.part)
    inner = _clause(condition, scope)
    if isinstance(condition, AtLeast) and len(condition.parts) > 1:
        return _Clause(f"〔{inner.closed}〕", f"〔{inner.closed}〕")
    return inner


def _flag(compare: Compare, scope: Scope) -> _Clause | None:
    term, evening, holds = compare.left, scope.pack.evening, compare.relation == ">="
    if not isinstance(term, Term):
        return None
    copula = _IS if holds else _IS_NOT
    match term.way:
        case Way.RISING:
            return copula.after(f"{term.place}の水位が上昇中（予測か実測）")
        case Way.EVENING:
            return copula.after(f"夕方の期限（{evening_deadline(evening)}）の前の{duration(evening.lead)}")
        case Way.NIGHT:
            return copula.after(f"夜間（{evening_deadline(evening)}から翌6時まで）")
        case Way.BETWEEN:
            start, end = (f"{each.seconds // 3600}:{each.seconds // 60 % 60:02}" for each in term.periods)
            return copula.after(f"{start}から{end}までの間")
    return None


def _comparison(compare: Compare, scope: Scope) -> _Clause:
    left, relation = compare.left, compare.relation
    like = terms_of(left)[0]
    limit = _operand(compare.right, like, scope)
    if relation == ">=" and _is_gravest(compare.right, like, scope):
        relation = "=="
    if isinstance(left, Term) and (left.way, relation[0]) in ((Way.LOWEST, ">"), (Way.HIGHEST, "<")):
        subject = _term(left._replace(way=Way.NOW), scope)
        state = f"{subject}が{limit}{_PREDICATES[relation].closed}状態が、{duration(left.periods[0])}"
        return _Clause("続いている", "続いていて").after(state)
    return _PREDICATES[relation].after(f"{_operand(left, like, scope)}が{limit}")


def _is_gravest(limit: Operand, like: Term, scope: Scope) -> bool:
    """Nothing lies above 決壊・越水, so "or worse" would puzzle."""
    signal = _signal(like, scope)
    if (
        isinstance(limit, Term | Sum)
        or not signal
        or not signal.scale
        or like.way in (Way.HOURS_UNTIL, Way.LOWEST)
    ):
        return False
    return limit.low == signal.rank(list(signal.scale)[-1])


def _signal(term: Term, scope: Scope) -> Signal | None:
    return None if term.way is Way.THRESHOLD else scope.pack.signals.get(term.name)


def _operand(operand: Operand, like: Term, scope: Scope) -> str:
    """A number is given in the unit or the words of `like`."""
    if isinstance(operand, Sum):
        left, right = _operand(operand.left, like, scope), _operand(operand.right, like, scope)
        return f"{left}から{right}を引いた値" if operand.subtract else f"{left}に{right}を足した値"
    return _term(operand, scope) if isinstance(operand, Term) else _value(operand.low, like, scope)


def _value(number: Decimal, like: Term, scope: Scope) -> str:
    signal = _signal(like, scope)
    if like.way is Way.MONTH:
        return f"{number:f}月"
    if like.way is Way.HOURS_UNTIL:
        return f"{number:f}時間"
    if signal and signal.scale:
        bare = signal.unit == LEVEL and not signal.mapped and number
        return signal.shown(number) if bare else f"「{signal.shown(number)}」"
    return f"{number:f} {signal.unit if signal else scope.pack.threshold_unit(like.name, like.place)}".strip()


def _term(term: Term, scope: Scope) -> str:
    if term.way is Way.THRESHOLD:
        return _threshold(term, scope)
    place, name = "", ""
    if signal := _signal(term, scope):
        place, name = (
            _place(term, signal, scope),
            f"「{signal.label}」の報告" if signal.reported else signal.label,
        )
        if signal.forecast and term.way is Way.NOW:
            name += "（発表されている先まで）"
    period = duration(term.periods[0]) if term.periods else ""
    return _SUBJECTS[term.way].format(place=place, signal=name, period=period)


def _place(term: Term, signal: Signal, scope: Scope) -> str:
    if signal.site is Site.AREA:
        return f"区域{term.place}の" if term.place else ""
    if not term.place:
        return "市町村内で最も重い"
    if signal.site in (Site.MAP, Site.RIVER) and scope.river and term.place == scope.river.name:
        return "その河川の"
    if signal.site in (Site.MAP, Site.DISTRICT) and scope.district and term.place == scope.district.name:
        return "その地区の"
    return f"{term.place}の"


def _threshold(term: Term, scope: Scope) -> str:
    """With the figure of any adjustment, since that is the one in force on its days."""
    pack, name, place = scope.pack, term.name, term.place
    figures = [_value(pack.threshold(name, place, date.min), term, scope)]
    for change in pack.adjustments:
        if name in change.thresholds and place in (change.places or (place,)):
            figures.append(f"{change.first_day}～{change.last_day}は{change.thresholds[name]}")
    return f"{name}（{'、'.join(figures)}）"
