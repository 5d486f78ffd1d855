"""Each condition that a pack's author wrote, with what it compiles to in each place."""

from collections.abc import Iterator
from dataclasses import dataclass

from bot.domain.conditions.facts import Term
from bot.domain.conditions.rulebook import Rulebook, Test
from bot.domain.conditions.scope import Scope
from bot.domain.errors import Bilingual
from bot.domain.hazards import Threat
from bot.domain.pack.criteria import Cited


@dataclass(frozen=True, slots=True)
class Use:
    """A condition in one place."""

    test: Test
    scope: Scope

    @property
    def river(self) -> str:
        return self.scope.river.name if self.scope.river else ""

    @property
    def district(self) -> str:
        return self.scope.district.name if self.scope.district else ""


@dataclass(frozen=True, slots=True)
class Written:
    rule: Cited
    name: str
    """What a finding calls the rule."""
    table: str
    """Such as "lifting[2]"."""
    uses: tuple[Use, ...]
    key: str = "when"

    @property
    def where(self) -> str:
        return f"{self.table}.{self.key}"

    @property
    def terms(self) -> tuple[Term, ...]:
        return tuple(dict.fromkeys(term for use in self.uses for term in use.test.terms))


def written_conditions(rulebook: Rulebook) -> Iterator[Written]:
    pack = rulebook.pack
    districts = {district.name: district for district in pack.districts}

    def use(test: Test, threat: Threat, district: str) -> Use:
        river = pack.river(threat.river).within(district) if threat.river else None
        return Use(test, Scope(pack, river, districts[district]))

    for index, criterion in enumerate(pack.criteria):
        checks = (check for check in rulebook.checks.values() if check.criterion is criterion)
        uses = tuple(use(check.test, check.threat, check.district) for check in checks)
        yield Written(criterion, criterion.id, f"criterion[{index}]", uses)
    by_place = (*rulebook.liftings.items(), *rulebook.lowerings.items())
    for index, lifting in enumerate(pack.liftings):
        own = [(place, each) for place, lifts in by_place for each in lifts if each.lifting is lifting]
        name = Bilingual(f"lifting of {lifting.hazard}", f"{lifting.hazard.label}の解除")
        table = f"lifting[{index}]"
        yield Written(lifting, name, table, tuple(use(each.test, *place) for place, each in own))
        if bars := tuple(use(each.unless, *place) for place, each in own if each.unless):
            yield Written(lifting, name, table, bars, "unless")
    for index, (stage, test) in enumerate(rulebook.staffing):
        if test:
            name = Bilingual(f"staffing {stage.name}", f"配備「{stage.name}」")
            yield Written(stage, name, f"staffing[{index}]", (Use(test, Scope(pack)),))
    for index, (prompt, test) in enumerate(rulebook.prompts):
        name = Bilingual(f"prompt {prompt.id}", f"対応「{prompt.id}」")
        yield Written(prompt, name, f"prompt[{index}]", (Use(test, Scope(pack)),))
