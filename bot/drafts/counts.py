"""Households and people, derived from the districts and never typed."""

from collections.abc import Sequence
from typing import NamedTuple

from bot.domain.hazards import Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act, Bulletin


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


def is_by_river(pack: Pack, bulletin: Bulletin) -> bool:
    """The total is the manual's own for the river's basin, and not the sum of whole districts."""
    threat, districts = bulletin.threat, bulletin.districts
    return total(pack, threat, districts) != total(pack, Threat(threat.hazard), districts)


def details(pack: Pack, bulletin: Bulletin) -> list[Detail]:
    """A lifting names the kind of order that ends in each district."""
    ended = sorted(bulletin.earlier if bulletin.act is Act.LIFT else (), key=lambda each: each.level)
    levels = {district: reference.level for reference in ended for district in reference.districts}
    known = {d.name: (d.name, d.kana, Count(d.households, d.people)) for d in pack.districts}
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
