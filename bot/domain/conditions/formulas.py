"""A compiled comparison written back in the language of conditions, for a message in English."""

from datetime import date, timedelta

from bot.domain.conditions.conditions import Compare, Operand, Sum, terms_of
from bot.domain.conditions.facts import Fact, Term, Way
from bot.domain.conditions.scope import Scope

_FLAGS = (Way.EVENING, Way.NIGHT, Way.RISING, Way.BETWEEN)


def formula(compare: Compare, scope: Scope) -> str:
    """Places are left out, and a threshold is followed by its figure."""
    left, right, like = compare.left, compare.right, terms_of(compare.left)[0]
    if like.way in _FLAGS:
        return _operand(left, scope) if compare.relation == ">=" else f"not {_operand(left, scope)}"
    signal = scope.pack.signals.get(like.name)
    if signal and not signal.numeric and isinstance(right, Fact) and like.way is not Way.HOURS_UNTIL:
        return f"{_operand(left, scope)} {compare.relation} '{list(signal.scale)[int(right.low)]}'"
    return f"{_operand(left, scope)} {compare.relation} {_operand(right, scope)}"


def _operand(operand: Operand, scope: Scope) -> str:
    if isinstance(operand, Sum):
        sign = "-" if operand.subtract else "+"
        return f"{_operand(operand.left, scope)} {sign} {_operand(operand.right, scope)}"
    return _term(operand, scope) if isinstance(operand, Term) else f"{operand.low:f}"


def _term(term: Term, scope: Scope) -> str:
    match term.way:
        case Way.NOW:
            return term.name
        case Way.THRESHOLD:
            return f"{term.name} ({scope.pack.threshold(term.name, term.place, date.min)})"
        case Way.BETWEEN:
            times = (f"'{each.seconds // 3600:02}:{each.seconds // 60 % 60:02}'" for each in term.periods)
            return f"between({', '.join(times)})"
        case Way.EVENING | Way.NIGHT | Way.RISING | Way.MONTH:
            return term.way.value
    periods = (f"'{each / timedelta(hours=1):g}h'" for each in term.periods)
    return f"{term.way}({', '.join((term.name, *periods))})"
