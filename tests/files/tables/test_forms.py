"""Constructed files in the forms that people save."""

import io
import json
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pytest

from bot.domain.readings.readings import Reading
from bot.domain.times import JST
from bot.files.tables import Columns, read_table
from tests.sources.town import shown, stations, town

PACK = town(station=stations("rain", 焼山=None, 二河=None) + stations("tide", 呉=None))
HEAD = "time,signal,place,value\n"
BOTH = [("01 03:10", "二河", "2.50"), ("01 03:10", "松ヶ瀬", None)]


def read(text, name="a.csv", pack=PACK, **columns):
    contents = read_table(text.encode() if isinstance(text, str) else text, name, pack, Columns(**columns))
    assert contents.mistakes == ()
    return contents.readings


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "2026-07-01T03:10,stage,二河,2.50\n2026-07-01T03:10,stage,松ヶ瀬,\n",
        "2026-07-01T03:10,stage,二河,2.50\n2026-07-01T03:10,stage,松ヶ瀬,",
        "sep=;\nValue;Place;Signal;Time\n2,50;二河;Stage;2026/7/1 3:10\n\n;;;\n"
        "欠測;松ケ瀬;stage;2026/7/1 3:10\n",
        "水位一覧\n観測日時,2026/07/01 03:10\n\n観測日時\u3000,観測所名,水位(m),備考\n"
        "２０２６／７／１\u3000３：１０,二\u3000河,２．５０↑,\n"
        "令和8年7月1日 3時10分,松ｹ瀬観測所,---,点検\n※速報値,,\n",
        "日付\t時刻\t二河\t松ヶ瀬\t他所\nR8.7.1\t3:10\t2.50\t***\t9\n最高\t\t2.50\t\t9\n",
        ",二河,松ヶ瀬\n202607010310,2.50,-9999.99\n",
        "日時,二河 水位,松ヶ瀬_水位\n,(cm),(cm)\n2026-07-01 03:10,250,閉局\n",
        "単位：cm\n時間,10分ごと\n日時,二河,松ヶ瀬\n2026-07-01 03:10,250,#N/A\n",
        "Time UTC,二河(cm),松ヶ瀬,備考\n2026-06-30 18:10,250,,雨\n",
        "観測局,二河\n時刻,水位\n2026/07/01 03:10,2.50\n観測局,松ヶ瀬\n時刻,水位\n2026/07/01 03:10,\n",
        '"time","place","stage","flag"\n'
        '"2026-07-01 03:10" ,"二河", "2.50",0\n2026-07-01 03:10,松ヶ瀬,0,160\n',
        '[{"time":"2026-07-01 03:10","name":"二河","level":2.50},'
        '{"time":1782843000,"name":"松ヶ瀬","level":null}]',
        '{"obsTime":"2026/07/01 03:10","data":{"list":[{"name":"二河","stg":2.50},{"name":"松ヶ瀬"}]}}',
        '{"time":"2026-07-01 03:10","二河":2.50,"松ヶ瀬":NaN}',
        '{"time":"2026-07-01 03:10","name":"二河","value":2.50}\n'
        '{"time":"2026-07-01 03:10","name":"松ヶ瀬"}\n',
    ],
)
def test_every_layout_gives_the_same_readings(text):
    readings = read(text)
    assert shown(readings) == BOTH
    assert {reading.signal for reading in readings} == {"stage"}


@pytest.mark.parametrize(
    "spelt",
    [
        "2026-07-01T00:00:00+09:00",
        "2026-06-30T15:00:00.000Z",
        "2026-06-30 24:00",
        "2026/6/30 24:00:00",
        "20260701 00:00",
        "20260630T150000Z",
        "2026年7月1日(水) 0時00分",
        "令和８年６月３０日２４時",
        "2026/07/01 12:00 AM",
        "2026/07/01 午前 0:00",
        "2026-07-01 00:00 JST",
        "2026/06/30 10:00 -0500",
        "1782831600000",
    ],
)
def test_every_spelling_of_a_time(spelt):
    assert read(f"{HEAD}{spelt},stage,二河,1\n")[0].time.isoformat() == "2026-07-01T00:00:00+09:00"


@pytest.mark.parametrize(
    ("row", "value"),
    [
        ("stage,二河,−0.07", Decimal("-0.07")),
        ("stage,二河,0", Decimal(0)),
        ("stage,二河,250 cm", Decimal("2.5")),
        ("stage,二河,99.99", Decimal("99.99")),
        ("stage,二河,-99.9", None),
        ("tide,呉港,32767", None),
        ("rain_1h,焼山,12.5mm", Decimal("12.5")),
        ("warning.landslide,,レベル４", Decimal(4)),
        ("risk.landslide,天応地区,危険（紫）", Decimal(4)),
        ("warning.tsunami,,None", "none"),
        ("warning.tsunami,,大津波警報", "major"),
        ("quake,,5-", "5-"),
    ],
)
def test_values(row, value):
    assert read(f"{HEAD}2026-07-01 03:10,{row}\n")[0].value == value


def test_an_export_is_read_back_exactly():
    text = (
        "time,signal,place,value,at,until,source,note,issued\n"
        "2026-07-01 03:00,answer,a:天応,yes,2026-07-01 04:00,2026-07-01 05:00,"
        '市長,"一行目,\n""二""",2026-07-01 06:00\n'
    )
    at = [datetime(2026, 7, 1, hour, tzinfo=JST) for hour in (3, 4, 5, 6)]
    assert read(text) == (Reading(at[0], "answer", "a:天応", "yes", "市長", *at[1:], '一行目, "二"'),)


def test_a_workbook_gives_what_its_cells_show():
    almost = datetime.fromisoformat("2026-07-01 03:09:59.990")
    clocks = [[date(2026, 6, 30), time(23, 50), 1], [date(2026, 6, 30), timedelta(hours=24), 2.15 - 1.85]]
    data = workbook(
        表紙=[["水位日報"]],
        一覧=[["日時", "二河", "松ヶ瀬"], [almost, 2.5]],
        松ヶ瀬=[["日付", "時刻", "水位"], *clocks],
    )
    assert shown(read(data)) == [
        ("01 03:10", "二河", "2.5"),
        ("01 03:10", "松ヶ瀬", None),
        ("30 23:50", "松ヶ瀬", "1"),
        ("01 00:00", "松ヶ瀬", "0.3"),
    ]


def test_a_mapping_reads_what_the_headings_do_not_explain():
    records = [{"t": "2026-07-01 03:10", "m": {"h": 250, "q": q}} for q in (1, 0)]
    text = json.dumps({"errors": [], "result": {"rows": records}})
    mapping = {"time": "t", "value": "m.h", "flag": "m.q", "good": [1], "unit": "cm"}
    readings = read(text, records="result.rows", fixed_place="呉", signal="tide", **mapping)
    assert shown(readings) == [("01 03:10", "呉", "2.50"), ("01 03:10", "呉", None)]


def test_a_title_or_a_heading_tells_rain_from_stage():
    assert read("10分雨量\n日時,二河\n2026-07-01 03:10,3\n")[0].signal == "rain_10m"
    both = read("日時,観測所,水位,時間雨量\n2026-07-01 03:10,二河,1.2,30\n")
    assert [(r.signal, str(r.value)) for r in both] == [("stage", "1.2"), ("rain_1h", "30")]


def test_an_empty_list_is_a_calm_day():
    assert read('{"obss": []}') == read(HEAD) == ()


@pytest.mark.parametrize(
    ("values", "columns", "heights"),
    [
        (["-0.30", "0", "0.20"], {}, ["232.10", "232.40", "232.60"]),
        (["0.20"], {"from_levee_top": True}, ["232.60"]),
        (["-0.30", "231.50"], {}, ["232.10", "231.50"]),
    ],
)
def test_water_over_the_levee_top_is_higher_than_the_top(values, columns, heights):
    pack = town(gauge=[{"name": "白銀橋", "levee_top": "232.40"}])
    text = HEAD + "".join(f"2026-07-01 03:10,stage,白銀橋,{value}\n" for value in values)
    assert [str(pack.admit(r)[0].value) for r in read(text, pack=pack, **columns)] == heights


def test_a_code_overrules_a_name_even_after_excel_has_dropped_its_zero():
    pack = town(gauge=[{"name": "柳橋", "codes": ["0600000063"]}])
    text = (
        "time,code,name,level\n2026-07-01 03:10,600000063,柳橋（本川）,1\n"
        + "2026-07-01 03:10,1200000001,柳橋,9\n"
    )
    assert shown(read(text, pack=pack)) == [("01 03:10", "柳橋", "1")]
