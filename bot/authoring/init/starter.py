"""The files of a municipality's first pack: the national example, set in its own JMA areas."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from bot.authoring.init.municipalities import Coast, ForecastArea, Municipality, named, tsunami_areas_in
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import District
from bot.files.packs import BUNDLED, load_pack
from bot.files.text import read_text
from bot.files.toml import parse_toml

_EXAMPLE = BUNDLED / "national"
_COASTAL = (Hazard.SURGE, Hazard.TSUNAMI)


def starter_files(town: Municipality, tsunami: Sequence[ForecastArea] = ()) -> Mapping[str, str]:
    """The text of each file, by its path in the folder. `tsunami` replaces the areas that JMA lists."""
    districts = list(_districts(town, bool(tsunami)))
    absent = [f"{hazard}.toml" for hazard in _COASTAL if not any(hazard in d.hazards for d in districts)]
    files = {}
    for path, text in _example_files().items():
        name = path.removeprefix("cases/")
        if name.startswith("river-"):  # Their rivers are invented, so they wait where no loader looks.
            whole = _toml([district.name for district in _example().districts])
            files[f"examples/{path}"] = text.replace(whole, _toml([each.name for each in districts]))
        elif name not in absent:
            files[path] = text
    facts = {
        "town": town,
        "head": f"{town.name[-1]}長",
        "example": _example(),
        "districts": districts,
        "tsunami": tsunami or town.tsunami,
        "choices": named(*tsunami_areas_in(town.prefecture)),
    }
    return files | {path: template.render(facts) for path, template in _templates().items()}


def starter_pack(town: Municipality) -> Pack:
    """The pack that `starter_files` describes, with nothing written to disk."""
    tables: dict[str, Any] = {"version": "starter"}
    for path, text in sorted(starter_files(town).items()):
        if "/" not in path and path != "config.toml":
            for key, value in _tables(text).items():
                tables[key] = tables[key] + value if key in tables else value
    return Pack.model_validate(tables)


def _districts(town: Municipality, tsunami_given: bool) -> Iterator[District]:
    (whole,) = _example().districts
    for area in town.areas:
        coastal = area.coast is not Coast.INLAND
        exposed = {Hazard.SURGE: coastal, Hazard.TSUNAMI: coastal or (tsunami_given and not town.tsunami)}
        hazards = tuple(hazard for hazard in whole.hazards if exposed.get(hazard, True))
        if town.split:
            yield District(name=area.name, kana=area.kana, area=area.code, hazards=hazards)
        else:
            yield whole.model_copy(update={"hazards": hazards})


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
    environment.filters |= {"toml": _toml, "codes": lambda areas: _toml([area.code for area in areas])}
    names = environment.list_templates(["j2"])
    return {name.removesuffix(".j2"): environment.get_template(name) for name in names}


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
