import json

import pytest

from bot.config import load_config
from bot.domain.errors import BadInput
from tests.authoring.check.town import block, check, found, printed, write

HEADINGS = "河川名,観測所名,市町村コード,避難判断[m],はん濫危険[m]\n"
TELEGRAM = """<Report><Control><Title>{title}</Title><DateTime>2026-07-01T00:00:00Z</DateTime>
<Status>通常</Status></Control><Head><ReportDateTime>2026-07-01T09:00:00+09:00</ReportDateTime>
<EventID>340021000100</EventID><InfoType>発表</InfoType></Head><Body><AdditionalInfo><FloodForecastAddition>
<HydrometricStationPart><Area><Name>大橋</Name><Code>34002100010000005</Code></Area><Criteria>
<WaterLevel type="レベル３避難判断水位" unit="m">2.15</WaterLevel>
<WaterLevel type="レベル４氾濫危険水位" unit="m">2.70</WaterLevel>
</Criteria></HydrometricStationPart></FloodForecastAddition></AdditionalInfo></Body></Report>"""
DIFFERS = "大橋 氾濫危険水位 is 2.50 m in the pack, but 2.70 m in list"


def against(folder, text, *changes, encoding="utf-8"):
    (folder / "list").write_bytes(text.encode(encoding))
    return check(folder, *changes, against=[folder / "list"])


def problems(result):
    return [finding.split(". ")[0] for finding in found(result)]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{HEADINGS}本川,大橋,342025,2.15,2.70", "utf-8-sig"),
        (f"水位観測所一覧\r\n\r\n{HEADINGS}本川,大橋観測所,34202,２．１５ ,2.70\r\n", "cp932"),
        ("局名\t氾濫危険水位（cm）\t避難判断水位（cm）\n大橋\t270\t215\n", "utf-16"),
        (f"{HEADINGS}本川,大橋,342025,－,2.70\n別川,別橋,342025,調査中,1", "utf-8"),
    ],
)
def test_a_station_list_is_read_as_people_save_it(tmp_path, text, encoding):
    result = against(tmp_path, text, encoding=encoding)
    assert problems(result) == [DIFFERS]


def test_each_gauge_shows_its_own_published_figures(tmp_path):
    result = against(tmp_path, f"{HEADINGS}本川,大橋,342025,2.15,2.70")
    assert "公表値 - 避難判断水位 2.15 m 一致（list）" in block(result, "大橋")
    assert "- 氾濫危険水位 2.70 m 不一致（list）" in block(result, "大橋")
    assert "could be compared with 小橋" in found(result, "warning")[0]


def test_a_namesake_on_another_river_is_not_compared(tmp_path):
    namesake = "別川,大橋,342033,9,9\n"
    assert problems(against(tmp_path, HEADINGS + namesake)) == []
    assert problems(against(tmp_path, f"{HEADINGS}{namesake}本川,大橋,342122,2.15,2.70")) == [DIFFERS]


def test_millimetres_in_the_manual_agree_with_rounded_centimetres(tmp_path):
    assert problems(against(tmp_path, f"{HEADINGS}本川,大橋,,2.15,2.50", ("= 2.50", "= 2.495"))) == []


def test_a_crisis_gauge_listed_in_elevations_is_compared_down_from_the_levee_top(tmp_path):
    gauge = {"name": "小橋", "townCode": "34202", "startLevel": 15.3, "warnLevel": 16.0, "fladLevel": 16.79}
    result = against(tmp_path, json.dumps({"obss": [gauge]}))
    assert problems(result) == ["小橋 危険水位 is 2.62 m in the pack, but 2.50 m in list"]


def test_a_flood_forecast_gives_its_gauges_thresholds(tmp_path):
    coded = 'name = "大橋"', 'name = "大橋"\ncodes = ["34002100010000005"]'
    assert problems(against(tmp_path, TELEGRAM.format(title="指定河川洪水予報"), coded)) == [DIFFERS]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (TELEGRAM.format(title="府県天気予報"), "gives no thresholds"),
        ("time,signal,place,value\n", "lists no gauge with thresholds"),
        (f"{HEADINGS}本川,大橋,342025,二,2.70", "line 2: stage cannot be '二'"),
        ("<html></html>", "not JMA's XML"),
    ],
)
def test_a_file_with_no_usable_thresholds_is_bad_input(tmp_path, text, said):
    with pytest.raises(BadInput, match=said):
        against(tmp_path, text)


def bundled(folder, name):
    return load_config(write(folder, ('rules = "."', f'rules = "{name}"'))).town(None)


def test_hiroshimas_real_list_differs_from_kures_manual_only_at_fujinami(tmp_path, shared):
    (file,) = (shared / "observations/river/hiroshima").glob("*.csv")
    result = printed(bundled(tmp_path, "kure"), [file])
    assert [finding.split(" in 340006")[0] for finding in found(result)] == [
        "藤浪 避難判断水位 is 0.85 m in the pack, but 1.05 m",
        "藤浪 氾濫危険水位 is 1.10 m in the pack, but 1.30 m",
    ]
    assert f"- 氾濫危険水位 3.45 m 一致（{file.name}）" in block(result, "町田")


def test_jmas_sample_forecasts_agree_with_obanazawas_manual(tmp_path, shared):
    files = sorted((shared / "jma-xml/samples_new/flood_mogami_202407").glob("16_11_*"))
    result = printed(bundled(tmp_path, "obanazawa"), files)
    assert found(result) == []
    assert f"- 氾濫危険水位 16.90 m 一致（{files[0].name}）" in block(result, "大石田")
