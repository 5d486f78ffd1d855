"""One condition, beside zen-engine's compiled expressions."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from timeit import timeit

import zen

from bench.figure import Figure
from bench.weather import kure
from bot.domain.conditions.parser import compile_condition
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.conditions.scope import Scope
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.readings.readings import Reading

_CONDITION = "stage > 2.15 and warning.rain >= 4"
_CASES = (("2.50", 4, True), ("2.50", 3, False), ("1.10", 4, False))


def measure(quick: bool) -> Iterator[Figure]:
    """Both are compiled beforehand and have their inputs ready, each in its own form. They take turns."""
    pack, now, calls = kure(), datetime.now(UTC), 5_000 if quick else 50_000
    ours = compile_condition(_CONDITION, Scope(pack, pack.river("二河川")))
    theirs = zen.compile_expression(_CONDITION.replace("warning.rain", "rain"))  # Flat is its fastest.
    our_times, their_times = [], []
    for stage, rain, expected in _CASES:
        evaluation = Evaluation(Rulebook(pack), now)
        evaluation.take(
            [
                Reading(now, "stage", "二河", Decimal(stage)),
                Reading(now, "warning.rain", pack.code, Decimal(rain)),
            ]
        )
        evaluation.advance(now)
        sides: tuple[Callable[[], object], ...] = (
            partial(ours.holds, evaluation.facts),
            partial(theirs.evaluate, {"stage": float(stage), "rain": rain}),
        )
        if any(side() is not expected for side in sides):
            raise RuntimeError(f"the two do not both give {expected} for stage {stage} and rain {rain}")
        turns = [[timeit(side, number=calls) / calls * 1e6 for side in sides] for _ in range(7)]
        our_times.append(min(turn[0] for turn in turns))
        their_times.append(min(turn[1] for turn in turns))
    yield Figure("hinan-bot", sum(our_times) / len(_CASES), "µs")
    yield Figure("zen-engine", sum(their_times) / len(_CASES), "µs")
    yield Figure("ours / theirs", sum(our_times) / sum(their_times), limit=1)
