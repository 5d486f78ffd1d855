"""The files of a municipality's first pack: the national example, with its own places and rivers."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from bot.authoring.geography.areas import AREAS_FILE, areas_geojson
from bot.authoring.geography.district_table import TABLE_FILE, district_table
from bot.authoring.geography.writing import (
    MESHES_FILE,
    SHELTERS_FILE,
    meshes_toml,
    shelters_toml,
    tables_toml,
    toml_value,
)
from bot.authoring.init.municipalities import ForecastArea, Municipality, named, tsunami_areas_in
from bot.authoring.init.places import WHOLE_TOWN, Places, jma_places, with_hazards
from bot.authoring.init.rivers import rivers_in
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import River
from bot.files.packs import BUNDLED, load_pack
from bot.files.text import read_text
from bot.files.toml import parse_toml

_EXAMPLE = BUNDLED / "national"
_COASTAL = (Hazard.SURGE, Hazard.TSUNAMI)
_FORECAST_KIND = "洪水予報河川"
_RIVER_WARNINGS = "river-warnings.toml"


def starter_files(
    town: Municipality, tsunami: Sequence[ForecastArea] = (), places: Places | None = None
) -> Mapping[str, str]:
    """The text of each file, by its path in the folder. `tsunami` replaces the areas that JMA lists."""
    places = places or jma_places(town)
    places = replace(places, districts=[with_hazards(each, town, bool(tsunami)) for each in places.districts])
    rivers = list(_rivers(town, places))
    facts = {
        "town": town,
        "head": f"{town.name[-1]}長",
        "example": _example(),
        "places": places,
        "rivers": rivers,
        "tsunami": tsunami or town.tsunami,
        "choices": named(*tsunami_areas_in(town.prefecture)),
    }
    own = {path: template.render(facts) for path, template in _templates().items()}
    return dict(_from_example(places, rivers)) | own | dict(_from_public_data(places))


def starter_pack(town: Municipality) -> Pack:
    """The pack that `starter_files` describes, with nothing written to disk."""
    tables: dict[str, Any] = {"version": "starter"}
    for path, text in sorted(starter_files(town).items()):
        if "/" not in path and path != "config.toml":
            for key, value in _tables(text).items():
                tables[key] = tables[key] + value if key in tables else value
    return Pack.model_validate(tables)


def _rivers(town: Municipality, places: Places) -> Iterator[River]:
    """Each reaches every district until the town says otherwise."""
    for river in rivers_in(town):
        yield River(
            name=river.name,
            aliases=() if river.official == river.name else (river.official,),
            kana=river.kana,
            english=river.english,
            kind=_FORECAST_KIND,
            districts=tuple(district.name for district in places.districts),
            forecast_area=river.code,
        )


def _from_example(places: Places, rivers: Sequence[River]) -> Iterator[tuple[str, str]]:
    hazards = {hazard for district in places.districts for hazard in district.hazards}
    absent = [f"{hazard}.toml" for hazard in _COASTAL if hazard not in hazards]
    example_river = next(river.name for river in _example().rivers if river.kind == _FORECAST_KIND)
    for path, text in _example_files().items():
        name = path.removeprefix("cases/")
        if name == _RIVER_WARNINGS and rivers:
            if path == name:
                yield path, text
            else:
                yield from (
                    (f"cases/river-{river.forecast_area}.toml", text.replace(example_river, river.name))
                    for river in rivers
                )
        elif name.startswith("river-"):  # Their rivers are invented, so they wait where no loader looks.
            yield f"examples/{path}", _as_example(text, places)
        elif name not in absent:
            yield path, text


def _as_example(text: str, places: Places) -> str:
    """Without the invented readings, which would outlive a change of the name and be broadcast."""
    text = re.sub(r'^(kana|english) = ".*"$', r'\1 = ""', text, flags=re.MULTILINE)
    return text.replace(toml_value([WHOLE_TOWN.name]), toml_value([each.name for each in places.districts]))


def _from_public_data(places: Places) -> Iterator[tuple[str, str]]:
    if places.areas:
        yield AREAS_FILE, areas_geojson(places.areas)
        yield TABLE_FILE, district_table(places.areas)
    if places.meshes.districts:
        yield MESHES_FILE, meshes_toml(places.meshes)
    if places.shelters:
        yield SHELTERS_FILE, shelters_toml(places.shelters)


@cache
def _example() -> Pack:
    return load_pack(_EXAMPLE)


@cache
def _example_files() -> Mapping[str, str]:
    return {path.relative_to(_EXAMPLE).as_posix(): read_text(path) for path in _EXAMPLE.rglob("*.toml")}


@lru_cache(maxsize=32)
def _tables(text: str) -> Mapping[str, Any]:
    """Most files are the same for every municipality."""
    return parse_toml(text, "")


@cache
def _templates() -> Mapping[str, Template]:
    environment = Environment(
        loader=PackageLoader("bot.authoring.init"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "toml": toml_value,
        "tables": tables_toml,
        "codes": lambda areas: toml_value([area.code for area in areas]),
    }
    names = environment.list_templates(["j2"])
    return {name.removesuffix(".j2"): environment.get_template(name) for name in names}
