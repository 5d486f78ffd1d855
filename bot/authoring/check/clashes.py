"""Whether any readings, at any time, could meet a condition. In doubt, it is taken that they could."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import combinations, islice, permutations, product
from typing import NamedTuple

from bot.domain.conditions.conditions import RELATIONS, Compare, Condition, Not, Operand, Sum, negated
from bot.domain.conditions.facts import Fact, Term, Way
from bot.domain.evaluation import daylight
from bot.domain.pack.pack import Pack

MOST_ALTERNATIVES = 64
_CLOCK = (Way.EVENING, Way.NIGHT, Way.BETWEEN)
_A_LEAP_YEAR = [date(2028, 1, 1) + timedelta(days=days) for days in range(366)]
_MINUTE, _MINUTES_A_DAY = timedelta(minutes=1), 24 * 60
_A_HAIR = Decimal("1e-12")
_MIRRORED = str.maketrans("<>", "><")

_Quantity = tuple[tuple[Term, int], ...]
"""Terms added together, each so many times. Nearly always one term, once."""


class _Limit(NamedTuple):
    relation: str
    figure: Decimal

    def admits(self, value: Decimal) -> bool:
        return bool(RELATIONS[self.relation](Fact(value, value), Fact(self.figure, self.figure)))


def threshold_days(pack: Pack) -> list[date]:
    """One with no adjustment, then each on which the thresholds change."""
    starts = (each.first_day for each in pack.adjustments)
    ends = (each.last_day + timedelta(days=1) for each in pack.adjustments if each.last_day < date.max)
    return sorted({date.min, *starts, *ends})


def alternatives(condition: Condition) -> list[tuple[Compare, ...]]:
    """The condition as an `or` of `and`s. A list of MOST_ALTERNATIVES may have been cut short."""
    if isinstance(condition, Not):
        return alternatives(negated(condition.part))
    if isinstance(condition, Compare):
        return [(condition,)]
    choices = combinations(map(alternatives, condition.parts), condition.needed)
    joined = (sum(each, ()) for chosen in choices for each in product(*chosen))
    return list(islice(joined, MOST_ALTERNATIVES))


def clashes(condition: Condition, pack: Pack) -> list[tuple[Compare, ...]]:
    """If it can never be met, the parts that clash in each of its alternatives. Otherwise nothing."""
    ways = alternatives(condition)
    if len(ways) == MOST_ALTERNATIVES or any(_can_hold(parts, pack) for parts in ways):
        return []
    return list(dict.fromkeys(_fewest(parts, pack) for parts in ways))


def _fewest(parts: tuple[Compare, ...], pack: Pack) -> tuple[Compare, ...]:
    kept = tuple(dict.fromkeys(parts))
    for part in kept:
        rest = tuple(other for other in kept if other != part)
        if not _can_hold(rest, pack):
            kept = rest
    return kept


def _can_hold(parts: Sequence[Compare], pack: Pack) -> bool:
    return any(_can_hold_on(day, parts, pack) for day in threshold_days(pack))


def _can_hold_on(day: date, parts: Sequence[Compare], pack: Pack) -> bool:
    limits: dict[_Quantity, list[_Limit]] = {}
    for part in parts:
        quantity, limit = _rearranged(part, pack, day)
        limits.setdefault(quantity, []).append(limit)
    values = {
        quantity: [value for value in _worth_trying(quantity, own, pack) if all(x.admits(value) for x in own)]
        for quantity, own in limits.items()
    }
    if not all(values.values()):
        return False
    terms = {each[0][0]: left for each, left in values.items() if len(each) == 1 and each[0][1] == 1}
    ordered = ((a, b) for a, b in permutations(terms, 2) if _is_never_above(a, b))
    return all(min(terms[a]) <= max(terms[b]) for a, b in ordered) and _there_is_a_time(terms, pack)


def _rearranged(compare: Compare, pack: Pack, day: date) -> tuple[_Quantity, _Limit]:
    """With what varies on the left, and one figure on the right."""
    counts: Counter[Term] = Counter()
    figure = Decimal(0)
    for operand, sign in (*_signed(compare.left, 1), *_signed(compare.right, -1)):
        if isinstance(operand, Fact):
            figure -= sign * operand.low
        elif operand.way is Way.THRESHOLD:
            figure -= sign * pack.threshold(operand.name, operand.place, day)
        else:
            counts[operand] += sign
    quantity = tuple(sorted((term, count) for term, count in counts.items() if count))
    if quantity and quantity[0][1] < 0:
        turned = tuple((term, -count) for term, count in quantity)
        return turned, _Limit(compare.relation.translate(_MIRRORED), -figure)
    return quantity, _Limit(compare.relation, figure)


def _signed(operand: Operand, sign: int) -> Iterator[tuple[Term | Fact, int]]:
    if isinstance(operand, Sum):
        yield from _signed(operand.left, sign)
        yield from _signed(operand.right, -sign if operand.subtract else sign)
    else:
        yield operand, sign


def _worth_trying(quantity: _Quantity, limits: Sequence[_Limit], pack: Pack) -> list[Decimal]:
    """Every value of a scale; of a number, the extremes and those at and beside each limit."""
    if not quantity:
        return [Decimal(0)]
    near = [limit.figure + step for limit in limits for step in (-_A_HAIR, 0, _A_HAIR)]
    numbers = [Decimal("-Infinity"), *near, Decimal("Infinity")]
    (term, count), *others = quantity
    if others or count != 1 or term.way is Way.RISE:
        return numbers
    if term.way in (*_CLOCK, Way.RISING):
        return [Decimal(0), Decimal(1)]
    if term.way is Way.MONTH:
        return [Decimal(month) for month in range(1, 13)]
    signal = pack.signals[term.name]
    if signal.scale and term.way is not Way.HOURS_UNTIL:
        return [signal.rank(word) for word in signal.scale]
    if signal.unit == "m" and term.way is not Way.HOURS_UNTIL:
        return numbers
    return [n for n in (Decimal(0), *numbers) if n >= 0 and (signal.unit != "%" or n <= 100)]


def _is_never_above(a: Term, b: Term) -> bool:
    """As the lowest of the last hour is never above the present value."""
    if (a.name, a.place) != (b.name, b.place):
        return False
    if a.way is b.way is Way.LOWEST:
        return a.periods >= b.periods
    if a.way is b.way:
        return a.way in (Way.HIGHEST, Way.TOTAL, Way.AHEAD) and a.periods <= b.periods
    if b.way is Way.NOW:
        return a.way in (Way.LOWEST, Way.AHEAD, Way.TONIGHT)
    return b.way is Way.HIGHEST and a.way in (Way.LOWEST, Way.NOW)


def _there_is_a_time(values: dict[Term, list[Decimal]], pack: Pack) -> bool:
    flags = {term: bool(left[0]) for term, left in values.items() if term.way in _CLOCK}
    if not flags:
        return True
    months = values.get(Term(Way.MONTH))
    days = (day for day in _A_LEAP_YEAR if months is None or day.month in months)
    return any(_minutes_left(flags, pack, daylight.deadline(pack, day)) for day in days)


def _minutes_left(flags: dict[Term, bool], pack: Pack, deadline: datetime) -> set[int]:
    """Of the day, counted from midnight."""
    left, due = set(range(_MINUTES_A_DAY)), deadline.hour * 60 + deadline.minute
    for term, wanted in flags.items():
        if term.way is Way.BETWEEN:
            start, end = (each // _MINUTE for each in term.periods)
        elif term.way is Way.EVENING:
            start, end = due - min(pack.evening.lead // _MINUTE, _MINUTES_A_DAY - 1), due
        else:
            start, end = due, daylight.MORNING.hour * 60
        during = {(start + minute) % _MINUTES_A_DAY for minute in range((end - start) % _MINUTES_A_DAY)}
        left = left & during if wanted else left - during
    return left
