"""The figures that a pack's criteria hold water levels and rain against."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bot.domain.conditions.conditions import comparisons
from bot.domain.conditions.facts import Fact, Term, Way
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.hazards import Hazard

_AMOUNTS = (Way.NOW, Way.TOTAL, Way.SINCE_DRY)
_NEAR_IN_METRES, _NEAR_IN_RAIN = Decimal("0.3"), Decimal("0.8")


class Limit(NamedTuple):
    value: Decimal
    level: int
    hazard: Hazard
    name: str
    """Empty for a number written in the condition."""


def limits(rulebook: Rulebook, day: date) -> dict[Term, list[Limit]]:
    """Lowest first."""
    found: dict[Term, set[Limit]] = {}
    for test, checks in rulebook.checks_of.items():
        for compare in comparisons(test.condition):
            term, right = compare.left, compare.right
            if not (
                isinstance(term, Term) and term.way in _AMOUNTS and rulebook.pack.signals[term.name].measured
            ):
                continue
            if isinstance(right, Fact):
                name, value = "", right.low
            elif isinstance(right, Term) and right.way is Way.THRESHOLD:
                name, value = right.name, rulebook.pack.threshold(right.name, right.place, day)
            else:
                continue
            if compare.relation.startswith(">"):
                own = (Limit(value, c.criterion.level, c.criterion.hazard, name) for c in checks)
                found.setdefault(term, set()).update(own)
    return {term: sorted(own) for term, own in found.items()}


def is_near(value: Decimal, limit: Decimal, unit: str) -> bool:
    """Close under the limit, or past it."""
    return value >= (limit - _NEAR_IN_METRES if unit == "m" else limit * _NEAR_IN_RAIN)
