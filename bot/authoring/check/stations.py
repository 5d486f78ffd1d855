"""The thresholds in a river authority's list of stations, in CSV, xlsx or JSON."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import SIGNALS
from bot.files.tables.cells import read_value
from bot.files.tables.complaints import Misread
from bot.files.tables.rows import Sheet, sheets

LEVEE_TOP = "堤防天端高"
_NAME = (
    "観測所名",
    "観測所名称",
    "観測局名",
    "水位観測所名",
    "水位観測所",
    "観測所",
    "局名",
    "水位計名",
    "名称",
    "name",
)
_RIVER = ("河川名", "河川", "river")
_TOWN = ("市町村コード", "市区町村コード", "全国地方公共団体コード", "townCode")
_CODE = ("観測所コード", "観測所記号", "code")
_CRISIS_GAUGE = {"startLevel": "観測開始", "warnLevel": "危険", "fladLevel": LEVEE_TOP}
_THRESHOLDS = (
    *("水防団待機", "氾濫注意", "避難判断", "氾濫危険", "氾濫開始相当", "氾濫発生", "計画高"),
    *_CRISIS_GAUGE.values(),
)


@dataclass(frozen=True, slots=True)
class ListedGauge:
    name: str
    river: str
    town: str
    """Five digits, or empty."""
    code: str
    where: str
    cells: tuple[tuple[str, str, str], ...]
    """Each threshold's name, text and unit. Another town's bad cell should not stop a check."""

    def metres(self, file: str) -> dict[str, Decimal]:
        try:
            values = {name: read_value(text, SIGNALS["stage"], unit) for name, text, unit in self.cells}
        except Misread as misread:
            raise BadInput(Mistake(misread.problem, misread.mend, file, self.where)) from None
        return {name: value for name, value in values.items() if isinstance(value, Decimal)}


def threshold_key(name: str) -> str:
    """Without the differences of wording: レベル４はん濫危険水位 is 氾濫危険."""
    return re.sub(r"^レベル\d|水位等?$", "", _bare(name).replace("はん濫", "氾濫"))


def read_station_list(data: bytes, file: str) -> list[ListedGauge]:
    found = [gauge for sheet in sheets(data, file) for gauge in _gauges(sheet, file)]
    if not found:
        problem = Bilingual("lists no gauge with thresholds", "基準水位のある観測所が見つかりません")
        mend = Bilingual(
            "It needs a column 観測所名 and columns such as 避難判断水位, or give a VXKO telegram.",
            "「観測所名」と「避難判断水位」などの列がある表か、指定河川洪水予報（VXKO）を指定してください。",
        )
        raise BadInput(Mistake(problem, mend, file))
    return found


def _bare(heading: str) -> str:
    return re.sub(r"[(\[].*", "", plain(heading))


def _gauges(sheet: Sheet, file: str) -> Iterator[ListedGauge]:
    headings: list[str] = []
    columns: list[tuple[int, str, str]] = []
    for number, cells in sheet.rows:
        where = Bilingual(f"{sheet.counted_as} {number}", f"{number}行目")
        if cells is None:
            problem = Bilingual("a quotation mark is not closed", '引用符（"）が閉じていません')
            mend = Bilingual("Close it or remove it.", "閉じるか、消してください。")
            raise BadInput(Mistake(problem, mend, file, where))
        bare = [_bare(cell) for cell in cells]
        if not set(bare).isdisjoint(_NAME) and (found := list(_threshold_columns(cells))):
            headings, columns = bare, found
        elif given := tuple(
            (name, cells[at], unit) for at, name, unit in columns if "".join(cells[at : at + 1]).strip()
        ):
            row = dict(zip(headings, cells, strict=False))
            name, river, town, code = (
                next((plain(row[key]) for key in keys if key in row), "")
                for keys in (_NAME, _RIVER, _TOWN, _CODE)
            )
            yield ListedGauge(name, river, town.zfill(5)[:5] if town else "", code, where, given)


def _threshold_columns(headings: list[str]) -> Iterator[tuple[int, str, str]]:
    for at, heading in enumerate(headings):
        key = _CRISIS_GAUGE.get(heading) or threshold_key(heading)
        if key in _THRESHOLDS:
            unit = re.search(r"(cm|mm)[)\]]", plain(heading))
            yield at, key, unit[1] if unit else "m"
