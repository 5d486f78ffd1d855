"""Plays every case, and finds what the cases leave untried."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bot.authoring.cases.timeline import Failure, Timeline, play
from bot.domain.conditions.facts import Way
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import Bilingual
from bot.domain.pack.criteria import Criterion


@dataclass(frozen=True, slots=True)
class Results:
    played: int
    failures: tuple[Failure, ...]
    unfired: tuple[Criterion, ...]
    untried: tuple[str, ...]
    """Named thresholds that a condition reads and that no case tries on both sides."""

    @property
    def passed(self) -> bool:
        return not self.failures and not self.unfired


def try_cases(rulebook: Rulebook, timelines: Sequence[Timeline]) -> Results:
    played = [play(rulebook, timeline) for timeline in timelines]
    fired = {name for names, _ in played for name in names}
    return Results(
        len(played),
        tuple(failure for _, failure in played if failure),
        tuple(criterion for criterion in rulebook.pack.criteria if criterion.id not in fired),
        tuple(dict.fromkeys(_untried(rulebook, timelines))),
    )


def _untried(rulebook: Rulebook, timelines: Sequence[Timeline]) -> Iterator[str]:
    pack = rulebook.pack
    edges = {timeline.edge for timeline in timelines if timeline.edge}
    values = {value for _, value in edges}
    gauges = {gauge.name: gauge.thresholds for gauge in pack.gauges}
    districts = {district.name: district.thresholds for district in pack.districts}
    for term in (term for test in rulebook.tests for term in test.terms if term.way is Way.THRESHOLD):
        if (height := gauges.get(term.place, {}).get(term.name)) is not None:
            if (term.place, height) not in edges:
                yield Bilingual("{0} of {1}, {2} m", "{1}の{0}（{2} m）").format(
                    term.name, term.place, height
                )
        elif (limit := {**pack.thresholds, **districts.get(term.place, {})}[term.name]).value not in values:
            yield Bilingual("{}, {}", "{}（{}）").format(term.name, limit)
