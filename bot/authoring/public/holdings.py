"""What there is of each public data set for one municipality, from a folder or from the publishers."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from bot.authoring.geography.features import Feature, city_code, is_in, with_shapes
from bot.authoring.geography.records import SUFFIXES, Record, records_in
from bot.authoring.geography.wards import Ward, wards_of
from bot.authoring.init.municipalities import Municipality
from bot.authoring.public.datasets import DATASETS, LODGINGS, SITES, Dataset
from bot.authoring.public.downloads import Downloads
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.files.json import check_outlines
from bot.files.text import read_text

MAX_FILES = 5000
_UNEXPECTED = Bilingual("is not in the form that was expected", "想定した形式ではありません")


class Holdings:
    def __init__(self, town: Municipality) -> None:
        self.town = town
        self.wanted = [dataset for dataset in DATASETS if dataset.wanted(town)]
        self.features: dict[Dataset, list[Feature]] = defaultdict(list)
        self.tables: dict[Dataset, dict[str, Any]] = {}
        """JMA's, as they are published."""
        self.failures: dict[Dataset, Mistake] = {}
        """The first thing that went wrong with each."""
        self.passed_over: list[Mistake] = []
        """Files in the folder that could not be read."""

    def read_folder(self, folder: Path) -> None:
        """Every file in or below it. Where two have the same data, the publisher's own format wins."""
        for path in _files_in(folder):
            try:
                self._read(path)
            except BadInput as error:
                self.passed_over.append(error.mistakes[0])

    def fetch(self, downloads: Downloads, begin: Callable[[int, int, Dataset], None]) -> None:
        """Whatever is not held yet. One publisher's failure stops no other."""
        lacking = [dataset for dataset in self.wanted if self.lacks(dataset)]
        for number, dataset in enumerate(lacking, 1):
            begin(number, len(lacking), dataset)
            for address, name in self.still_to_get(dataset):
                try:
                    downloads.take(address, name, partial(self._read_as, dataset))
                except BadInput as error:
                    self.failures.setdefault(dataset, error.mistakes[0])

    def lacks(self, dataset: Dataset) -> bool:
        """All of it, or any ward's part."""
        return bool(self.wards_lacking(dataset)) or not (self.features[dataset] or dataset in self.tables)

    def wards_lacking(self, dataset: Dataset) -> list[Ward]:
        held = {city_code(feature) for feature in self.features[dataset]}
        return [ward for ward in wards_of(self.town.code) if dataset.by_ward and ward.code not in held]

    def still_to_get(self, dataset: Dataset) -> list[tuple[str, str]]:
        """The address and the name of each file, for a data set that is lacking."""
        codes = [ward.code for ward in self.wards_lacking(dataset)] or [self.town.code[:5]]
        return [dataset.download(code) for code in codes]

    def _read_as(self, dataset: Dataset, path: Path) -> None:
        """A publisher may answer with a page of apology, or with another layout."""
        if not dataset.recognises:
            self._read_table(dataset, path)
        elif self._read_records(path) is not dataset:
            raise BadInput(Mistake(_UNEXPECTED, file=str(path)))

    def _read(self, path: Path) -> None:
        for dataset in DATASETS:
            if not dataset.recognises and path.match(f"{Path(dataset.file).stem}*.json"):
                self._read_table(dataset, path)
                return
        self._read_records(path)

    def _read_table(self, dataset: Dataset, path: Path) -> None:
        text = read_text(path)
        check_outlines(text, str(path))
        try:
            table = json.loads(text)
        except (ValueError, RecursionError):
            table = None
        if not table or not isinstance(table, dict) or not all(code.isdecimal() for code in table):
            raise BadInput(Mistake(_UNEXPECTED, file=str(path)))
        self.tables.setdefault(dataset, table)

    def _read_records(self, path: Path) -> Dataset | None:
        """Which data set the file is of, if any."""
        records = records_in(path)
        first = next(records, None)
        dataset = next(
            (each for each in DATASETS if first and each.recognises and each.recognises(first)), None
        )
        if first and dataset in self.wanted:
            held = {city_code(feature) for feature in self.features[dataset]}
            if not held or dataset.by_ward:
                own = (
                    r for r in chain([first], records) if self._is_own(r, path) and city_code(r) not in held
                )
                # A shelter is still of use without its position.
                self.features[dataset] += [*with_shapes(own, str(path), lenient=dataset in (SITES, LODGINGS))]
        return dataset

    def _is_own(self, record: Record, path: Path) -> bool:
        said = is_in(record, self.town)
        return self.town.code[:5] in path.name if said is None else said


def _files_in(folder: Path) -> Iterator[Path]:
    if not folder.is_dir():
        problem = Bilingual("is not a folder", "フォルダではありません")
        mend = Bilingual(
            "Give the folder that the files are in.", "ファイルの入ったフォルダを指定してください。"
        )
        raise BadInput(Mistake(problem, mend, str(folder)))
    paths = list(islice(folder.rglob("*"), MAX_FILES + 1))
    if len(paths) > MAX_FILES:
        problem = Bilingual(f"has more than {MAX_FILES:,} files", f"ファイルが{MAX_FILES:,}個を超えています")
        mend = Bilingual(
            "Put the public data in a folder of its own.",
            "公開データだけを入れたフォルダを指定してください。",
        )
        raise BadInput(Mistake(problem, mend, str(folder)))
    readable = (p for p in paths if p.suffix.lower() in SUFFIXES and p.is_file() and p.name[0] not in ".~")
    yield from sorted(readable, key=lambda p: (SUFFIXES.index(p.suffix.lower()), -p.stat().st_mtime, p))
