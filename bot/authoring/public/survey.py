"""A first pack's places, from whatever public data is held, with what is missing and what was guessed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely

from bot.authoring.geography.areas import (
    DistrictFinder,
    SmallArea,
    by_district,
    centre_of,
    counts_of,
    meshes_by_district,
)
from bot.authoring.geography.doubts import doubt, garbled
from bot.authoring.geography.naming import guessed_names, named_district
from bot.authoring.geography.shelters import by_position, derive_shelters
from bot.authoring.geography.spelling import hiragana
from bot.authoring.geography.wards import wards_of
from bot.authoring.init.municipalities import Coast
from bot.authoring.init.places import WHOLE_TOWN, Places, jma_places
from bot.authoring.public import datasets
from bot.authoring.public.census import small_areas, with_stray_meshes
from bot.authoring.public.datasets import Dataset
from bot.authoring.public.grouping import bare, grouped
from bot.authoring.public.holdings import Holdings
from bot.authoring.public.stations import km_between, rain_stations, tide_stations
from bot.domain.errors import BadInput, Bilingual, Language, Mistake, japanese, listed
from bot.domain.hazards import Hazard
from bot.domain.pack.places import District, Meshes, Shelter, Station

_MOST_STRAYS = 0.25
"""The share of meshes outside every census area that a coast or a lake can account for."""


@dataclass(frozen=True, slots=True)
class Survey:
    places: Places
    unit: str
    """What the districts are, if they were made from the data."""
    missing: Sequence[str]
    doubts: Sequence[str]


def survey(held: Holdings) -> Survey:
    return _Surveyor(held).survey()


class _Surveyor:
    def __init__(self, held: Holdings) -> None:
        self._held, self._town = held, held.town
        self._used: list[Dataset] = []
        self._doubts: list[str] = []
        self._unit = ""

    def survey(self) -> Survey:
        places = self._divided() or jma_places(self._town)
        places = replace(places, shelters=self._shelters(places), stations=self._stations(places))
        credits = [dataset.credit for dataset in datasets.DATASETS if dataset in self._used]
        places = replace(places, districts=[*_with_rain(places)], credits=credits)
        self._doubts += garbled(each.name for each in (*places.districts, *places.shelters))
        missing = [_missing(self._held, each) for each in self._held.wanted if self._held.lacks(each)]
        return Survey(places, self._unit, missing, self._doubts)

    def _divided(self) -> Places | None:
        features = self._held.features
        areas = small_areas(self._town, features[datasets.CENSUS], features[datasets.MESHES])
        if not areas:
            return None
        self._used += [dataset for dataset in (datasets.CENSUS, datasets.MESHES) if features[dataset]]
        credit = "、".join(dataset.credit for dataset in self._used)
        areas, strays = with_stray_meshes(areas, features[datasets.MESHES])
        grouping = grouped(self._town, areas, features[datasets.FORMER])
        self._unit, areas = grouping.unit, list(grouping.areas)
        if grouping.uses_former:
            self._used.append(datasets.FORMER)
        has_gaps = strays > _MOST_STRAYS * len({mesh for area in areas for mesh in area.meshes})
        districts = [self._district(name, own) for name, own in by_district(areas).items()]
        self._doubts += doubt(
            "Put in the district beside them", "隣の地区に入れた町丁・字", grouping.by_neighbour
        )
        self._doubts += (*guessed_names(districts), *self._border_doubts(districts, has_gaps))
        return Places(
            districts,
            suffixed=not wards_of(self._town.code),
            areas=areas,
            meshes=Meshes(districts=meshes_by_district(areas), approximate=has_gaps, credit=credit),
            centre=centre_of(areas),
        )

    def _district(self, name: str, areas: Sequence[SmallArea]) -> District:
        known: dict[str, object] = {**counts_of(areas)}
        if name == WHOLE_TOWN.name:
            return WHOLE_TOWN.model_copy(update=known)
        for ward in wards_of(self._town.code):
            if ward.name == name:
                area = next((each.code for each in self._town.areas if each.code == f"{ward.code}00"), None)
                district = District(name=name, kana=ward.kana, english=ward.english, area=area, hazards=())
                return district.model_copy(update=known)
        return named_district(name, self._published_kana(name)).model_copy(update=known)

    def _published_kana(self, name: str) -> str:
        """That of a 大字 or a hamlet of the same name, or of the municipality itself."""
        for dataset, written, read in (
            (datasets.KANA, "oaza_cho", "oaza_cho_kana"),
            (datasets.FORMER, "RCOM_NAME", "RCOM_KANA"),
        ):
            for row in self._held.features[dataset]:
                if row.get(read) and bare(row.get(written)) == bare(name) and "丁目" not in row.get(written):
                    self._used.append(dataset)
                    kana = hiragana(row.get(read))
                    return re.sub(r"^(おお)?あざ\s*", "", kana) if "字" in row.get(written)[:2] else kana
        return (
            re.sub("(し|まち|ちょう|むら|そん)$", "", self._town.kana) if name == self._town.name[:-1] else ""
        )

    def _border_doubts(self, districts: Sequence[District], has_gaps: bool) -> Iterator[str]:
        wards = [ward.name for ward in wards_of(self._town.code)]
        yield from doubt(
            "These wards were redrawn after the census, so some of their areas may be in another",
            "国勢調査の後に再編された区。一部の町丁が別の区に入っていることがあります",
            (name for name in wards if wards.count(name) > 1),
        )
        if self._town.split and not all(district.area for district in districts):
            parts = "、".join(area.name for area in self._town.areas)
            yield Bilingual(
                f"JMA warns {parts} apart. A district with no `area` in places.toml goes by all of them.",
                f"気象庁の警報は{parts}に分かれます。"
                "places.toml に area を書くまで、どの区域の警報でも提案します。",
            )
        if has_gaps:
            yield Bilingual(
                "The census areas leave many meshes uncovered. Each went to the nearest district, "
                "and people may be uncounted.",
                "国勢調査の境界に入らないメッシュが多く、最寄りの地区に入れました。人口も欠けているおそれがあります。",
            )

    def _shelters(self, places: Places) -> list[Shelter]:
        held = [each for each in (datasets.SITES, datasets.LODGINGS) if self._held.features[each]]
        if not held:
            return []
        sole = {places.districts[0].name} if len(places.districts) == 1 else None
        locate = by_position(DistrictFinder(places.areas))
        try:
            rows = [feature for dataset in held for feature in self._held.features[dataset]]
            shelters = derive_shelters(self._town.name, rows, lambda feature: sole or locate(feature))
        except BadInput as error:
            for dataset in held:
                self._held.features[dataset], self._held.failures[dataset] = [], error.mistakes[0]
            return []
        self._used += held
        self._doubts += doubt(
            "Shelters in no single district",
            "地区を決められなかった避難場所",
            (shelter.name for shelter in shelters if places.areas and not shelter.district),
        )
        self._doubts += self._shelter_gaps(shelters)
        return shelters

    def _shelter_gaps(self, shelters: Sequence[Shelter]) -> Iterator[str]:
        """In low-lying 江戸川区, every site is for earthquakes and fires alone."""
        hazards = [Hazard.FLOOD, Hazard.LANDSLIDE]
        if self._town.coast is not Coast.INLAND:
            hazards += [Hazard.SURGE, Hazard.TSUNAMI]
        served = {hazard for shelter in shelters for hazard in shelter.hazards}
        if unserved := [Bilingual(each.value, each.label) for each in hazards if each not in served]:
            yield Bilingual(
                "GSI's list designates no site for: {}. If the town has any, add them to the shelters.",
                "国土地理院の一覧には、{}の避難場所がありません。指定があれば、避難場所に足してください。",
            ).format(listed(unserved))

    def _stations(self, places: Places) -> list[Station]:
        tables, rain, tide = self._held.tables, [], []
        if datasets.RAIN in tables and places.centre:
            land = shapely.union_all([area.shape for area in places.areas])
            rain = rain_stations(tables[datasets.RAIN], land, shapely.Point(places.centre))
        elif datasets.RAIN in tables:
            self._doubts.append(
                Bilingual(
                    "No rain station was chosen, since the town's outline is not known.",
                    "市町村の範囲が分からないので、雨量計を選べませんでした。",
                )
            )
        if datasets.TIDE in tables:
            tide = tide_stations(tables[datasets.TIDE], self._town)
        self._used += [dataset for dataset, found in ((datasets.RAIN, rain), (datasets.TIDE, tide)) if found]
        self._doubts += doubt(
            "No rain station is in the town, so the nearest outside it was taken",
            "区域内にアメダスがないので、代わりに入れた最寄りの雨量計",
            (station.name for station in rain if station.notes),
        )
        self._doubts += doubt(
            "Tide stations with no height above T.P. See their notes",
            "T.P.からの高さがない潮位計。注記を見てください",
            (station.name for station in tide if station.datum is None),
        )
        return [*rain, *tide]


def _missing(held: Holdings, dataset: Dataset) -> str:
    """Why, what the pack lacks as a result, and where a person can get the files."""
    name = held.town.name
    none = Mistake(Bilingual(f"nothing for {name} was found", f"{name}の分が見つかりません"))
    why = replace(held.failures.get(dataset, none), mend=dataset.without_it)
    wards = held.wards_lacking(dataset) if held.features[dataset] else []
    lines: list[str] = [
        Bilingual("{what}{wards}: {why}", "{what}{wards}：{why}").format(
            what=dataset.label,
            wards=Bilingual(" of {}", "の{}").format(listed(ward.name for ward in wards)) if wards else "",
            why=Bilingual(str(why), why.told(Language.JAPANESE)),
        )
    ]
    lines += (address for address, _ in held.still_to_get(dataset))
    return Bilingual("\n    ".join(lines), "\n    ".join(map(japanese, lines)))


def _with_rain(places: Places) -> Iterator[District]:
    """Where there is a choice, each district goes by the rain station nearest to its people."""
    rain = [station for station in places.stations if station.kind == "rain"]
    groups = by_district(places.areas)
    for district in places.districts:
        if len(rain) > 1 and (centre := centre_of(groups.get(district.name, ()))):
            distances = {station.name: km_between(station, shapely.Point(centre)) for station in rain}
            district = district.model_copy(update={"rain": min(distances, key=distances.__getitem__)})
        yield district
