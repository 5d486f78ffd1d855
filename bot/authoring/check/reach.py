"""Places that no criterion reaches, and orders that nothing lifts."""

from collections.abc import Iterator, Mapping

from bot.authoring.check.findings import Finding, failure, warning
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import Bilingual, listed
from bot.domain.hazards import Hazard, Threat
from bot.domain.pack.pack import Pack

_TopLevels = Mapping[tuple[Threat, str], int]
"""The highest level of any criterion, by threat and district."""


def out_of_reach(rulebook: Rulebook) -> Iterator[Finding]:
    top: dict[tuple[Threat, str], int] = {}
    own = {criterion.id for criterion in rulebook.pack.criteria}  # Not the one for JMA's word of a flood.
    for check in (check for check in rulebook.checks.values() if check.criterion.id in own):
        place = check.threat, check.district
        top[place] = max(check.criterion.level, top.get(place, 0))
    yield from _districts(rulebook.pack, top)
    yield from _rivers(rulebook.pack, top)
    yield from _unfinished(rulebook, top)


def _districts(pack: Pack, top: _TopLevels) -> Iterator[Finding]:
    reached = {(threat.hazard, district) for threat, district in top}
    keys = {district.name: f"district[{index}].hazards" for index, district in enumerate(pack.districts)}
    forgotten = [name for name in keys if not any((hazard, name) in reached for hazard in Hazard)]
    if forgotten:
        problem = Bilingual("No criterion reaches the district {}", "地区「{}」に当てはまる基準がありません")
        mend = Bilingual(
            "Give it `hazards`, or add it to a river's `districts`.",
            "地区に災害（hazards）を書くか、河川の対象地区（districts）に入れてください。",
        )
        yield failure(problem.format(listed(forgotten)), mend, keys[forgotten[0]])
    for hazard in Hazard:
        exposed = (d.name for d in pack.districts if hazard in d.hazards and d.name not in forgotten)
        if missed := [name for name in exposed if (hazard, name) not in reached]:
            problem = Bilingual(
                f"No {hazard} criterion reaches {{}}", f"{{}}に、{hazard.label}の基準がありません"
            )
            mend = Bilingual(
                f'Add a criterion, or take "{hazard}" out of its `hazards`.',
                f"基準を足すか、地区の災害（hazards）から{hazard.label}（{hazard}）を外してください。",
            )
            yield failure(problem.format(listed(missed)), mend, keys[missed[0]])


def _rivers(pack: Pack, top: _TopLevels) -> Iterator[Finding]:
    for index, river in enumerate(pack.rivers):
        flood = Threat(Hazard.FLOOD, river.name)
        if missed := [name for name in river.districts if (flood, name) not in top]:
            problem = Bilingual("No criterion for the river {} reaches {}", "{}の基準が、{}にありません")
            mend = Bilingual(
                "Name the river, or its `kind`, in a criterion's `rivers`.",
                "基準の河川（rivers）に、この河川の名前か区分（kind）を書いてください。",
            )
            yield failure(problem.format(river.name, listed(missed)), mend, f"river[{index}].kind")


def _unfinished(rulebook: Rulebook, top: _TopLevels) -> Iterator[Finding]:
    for threat in rulebook.pack.threats:
        name = Bilingual(
            f"{threat.hazard} on {threat.river}" if threat.river else threat.hazard, threat.label
        )
        districts = [district for each, district in top if each == threat]
        if missed := [district for district in districts if top[threat, district] < 4]:
            problem = Bilingual(
                "For {}, no criterion above level 3 reaches {}", "{}では、{}にレベル4以上の基準がありません"
            )
            mend = Bilingual(
                "Check the `districts` of the level 4 criteria.",
                "レベル4の基準の対象地区（districts）を確かめてください。",
            )
            yield warning(problem.format(name, listed(missed)), mend)
        if missed := [district for district in districts if (threat, district) not in rulebook.liftings]:
            problem = Bilingual(
                "For {}, lifting will never be proposed in {}", "{}では、{}の解除が提案されません"
            )
            mend = Bilingual(
                "Add a [[lifting]], or staff must remember to lift the order themselves.",
                "解除の基準（[[lifting]]）を足してください。なければ、職員が自分で解除します。",
            )
            yield warning(problem.format(name, listed(missed)), mend)
