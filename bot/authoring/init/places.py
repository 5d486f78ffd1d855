"""The places that a first pack is given."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from bot.authoring.geography.areas import SmallArea
from bot.authoring.geography.spelling import latin
from bot.authoring.init.municipalities import Area, Coast, Municipality
from bot.domain.hazards import Hazard
from bot.domain.pack.places import District, Meshes, Shelter, Station
from bot.domain.readings.mesh import Point

WHOLE_TOWN = District(name="全域", kana="ぜんいき", english="all areas", hazards=())
_PARTS = {
    "とうぶ": "eastern",
    "せいぶ": "western",
    "なんぶ": "southern",
    "ほくぶ": "northern",
    "ちゅうせいぶ": "central and western",
    "へいち": "the plain of",
    "さんかんぶひがし": "the eastern mountains of",
    "さんかんぶにし": "the western mountains of",
}


@dataclass(frozen=True, slots=True)
class Places:
    districts: Sequence[District]
    """With no hazards yet."""
    suffixed: bool = True
    """Whether 地区 is said after a district's name. It is not after a ward's."""
    areas: Sequence[SmallArea] = ()
    meshes: Meshes = field(default_factory=Meshes)
    shelters: Sequence[Shelter] = ()
    stations: Sequence[Station] = ()
    centre: Point | None = None
    credits: Sequence[str] = ()


def jma_places(town: Municipality) -> Places:
    """With no public data: the whole town, or the parts into which JMA divides it."""
    if not town.split:
        return Places([WHOLE_TOWN])
    districts = [
        District(name=area.name, kana=area.kana, english=_english(area, town), area=area.code, hazards=())
        for area in town.areas
    ]
    return Places(districts, suffixed=False)


def with_hazards(district: District, town: Municipality, tsunami_given: bool) -> District:
    """Every hazard that it may have, since no public list says where the zones are."""
    coastal = any(a.coast is not Coast.INLAND for a in town.areas if district.area in (None, a.code))
    hazards = [Hazard.LANDSLIDE, Hazard.FLOOD]
    if coastal:
        hazards.append(Hazard.SURGE)
    if coastal or (tsunami_given and not town.tsunami):
        hazards.append(Hazard.TSUNAMI)
    return district.model_copy(update={"hazards": tuple(hazards)})


def _english(area: Area, town: Municipality) -> str:
    if area.name == town.name:
        return f"the main part of {town.english}"
    part = area.kana.removeprefix(town.kana)
    if part in _PARTS:
        return f"{_PARTS[part]} {town.english}"
    if area.name.endswith("区"):
        return f"{latin(part.removesuffix('く'))} Ward"
    islands = latin(re.sub("(ちいき)?(をのぞく)?$", "", part))
    return f"{town.english} except {islands}" if part.endswith("をのぞく") else islands
