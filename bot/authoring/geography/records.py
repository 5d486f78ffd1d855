"""The records in a GeoJSON file, a Shapefile, a table or a zip of them, within limits of size."""

import io
import json
import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

import shapefile

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.readings.readings import plain
from bot.files.json import check_outlines
from bot.files.tables.rows import sheets
from bot.files.text import decode, read_bytes

MAX_BYTES = 128 * 2**20
"""Of a file, and of all that an archive unpacks to."""
MAX_MEMBERS = 1000
SUFFIXES = (".shp", ".zip", ".csv", ".geojson", ".json", ".xlsx")
MESH_FIELDS = (
    *("mesh", "mesh3", "mesh_code"),
    *("メッシュ", "メッシュコード", "基準メッシュコード", "基準メッシュ・コード"),
)
UNREADABLE = "〓"
"""Stands for a character that could not be decoded, such as one that a publisher made for itself (外字)."""
_GARBLED = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ue000-\uf8ff\ufffd]")
_DAMAGE = (shapefile.CorruptDbfRecord, shapefile.CorruptShpRecord)
"""pyshp only warns of these, and goes on to give one area's figures to another."""
_BROKEN = (shapefile.ShapefileException, struct.error, ValueError, LookupError, OverflowError, MemoryError)
_GET_AGAIN = Bilingual("Download or export it again.", "ダウンロードか書き出しをやり直してください。")

shapefile.VERBOSE = False  # Or it logs a paragraph for each outline that is drawn anticlockwise.


@dataclass(frozen=True, slots=True)
class Record:
    fields: Mapping[str, str]
    """By `plain` lower-case name."""
    geometry: Any
    """As GeoJSON, as pyshp's shape, or None."""
    where: str

    def get(self, *names: str) -> str:
        """The first of these fields that is filled in."""
        return next((value for name in names if (value := self.fields.get(_key(name)))), "")

    def has(self, name: str) -> bool:
        return _key(name) in self.fields


def records_in(path: Path) -> Iterator[Record]:
    """Raises BadInput."""
    if path.suffix.lower() == ".gml":
        problem = Bilingual("GML cannot be read", "GML は読めません")
        mend = Bilingual("Give the Shapefile or GeoJSON.", "シェープファイルか GeoJSON を指定してください。")
        raise BadInput(Mistake(problem, mend, str(path)))
    data = read_bytes(path, MAX_BYTES)
    if path.suffix.lower() == ".shp":
        beside = (each for each in path.parent.iterdir() if each.stem == path.stem)
        parts = {
            end: read_bytes(each, MAX_BYTES)
            for each in beside
            if (end := each.suffix.lower()) in (".dbf", ".cpg")
        }
        return _shapefile(parts | {".shp": data}, str(path))
    return _archive(data, str(path)) if path.suffix.lower() == ".zip" else _document(data, str(path))


def _too_large(name: str) -> BadInput:
    limit = f"{MAX_BYTES >> 20} MiB"
    problem = Bilingual(
        f"is larger than the limit of {limit}, or of {MAX_MEMBERS:,} files in an archive",
        f"大きさの上限（{limit}、ZIP の中は{MAX_MEMBERS:,}ファイルまで）を超えています",
    )
    mend = Bilingual("Give the municipality's part alone.", "この市町村の分だけのファイルにしてください。")
    return BadInput(Mistake(problem, mend, name))


@lru_cache(maxsize=1024)
def _key(heading: str) -> str:
    return plain(heading).lower()


def _record(pairs: Iterable[tuple[str, Any]], geometry: Any, where: str) -> Record:
    texts = ((name, "" if value is None else str(value).strip()) for name, value in pairs)
    fields = {_key(name): _GARBLED.sub(UNREADABLE, text) for name, text in texts}
    return Record(fields, geometry, where)


def _archive(data: bytes, name: str) -> Iterator[Record]:
    """Nothing is unpacked to disk, and an archive inside it is left alone."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            listed = archive.infolist()
            if len(listed) > MAX_MEMBERS or sum(member.file_size for member in listed) > MAX_BYTES:
                raise _too_large(name)
            members = {
                PurePosixPath(member.filename.lower()): archive.open(member).read(member.file_size)
                for member in listed
                if not member.is_dir() and not member.filename.startswith("__MACOSX")
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        problem = Bilingual("is not a whole zip file", "ZIP ファイルとして読めません")
        raise BadInput(Mistake(problem, _GET_AGAIN, name)) from None
    # Publishers often put the same records in one archive in two formats.
    for suffix in (".shp", ".geojson", ".csv"):
        found = [path for path in members if path.suffix == suffix]
        for path in found:
            if suffix == ".shp":
                beside = {each.suffix: members[each] for each in members if each.with_suffix(suffix) == path}
                yield from _shapefile(beside, name)
            else:
                yield from _document(members[path], name)
        if found:
            return


def _shapefile(parts: Mapping[str, bytes], name: str) -> Iterator[Record]:
    """`parts` are its files, by suffix."""
    shp, dbf = parts[".shp"], parts.get(".dbf")
    if not dbf:
        problem = Bilingual("has no .dbf file beside it", "同じ名前の .dbf ファイルがありません")
        mend = Bilingual(
            "Give the whole zip file.", "ダウンロードした ZIP ファイルをそのまま指定してください。"
        )
        raise BadInput(Mistake(problem, mend, name))
    encoding = "utf-8" if b"utf" in parts.get(".cpg", b"").lower() else "cp932"
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(
                shp=io.BytesIO(shp), dbf=io.BytesIO(dbf), encoding=encoding, encodingErrors="replace"
            )
        rows = zip(reader.iterShapes(), reader.iterRecords(deleted_as_None=True), strict=True)
        for number, (outline, row) in enumerate(iter(lambda: _next_undamaged(rows), None), 1):
            if row is not None:
                geometry = outline if outline and outline.points else None
                yield _record(row.as_dict().items(), geometry, _numbered(number))
    except (*_BROKEN, *_DAMAGE):
        problem = Bilingual("is not a whole Shapefile", "シェープファイルが壊れています")
        raise BadInput(Mistake(problem, _GET_AGAIN, name)) from None


def _next_undamaged(rows: Iterator[tuple[Any, Any]]) -> tuple[Any, Any] | None:
    with warnings.catch_warnings(action="ignore"):
        for category in _DAMAGE:
            warnings.simplefilter("error", category)
        return next(rows, None)


def _document(data: bytes, name: str) -> Iterator[Record]:
    if not data.startswith(b"PK"):
        text = decode(data, name, keep_damaged=True)
        if text.lstrip().startswith("{") and ('"geometry"' in text or '"FeatureCollection"' in text):
            return _geojson(text, name)
    return _table(data, name)


def _geojson(text: str, name: str) -> Iterator[Record]:
    def compact(table: dict[str, Any]) -> Any:
        """As text, a prefecture's outlines take a tenth of the memory that they do as lists."""
        return json.dumps(table, separators=(",", ":")) if "coordinates" in table else table

    check_outlines(text, name)
    try:
        document = json.loads(text, object_hook=compact)
        for number, feature in enumerate(document.get("features", [document]), 1):
            fields = {"id": feature.get("id"), **(feature.get("properties") or {})}
            yield _record(fields.items(), feature["geometry"], _numbered(number))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        problem = Bilingual("is not whole GeoJSON", "GeoJSON として読めません")
        raise BadInput(Mistake(problem, _GET_AGAIN, name)) from None


def _numbered(number: int) -> str:
    return Bilingual(f"feature {number}", f"{number}件目")


def _table(data: bytes, name: str) -> Iterator[Record]:
    for sheet in sheets(data, name):
        headings: list[str] = []
        for number, cells in sheet.rows:
            where = sheet.where(number)
            if cells is None:
                problem = Bilingual("a quotation mark is not closed", '引用符（"）が閉じていません')
                raise BadInput(Mistake(problem, Bilingual("Close it.", "閉じてください。"), name, where))
            filled = [cell for cell in cells if cell.strip()]
            if headings and filled:
                padded = [*cells, *[""] * (len(headings) - len(cells))]
                yield _record(zip(headings, padded, strict=False), None, where)
            elif len(filled) > 1 or {*map(_key, filled)} & {*MESH_FIELDS}:  # Anything shorter is a title.
                headings = cells
