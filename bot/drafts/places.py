"""The ground that a text is about, arranged so that each district is named once, and its shelters."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from bot.domain.hazards import Case, Hazard
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.drafts.names import Names
from bot.drafts.sections import ENDING, Section

_ZONES = {
    Hazard.TSUNAMI: "津波浸水想定区域",
    Hazard.LANDSLIDE: "土砂災害警戒区域",
    Hazard.FLOOD: "浸水のおそれがある区域",
    Hazard.INUNDATION: "浸水しやすい低い土地",
    Hazard.SURGE: "高潮浸水想定区域",
    Hazard.WIND: "風に弱い建物",
}
_CASE_ZONES = {Case.RESERVOIR: "ため池の下流", Case.TSUNAMI_ADVISORY: "海の中や海岸付近"}


class Ground(NamedTuple):
    """The part of a district that one hazard threatens."""

    hazard: Hazard
    zone: str
    riverside: bool = False
    """It lies along particular rivers."""
    rivers: tuple[str, ...] = ()
    """Empty where the text has no room for them."""
    partly: bool = False
    """A graver flood order stands in the same district, so this must not sound like every riverside."""


class Group(NamedTuple):
    """Districts in which the same ground is meant."""

    area: str
    grounds: tuple[Ground, ...]
    """Empty where the text is too short to say which ground goes with which district."""


def zone_of(pack: Pack, order: Bulletin | Order) -> str:
    hazard = order.threat.hazard
    if order.case in _CASE_ZONES:
        return _CASE_ZONES[order.case]
    # An order by judgement may be for a district with no designated zone, and must still address somebody.
    if hazard is not Hazard.WIND and not {*order.districts} <= {*pack.districts_of(order.threat)}:
        return f"{hazard.label}のおそれがある区域"
    return pack.voice.zones.get(hazard, _ZONES[hazard])


def addressed(names: Names, section: Section) -> list[Group]:
    """Where the section applies."""
    level = 0 if section.act in ENDING else section.level
    graver = _flooded([order for order in section.in_force if order.level > level])
    if section.act is Act.ADVANCE:
        graver = set()
    groups = _grouped(names, section.bulletins, needing_rivers=graver, partly=graver)
    if not names.brevity.merged or len(groups) == 1:
        return groups
    # Running the groups together warns too many. That is safe for an order, but not when one is eased.
    eased = section.act in (*ENDING, Act.LOWER)
    grounds = () if eased else tuple({g.hazard: g for group in groups for g in group.grounds}.values())
    return [Group(names.area(names.pack.in_order(section.districts), section.hazards[0]), grounds)]


def staying_away(names: Names, section: Section) -> list[Group]:
    """Where orders stand after a lifting or a withdrawal."""
    if section.act not in ENDING or names.brevity.merged:
        return []
    within = None if names.brevity.orders_elsewhere else section.districts
    return _grouped(names, section.others, needing_rivers=_flooded(section.bulletins), within=within)


def safe_shelters(pack: Pack, section: Section) -> list[str]:
    """The open ones, less any that the pack lists only for other hazards. No list says which stand a wind."""
    opened = section.broadcast.lead.shelters
    if not opened:
        return []
    hazards = {each.threat.hazard for each in section.broadcast.bulletins} - {Hazard.WIND}
    safe = {each.name for each in pack.shelters if not each.hazards or hazards <= {*each.hazards}}
    unsafe = {each.name for each in pack.shelters} - safe
    return [name for name in opened if name not in unsafe]


def serving(pack: Pack, shelters: Sequence[str], districts: Collection[str]) -> list[str]:
    """Those of the shelters that are for these districts. One that the pack places nowhere is for all."""
    if not shelters:
        return []
    pairs = {(each.name, each.district) for each in pack.shelters if each.district}
    pairs |= {(name, district.name) for district in pack.districts for name in district.shelters}
    placed, near = {name for name, _ in pairs}, {name for name, district in pairs if district in districts}
    return [name for name in shelters if name in near or name not in placed]


def _flooded(orders: Sequence[Bulletin | Order]) -> set[str]:
    return {name for order in orders if order.threat.hazard is Hazard.FLOOD for name in order.districts}


def _grouped(
    names: Names,
    orders: Sequence[Bulletin | Order],
    needing_rivers: Collection[str],
    partly: Collection[str] = (),
    within: Collection[str] | None = None,
) -> list[Group]:
    pack, style = names.pack, names.brevity.rivers
    zoned: dict[str, list[tuple[Bulletin | Order, str]]] = {}
    for order in orders:
        zone = zone_of(pack, order)
        for name in order.districts:
            if within is None or name in within:
                zoned.setdefault(name, []).append((order, zone))
    districts_of: dict[Ground, list[str]] = {}
    for name in pack.in_order(zoned):
        with_rivers = style == "all" or (style == "needed" and name in needing_rivers)
        for ground in _grounds(names, zoned[name], with_rivers, name in partly):
            districts_of.setdefault(ground, []).append(name)
    # Ground that spans the town is said first and without names, and the rest district by district.
    wide: dict[str, list[Ground]] = {}
    rest: dict[str, list[Ground]] = {}
    for ground in sorted(districts_of, key=lambda each: list(Hazard).index(each.hazard)):
        if words := names.summed_up(districts_of[ground], ground.hazard):
            wide.setdefault(words, []).append(ground)
        else:
            for name in districts_of[ground]:
                rest.setdefault(name, []).append(ground)
    alike: dict[tuple[Ground, ...], list[str]] = {}
    for name in pack.in_order(rest):
        alike.setdefault(tuple(rest[name]), []).append(name)
    return [
        *(Group(words, tuple(grounds)) for words, grounds in wide.items()),
        *(Group(names.before_zone(each, grounds[0].hazard), grounds) for grounds, each in alike.items()),
    ]


def _grounds(
    names: Names, orders: Sequence[tuple[Bulletin | Order, str]], with_rivers: bool, partly: bool
) -> Iterator[Ground]:
    """Of one district."""
    rivers: dict[tuple[Hazard, str], list[str | None]] = {}
    for order, zone in orders:
        river = None if order.case is Case.RESERVOIR else order.threat.river
        rivers.setdefault((order.threat.hazard, zone), []).append(river)
    for (hazard, zone), each in rivers.items():
        # An order that names no river covers them all.
        named = () if None in each else tuple(names.of(names.pack.rivers, name or "") for name in each)
        shown = tuple(dict.fromkeys(named)) if with_rivers else ()
        yield Ground(hazard, zone, bool(named), shown, partly and hazard is Hazard.FLOOD and not shown)
