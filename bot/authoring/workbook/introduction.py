"""The first sheet: what to fill in, and how a criterion is written."""

from openpyxl.worksheet.worksheet import Worksheet

from bot.authoring.workbook.cells import Look, put
from bot.files.workbook.book import SHEETS

TITLE = "はじめに"
_WIDTHS = (16, 10, 10, 24, 12, 22, 10, 14, 10)
_STEPS = (
    "左のシートから順に入力します。まず「市町村」から「解除基準」まで、次に「試験」。ほかは必要なときだけです。",
    "見出しが紺の欄は必須、緑は条件の欄、灰色は任意です。▼が出る欄は、一覧から選べます。",
    "行の追加・削除・並べ替えは自由です。並び順は「順」の数で決まります。シート名と見出しは変えないでください。",
    "保存したら hinan check --rules このファイル で確かめます。誤りは、シートとセルを示して知らせます。",
)
_HEADINGS = ("番号", "つなぎ方", "かっこ", "情報", "場所", "値", "比べ方", "見方", "期間")
_EXAMPLES = {
    "水位が氾濫危険水位に達した（「河川」の欄に書いた川の水位計で）": ("例1|||水位||氾濫危険水位|以上",),
    "レベル3の警報が出ていて、かつ、キキクルが赤": (
        "例2|かつ||土砂災害の警報等||レベル3|以上",
        "例2|||土砂キキクル||警戒（赤）|以上",
    ),
    "大橋の水位が2.5mを超え、さらに上がる見込み": (
        "例3|かつ||水位|大橋|2.5|を超える",
        "例3|||水位が上昇中|大橋||である",
    ),
    "夕方か夜間で、今夜レベル3になる見通し": (
        "例4|かつ|またはA|夕方|||である",
        "例4||またはA|夜間|||である",
        "例4|||土砂災害の見通し||レベル3|以上|今夜の予想",
    ),
    "24時間の雨量が200mm以上": ("例5|||1時間雨量||200|以上|合計|24時間",),
    "水位が避難判断水位を下回って1時間たった": ("例6|||水位||避難判断水位|未満|続いている|1時間",),
}


def write_introduction(page: Worksheet, municipality: str) -> None:
    page.title = TITLE
    page.sheet_view.showGridLines = False
    for letter, width in zip("ABCDEFGHI", _WIDTHS, strict=True):
        page.column_dimensions[letter].width = width
    row = _heading(page, 1, f"{municipality}の発令基準（hinan-bot）")
    for step in _STEPS:
        row = _across(page, row, 1, step, Look.ENTRY)
    row = _heading(page, row + 1, "条件の書き方の例")
    row = _cells(page, row, _HEADINGS, Look.CONDITION)
    for meaning, lines in _EXAMPLES.items():
        row = _across(page, row, 1, meaning, Look.SHADED)
        for line in lines:
            row = _cells(page, row, tuple(line.split("|")), Look.ENTRY)
    row = _heading(page, row + 1, "シートの一覧")
    for sheet in SHEETS:
        put(page, row, 1, sheet.title, Look.OPTIONAL)
        row = _across(page, row, 2, sheet.help, Look.ENTRY)


def _heading(page: Worksheet, row: int, text: str) -> int:
    put(page, row, 1, text, Look.HELP)
    page.row_dimensions[row].height = 26
    return row + 1


def _across(page: Worksheet, row: int, first: int, text: str, look: Look) -> int:
    put(page, row, first, text, look)
    page.merge_cells(start_row=row, end_row=row, start_column=first, end_column=len(_WIDTHS))
    page.row_dimensions[row].height = 18  # Excel does not fit a merged row by itself.
    return row + 1


def _cells(page: Worksheet, row: int, texts: tuple[str, ...], look: Look) -> int:
    for column in range(len(_WIDTHS)):
        put(page, row, column + 1, texts[column] or None if column < len(texts) else None, look)
    return row + 1
