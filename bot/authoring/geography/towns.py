"""Which district a town's name or an address is in."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from bot.authoring.geography.features import read_features
from bot.domain.errors import BadInput, Bilingual, Mistake, did_you_mean
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Site

TOWNS_FILE = "towns.csv"
_DIGITS = "一二三四五六七八九"
_VARIANTS = str.maketrans("の棧曾", "ノ桟曽")


class Towns:
    """From the towns that the pack lists, the pack's towns.csv and the districts' own names."""

    def __init__(self, pack: Pack, folder: Path) -> None:
        self._municipality = plain(pack.name)
        listed = [(town, d.name) for d in pack.districts for towns in d.towns.values() for town in towns]
        listed += [
            (town, name) for river in pack.rivers for name, towns in river.towns.items() for town in towns
        ]
        self._districts = self._index((name, d.name) for d in pack.districts for name in (d.name, *d.aliases))
        self._own_names = set(self._districts)
        if len(pack.districts) == 1:
            self._districts[""] = {pack.districts[0].name}
        for known in (self._index(listed), self._index(_table(folder / TOWNS_FILE, pack))):
            self._districts |= known
            self._own_names -= set(known)

    def spellings(self, written: str) -> list[str]:
        """甲1～3丁目 is three towns."""
        name = self.key(written)
        if span := re.fullmatch(r"(\D+)(\d\d?)[~・-](\d\d?)丁目", name):
            return [f"{span[1]}{number}丁目" for number in range(int(span[2]), int(span[3]) + 1)]
        return [name]

    def key(self, name: str) -> str:
        """Without the municipality, 大字 or brackets, and with 丁目 in digits."""
        name = plain(name).rpartition(self._municipality)[2] or plain(name)
        name = re.sub(r"大字|^字|\(.*?\)|/", "", name).translate(_VARIANTS)
        return re.sub(f"([{_DIGITS}十]+)丁目", lambda found: f"{_number(found[1])}丁目", name)

    def town_of(self, name: str) -> str:
        """The longest known name that `name` begins with, or nothing."""
        name = self.key(name)
        return next((name[:end] for end in range(len(name), 0, -1) if name[:end] in self._districts), "")

    def districts_of(self, name: str) -> frozenset[str]:
        return frozenset(self._districts.get(self.town_of(name), ()))

    def is_guess(self, name: str) -> bool:
        """It only begins like a district, as a town of the same name elsewhere would."""
        town = self.town_of(name)
        return town in self._own_names and self.key(name).removesuffix("地区") != town

    def _index(self, pairs: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
        index = defaultdict(set)
        for written, district in pairs:
            for town in self.spellings(written):
                index[town].add(district)
                index[stem(town)].add(district)
        return dict(index)


def stem(town: str) -> str:
    """Without its 丁目 or house number."""
    return re.sub(r"(?<=\D)\d.*", "", town)


def _number(kanji: str) -> int:
    tens, ten, ones = kanji.rpartition("十")
    return (10 * (_DIGITS.find(tens) + 1) if ten else 0) + (_DIGITS.find(ones) + 1 if ones else 0)


def _table(path: Path, pack: Pack) -> list[tuple[str, str]]:
    pairs, mistakes = [], []
    for row in read_features(path, pack) if path.exists() else ():
        written, towns = row.get("district", "地区", "地区名"), row.get("towns", "town", "町名")
        districts = pack.places_called(Site.DISTRICT, written)
        if not towns:
            problem = Bilingual("a row needs a district and towns", "地区と町名の両方が必要です")
            mend: str = Bilingual(
                "Head the columns district,towns.", "見出しを「地区」と「町名」にしてください。"
            )
            mistakes.append(Mistake(problem, mend, str(path)))
        elif not districts:
            problem = Bilingual(f"there is no district {written!r}", f"「{written}」は地区にありません")
            mend = did_you_mean(written, (district.name for district in pack.districts))
            mistakes.append(Mistake(problem, mend, str(path)))
        pairs += [(town, name) for name in districts for town in re.split(r"[\s、,]+", towns) if town]
    if mistakes:
        raise BadInput(*dict.fromkeys(mistakes))
    return pairs
