"""Rewrites a pack for new districts, keeping whatever else has been written in it."""

import shutil
from collections.abc import Iterable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import shapely
import tomlkit

from bot.authoring.geography.areas import (
    AREAS_FILE,
    DistrictFinder,
    SmallArea,
    areas_geojson,
    by_district,
    counts_of,
    meshes_by_district,
    read_areas,
)
from bot.authoring.geography.district_table import TABLE_FILE, read_district_table
from bot.authoring.geography.doubts import doubt
from bot.authoring.geography.naming import guessed_names, named_district
from bot.authoring.geography.writing import meshes_toml, tables_toml
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import District
from bot.files.packs import load_pack, pack_files
from bot.files.text import read_text

_T = TypeVar("_T")
_RULES = ("river", "criterion", "lifting")
"""The tables that list districts."""


@dataclass(frozen=True, slots=True)
class Regrouped:
    files: Mapping[str, str]
    """The new text of those that change, by name."""
    districts: Sequence[District]
    doubts: Sequence[str]


def regroup(folder: Path) -> Regrouped:
    """As districts.csv now has them. Writes nothing, and raises BadInput if the pack would not load."""
    pack, before = load_pack(folder), read_areas(folder)
    if not before:
        problem = Bilingual(f"has no {AREAS_FILE}", f"{AREAS_FILE} がありません")
        mend = Bilingual(
            "Only a pack from `hinan init --fetch` or `--data` can be regrouped.",
            "組み替えられるのは、hinan init に --fetch か --data を付けて作ったパックです。",
        )
        raise BadInput(Mistake(problem, mend, str(folder)))
    _refuse_renamed(pack, before, folder)
    change = _Change(pack, before, read_district_table(folder / TABLE_FILE, before))
    texts = {path.name: read_text(path) for path in pack_files(folder) if path.parent == folder}
    files = {name: new for name, text in texts.items() if (new := change.rewritten(text)) != text}
    _try_out(folder, files)
    return Regrouped(files | {AREAS_FILE: areas_geojson(change.after)}, change.districts, [*change.doubts()])


def _refuse_renamed(pack: Pack, areas: Sequence[SmallArea], folder: Path) -> None:
    """Without the old names there is no telling which rivers and hazards the new districts have."""
    if gone := "、".join(sorted({area.district for area in areas} - {each.name for each in pack.districts})):
        problem = Bilingual(
            f"the pack no longer has the district {gone}", f"パックに地区「{gone}」がありません"
        )
        mend = Bilingual(
            f"Put the name back, and change it in {TABLE_FILE} instead.",
            f"名前を元に戻し、{TABLE_FILE} のほうで書き換えてください。",
        )
        raise BadInput(Mistake(problem, mend, str(folder)))


class _Change:
    def __init__(self, pack: Pack, before: Sequence[SmallArea], after: Sequence[SmallArea]) -> None:
        self._pack, self.after = pack, after
        self._groups, old_groups = by_district(after), by_district(before)
        self._moves = {(old.district, new.district) for old, new in zip(before, after, strict=True)}
        self._untouched = {d.name for d in pack.districts if d.name not in old_groups}
        """Those that the table has no say in, or leaves as they were."""
        self._untouched -= set(self._groups)
        self._untouched |= {name for name, areas in self._groups.items() if old_groups.get(name) == areas}
        added_by_hand = [
            d for d in pack.districts if d.name in self._untouched and d.name not in self._groups
        ]
        self.districts = [*map(self._district, self._groups), *added_by_hand]
        self._finder = DistrictFinder(after)

    def rewritten(self, text: str) -> str:
        document = tomlkit.parse(text)
        if list(document) == ["meshes"]:
            return self._meshes_toml()
        if "meshes" in document:
            document["meshes"] = tomlkit.parse(self._meshes_toml())["meshes"]
        if "district" in document:
            self._rewrite_districts(document)
        for rule in (table for key in _RULES for table in document.get(key, ())):
            for table in (rule, *rule.get("section", ())):
                if (
                    "districts" in table
                    and (now := self._successors(table["districts"])) != table["districts"]
                ):
                    table["districts"] = now
        for shelter in document.get("shelter", ()):
            self._rewrite_shelter(shelter)
        return tomlkit.dumps(document)

    def doubts(self) -> Iterator[str]:
        old = {district.name for district in self._pack.districts}
        new = [district for district in self.districts if district.name not in old]
        yield from guessed_names(new)
        yield from doubt(
            "These have the hazards and rivers of every district that they took land from",
            "元の地区すべての災害と河川を引き継いだ地区",
            (name for name in self._groups if len(self._sources(name)) > 1),
        )

    def _sources(self, name: str) -> list[District]:
        return [d for d in self._pack.districts if (d.name, name) in self._moves or d.name == name]

    def _successors(self, names: Iterable[str]) -> list[str]:
        """Every district that now has any of their land, so that nobody drops out of an order."""
        listed = set(map(str, names))
        return [d.name for d in self.districts if any(old.name in listed for old in self._sources(d.name))]

    def _district(self, name: str) -> District:
        sources = self._sources(name)
        own = next((district for district in sources if district.name == name), None)
        if own and name in self._untouched:
            return own
        rains = [district.rain for district in sources]
        inherited = {
            "hazards": tuple(h for h in Hazard if any(h in district.hazards for district in sources)),
            "area": _shared([district.area for district in sources]),
            "rain": own.rain if own else rains[0],
            "thresholds": own.thresholds if own else _shared([d.thresholds for d in sources]) or {},
        }
        return (own or named_district(name)).model_copy(update=inherited | counts_of(self._groups[name]))

    def _rewrite_districts(self, document: MutableMapping[str, Any]) -> None:
        """All go where the first of them was. Comments after the last belong to what follows it."""
        if document["district"][0]["name"] != self._pack.districts[0].name:
            del document["district"]
        elif tuple(self.districts) != self._pack.districts:
            last = tomlkit.dumps(document["district"][-1]).splitlines()
            keys = max(at for at, line in enumerate(last) if line.strip() and not line.startswith("#"))
            after = "".join(f"{line}\n" for line in last[keys + 1 :])
            document["district"] = tomlkit.parse(tables_toml(self.districts, "district") + after)["district"]

    def _rewrite_shelter(self, shelter: MutableMapping[str, Any]) -> None:
        old = shelter.get("district")
        if old is None or old in self._untouched:
            return
        found = set(self._successors([old]))
        if len(found) > 1 and "longitude" in shelter and "latitude" in shelter:
            found = self._finder(shapely.Point(float(shelter["longitude"]), float(shelter["latitude"])))
        if len(found) == 1:
            shelter["district"] = found.pop()
        else:
            del shelter["district"]

    def _meshes_toml(self) -> str:
        old = self._pack.meshes
        kept = {name: meshes for name, meshes in old.districts.items() if name in self._untouched}
        return meshes_toml(old.model_copy(update={"districts": meshes_by_district(self.after) | kept}))


def _shared(values: Sequence[_T]) -> _T | None:
    return values[0] if all(value == values[0] for value in values) else None


def _try_out(folder: Path, files: Mapping[str, str]) -> None:
    with TemporaryDirectory() as name:
        trial = Path(name)
        for path in pack_files(folder):
            if path.parent == folder:
                shutil.copyfile(path, trial / path.name)
        for file, text in files.items():
            (trial / file).write_text(text, encoding="utf-8")
        try:
            load_pack(trial)
        except BadInput as error:
            problem = Bilingual(
                "nothing was written, since with the new districts the pack would have these mistakes",
                "新しい地区では次の誤りが出るので、何も書き換えていません",
            )
            found = (replace(each, file=each.file.replace(name, str(folder))) for each in error.mistakes)
            raise BadInput(Mistake(problem, file=str(folder)), *found) from None
