"""Japan's municipalities with their JMA areas, found by code or by name."""

from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from bot.authoring.bundled import bundled_rows
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.readings.readings import plain


class Coast(StrEnum):
    INLAND = "inland"
    LOW = "low"  # not on JMA's list of tsunami coasts, but low enough for its storm surge warnings
    SEA = "sea"


class Area(NamedTuple):
    """Where JMA issues warnings."""

    code: str
    name: str
    kana: str
    coast: Coast


class ForecastArea(NamedTuple):
    """A stretch of coast or of river."""

    code: str
    name: str


@dataclass(frozen=True, slots=True)
class Municipality:
    code: str
    prefecture: str
    name: str
    kana: str
    english: str
    latitude: float
    longitude: float
    has_station: bool
    """Whether the position is an AMeDAS station's. Otherwise it is the middle of those around."""
    office: str
    primary: tuple[str, ...]
    grouped: tuple[str, ...]
    seismic: tuple[str, ...]
    coast: Coast
    tsunami: tuple[ForecastArea, ...]
    areas: tuple[Area, ...]
    rivers: tuple[ForecastArea, ...]
    """Those with 指定河川洪水予報."""

    @property
    def full_name(self) -> str:
        return self.prefecture + self.name

    @property
    def split(self) -> bool:
        return len(self.areas) > 1


@cache
def municipalities() -> tuple[Municipality, ...]:
    return tuple(map(_municipality, bundled_rows("municipalities.csv")))


def _municipality(row: dict[str, str]) -> Municipality:
    whole = [row[key] for key in Area._fields]
    parts = [part.split(":") for part in row["parts"].split()] or [whole]
    return Municipality(
        code=row["code"],
        prefecture=row["prefecture"],
        name=row["name"],
        kana=row["kana"],
        english=row["english"],
        latitude=float(row["latitude"]),
        longitude=float(row["longitude"]),
        has_station=row["position"] == "station",
        office=row["office"],
        primary=tuple(row["primary"].split()),
        grouped=tuple(row["grouped"].split()),
        seismic=tuple(row["seismic"].split()),
        coast=Coast(row["coast"]),
        tsunami=_forecast_areas(row["tsunami"]),
        areas=tuple(Area(code, name, kana, Coast(coast)) for code, name, kana, coast in parts),
        rivers=_forecast_areas(row["rivers"]),
    )


def _forecast_areas(cell: str) -> tuple[ForecastArea, ...]:
    return tuple(ForecastArea(*area.split(":")) for area in cell.split())


def find_municipality(written: str) -> Municipality:
    """By a code of 5, 6 or 7 digits, or by name. Raises BadInput, with the choices."""
    text = plain(written)
    digits = text.replace("-", "")
    return _by_code(digits) if digits.isascii() and digits.isdigit() else _by_name(text)


def find_tsunami_area(written: str, near: Municipality) -> ForecastArea:
    for area in tsunami_areas_in():
        if plain(written) in area:
            return area
    choices = named(*(tsunami_areas_in(near.prefecture) or tsunami_areas_in()))
    problem = Bilingual(
        f"{written[:40]!r} is not a tsunami area", f"「{written[:40]}」は津波予報区にありません"
    )
    raise BadInput(Mistake(problem, _choose(choices)))


@cache
def tsunami_areas_in(prefecture: str | None = None) -> tuple[ForecastArea, ...]:
    """With no prefecture, all of Japan's."""
    towns = (town for town in municipalities() if prefecture in (None, town.prefecture))
    return tuple(sorted({area for town in towns for area in town.tsunami}))


def named(*areas: ForecastArea | Area) -> str:
    return ", ".join(f"{area.code} {area.name}" for area in areas)


def _by_code(digits: str) -> Municipality:
    found = [town for town in municipalities() if digits in _codes(town)]
    if found:
        return found[0]
    # Excel drops a leading zero; a designated city's wards are numbered on from the city's own code.
    likely = [town for town in municipalities() if f"0{digits}" in _codes(town)]
    if len(digits) in (5, 6, 7):
        likely += [town for town in municipalities() if town.code[:5] == digits[:5]]
        if not likely and digits[2] == "1":
            likely = [town for town in municipalities() if f"{digits[:2]}1" < town.code < digits][-1:]
    mend = _suggest(likely) or Bilingual(
        "Give 5 digits, 6 with the check digit, JMA's 7, or the name.",
        "5桁か6桁の団体コード、気象庁の7桁のコード、または名前を指定してください。",
    )
    problem = Bilingual(
        f"no municipality has the code {digits[:20]}", f"コードが {digits[:20]} の市区町村はありません"
    )
    raise BadInput(Mistake(problem, mend))


def with_check_digit(jis: str) -> str:
    weighed = sum(int(digit) * weight for digit, weight in zip(jis, range(6, 1, -1), strict=True))
    return f"{jis}{(11 - weighed % 11) % 10}"


def _codes(town: Municipality) -> tuple[str, ...]:
    return (town.code[:5], with_check_digit(town.code[:5]), town.code, *(area.code for area in town.areas))


def _by_name(text: str) -> Municipality:
    spellings: dict[str, list[Municipality]] = {}
    for town in municipalities():
        for name in (town.name, town.full_name, town.kana, town.english):
            spellings.setdefault(plain(name).lower(), []).append(town)
    name = text.lower()
    found = spellings.get(name) or [town for town in municipalities() if _with_county(name, town)]
    if len(found) == 1:
        return found[0]
    if found:
        problem = Bilingual(
            f"{len(found)} municipalities are called {text}", f"「{text}」は{len(found)}つあります"
        )
        raise BadInput(Mistake(problem, _choose(_listed(found))))
    close = [each for each in spellings if name and (each.startswith(name) or name.startswith(each))]
    close = sorted(close, key=len)[:5] or get_close_matches(name, spellings, n=3)
    likely = [town for each in close for town in spellings[each]]
    mend = _suggest(likely) or Bilingual(
        "Give its name, with 市, 町, 村 or 区, or its code.",
        "市・町・村・区まで付けた名前か、コードを指定してください。",
    )
    problem = Bilingual(
        f"no municipality is called {text[:40]!r}", f"「{text[:40]}」という市区町村はありません"
    )
    raise BadInput(Mistake(problem, mend))


def _with_county(name: str, town: Municipality) -> bool:
    """As in an address. The table has no counties, so only the prefecture can tell namesakes apart."""
    before = name.removesuffix(f"郡{plain(town.name)}")
    prefecture_given = any(mark in before[2:4] for mark in "都道府県")
    return before != name and (before.startswith(town.prefecture) or not prefecture_given)


def _suggest(towns: list[Municipality]) -> str:
    return (
        Bilingual(f"Did you mean {_listed(towns)}?", f"{_listed(towns)} ではありませんか。") if towns else ""
    )


def _choose(choices: str) -> str:
    return Bilingual(f"Use one of: {choices}.", f"次から選んでください：{choices}")


def _listed(towns: list[Municipality]) -> str:
    return ", ".join(f"{town.code[:5]} {town.full_name}" for town in dict.fromkeys(towns))
