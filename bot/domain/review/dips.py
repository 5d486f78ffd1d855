"""A dip: a criterion on a gauge or a map has stopped being met, and may well be met again.

A dip keeps its proposal open for a while, so that flapping delays nobody. It also puts off lifting.
"""

from collections.abc import Callable, Iterable
from datetime import timedelta
from decimal import Decimal

from bot.domain.conditions.conditions import Truth, comparisons
from bot.domain.conditions.facts import UNKNOWN, Term, Way
from bot.domain.conditions.rulebook import Check, Test, signals_of
from bot.domain.readings.readings import STAFF
from bot.domain.state.turn import Turn

_WAVER = timedelta(minutes=30)
_WAVER_WHILE_NEAR = timedelta(hours=6)
_NEAR = Decimal("0.1")
"""Metres under the threshold."""


def fluctuates(turn: Turn, signal: str) -> bool:
    """Whether it moves by itself. A warning or a report changes only by somebody's decision."""
    known = turn.pack.signals.get(signal)
    return known is not None and (known.measured or known.mapped or known.water_level)


def holds_without(turn: Turn, test: Test, hidden: Callable[[Term], bool]) -> Truth:
    """What the test would be if the hidden terms were unknown."""
    facts = turn.evaluation.facts
    return test.condition.holds({term: UNKNOWN if hidden(term) else facts[term] for term in test.terms})


def forget_old_dips(turn: Turn) -> None:
    oldest = turn.now - max(turn.timers.settle, _WAVER_WHILE_NEAR)
    turn.situation.dips = {name: time for name, time in turn.situation.dips.items() if time > oldest}


def settled(turn: Turn, names: Iterable[str]) -> bool:
    """Whether `timers.settle` has passed since the last of these dipped."""
    times = [turn.situation.dips[name] for name in names if name in turn.situation.dips]
    return not times or turn.passed(max(times) + turn.timers.settle)


def wavers(turn: Turn, check: Check) -> bool:
    """Whether the check has only just dipped, or the water is still at its threshold."""
    dipped = turn.situation.dips.get(check.id)
    if not dipped or holds_without(turn, check.test, lambda term: fluctuates(turn, term.name)) is False:
        return False
    cited = (reading for term in check.test.terms for reading in turn.evaluation.facts[term].readings)
    if any(reading.source == STAFF and reading.time >= dipped for reading in cited):
        return False  # Staff have looked, or have corrected a slip.
    if not turn.passed(dipped + _WAVER):
        return True
    return _near(turn, check.test) and not turn.passed(dipped + _WAVER_WHILE_NEAR)


def _near(turn: Turn, test: Test) -> bool:
    facts = turn.evaluation.facts
    for compare in comparisons(test.condition):
        present = (term for term in compare.terms if term.way is Way.NOW)
        if any(signal.water_level for signal in signals_of(turn.pack, present)):
            margin = compare.margin(facts)
            if compare.holds(facts) is False and margin is not None and abs(margin) <= _NEAR:
                return True
    return False
