"""The figures of the report to the prefecture. Households and people are summed, never typed."""

from collections.abc import Sequence
from typing import NamedTuple

from bot.domain.hazards import Hazard, Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin, Reference
from bot.domain.times import JST
from bot.drafts.names import Names
from bot.drafts.spelling import EVERYWHERE
from bot.drafts.variables import Variables


class Count(NamedTuple):
    households: int | None = None
    people: int | None = None

    def __str__(self) -> str:
        households = "世帯数は未登録" if self.households is None else f"{self.households:,}世帯"
        people = "人数は未登録" if self.people is None else f"{self.people:,}人"
        return f"{households}、{people}"


class Detail(NamedTuple):
    """One kind of order, as L-Alert groups them."""

    order: str
    subtotal: Count
    districts: list[tuple[str, str, Count]]
    """Each with its name and reading."""


def total(pack: Pack, threat: Threat, districts: Sequence[str]) -> Count:
    listed = {*districts} <= {district.name for district in pack.districts}
    return Count(*pack.population(threat, districts)) if listed else Count()


def figures(pack: Pack, bulletin: Bulletin) -> Variables:
    """Of one order."""
    return {
        "document": identifier(pack, bulletin, bulletin.drill),
        "earlier_documents": [identifier(pack, each, bulletin.drill) for each in bulletin.earlier],
        "total": total(pack, bulletin.threat, bulletin.districts),
        "by_river": _is_by_river(pack, bulletin),
        "details": _details(pack, bulletin),
    }


def overall(pack: Pack, broadcast: Broadcast) -> Variables:
    """A district under several of the orders is counted once."""
    lead, *rest = broadcast.bulletins
    threat = Threat(lead.threat.hazard) if rest else lead.threat
    districts = [name for each in broadcast.bulletins for name in each.districts]
    return {"preview": not lead.id, "drill": lead.drill, "total": total(pack, threat, districts)}


def identifier(pack: Pack, of: Bulletin | Reference, drill: bool) -> str:
    """A drill counts its bulletins apart from the live desk, so it must not share their names."""
    return f"{pack.code}-{'drill-' if drill else ''}{of.id}-{of.time.astimezone(JST):%Y%m%dT%H%M%S}"


def _is_by_river(pack: Pack, bulletin: Bulletin) -> bool:
    """The total is the manual's own for the river's basin, and not the sum of whole districts."""
    threat, districts = bulletin.threat, bulletin.districts
    return total(pack, threat, districts) != total(pack, Threat(threat.hazard), districts)


def _details(pack: Pack, bulletin: Bulletin) -> list[Detail]:
    """A lifting names the kind of order that ends in each district."""
    ended = sorted(bulletin.earlier if bulletin.act is Act.LIFT else (), key=lambda each: each.level)
    levels = {district: reference.level for reference in ended for district in reference.districts}
    known = {d.name: (d.name, d.kana, Count(d.households, d.people)) for d in pack.districts}
    if EVERYWHERE in known and bulletin.threat.hazard is Hazard.TSUNAMI:
        known[EVERYWHERE] = (Names(pack).whole(Hazard.TSUNAMI), "", known[EVERYWHERE][2])
    by_level: dict[int, list[str]] = {}
    for name in bulletin.districts:
        by_level.setdefault(levels.get(name, bulletin.level), []).append(name)
    return [
        Detail(
            order_name(bulletin.threat.hazard, level),
            total(pack, bulletin.threat, names),
            [known.get(name, (name, "", Count())) for name in names],
        )
        for level, names in sorted(by_level.items(), reverse=True)
    ]
