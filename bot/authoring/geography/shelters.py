"""Shelters from GSI's lists of 指定緊急避難場所 and 指定避難所."""

from collections.abc import Iterable

from bot.authoring.geography.features import Feature
from bot.authoring.geography.towns import Towns
from bot.domain.errors import BadInput, Mistake
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Shelter
from bot.domain.readings.mesh import Point, mesh_at
from bot.domain.readings.readings import plain

_NAME = "施設・場所名"
_MARKED = ("1", "○", "◎")
_HAZARDS = {
    Hazard.TSUNAMI: "津波",
    Hazard.LANDSLIDE: "崖崩れ、土石流及び地滑り",
    Hazard.FLOOD: "洪水",
    Hazard.INUNDATION: "内水氾濫",
    Hazard.SURGE: "高潮",
}
_LONGEST_NAME = 60


def derive_shelters(pack: Pack, towns: Towns, features: Iterable[Feature]) -> list[Shelter]:
    """Leaves out those that residents should not be sent to in a storm or a tsunami."""
    named = [feature for feature in features if feature.get(_NAME)]
    if not named:
        raise BadInput(Mistake(f"nothing has a {_NAME}", "Give GSI's list, with its headings unchanged."))
    sites = [feature for feature in named if _HAZARDS[Hazard.FLOOD] in feature.fields]
    # A 避難所 says nothing of hazards, so the 避難場所 at its address speaks for it.
    judged = {plain(site.get("住所")) for site in sites}
    lodgings = [
        f for f in named if _HAZARDS[Hazard.FLOOD] not in f.fields and plain(f.get("住所")) not in judged
    ]
    # One that is for certain people only is a 福祉避難所.
    kept = [*filter(_hazards, sites), *(lodging for lodging in lodgings if not lodging.get("受入対象者"))]
    return list(dict.fromkeys(_shelter(pack, towns, feature) for feature in kept))


def _hazards(feature: Feature) -> tuple[Hazard, ...]:
    return tuple(hazard for hazard, column in _HAZARDS.items() if plain(feature.get(column)) in _MARKED)


def _shelter(pack: Pack, towns: Towns, feature: Feature) -> Shelter:
    address = feature.get("住所")
    districts = set(towns.districts_of(address))
    if len(districts) != 1 and feature.shape:
        mesh = mesh_at(Point(feature.shape.centroid.x, feature.shape.centroid.y))
        here = {name for name, meshes in pack.meshes.districts.items() if mesh in meshes}
        districts = districts & here if districts else here
    return Shelter(
        name=" ".join(feature.get(_NAME).split())[:_LONGEST_NAME],
        district=districts.pop() if len(districts) == 1 else None,
        address=address.rpartition(pack.name)[2],
        hazards=_hazards(feature),
    )
