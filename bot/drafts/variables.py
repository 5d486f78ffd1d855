"""What a template is given: the bulletin's facts and the town's habits, and nothing else."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from bot.domain.hazards import ORDER_NAMES, Case, Hazard, order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.domain.times import JST
from bot.drafts.names import Names

Variables = dict[str, object]

_URGING = (Act.ISSUE, Act.SUPPLEMENT, Act.CORRECT)
_ENDING = (Act.LIFT, Act.WITHDRAW)
_ZONES = {
    Hazard.LANDSLIDE: "土砂災害警戒区域",
    Hazard.FLOOD: "浸水のおそれがある区域",
    Hazard.INUNDATION: "浸水しやすい低い土地",
    Hazard.SURGE: "高潮浸水想定区域",
    Hazard.TSUNAMI: "",
    Hazard.WIND: "",
}


class Ongoing(NamedTuple):
    """The other orders of one hazard and level."""

    hazard: str
    hazard_name: str
    order_name: str
    level: int
    area: str
    here: bool
    """In one of this bulletin's districts."""
    throughout: bool
    river: str
    """If they are all for the same one."""


def variables(names: Names, bulletin: Bulletin) -> Variables:
    pack, (hazard, river), level = names.pack, bulletin.threat, bulletin.level
    districts, ongoing = bulletin.districts, _ongoing(names, bulletin)
    flat = {d.name for d in pack.districts if Hazard.LANDSLIDE not in d.hazards}
    earlier = pack.in_order(d for reference in bulletin.earlier for d in reference.districts)
    earlier_levels = sorted({reference.level for reference in bulletin.earlier}, reverse=True)
    return {
        "municipality": names.municipality,
        "call_sign": pack.voice.call_sign or pack.name,
        "voice": pack.voice,
        "act": bulletin.act.value,
        "urging": bulletin.act in _URGING,
        "hazard": hazard.value,
        "hazard_name": hazard.label,
        "river": names.of(pack.rivers, river) if river else "",
        "level": level,
        "order": order_name(hazard, level),
        "order_name": ORDER_NAMES[level],
        "zone": _zone(pack, bulletin),
        "towns": _towns(names, bulletin),
        "slopes": not flat.issuperset(districts),
        "dark": bulletin.dark,
        "gale": bulletin.gale,
        "shelters": [names.of(pack.shelters, name) for name in safe_shelters(pack, bulletin)],
        "closed_roads": names.area([d for d in bulletin.closed_roads if d in districts]),
        "ongoing": ongoing,
        "added": bulletin.act is Act.ISSUE and any(each.here for each in ongoing),
        "earlier_orders": [order_name(hazard, each) for each in earlier_levels],
        "earlier_level": max(earlier_levels, default=level),
        "earlier_area": names.area(earlier),
        "dropped_area": names.area([d for d in earlier if d not in districts]),
        "reason": one_line(bulletin.reason),
        "notice": "",
        **_times(bulletin.time, pack.voice.weekday_in_mail),
        **for_districts(names, bulletin, districts, names.area(districts)),
    }


def for_districts(names: Names, bulletin: Bulletin, districts: Sequence[str], area: str) -> Variables:
    """Those that change when the list is shortened or split."""
    struck = tuple(d for d in districts if d in bulletin.occurred_in)
    unreported = bulletin.case is Case.OCCURRED and not struck
    return {
        "area": area,
        "case": Case.EXPECTED.value if unreported else bulletin.case.value,
        "occurred_area": area if struck == tuple(districts) else names.area(struck),
    }


def safe_shelters(pack: Pack, bulletin: Bulletin) -> list[str]:
    """The open ones, less any that the pack lists only for other hazards."""
    if not bulletin.shelters:
        return []
    safe = {s.name for s in pack.shelters if not s.hazards or bulletin.threat.hazard in s.hazards}
    unsafe = {shelter.name for shelter in pack.shelters} - safe
    return [name for name in bulletin.shelters if name not in unsafe]


def one_line(words: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in words).split())


def _zone(pack: Pack, bulletin: Bulletin) -> str:
    hazard = bulletin.threat.hazard
    if bulletin.case is Case.RESERVOIR:
        return "ため池の下流"
    # An order by judgement may be for a district with no designated zone, and must still address somebody.
    if _ZONES[hazard] and not {*bulletin.districts} <= {*pack.districts_of(bulletin.threat)}:
        return f"{hazard.label}のおそれがある区域"
    return pack.voice.zones.get(hazard, _ZONES[hazard])


def _towns(names: Names, bulletin: Bulletin) -> list[tuple[str, str]]:
    pack, (hazard, river) = names.pack, bulletin.threat
    if river:
        towns = next((each.towns for each in pack.rivers if each.name == river), {})
    else:
        towns = {district.name: district.towns.get(hazard, ()) for district in pack.districts}
    return [(names.area([name]), "、".join(towns.get(name, ()))) for name in bulletin.districts]


def _ongoing(names: Names, bulletin: Bulletin) -> list[Ongoing]:
    """Beside an order, only those in its own districts. When one ends, everything that does not."""
    own, ending = {*bulletin.districts}, bulletin.act in _ENDING
    groups: dict[tuple[Hazard, int], set[str]] = {}
    rivers: dict[tuple[Hazard, int], set[str | None]] = {}
    for order in bulletin.others:
        if districts := {*order.districts} if ending else _shared(order, bulletin):
            groups.setdefault((order.threat.hazard, order.level), set()).update(districts)
            rivers.setdefault((order.threat.hazard, order.level), set()).add(order.threat.river)
    return [
        Ongoing(
            hazard.value,
            hazard.label,
            ORDER_NAMES[level],
            level,
            names.spoken(hazard, names.pack.in_order(districts)),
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


def _shared(order: Order, bulletin: Bulletin) -> set[str]:
    # A preview is drafted while the order that it would raise still stands.
    if order.threat == bulletin.threat and bulletin.act is not Act.ADVANCE:
        return set()
    return {*order.districts} & {*bulletin.districts}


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
