"""What people do to a workbook changes the pack as they meant, or not at all."""

import random
import re
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest

from bot.authoring.cases import load_cases
from bot.files.packs import load_pack
from bot.files.workbook.book import SHEETS

LISTS = [sheet.title for sheet in SHEETS if not sheet.form]
WIDE = str.maketrans("0123456789.:-", "０１２３４５６７８９．：－")


def meaning(path):
    pack = load_pack(path)
    return pack.model_dump(exclude={"version"}), [case.moments for case in load_cases(path, pack)]


def test_sorting_every_sheet_changes_nothing_not_even_the_digest(excel, untouched):
    chance = random.Random(1)
    for title in LISTS:
        excel.sort(title, key=lambda _: chance.random())

    assert meaning(excel.saved()) == meaning(untouched)
    assert load_pack(excel.path).version == load_pack(untouched).version


def test_empty_rows_titles_remarks_and_columns_of_ones_own_change_nothing(excel, untouched):
    for sheet in SHEETS:
        page = excel.book[sheet.title]
        page.insert_rows(5, 2)
        page["B5"], page["B6"] = "　", "※ここから下は確認済み"
        page.insert_cols(3)
        page["C3"], page["C4"] = "確認者", "係長"
        page.insert_rows(1, 2)
        page["A1"] = "令和8年度版"
    excel.book.create_sheet("連絡先", 0).append(["名前", "電話"])
    excel.book.copy_worksheet(excel.book["発令基準"]).title = "※去年の基準"

    assert meaning(excel.saved()) == meaning(untouched)


def test_full_width_digits_read_as_any_others(excel, untouched):
    for cell in excel.cells():
        text = f"{cell.value:.3f}" if isinstance(cell.value, float) and cell.value < 30 else str(cell.value)
        figures = re.fullmatch(r"(レベル)?[\d.:、-]+(時間|分|月| m| mm| 避難指示)?", text)
        if (
            figures
            and text not in ("3-1", "1-2-20", "4", "5", "6", "7", "8")
            and "towns" not in cell.parent.title
        ):
            cell.value = text.translate(WIDE)

    assert meaning(excel.saved()) == meaning(untouched)


def test_codes_dates_and_times_that_excel_has_converted_read_the_same(excel, untouched):
    for label in ("市町村コード", "気象台のコード", "市町村等をまとめた地域", "津波予報区"):
        excel.item("市町村", label).value = int(excel.item("市町村", label).value)
    excel.fill("地区", 4, 警報の区域=999901.0)
    excel.fill("河川", 4, 予報区域コード=90001000100)
    excel.fill("メッシュ", 5, メッシュ=54396210)
    excel.fill("月ごとの期限", 4, 月=7, 期限=time(19))
    excel.fill(
        "暫定基準", 4, 始まりの日=datetime.fromisoformat("2026-06-01"), 終わりの日="令和８年９月３０日"
    )
    excel.fill("発令基準", 4, レベル=4)
    excel.fill("地区", 4, 世帯数="1,200")

    assert meaning(excel.saved()) == meaning(untouched)


@pytest.mark.parametrize(
    ("lines", "condition"),
    [
        (["||水位|大橋|２．５ｍ|以上"], "stage[大橋] >= 2.5"),
        (["||水位|２号橋|氾濫危険水位|を超える"], "stage['2号橋'] > 氾濫危険水位['2号橋']"),
        (["||1時間雨量||大雨の目安|以上|合計|1時間30分"], "total(rain_1h, '90m') >= 大雨の目安"),
        (["||堤防||決壊のおそれ|以上"], "report.levee >= 'failing'"),
        (["||時間帯||18時～6:00|でない"], "not between('18:00', '06:00')"),
        (
            ["かつ|またはA|夕方", "||洪水キキクル||紫|以上", "|またはA|夜間"],
            "(evening or night) and risk.flood >= 4",
        ),
        (
            ["かつ||大雨の警報等||3|以上", "||||||||evening or night"],
            "warning.rain >= 3 and (evening or night)",
        ),
    ],
)
def test_drop_downs_and_figures_make_a_condition(excel, lines, condition):
    excel.add(
        "発令基準", "番号|つなぎ方|かっこ|情報|場所|値|比べ方|見方|期間|式", *(f"新１－①|{x}" for x in lines)
    )
    excel.fill(
        "発令基準", excel.book["発令基準"].max_row, 災害="洪水", レベル="レベル3", 基準の文="例", 出典="1"
    )

    added = load_pack(excel.saved()).criteria[-1]

    assert (added.id, added.level, added.when) == ("新1-1", 3, condition)


def test_an_inserted_row_keeps_its_place_and_a_merged_cell_speaks_for_its_rows(excel):
    excel.book["配備体制"].insert_rows(5)
    excel.fill("配備体制", 5, 名前="警戒体制", レベル=3, 出典="7")
    excel.add("河川", "名前|区分|対象の地区|水位計", "東川|その他河川|北|大橋", "西川|その他河川|北")
    excel.book["河川"].merge_cells("E6:E7")

    pack = load_pack(excel.saved())

    assert [stage.name for stage in pack.staffing] == ["注意体制", "警戒体制", "本部"]
    assert pack.river("西川").gauge == "大橋"


def test_a_new_report_needs_no_latin_name_and_keeps_the_one_it_is_given(excel):
    excel.add("報告の種類", "名前|報告の単位|選択肢", "浸水|地区ごと|道路冠水", "浸水||被害が発生")
    excel.fill("配備体制", 4, 情報="浸水", 値="被害が発生")

    pack = load_pack(excel.saved())

    assert list(pack.reports[-1].values.values()) == ["道路冠水", "被害が発生"]
    assert pack.staffing[0].when == "report.jvktigwc >= 'xqpcjydd'"  # Stored reports go by these.


def test_a_figure_is_never_rounded_to_what_its_cell_shows(excel):
    excel.fill("水位計", 4, **{"水位（m）": 2.5549})
    excel.item("市町村", "夕方の長さ").value = "1時間半"

    pack = load_pack(excel.saved())

    assert pack.gauges[0].thresholds["避難判断水位"] == Decimal("2.5549")
    assert pack.evening.lead == timedelta(minutes=90)
