"""districts.csv: which district each small area is in, for an official to change in Excel."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bot.authoring.geography.areas import SmallArea
from bot.authoring.geography.records import records_in
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.readings.readings import plain

TABLE_FILE = "districts.csv"
# Rows are numbered, since Excel would turn a census code into a date or drop its leading zero.
_NUMBER, _NAME, _DISTRICT = "番号", "町丁・字", "地区"
_LONGEST_NAME = 60
_MOST_LISTED = 10
_KEEP_ROWS = Bilingual(
    f"Change only the column {_DISTRICT}, and keep every row.",
    f"書き換えるのは「{_DISTRICT}」の列だけにして、行は消さないでください。",
)


def district_table(areas: Sequence[SmallArea]) -> str:
    text = io.StringIO()
    text.write("\N{BYTE ORDER MARK}")  # Without it Excel reads the file as Shift_JIS.
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow((_NUMBER, _NAME, "世帯数", "人口", _DISTRICT))
    for number, area in enumerate(areas, 1):
        rows.writerow((number, _as_text(area.name), area.households, area.people, _as_text(area.district)))
    return text.getvalue()


def read_district_table(path: Path, areas: Sequence[SmallArea]) -> list[SmallArea]:
    """The areas, each in the district that the table now gives it. Raises BadInput with every mistake."""
    chosen: dict[int, str] = {}
    mistakes = []
    for row in records_in(path):
        if not all(map(row.has, (_NUMBER, _NAME, _DISTRICT))):
            headings = f"{_NUMBER}, {_NAME}, {_DISTRICT}"
            problem = Bilingual(f"needs the columns {headings}", f"見出し（{headings}）がそろっていません")
            raise BadInput(Mistake(problem, _KEEP_ROWS, str(path)))
        number, name = plain(row.get(_NUMBER)).removesuffix(".0"), row.get(_NAME)
        if not number and not name:
            continue  # A total or a remark.
        index = int(number) - 1 if number.isdecimal() and len(number) < 9 else -1
        district = _district_name(row.get(_DISTRICT))
        if not 0 <= index < len(areas) or plain(_as_text(areas[index].name)) != plain(_as_text(name)):
            problem = Bilingual(
                f"{name} does not have the number {number}", f"「{name}」と番号（{number}）が合いません"
            )
            mistakes.append(Mistake(problem, _KEEP_ROWS, str(path), row.where))
            continue
        mistakes += (Mistake(*why, str(path), row.where) for why in _flaws(name, district, chosen.get(index)))
        chosen[index] = district
    if lost := [area.name for index, area in enumerate(areas) if index not in chosen]:
        some = "、".join(lost[:_MOST_LISTED])
        problem = Bilingual(
            f"{len(lost)} areas have no row: {some}", f"行のない町丁・字が{len(lost)}件あります：{some}"
        )
        mistakes.append(Mistake(problem, _KEEP_ROWS, str(path)))
    if mistakes:
        raise BadInput(*mistakes)
    spelt = {plain(district): district for district in reversed(chosen.values())}
    return [replace(area, district=spelt[plain(chosen[index])]) for index, area in enumerate(areas)]


def _flaws(name: str, district: str, earlier: str | None) -> Iterator[tuple[str, str]]:
    if not 0 < len(district) <= _LONGEST_NAME:
        yield (
            Bilingual(f"{name} is in no district", f"「{name}」の地区がありません"),
            Bilingual(
                f"Write its name, in at most {_LONGEST_NAME} characters.",
                f"地区の名前を{_LONGEST_NAME}字以内で書いてください。",
            ),
        )
    elif earlier not in (None, district):
        yield (
            Bilingual(f"{name} is in two districts", f"「{name}」が2つの地区に入っています"),
            Bilingual(
                "Keep it in one. Afterwards, add its meshes to the other in meshes.toml.",
                "一方だけにしてください。もう一方の地区には、後から meshes.toml でメッシュを足せます。",
            ),
        )


def _district_name(cell: str) -> str:
    """The drafts add 地区 themselves, and a case names a district by one word."""
    name = "".join(cell.removeprefix("'").split())
    return name.removesuffix("地区") or name


def _as_text(cell: str) -> str:
    """A spreadsheet would run a name that begins like a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
