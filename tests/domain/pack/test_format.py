"""What a manual may say, written in a constructed pack and played through the desk."""

import json
from decimal import Decimal

import pytest

from bot.domain.errors import BadInput
from bot.domain.hazards import Hazard, Threat
from bot.files.packs import load_rulebook
from tests.authoring.check.town import run, write

SECTIONS = (
    'gauge = "大橋"\ndistricts = ["浜"]',
    'section = [{ gauge = "上橋", districts = ["山"] }, { gauge = "大橋", districts = ["浜"] }]',
)
UPPER_GAUGE = '[[gauge]]\nname = "上橋"\nthresholds = { "避難判断水位" = 1.0, "氾濫危険水位" = 1.5 }\n'


def criterion(name, hazard, level, when, more=""):
    head = f'[[criterion]]\nid = "{name}"\nhazard = "{hazard}"\nlevel = {level}\nwhen = "{when}"\n'
    return f'{head}text = "基準"\ncite = "1章"\n{more}\n'


def rulebook(folder, *changes, more=""):
    return load_rulebook(write(folder, *changes, more=more).parent)


def plays(folder, cases):
    """Every case passes, whether or not the pack's other criteria fire."""
    (folder / "cases").mkdir()
    (folder / "cases/all.toml").write_text(cases, encoding="utf-8")
    output = run("test", "--rules", folder).output
    assert "cases passed" in output and "FAILED" not in output, output


def test_each_section_of_a_river_goes_by_its_own_gauge(tmp_path):
    pack = rulebook(tmp_path, SECTIONS, more=UPPER_GAUGE).pack
    assert pack.river("本川").gauges == ("上橋", "大橋")
    assert [pack.gauge_of("本川", name) for name in ("山", "浜")] == ["上橋", "大橋"]
    plays(
        tmp_path,
        """threshold = [
        { read = "stage 上橋", reaches = 1.5, expect = "issue flood 4 本川 by F4 in 山" },
        { read = "stage 大橋", reaches = 2.5, expect = "issue flood 4 本川 by F4 in 浜" }]""",
    )


def test_a_district_in_no_section_keeps_the_gauge_of_the_river(tmp_path):
    one = 'districts = ["浜"]', 'districts = ["浜", "山"]\nsection = [{ gauge = "上橋", districts = ["山"] }]'
    pack = rulebook(tmp_path, one, more=UPPER_GAUGE).pack
    assert [pack.gauge_of("本川", name) for name in ("山", "浜")] == ["上橋", "大橋"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"上橋"', '"上端"', "river[本川].section[0].gauge: there is no gauge called 上端"),
        ('["山"]', '["山", "浜"]', "浜 is in two sections"),
        (', districts = ["山"]', "", "section[0].districts: this key is missing"),
    ],
)
def test_a_slip_in_a_section_is_refused(tmp_path, old, new, said):
    with pytest.raises(BadInput) as caught:
        rulebook(tmp_path, (SECTIONS[0], SECTIONS[1].replace(old, new)), more=UPPER_GAUGE)
    assert said in str(caught.value)


def test_a_step_down_is_kept_apart_from_what_ends_the_order(tmp_path):
    lowering = 'hazard = "flood"\nrivers = ["本川"]\nlevel = 3\nwhen = "stage < 氾濫危険水位"'
    book = rulebook(tmp_path, more=f'[[lifting]]\n{lowering}\ntext = "引下げ"\ncite = "9章"')
    place = Threat(Hazard.FLOOD, "本川"), "浜"
    assert [check.lifting.level for check in book.lowerings[place]] == [3]
    assert [check.lifting.level for check in book.liftings[place]] == [None]


def test_a_tsunami_may_have_level_3_but_not_level_5(tmp_path):
    def distant(level):
        return criterion("D", "tsunami", level, "distant_quake >= possible", 'case = "distant"')

    assert rulebook(tmp_path, more=distant(3)).pack.criteria[-1].level == 3
    with pytest.raises(BadInput, match="no 緊急安全確保"):
        rulebook(tmp_path, more=distant(5))


def test_an_index_is_a_plain_number(tmp_path):
    report = '[[report]]\nname = "basin"\nlabel = "流域雨量指数"\nsite = "river"\n'
    rule = criterion("X", "flood", 3, "report.basin >= 指数基準", 'rivers = ["本川"]')
    pack = rulebook(tmp_path, ('{ "雨3"', '{ "指数基準" = 12.5, "雨3"'), more=report + rule).pack
    assert pack.thresholds["指数基準"].value == Decimal("12.5")
    plays(
        tmp_path,
        'threshold = [{ read = "report.basin 本川", reaches = 12.5, expect = "issue flood 3 本川" }]',
    )


def proposed(folder, *files):
    lines = map(json.loads, run("replay", "--rules", folder, "--json", *files).stdout.splitlines())
    return [(line["level"], line["districts"]) for line in lines if line["kind"] == "issue"]


def test_a_plain_number_can_come_from_a_table(tmp_path):
    report = '[[report]]\nname = "soil"\nlabel = "土壌雨量指数"\nsite = "district"\n'
    write(tmp_path, more=report + criterion("X", "landslide", 3, "report.soil >= 120"))
    table = tmp_path / "index.csv"
    for value, expected in ("119.9", []), ("120", [(3, ["山"])]):
        table.write_text(
            f"time,signal,place,value\n2026-07-06 02:00,report.soil,山,{value}", encoding="utf-8"
        )
        assert proposed(tmp_path, table) == expected


def test_a_districts_own_figure_replaces_its_gauges_there_alone(tmp_path):
    own = '["tsunami"]', '["tsunami"]\nthresholds = { "氾濫危険水位" = "2.30 m" }'
    write(tmp_path, own, ('districts = ["浜"]', 'districts = ["浜", "山"]'))
    table = tmp_path / "stage.csv"
    table.write_text("time,signal,place,value\n2026-07-06 02:00,stage,大橋,2.30", encoding="utf-8")
    assert proposed(tmp_path, table) == [(4, ["浜"])]


OWN_WARNING = criterion("W", "flood", 4, "warning.gauge >= 4", 'rivers = ["本川"]')


def test_a_section_reads_the_forecast_level_of_its_own_gauge(tmp_path):
    write(tmp_path, SECTIONS, more=UPPER_GAUGE + OWN_WARNING)
    read = (
        'given = ["warning.flood 本川 4", "warning.gauge 上橋 2"], read = "warning.gauge 大橋", reaches = 4'
    )
    plays(tmp_path, f'threshold = [{{ {read}, expect = "issue flood 4 本川 by W in 浜" }}]')


def test_on_the_mogami_furukuchis_level_4_does_not_order_oishidas_section(tmp_path, shared):
    sections = SECTIONS[0], SECTIONS[1].replace("上橋", "大石田").replace("大橋", "古口")
    gauges = "".join(
        f'[[gauge]]\nname = "{name}"\nthresholds = {{ "避難判断水位" = 98, "氾濫危険水位" = 99 }}\n'
        for name in ("大石田", "古口")
    )
    write(tmp_path, sections, ("340021000100", "820211000103"), more=gauges + OWN_WARNING)
    (telegram,) = shared.glob("jma-xml/samples_new/flood_mogami_202407/16_11_01*")
    assert proposed(tmp_path, telegram) == [(4, ["浜"])]


def test_an_order_steps_down_where_the_pack_says_so(tmp_path):
    lowering = 'hazard = "landslide"\nlevel = 3\nwhen = "risk.landslide < 4"'
    write(tmp_path, more=f'[[lifting]]\n{lowering}\ntext = "引下げ"\ncite = "9章"')
    plays(
        tmp_path,
        """[[case]]
        name = "紫から赤へ"
        steps = [
        { at = "02:00", read = "risk.landslide 山 4", expect = "issue landslide 4", approve = true },
        { at = "02:30", read = "risk.landslide 山 3", expect = "lower landslide 3 in 山" }]""",
    )
