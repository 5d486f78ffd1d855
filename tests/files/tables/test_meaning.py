"""Constructed tables in which something beside a value changes what it means."""

from decimal import Decimal

import pytest

from bot.domain.errors import BadInput, Language
from bot.files.tables import Columns, read_table
from tests.files.tables.test_forms import workbook
from tests.sources.town import gauges, stations, town

CODE = "34002100010000005"
PACK = town(
    gauge=[{"name": "町田", "codes": [CODE]}, *gauges("二河", "松ヶ瀬")],
    station=stations("rain", 焼山=None) + stations("tide", 呉=None),
    river=[{"name": "黒瀬川", "kind": "水位周知河川", "districts": ["中央"], "gauge": "町田"}],
)
HEAD = "日時,観測所,水位"
ROW = "@,二河,2.60"


def contents(text, **columns):
    """In `text`, | ends a line. @ is 03:00 JST, % the same in UTC, and & is 04:00."""
    times = {"|": "\n", "@": "2026-07-07 03:00", "%": "2026-07-06 18:00", "&": "2026-07-07 04:00"}
    data = (text.translate(str.maketrans(times)) + "\n").encode() if isinstance(text, str) else text
    return read_table(data, "a.csv", PACK, Columns(**columns))


def known(text, **columns):
    found = contents(text, **columns)
    assert found.mistakes == ()
    return [(f"{r.time:%d %H:%M}", r.signal, r.place, r.value) for r in found.readings if r.value is not None]


def stage(value, place="二河"):
    return ("07 03:00", "stage", place, Decimal(value))


AS_CLEAN = {
    "a unit in a title or a footnote": [
        f"雨量単位:mm|{HEAD}|{ROW}",
        f"雨量,単位：ｍｍ|{HEAD}|{ROW}",
        f"単位：水位 cm、雨量 mm|{HEAD}|@,二河,260",
        f"単位: cm(水位) mm(雨量)|{HEAD}|@,二河,260",
        f"水位はセンチメートル|{HEAD}|@,二河,260",
        f"単位,cm|{HEAD}|@,二河,260",
        f"積雪(cm)|氾濫危険水位 250cm|{HEAD}|{ROW}",
        f"単位:mm|{HEAD},雨量|{ROW},4",
        f"単位:mm|{HEAD}|@,二河,2600",
        f"{HEAD}|@,二河,260|※水位の単位はcm",
        f"{HEAD}|単位:cm|@,二河,260",
        "単位:cm|日時,観測所,水位(m)|@,二河,2.60",
    ],
    "a unit in a column": [
        f"{HEAD},単位|@,二河,260,cm",
        f"{HEAD},単位|{ROW},m",
        f"{HEAD},水位の単位|@,二河,260,㎝",
        f"{HEAD},単位,雨量,単位|@,二河,260,cm,4,mm",
        f"{HEAD},雨量,雨量単位|{ROW},4,mm",
        f"{HEAD},雨量,単位|{ROW},4,mm",
        "time,signal,place,value,unit|@,stage,二河,2600,mm",
        "日時,二河,単位|@,260,cm",
        '{"unit":"cm","rows":[{"time":"@","name":"二河","level":260}]}',
        '{"units":{"level":"cm","rain":"mm"},"rows":[{"time":"@","name":"二河","level":260}]}',
    ],
    "a time zone": [
        f"時刻はUTC|{HEAD}|%,二河,2.60",
        f"協定世界時|{HEAD}|%,二河,2.60",
        f"時刻は日本時間（UTC+9）|{HEAD}|{ROW}",
        f"作成 2026-07-06 18:05 UTC|{HEAD}|{ROW}",
        f"{HEAD}|%,二河,2.60|注：時刻はGMT",
        "日時(GMT),観測所,水位|%,二河,2.60",
        "日時(UTC+9),観測所,水位|@,二河,2.60",
        "日付(UTC),時刻,観測所,水位|2026-07-06,18:00,二河,2.60",
        f"{HEAD}|(UTC),,(m)|%,二河,2.60",
        f"{HEAD},タイムゾーン|%,二河,2.60,UTC",
        f"{HEAD},tz|%,二河,2.60,+00:00",
        f"{HEAD},基準|%,二河,2.60,UTC",
        f"{HEAD},timezone|{ROW},Asia/Tokyo",
        "日時,時間帯,二河|%,UTC,2.60",
    ],
    "a flag": [
        f"{HEAD},水位フラグ|&,二河,3.50,欠測|{ROW},正常",
        f"{HEAD},水位_flag|&,二河,3.50,160|{ROW},0",
        f"{HEAD},品質情報|&,二河,3.50,異常|{ROW},暫定",
        f"{HEAD},状態|&,二河,3.50,点検中|{ROW},氾濫危険水位超過",
        f"{HEAD},欠測フラグ|&,二河,3.50,1|{ROW},0",
        f"{HEAD},有効|&,二河,3.50,0|{ROW},1",
        f"{HEAD},備考|&,二河,3.50,欠測|{ROW},雨量計は欠測",
        f"{HEAD},判定|&,二河,3.50,閉局|{ROW},",
        "日時,二河,フラグ,松ヶ瀬,フラグ|@,2.60,,3.50,$",
        "日時,二河,,松ヶ瀬,|@,2.60,,3.50,$",
        "日時,二河,松ヶ瀬,松ヶ瀬フラグ|@,2.60,3.50,欠測",
    ],
    "a flag before its value": [
        "日時,フラグ,二河,フラグ,松ヶ瀬|@,正常,2.60,欠測,3.50",
        ",松ヶ瀬,,二河,日時|フラグ,水位,フラグ,水位,|欠測,3.50,正常,2.60,@",
    ],
    "a number that stands for no value": [
        f"99.99は欠測|{HEAD}|{ROW}|&,二河,99.99",
        f"{HEAD}|{ROW}|&,二河,-1.00|※欠測値：-1",
    ],
    "a forecast": [
        f"{HEAD},区分|{ROW},実況|&,二河,3.20,予測",
        f"{HEAD},種別|{ROW},実測|&,二河,3.20,予測値",
        f"{HEAD},何か|{ROW},|&,二河,3.20,1時間後予測",
        f"{HEAD},予測フラグ|{ROW},0|&,二河,3.20,1",
        f"実況と予測|{HEAD},区分|{ROW},実況|&,二河,3.20,予測",
        f"{HEAD}|{ROW}|【以下は予測】|&,二河,3.20",
        f"{HEAD}|{ROW}|※予測値は含みません",
        "日時,区分,二河|@,実況,2.60|&,予測,3.20",
        '[{"time":"@","name":"二河","level":2.6,"isForecast":false},'
        '{"time":"&","name":"二河","level":3.2,"isForecast":true}]',
    ],
    "a triangle for a rising level": [
        f"▲は上昇中|{HEAD}|@,二河,▲2.60",
        f"凡例 △:上昇 ▽:下降|{HEAD}|@,二河,▽2.60",
        f"{HEAD}|@,二河,▲2.60|※▲は上昇中",
        "日時,観測所,傾向,水位|@,二河,▲,2.60",
    ],
    "a second row of headings": [
        "日時,二河,|,雨量,水位|@,4,2.60",
        "日時,二河,二河|,雨量,水位|@,4,2.60",
        "日時,二河,二河|日時,雨量,水位|@,4,2.60",
        "日時,二河,|,水位,流量|,cm,m3/s|@,260,80",
        "日時,二河,|,実況,予測|@,2.60,3.20",
        "日時,水位,雨量|,二河,松ヶ瀬|@,2.60,4",
        "観測所,松ヶ瀬,二河|日時,雨量,水位|@,4,2.60",
        "日時,二河,,松ヶ瀬,|,水位,フラグ,水位,フラグ|@,2.60,正常,3.50,欠測",
        "日時,観測所,水位,|,,実況,予測|@,二河,2.60,3.20",
        "日時,二河|河川名,二河川|@,2.60",
        workbook(a=[["日時", "二河"], [None, "雨量", "水位"], ["2026-07-07 03:00", 4, 2.6]]),
    ],
    "an ordinary column": [
        f"id,{HEAD},備考,担当,緯度,電池状態,通信|7,{ROW},点検済,山田,34.2,異常,無効",
        f"{HEAD},雨量,雨量フラグ,流量|{ROW},欠測,欠測,欠測",
        f"{HEAD},河川区分,管理単位,超過フラグ,前回比|{ROW},洪水予報,呉支所,1,▲0.05",
        "No,日時,二河,他所,曜日|1,@,2.60,欠測,火",
        "日時,観測所,区分,値|@,二河,水位,2.60",
    ],
}


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(text, id=f"{kind} {number}")
        for kind, texts in AS_CLEAN.items()
        for number, text in enumerate(texts)
    ],
)
def test_it_reads_as_the_clean_table(text):
    assert known(text) == [stage("2.60")]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}|@,二河,▲2.20",
        f"▲はマイナス|{HEAD}|@,二河,▲2.20",
        "日時,観測所,符号,水位|@,二河,▲,2.20",
        "日時,観測所,水位,sign|@,二河,2.20,−",
        "日時,符号,松ヶ瀬,符号,二河|@,+,,-,2.20",
    ],
)
def test_a_minus_is_kept_wherever_it_stands(text):
    assert known(text) == [stage("-2.20")]


@pytest.mark.parametrize(
    ("text", "cause", "in_japanese"),
    [
        ("日時,二河|,雨量|@,4", "rain, but over an unknown period", "何分間の雨量"),
        ("日時,二河|,流量|@,4", "unclear what the values are", "何の値"),
        ("日時,二河|,予測|@,4", "unclear what the values are", "何の値"),
        (f"{HEAD}|,,最高|{ROW}", "no column of values", "値の列"),
        ("日時,観測所,区分,値|@,二河,雨量,4", "no signal is called", "「雨量」という種別"),
        (f"単位:cm|単位:m|{HEAD}|{ROW}", "unit of stage is unclear: cm, m", "単位を決められません"),
        (f"雨量・水位日報|単位:mm|{HEAD}|{ROW}", "unit of stage is unclear", "単位を決められません"),
        (f"単位:0.1m|{HEAD}|@,二河,26", "unclear: 0.1m", "0.1m"),
        (f"{HEAD},単位|@,二河,8.5,ft", "cannot be in the unit 'ft'", "単位「ft」は使えません"),
        (f"{HEAD},倍率|@,二河,260,0.01", "cannot be in the unit '0.01'", "「0.01」"),
        ("日時,観測所,水位(m),単位|@,二河,260,cm", "cm and m", "cm、m"),
        ("日時,観測所,10分雨量,単位|@,焼山,24,mm/h", "cannot be in the unit", "単位「mm/h」"),
        (f"時刻はPST|{HEAD}|{ROW}", "time zone is unclear", "タイムゾーン"),
        (f"UTC または JST|{HEAD}|{ROW}", "time zone is unclear", "タイムゾーン"),
        (f"{HEAD},タイムゾーン|{ROW},現地", "time zone is unclear", "「現地」"),
        (
            f"{HEAD},水位フラグ|{ROW},3",
            "does not say whether the value is sound",
            "「水位フラグ」の列の「3」",
        ),
        (f"{HEAD},状態|{ROW},異常", "does not say whether", "正常かどうか"),
        (f"水位予測|{HEAD}|{ROW}", "which values are forecasts", "どの値が予測"),
        (f"{HEAD}|{ROW}|&,二河,3.20|※4時以降は予測値", "which values are forecasts", "どの値が予測"),
        (f"{HEAD},区分|{ROW},予測", "every value is marked as a forecast", "予測の値しか"),
        (f"▲は参考値|{HEAD}|@,二河,▲2.60", "minus sign", "マイナスの意味"),
        (f"{HEAD}|@,二河,▲2.60|&,二河,▼2.50", "minus sign", "マイナスの意味"),
        ("日時,観測所,,水位|@,二河,▲,2.20", "minus sign", "マイナスの意味"),
        ("潮位は観測基準面上|日時,観測所,潮位|@,呉,4.6", "not above T.P.", "T.P."),
        (
            "日時,河川名,観測所,水位|@,見本川,町田,3.60",
            "on '見本川' here, but on 黒瀬川",
            "河川名が「見本川」",
        ),
        (
            "日時,河川名,観測所,水位|@,甲川,二河,3.6|@,乙川,二河,0.4",
            "all called 二河",
            "二河という観測所が複数",
        ),
        ("日時,市町村,観測所,時間雨量|@,甲町,焼山,80|@,乙町,焼山,0", "all called 焼山", "乙町、甲町"),
    ],
)
def test_what_cannot_be_told_gives_no_reading_and_names_the_cause(text, cause, in_japanese):
    try:
        found = contents(text)
        readings, mistakes = found.readings, found.mistakes
    except BadInput as refusal:
        readings, mistakes = (), refusal.mistakes
    assert readings == ()
    assert cause in str(mistakes[0])
    assert in_japanese in mistakes[0].told(Language.JAPANESE)
    assert mistakes[0].mend


def test_a_second_row_of_headings_gives_each_column_its_signal():
    text = "日時,焼山,二河,|,10分雨量,水位,流量|@,4,2.60,80"
    assert known(text) == [("07 03:00", "rain_10m", "焼山", 4), stage("2.60")]


def test_a_title_holds_for_the_tables_that_continue_it():
    text = "時刻はUTC|観測局,二河|時刻,水位|%,2.60|観測局,松ヶ瀬|時刻,水位|%,1.10"
    assert known(text) == [stage("2.60"), stage("1.10", "松ヶ瀬")]


def test_the_mapping_settles_what_the_file_leaves_unclear():
    text = f"単位:cm|単位:m|予測あり|{HEAD},水位フラグ|@,二河,260,3"
    assert known(text, unit="cm", signal="stage", flag="水位フラグ", good=[3]) == [stage("2.60")]


@pytest.mark.parametrize(
    "text",
    [
        f"\ufeff日時,河川水位,id|@,3.60,{CODE}",
        f"日時,水位,観測所ID|@,3.60,{CODE}|@,0.42,34002100010000006",
        "日時,河川名,観測所名,水位|@,黒瀬川,町田,3.60|@,見本川,町田,0.42",
        "日時,河川名,観測所名,水位|@,見本川,町田,0.42|@,二級河川黒瀬川,町田,3.60",
        "日時,河川名,観測所名,水位|@,黒瀬川水系見本川,町田,0.42|@,黒瀬川水系黒瀬川,町田,3.60",
        "日時,市町村名,観測所名,水位|@,試験市,町田,3.60|@,見本町,町田,0.42",
        f"日時,コード,観測所名,水位|@,{CODE},町田,3.60|@,12,町田,0.42",
    ],
)
def test_a_station_is_told_from_its_namesake_by_its_code_its_river_or_its_town(text):
    assert known(text) == [stage("3.60", "町田")]


@pytest.mark.parametrize("encoding", ["gbk", "cp949", "big5"])
def test_kanji_saved_by_chinese_or_korean_windows_read_the_same(encoding):
    text = "time,signal,place,value\n2026-07-07 03:00,stage,二河,2.60\n"
    assert known(text.encode(encoding)) == [stage("2.60")]


def test_a_growing_file_gives_no_value_before_its_unit_has_come():
    whole = f"{HEAD},単位\n2026-07-07 03:00,二河,260.00,mm\n".encode()
    cuts = (whole[:length] for length in range(whole.index(b"\n") + 1, len(whole) + 1))
    taken = {r.value for cut in cuts for r in read_table(cut, "a.csv", PACK, growing=True).readings}
    assert taken == {Decimal("0.26")}
