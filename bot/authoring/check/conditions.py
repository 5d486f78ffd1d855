"""Conditions that compile, but cannot mean what their author meant."""

from collections.abc import Iterator, Sequence
from functools import cache

from bot.authoring.check.clashes import clashes
from bot.authoring.check.findings import Finding, failure, warning
from bot.authoring.check.written import Use, Written
from bot.domain.conditions.conditions import AtLeast, Compare, Condition, Not, negated
from bot.domain.conditions.facts import Way
from bot.domain.conditions.formulas import formula
from bot.domain.conditions.sentences import clause
from bot.domain.errors import Bilingual, listed
from bot.domain.pack.criteria import Criterion
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Site

_REREAD = Bilingual(
    "Hold the signs, the figures and each `and` or `or` against the manual.",
    "不等号の向き、数値、「かつ」と「または」を、マニュアルと照らしてください。",
)


def condition_findings(pack: Pack, conditions: Sequence[Written]) -> Iterator[Finding]:
    for written in conditions:
        yield from _never_met(pack, written)
        yield from _always_met(pack, written)
        yield from _without_horizon(pack, written)


def _never_met(pack: Pack, written: Written) -> Iterator[Finding]:
    """A condition fails if it is met nowhere. Two equal thresholds on one river of a class do not."""
    clashes_in = cache(lambda condition: clashes(condition, pack))
    dead = [use for use in written.uses if clashes_in(use.test.condition)]
    if dead:
        why = _why(clashes_in(dead[0].test.condition), dead[0])
        if len(dead) == len(written.uses):
            problem = Bilingual("{} can never be met: {}", "{}の条件は、決して成り立ちません。{}")
            yield failure(problem.format(written.name, why), _REREAD, written.where)
        else:
            problem = Bilingual("{} can never be met for {}: {}", "{}の条件は、{}では成り立ちません。{}")
            places = listed(use.river or use.district for use in dead)
            yield warning(problem.format(written.name, places, why), _REREAD, written.where)
        return
    for use in {use.test: use for use in written.uses}.values():
        if found := next(filter(None, map(clashes_in, _inner_parts(use.test.condition))), None):
            problem = Bilingual(
                "A part of {} can never be met: {}", "{}の条件に、成り立たない部分があります。{}"
            )
            yield warning(problem.format(written.name, _why(found, use)), _REREAD, written.where)
            return


def _inner_parts(condition: Condition) -> Iterator[Condition]:
    while isinstance(condition, Not):
        condition = negated(condition.part)
    for part in condition.parts if isinstance(condition, AtLeast) else ():
        yield part
        yield from _inner_parts(part)


def _why(found: Sequence[tuple[Compare, ...]], use: Use) -> Bilingual:
    english, japanese = [], []
    for parts in found[:3]:
        alone = len(parts) == 1
        formulas = " and ".join(f"`{formula(part, use.scope)}`" for part in parts)
        english.append(f"{formulas} {'is never true' if alone else 'clash'}")
        clauses = "と".join(f"「{clause(part, use.scope)}」" for part in parts)
        japanese.append(f"{clauses}{'ことはありません' if alone else 'は両立しません'}")
    return Bilingual("; ".join(english), "。".join(japanese))


def _always_met(pack: Pack, written: Written) -> Iterator[Finding]:
    """A lifting may always hold, since the criteria bar it, and so may the lowest staffing stage."""
    rule = written.rule
    if isinstance(rule, Criterion):
        found = warning if rule.ask else failure
        problem = Bilingual("{} is met whatever the readings", "{}の条件は、どんな値でも成り立ってしまいます")
    elif written.key == "unless":
        found = failure
        problem = Bilingual(
            "The {} is barred whatever the readings", "{}は、どんな値でも止められてしまいます"
        )
    else:
        return
    if any(clashes(negated(test.condition), pack) for test in {use.test for use in written.uses}):
        yield found(problem.format(written.name), _REREAD, written.where)


def _without_horizon(pack: Pack, written: Written) -> Iterator[Finding]:
    """JMA forecasts the tide and the warnings' levels into tomorrow, and a bare name reads all of it."""
    if not isinstance(written.rule, Criterion) or written.rule.ask:
        return
    for name in dict.fromkeys(term.name for term in written.terms if term.way is Way.NOW):
        signal = pack.signals[name]
        if signal.forecast and (signal.site is Site.TIDE or (signal.by_sub_area and signal.scale)):
            yield warning(
                Bilingual(
                    f"{written.name} reads {name} however far ahead, so it may propose a day early",
                    f"{written.name}は{signal.label}を何時間先でも読むので、1日以上早く提案することがあります",
                ),
                Bilingual(
                    f"Say how far, as in ahead({name}, '6h').",
                    f"ahead({name}, '6h') のように、何時間先までかを決めてください。",
                ),
                written.where,
            )
