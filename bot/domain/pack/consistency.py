"""Whether the names in a pack refer to things that it has."""

from collections import Counter
from collections.abc import Iterable, Iterator

from bot.domain.errors import Mistake, did_you_mean
from bot.domain.hazards import TSUNAMI_CASES, Hazard
from bot.domain.pack.criteria import Rule
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Site


def inconsistencies(pack: Pack) -> Iterator[Mistake]:
    yield from _repeats("district", "name", [district.name for district in pack.districts])
    yield from _repeats("river", "name", [river.name for river in pack.rivers])
    yield from _repeats("gauge", "name", [gauge.name for gauge in pack.gauges])
    yield from _repeats("criterion", "id", [criterion.id for criterion in pack.criteria])
    yield from _repeats("prompt", "id", [prompt.id for prompt in pack.prompts])
    yield from _places(pack)
    yield from _adjustments(pack)
    for table, rules in (("criterion", pack.criteria), ("lifting", pack.liftings)):
        for index, rule in enumerate(rules):
            yield from _rule(pack, f"{table}[{index}]", rule)
    for index, criterion in enumerate(pack.criteria):
        tsunami = criterion.hazard is Hazard.TSUNAMI
        if tsunami and criterion.level != 4:
            yield Mistake("a tsunami has only 避難指示", "Set it to 4.", where=f"criterion[{index}].level")
        if tsunami != (criterion.case in TSUNAMI_CASES):
            mend = f"A tsunami, and only a tsunami, takes one of: {', '.join(TSUNAMI_CASES)}."
            yield Mistake(f"{criterion.case} does not suit it", mend, where=f"criterion[{index}].case")
    for index, report in enumerate(pack.reports):
        if bool(report.unit) == bool(report.values):
            yield Mistake(
                "a report is a word or a number", "Give `values` or `unit`.", where=f"report[{index}]"
            )
    for index, stage in enumerate(pack.staffing):
        if not stage.when and not stage.level:
            yield Mistake("nothing reaches this stage", "Give `when` or `level`.", where=f"staffing[{index}]")


def _repeats(table: str, key: str, names: list[str]) -> Iterator[Mistake]:
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[plain(name)] += 1
        if seen[plain(name)] == 2:
            yield Mistake(
                f"{name} is used twice", f"Give each its own {key}.", where=f"{table}[{index}].{key}"
            )


def _missing(where: str, what: str, names: Iterable[str | None], known: Iterable[str]) -> Iterator[Mistake]:
    known = list(known)
    for name in names:
        if name is not None and name not in known:
            yield Mistake(f"there is no {what} called {name}", did_you_mean(name, known), where=where)


def _names(pack: Pack, site: Site) -> list[str]:
    return [place.name for place in pack.sites(site)]


def _places(pack: Pack) -> Iterator[Mistake]:
    districts, gauges, rain = (_names(pack, site) for site in (Site.DISTRICT, Site.GAUGE, Site.RAIN))
    for index, river in enumerate(pack.rivers):
        yield from _missing(f"river[{index}].districts", "district", river.districts, districts)
        yield from _missing(f"river[{index}].towns", "district of this river", river.towns, river.districts)
        yield from _missing(f"river[{index}].gauge", "gauge", [river.gauge], gauges)
        yield from _missing(f"river[{index}].upstream", "gauge", [river.upstream], gauges)
        yield from _missing(f"river[{index}].rain", "rain station", [river.rain], rain)
    for index, district in enumerate(pack.districts):
        yield from _missing(f"district[{index}].rain", "rain station", [district.rain], rain)
        yield from _missing(f"district[{index}].area", "area in [jma]", [district.area], pack.jma.areas)
    for index, shelter in enumerate(pack.shelters):
        yield from _missing(f"shelter[{index}].district", "district", [shelter.district], districts)
    yield from _missing("meshes.districts", "district", pack.meshes.districts, districts)
    yield from _missing("meshes.rivers", "river", pack.meshes.rivers, _names(pack, Site.RIVER))


def _adjustments(pack: Pack) -> Iterator[Mistake]:
    units = {name: "m" for gauge in pack.gauges for name in gauge.thresholds}
    for table in (pack.thresholds, *(district.thresholds for district in pack.districts)):
        units |= {name: quantity.unit for name, quantity in table.items()}
    places = _names(pack, Site.DISTRICT) + _names(pack, Site.GAUGE)
    for index, change in enumerate(pack.adjustments):
        where = f"adjustment[{index}]"
        yield from _missing(f"{where}.places", "district or gauge", change.places, places)
        yield from _missing(f"{where}.thresholds", "threshold", change.thresholds, units)
        for name, quantity in change.thresholds.items():
            if units.get(name, quantity.unit) != quantity.unit:
                yield Mistake(f"{name} is in {units[name]}", "Use that unit.", where=f"{where}.thresholds")
        if change.last_day < change.first_day:
            yield Mistake("it ends before it begins", "Swap the dates.", where=f"{where}.last_day")


def _rule(pack: Pack, where: str, rule: Rule) -> Iterator[Mistake]:
    rivers = [name for river in pack.rivers for name in (river.name, river.kind)]
    yield from _missing(f"{where}.rivers", "river or class of river", rule.rivers, rivers)
    if rule.rivers and rule.hazard is not Hazard.FLOOD:
        yield Mistake("only a flood has rivers", "Remove the key.", where=f"{where}.rivers")
    reached = [district for threat in pack.threats_of(rule) for district in pack.districts_of(threat)]
    yield from _missing(f"{where}.districts", f"{rule.hazard} district", rule.districts, reached)
    if not reached and not rule.rivers:
        mend = f'Add "{rule.hazard}" to the `hazards` of a district.'
        yield Mistake("it applies to no district", mend, where=f"{where}.hazard")
