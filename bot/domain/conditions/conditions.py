"""Conditions that are true, false or unknown (None)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from bot.domain.conditions.facts import Fact, Term

Truth = bool | None
Facts = Mapping[Term, Fact]


@dataclass(frozen=True, slots=True)
class Sum:
    left: "Operand"
    right: "Operand"
    subtract: bool


Operand = Term | Fact | Sum
"""A Fact here is a number written in the condition."""


def value_of(operand: Operand, facts: Facts) -> Fact:
    if isinstance(operand, Term):
        return facts[operand]
    if isinstance(operand, Fact):
        return operand
    a, b = value_of(operand.left, facts), value_of(operand.right, facts)
    low, high = (a.low - b.high, a.high - b.low) if operand.subtract else (a.low + b.low, a.high + b.high)
    return Fact(low, high, a.readings + b.readings, doubt=a.doubt or b.doubt)


def terms_of(operand: Operand) -> tuple[Term, ...]:
    if isinstance(operand, Sum):
        return terms_of(operand.left) + terms_of(operand.right)
    return (operand,) if isinstance(operand, Term) else ()


def _at_least(a: Fact, b: Fact) -> Truth:
    return True if a.low >= b.high else False if a.high < b.low else None


def _above(a: Fact, b: Fact) -> Truth:
    return True if a.low > b.high else False if a.high <= b.low else None


def _equal(a: Fact, b: Fact) -> Truth:
    return False if a.high < b.low or a.low > b.high else True if a.known and b.known else None


def _negated(truth: Truth) -> Truth:
    return None if truth is None else not truth


RELATIONS: Mapping[str, Callable[[Fact, Fact], Truth]] = {
    ">=": _at_least,
    ">": _above,
    "<=": lambda a, b: _at_least(b, a),
    "<": lambda a, b: _above(b, a),
    "==": _equal,
    "!=": lambda a, b: _negated(_equal(a, b)),
}
_OPPOSITES = {">=": "<", ">": "<=", "<=": ">", "<": ">=", "==": "!=", "!=": "=="}


@dataclass(frozen=True, slots=True)
class Compare:
    left: Operand
    relation: str
    right: Operand

    def holds(self, facts: Facts) -> Truth:
        # Nearly always a term against a number, which is worth sparing two calls.
        left, right = self.left, self.right
        a = facts[left] if type(left) is Term else value_of(left, facts)
        b = right if type(right) is Fact else value_of(right, facts)
        return RELATIONS[self.relation](a, b)

    def margin(self, facts: Facts) -> Decimal | None:
        a, b = value_of(self.left, facts), value_of(self.right, facts)
        return a.low - b.low if a.known and b.known and a.low.is_finite() else None

    @property
    def terms(self) -> tuple[Term, ...]:
        return terms_of(self.left) + terms_of(self.right)


@dataclass(frozen=True, slots=True)
class AtLeast:
    """N of M: `or` needs one of its parts, and `and` needs them all."""

    needed: int
    parts: tuple["Condition", ...]

    def holds(self, facts: Facts) -> Truth:
        needed, spare = self.needed, len(self.parts) - self.needed
        for part in self.parts:
            truth = part.holds(facts)
            if truth:
                needed -= 1
                if not needed:
                    return True
            elif truth is False:
                spare -= 1
                if spare < 0:
                    return False
        return None


@dataclass(frozen=True, slots=True)
class Not:
    part: "Condition"

    def holds(self, facts: Facts) -> Truth:
        return _negated(self.part.holds(facts))


Condition = Compare | AtLeast | Not


def negated(condition: Condition) -> Condition:
    """What `not` makes of it, with the `not` carried down to the comparisons."""
    if isinstance(condition, Compare):
        return Compare(condition.left, _OPPOSITES[condition.relation], condition.right)
    if isinstance(condition, Not):
        return condition.part
    return AtLeast(len(condition.parts) - condition.needed + 1, tuple(map(negated, condition.parts)))


def comparisons(condition: Condition) -> Iterator[Compare]:
    if isinstance(condition, Compare):
        yield condition
    else:
        for part in _parts(condition):
            yield from comparisons(part)


def deciding(condition: Condition, facts: Facts) -> Iterator[Compare]:
    """The comparisons that make the condition what it is: true, false or unknown."""
    if isinstance(condition, Compare):
        yield condition
        return
    truth = condition.holds(facts)
    parts = _parts(condition)
    if isinstance(condition, AtLeast):
        parts = tuple(part for part in parts if part.holds(facts) is truth)[
            : condition.needed if truth else None
        ]
    for part in parts:
        yield from deciding(part, facts)


def _parts(condition: AtLeast | Not) -> tuple[Condition, ...]:
    return condition.parts if isinstance(condition, AtLeast) else (condition.part,)
