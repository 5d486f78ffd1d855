"""A mistake is told under its sheet and cell, in Japanese, and nothing is read wrongly in silence."""

import re
from datetime import date

import pytest
from openpyxl.styles import Font

from bot.authoring.cases import load_cases
from bot.authoring.workbook.converting import save_folder
from bot.domain.errors import BadInput
from bot.files.packs import load_pack


def told(path):
    with pytest.raises(BadInput) as caught:
        load_cases(path, load_pack(path))
    assert {each.file for each in caught.value.mistakes} == {str(path)}
    return [f"{each.where}: {each.problem}" for each in caught.value.mistakes]


# Each is typed over the cell of that heading in that row. One workbook takes all those of a list.
UNREADABLE = [
    ("地区", 4, "災害", "洪水、土砂崩れ", "「土砂災害」ではありませんか"),
    ("地区", 4, "人口", "約300", "数値として読めません"),
    ("地区", 4, "順", "（空にする）", "この欄には使えません"),
    ("水位計", 4, "観測所コード", 82021100010300024, "16桁目からが失われています"),
    ("水位計", 6, "水位（m）", "250cm", "m 単位の数値"),
    ("水位計", 5, "基準水位", "避難判断水位", "2回あります"),
    ("避難場所", 4, "住所", date(2020, 1, 2), "日付か時刻に変えています"),
    ("発令基準", 4, "情報", "水位計の値", "ではありませんか"),
    ("発令基準", 5, "場所", "2号", "「2号橋」ではありませんか"),
    ("発令基準", 5, "レベル", 5, "内容が違います"),
    ("発令基準", 6, "値", "3", "この欄は使いません"),
    ("発令基準", 7, "期間", None, "空欄です"),
    ("発令基準", 8, "値", "小崩れ", "亀裂"),
    ("発令基準", 7, "基準の文", "=A1", "計算式の結果が保存されていません"),
    ("発令基準", 7, "出典", "#REF!", "エラー"),
    ("解除基準", 4, "つなぎ方", None, "「かつ」（すべて満たす）か"),
    ("解除基準", 7, "つなぎ方", "かつ", "「かっこ」に同じ印"),
    ("お知らせ", 4, "式", "tide >>", "条件として読めません"),
    ("配備体制", 5, "名前", None, "上の行の続きなら"),
]
MISSHAPEN = [
    ("地区", 4, "人口", -1, "0以上"),
    ("メッシュ", 4, "メッシュ", "54396200、5439620", "8桁"),
    ("発令基準", 4, "地区", "あ" * 61, "60文字以内"),
]
INCONSISTENT = [
    ("河川", 4, "雨量計", "山頂", "「山」ではありませんか"),
    ("河川", 4, "区間の地区", "2区", "「1区」ではありませんか"),
    ("メッシュ", 5, "地区", "南", "「南」は地区にありません"),
    ("発令基準", 7, "文案の種類", "大津波警報", "この文案の種類は土砂災害に使えません"),
    ("暫定基準", 4, "終わりの日", "2026/5/1", "始まりの日より前"),
]
CASES = [
    ("試験", 4, "基準の番号", "洪水-9", "シート「発令基準」にない"),
    ("試験", 5, "前提の値", "割れ", "亀裂"),
    ("経過の試験", 5, "場所", None, "どこの「水位」か"),
]


@pytest.mark.parametrize("slips", [UNREADABLE, MISSHAPEN, INCONSISTENT, CASES])
def test_each_slip_is_told_under_its_cell(excel, slips):
    for sheet, row, heading, typed, _ in slips:
        excel.fill(sheet, row, **{heading: typed})

    lines = told(excel.saved())

    for sheet, row, heading, _, words in slips:
        where = f"シート「{sheet}」{excel.cell(sheet, row, heading).coordinate}（{heading}）"
        assert any(line.startswith(where) and words in line for line in lines), (where, lines)
    assert not re.findall(
        "[a-z_]{4,}", " ".join(line.replace("Excel", "") for line in lines if "（式）" not in line)
    )


def test_a_condition_that_does_not_suit_is_told_under_its_rows(excel):
    excel.fill("配備体制", 4, 見方="合計", 期間="3時間")

    assert told(excel.saved()) == [
        "シート「配備体制」G4:M4（条件）: "
        "「大雨の警報等」には、この「見方」を使えません。雨量に使ってください。"
    ]


def test_a_threshold_that_one_rivers_gauge_lacks_is_told_with_the_river(excel):
    excel.fill("水位計", 6, 基準水位="計画高水位")

    assert any(
        "本川には、「氾濫危険水位」がありません。シート「水位計」" in line for line in told(excel.saved())
    )


def test_a_broken_case_does_not_stop_the_pack_and_its_cells_share_a_line(excel):
    excel.fill("試験", 4, 基準の番号="消した")
    excel.fill("試験", 5, 結果="職員への質問", 基準の番号="これも消した")

    assert load_pack(excel.saved()).name == "試験町"
    assert [line.partition(":")[0] for line in told(excel.path)] == ["シート「試験」K4、K5（基準の番号）"]


def test_what_would_be_left_out_unseen_is_refused(excel):
    excel.book["解除基準"].title = "解除"
    excel.cell("発令基準", 3, "地区").value = "対象地区"
    excel.book["河川"].move_range("A4:U4", rows=-2)
    excel.item("市町村", "津波予報区").offset(column=-1).value = "津波"

    assert sorted(line.partition(":")[0] for line in told(excel.saved())) == [
        "シート「市町村」A19",
        "シート「河川」A2",
        "シート「発令基準」F3",
        "シート「解除」",
    ]


def test_a_struck_out_figure_is_not_used(excel):
    excel.cell("水位計", 4, "水位（m）").font = Font(strike=True)

    assert told(excel.saved())[0].startswith("シート「水位計」D4（水位（m））: 取り消し線")


def test_a_stage_added_to_a_sorted_sheet_needs_its_number(excel):
    excel.sort("配備体制", key=lambda row: -row[0][0])
    excel.add("配備体制", "名前|レベル|出典", "警戒体制|3|7")

    assert told(excel.saved())[0].startswith("シート「配備体制」A6（順）")


def test_another_file_is_not_taken_for_a_pack(excel, tmp_path):
    for title in excel.book.sheetnames[1:]:
        del excel.book[title]
    (text := tmp_path / "text.xlsx").write_text("名前,災害", encoding="utf-8")

    assert "シート「発令基準」: このシートがないか、空です" in told(excel.saved())[-1]
    assert "not a whole .xlsx workbook" in told(text)[0]


def test_no_file_is_written_outside_the_folder(excel, tmp_path):
    excel.fill("地区", 4, ファイル="../outside.toml")
    excel.fill("河川", 4, ファイル="config.toml")
    excel.add("文案のひな形", "名前|本文", "../../outside.txt|文")

    with pytest.raises(BadInput) as caught:
        save_folder(excel.saved(), tmp_path / "back")

    assert [each.where.partition("」")[0] for each in caught.value.mistakes] == [
        "シート「地区",
        "シート「河川",
        "シート「文案のひな形",
    ]
    assert list(tmp_path.iterdir()) == [excel.path]
