"""Places that no criterion reaches, and orders that nothing lifts."""

from collections.abc import Iterator

from bot.authoring.check.findings import Finding, failure, listed, warning
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.hazards import Hazard, Threat


def out_of_reach(rulebook: Rulebook) -> Iterator[Finding]:
    pack = rulebook.pack
    top: dict[tuple[Threat, str], int] = {}
    for check in rulebook.checks.values():
        place = check.threat, check.district
        top[place] = max(check.criterion.level, top.get(place, 0))
    reached = {(threat.hazard, district) for threat, district in top}
    forgotten = [d.name for d in pack.districts if not any((hazard, d.name) in reached for hazard in Hazard)]
    if forgotten:
        mend = "Give it `hazards`, or add it to a river's `districts`."
        yield failure(f"No criterion reaches the district {listed(forgotten)}", mend)
    for hazard in Hazard:
        exposed = (d.name for d in pack.districts if hazard in d.hazards and d.name not in forgotten)
        if missed := [name for name in exposed if (hazard, name) not in reached]:
            mend = f'Add a criterion, or take "{hazard}" out of its `hazards`.'
            yield failure(f"No {hazard} criterion reaches {listed(missed)}", mend)
    for river in pack.rivers:
        if missed := [
            name for name in river.districts if (Threat(Hazard.FLOOD, river.name), name) not in top
        ]:
            mend = "Name the river, or its `kind`, in a criterion's `rivers`."
            yield failure(f"No criterion for the river {river.name} reaches {listed(missed)}", mend)
    for threat in pack.threats:
        name = f"{threat.hazard} on {threat.river}" if threat.river else threat.hazard
        districts = [district for each, district in top if each == threat]
        if missed := [district for district in districts if top[threat, district] < 4]:
            mend = "Check the `districts` of the level 4 criteria."
            yield warning(f"For {name}, no criterion above level 3 reaches {listed(missed)}", mend)
        if missed := [district for district in districts if (threat, district) not in rulebook.liftings]:
            mend = "Add a [[lifting]], or staff must remember to lift the order themselves."
            yield warning(f"For {name}, lifting will never be proposed in {listed(missed)}", mend)
