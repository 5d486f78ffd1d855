"""Whether a pack watches the right JMA areas and meshes. A wrong code gives no error, only silence."""

from collections.abc import Iterator

from bot.authoring.check.findings import Finding, failure, listed, warning
from bot.authoring.init.municipalities import Coast, Municipality, municipalities, named, tsunami_areas_in
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain


def misplaced(pack: Pack) -> Iterator[Finding]:
    town = next((town for town in municipalities() if town.code == pack.code), None)
    namesakes = [each for each in municipalities() if plain(each.name) == plain(pack.name)]
    if namesakes and town not in namesakes:
        whose = f"that of {town.full_name}" if town else "no municipality's"
        codes = listed(f"{each.code} ({each.full_name})" for each in namesakes)
        yield failure(f"The code {pack.code} is {whose}", f"Use {codes}.")
    elif town:
        yield from _jma(pack, town)
    else:
        yield warning(f"The code {pack.code} is no municipality's", "JMA's areas could not be checked.")
    yield from _tsunami(pack, town)
    yield from _meshes(pack)


def _jma(pack: Pack, town: Municipality) -> Iterator[Finding]:
    if pack.jma.office != town.office:
        problem = f"jma.office is {pack.jma.office}, so the warnings for {town.name} would not be fetched"
        yield failure(problem, f'Set it to "{town.office}".')
    for key, own, right in (
        ("areas", pack.jma.areas, tuple(area.code for area in town.areas)),
        ("primary", pack.jma.primary, town.primary),
        ("grouped", pack.jma.grouped, town.grouped),
        ("seismic", pack.jma.seismic, town.seismic),
    ):
        if set(own) != set(right):
            found = failure if key == "areas" else warning
            yield found(f"jma.{key} is {listed(own) or 'empty'}, unlike JMA's table", f"Use {listed(right)}.")
    watched = {
        area for district in pack.districts for area in ([district.area] if district.area else pack.jma.areas)
    }
    if unwatched := [area for area in pack.jma.areas if area not in watched]:
        yield warning(
            f"No district is in JMA's sub-area {listed(unwatched)}", "Check each district's `area`."
        )


def _tsunami(pack: Pack, town: Municipality | None) -> Iterator[Finding]:
    ordered = any(criterion.hazard is Hazard.TSUNAMI for criterion in pack.criteria)
    right = town.tsunami if town else ()
    mend = f"Set jma.tsunami: {named(*right)}." if right else "Set jma.tsunami to the coast's 津波予報区."
    known = {area.code for area in tsunami_areas_in()}
    if ordered and not pack.jma.tsunami:
        found = failure if town else warning  # An example is of no place, and has no coast to name.
        yield found(
            "There are tsunami criteria but no tsunami area, so no tsunami warning would be seen", mend
        )
    elif unknown := [code for code in pack.jma.tsunami if code not in known]:
        yield failure(f"JMA has no tsunami area {listed(unknown)}", mend)
    elif (
        town
        and town.coast is Coast.SEA
        and (unwatched := [a for a in right if a.code not in pack.jma.tsunami])
    ):
        found = failure if pack.jma.tsunami and len(unwatched) == len(right) else warning
        yield found(
            f"{town.name} is on the coast, but TSUNAMI warnings for {named(*unwatched)} are not watched", mend
        )
    if pack.jma.tsunami and not ordered:
        yield warning(
            "There is a tsunami area but no tsunami criterion", "A warning will give only a notice."
        )


def _meshes(pack: Pack) -> Iterator[Finding]:
    if not pack.all_meshes:
        return
    mend = "Run `hinan import meshes` on the municipality's own district or hazard-zone maps."
    if pack.meshes.approximate:
        yield warning("The districts' キキクル meshes are approximate", mend)
    if bare := [district.name for district in pack.districts if not pack.meshes.districts.get(district.name)]:
        yield warning(f"With no meshes, {listed(bare)} is judged by the whole municipality's map", mend)
