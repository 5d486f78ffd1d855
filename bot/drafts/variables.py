"""What a template is given: the facts of a section and the town's habits, and nothing else."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from bot.domain.hazards import ORDER_NAMES, Case, Hazard, order_name
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.times import JST
from bot.drafts import places
from bot.drafts.names import Names
from bot.drafts.sections import ENDING, URGING, Section, case_of

Variables = dict[str, Any]

_ORDINARY = (Case.EXPECTED, Case.NIGHT, Case.GALE)


class Ongoing(NamedTuple):
    """The other orders of one hazard and level."""

    hazard: str
    hazard_name: str
    order_name: str
    level: int
    area: str
    here: bool
    """In one of this section's districts."""
    throughout: bool
    river: str
    """If they are all for the same one."""


class News(NamedTuple):
    """Something beyond the ordinary danger: a disaster, a dam release, a failing reservoir, a tsunami."""

    case: str
    hazard: str
    hazard_name: str
    rivers: list[str]
    area: str
    throughout: bool
    """It concerns every district of the section."""
    starts: Variables | None
    """For a dam release: its `time` and `iso_time`."""
    ordinary_release: bool


def variables(names: Names, section: Section) -> Variables:
    """Where a section has several bulletins, `hazard`, `river`, `case` and `zone` are those of the first."""
    pack, first, level = names.pack, section.bulletins[0], section.level
    hazard, districts = first.threat.hazard, pack.in_order(section.districts)
    flat = {each.name for each in pack.districts if Hazard.LANDSLIDE not in each.hazards}
    rivers = {each.threat.river for each in section.bulletins}
    ongoing, earlier = _ongoing(names, section), _earlier(names, section)
    other_hazard = any(each.here and each.hazard not in section.hazards for each in ongoing)
    return {
        "municipality": names.municipality,
        "kind": names.kind,
        "call_sign": pack.voice.call_sign or pack.name,
        "voice": pack.voice,
        "brevity": names.brevity,
        "joint": len(section.broadcast.bulletins) > 1,
        "act": section.act.value,
        "urging": section.act in URGING,
        "leaving": bool(section.leaving),
        "indoors": level < 5 and bool(section.indoors) and not section.leaving,
        "indoors_area": names.area(pack.in_order(section.indoors)),
        "hazard": hazard.value,
        "hazard_name": hazard.label,
        "hazards": [each.value for each in section.hazards],
        "hazard_names": [each.label for each in section.hazards],
        "river": _only(names, rivers),
        "level": level,
        "order": order_name(hazard, level),
        "order_name": ORDER_NAMES[level],
        "case": case_of(first).value,
        "cases": [case_of(each).value for each in section.bulletins],
        "events": [*_news(names, section)],
        "area": names.area(districts, hazard),
        "zone": places.zone_of(pack, first),
        "groups": places.addressed(names, section),
        "remaining_groups": places.staying_away(names, section),
        "towns": [(names.listed([name], hazard), _towns(names, first, name)) for name in districts],
        "occurred_area": names.area([d for d in districts if d in first.occurred_in], hazard),
        "slopes": not flat.issuperset(districts),
        "dark": first.dark,
        "gale": first.gale,
        "closed_roads": names.area([d for d in first.closed_roads if d in districts], hazard),
        "ongoing": ongoing,
        "added": section.act is Act.ISSUE and other_hazard and not earlier["raised"],
        "reason": one_line(first.reason),
        "notice": "",
        **earlier,
        **_shelters(names, section),
        **_times(first.time, pack.voice.weekday_in_mail),
    }


def one_line(words: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in words).split())


def _earlier(names: Names, section: Section) -> Variables:
    """What the section raises, lowers, ends or corrects."""
    lead, hazard = section.broadcast.lead, section.bulletins[0].threat.hazard
    references = [reference for each in section.bulletins for reference in each.earlier]
    levels = sorted({reference.level for reference in references}, reverse=True)
    districts = names.pack.in_order(name for reference in references for name in reference.districts)
    issued = [(each, name) for each in section.bulletins if each.act is Act.ISSUE for name in each.districts]
    raised = {
        name
        for each, name in issued
        if any(name in before.districts and before.level < each.level for before in each.earlier)
    }
    dropped = [name for name in districts if name not in lead.districts] if lead.act is Act.CORRECT else []
    return {
        "raised": bool(raised),
        "widened": bool(raised) and raised != {name for _, name in issued},
        "earlier_orders": [order_name(hazard, each) for each in levels],
        "earlier_level": max(levels, default=section.level),
        "earlier_area": names.area(districts, hazard),
        "dropped_area": names.area(dropped, hazard),
        "levels": sorted({*levels, *(each.level for each in section.bulletins)}, reverse=True),
    }


def _shelters(names: Names, section: Section) -> Variables:
    pack, safe = names.pack, places.safe_shelters(names.pack, section)
    near = places.serving(pack, safe, section.leaving or section.districts)
    return {
        "shelters": [names.of(pack.shelters, name) for name in dict.fromkeys((*near, *safe))],
        "near_shelters": [names.of(pack.shelters, name) for name in near],
    }


def _news(names: Names, section: Section) -> Iterator[News]:
    alike: dict[tuple[Case, Hazard, datetime | None, bool], list[Bulletin]] = {}
    for each in sorted(section.bulletins, key=lambda each: -case_of(each).gravity):
        case, hazard = case_of(each), each.threat.hazard
        if each.act in URGING and (case not in _ORDINARY or hazard is Hazard.TSUNAMI):
            alike.setdefault((case, hazard, each.starts, each.ordinary_release), []).append(each)
    for (case, hazard, starts, ordinary), bulletins in alike.items():
        districts = {d for b in bulletins for d in (b.occurred_in if case is Case.OCCURRED else b.districts)}
        rivers = dict.fromkeys(each.threat.river for each in bulletins)
        named = None not in rivers and names.brevity.most_names != 0
        yield News(
            case.value,
            hazard.value,
            hazard.label,
            [names.of(names.pack.rivers, river) for river in rivers if river and named],
            names.area(names.pack.in_order(districts), hazard),
            districts >= {*section.districts},
            _start(starts, bulletins[0].time) if starts else None,
            ordinary,
        )


def _start(moment: datetime, now: datetime) -> Variables:
    at = moment.astimezone(JST)
    day = "" if at.date() == now.astimezone(JST).date() else f"{at.month}月{at.day}日"
    return {"time": f"{day}{at.hour}時{at.minute:02}分", "iso_time": f"{at:%Y-%m-%d %H:%M}"}


def _towns(names: Names, bulletin: Bulletin, district: str) -> str:
    pack, (hazard, river) = names.pack, bulletin.threat
    if river:
        listed = (each.towns.get(district, ()) for each in pack.rivers if each.name == river)
    else:
        listed = (each.towns.get(hazard, ()) for each in pack.districts if each.name == district)
    return "、".join(next(listed, ()))


def _ongoing(names: Names, section: Section) -> list[Ongoing]:
    """Beside an order, only those in its own districts. When one ends, everything that does not."""
    own = {*section.districts}
    groups: dict[tuple[Hazard, int], set[str]] = {}
    rivers: dict[tuple[Hazard, int], set[str | None]] = {}
    for order in section.others:
        if districts := {*order.districts} if section.act in ENDING else {*order.districts} & own:
            groups.setdefault((order.threat.hazard, order.level), set()).update(districts)
            rivers.setdefault((order.threat.hazard, order.level), set()).add(order.threat.river)
    return [
        Ongoing(
            hazard.value,
            hazard.label,
            ORDER_NAMES[level],
            level,
            names.area(names.pack.in_order(districts), hazard),
            here=bool(districts & own),
            throughout=districts >= own,
            river=_only(names, rivers[hazard, level]),
        )
        for (hazard, level), districts in groups.items()
    ]


def _only(names: Names, rivers: set[str | None]) -> str:
    """With several, a listener could not tell which river goes with which district."""
    river, *others = rivers
    return names.of(names.pack.rivers, river) if river and not others else ""


def _times(moment: datetime, with_weekday: bool) -> Variables:
    at = moment.astimezone(JST)
    day = f"{at.month}月{at.day}日"
    weekday = f"（{'月火水木金土日'[at.weekday()]}）" if with_weekday else " "
    minutes = f"{at.minute}分" if at.minute else ""
    return {
        "time": f"{day}{weekday}{at.hour}時{at.minute:02}分",
        "spoken_time": f"{day}、{'午前' if at.hour < 12 else '午後'}{at.hour % 12}時{minutes}",
        "short_time": f"{at.month}/{at.day} {at:%H:%M}",
        "iso_time": f"{at:%Y-%m-%d %H:%M}",
    }
