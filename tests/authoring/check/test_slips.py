"""Slips that load without an error, each made in a constructed pack."""

import re

import pytest

from bot.authoring.check.review import review
from bot.files.packs import BUNDLED, load_rulebook, locator
from tests.authoring.check.town import NO_FORECAST, block, check, found, write
from tests.domain.pack.test_format import SECTIONS, UPPER_GAUGE, criterion

ON_THE_RIVER = 'rivers = ["本川"]'
OWN_FIGURE = '["tsunami"]', '["tsunami"]\nthresholds = { "氾濫危険水位" = "2.30 m" }'
SECOND_RIVER = '[[river]]\nname = "支川"\nkind = "周知"\ngauge = "上橋"\ndistricts = ["浜"]\n' + UPPER_GAUGE


def findings(folder, *changes, more=""):
    """Those about the pack itself, which is checked with no feeds."""
    write(folder, *changes, more=more)
    every = review(load_rulebook(folder), locate=locator(folder)).findings
    assert all(
        re.search("[ぁ-ん]", each.problem.japanese) and each.mend.japanese != each.mend for each in every
    )
    return [each for each in every if not each.problem.startswith("No source")]


def on_condition(folder, when, more=""):
    rule = criterion("X", "flood", 5, when, f"{ON_THE_RIVER}\n{more}")
    return [each for each in findings(folder, more=rule) if "Out of order" not in each.problem]


@pytest.mark.parametrize(
    ("code", "failed", "said"),
    [
        ("340021000010", True, "JMA has no forecast area 340021000010"),
        ("34002100010", True, "JMA has no forecast area 34002100010"),
        ("850501000100", False, "狩野川, which JMA does not list for 呉市"),
    ],
)
def test_a_wrong_forecast_area_is_told_with_the_towns_own(tmp_path, code, failed, said):
    first = findings(tmp_path, ("340021000100", code))[0]
    assert (first.failed, first.file, first.where) == (failed, "pack.toml", "river[本川].forecast_area")
    assert said in first.problem
    assert "340021000100" in first.mend and "黒瀬川" in first.mend


def test_the_sheet_has_jmas_name_for_a_forecast_area(tmp_path):
    (line,) = (line for line in block(check(tmp_path), "本川") if line.startswith("洪水予報"))
    assert line.endswith("黒瀬川（340021000100）")


def test_a_forecast_river_that_the_pack_lacks_is_named(tmp_path):
    (finding,) = findings(tmp_path, NO_FORECAST)
    assert not finding.failed and "340021000100" in finding.problem


def test_sections_on_the_whole_rivers_forecast_are_pointed_to_their_own(tmp_path):
    def reading(signal):
        return UPPER_GAUGE + criterion("X", "flood", 4, f"{signal} >= 4", ON_THE_RIVER)

    (finding,) = findings(tmp_path, SECTIONS, more=reading("warning.flood"))
    assert not finding.failed and "warning.gauge" in finding.mend
    assert check(tmp_path, SECTIONS, more=reading("warning.gauge")).endswith("Failed: 0. Warnings: 0.")


def test_a_districts_own_figure_is_the_one_on_the_sheet(tmp_path):
    sheet = check(tmp_path, OWN_FIGURE)
    assert "条件 大橋の水位が氾濫危険水位（2.30 m）以上であるとき" in block(sheet, "F4")
    assert found(sheet) == []


@pytest.mark.parametrize(
    ("changes", "more"),
    [
        ([OWN_FIGURE], SECOND_RIVER),
        ([(OWN_FIGURE[0], OWN_FIGURE[1].replace("氾濫", "はん濫"))], ""),
        ([(OWN_FIGURE[0], OWN_FIGURE[1].replace(" m", ""))], ""),
    ],
    ids=["two gauges", "another spelling", "no unit"],
)
def test_a_districts_figure_that_loses_to_the_gauges_fails_and_is_kept_off_the_sheet(tmp_path, changes, more):
    sheet = check(tmp_path, *changes, more=more)
    (finding,) = found(sheet)
    assert "is never used" in finding and 'districts = ["浜"]' in finding
    assert not any("2.30" in line for line in block(sheet, "浜"))


def test_a_figure_that_no_condition_names_is_a_warning(tmp_path):
    (finding,) = findings(tmp_path, ('{ "雨3"', '{ "雨5" = "200 mm", "雨3"'))
    assert not finding.failed and "雨5" in finding.problem


def test_an_adjustment_of_a_gauges_threshold_for_a_district_fails(tmp_path):
    dates = "first_day = 2026-06-01\nlast_day = 2026-06-30"
    more = f'[[adjustment]]\n{dates}\nreason = "地震"\nplaces = ["浜"]\nthresholds."氾濫危険水位" = "2.3 m"'
    (finding,) = findings(tmp_path, more=more)
    assert finding.failed and finding.mend.endswith("among: 大橋.")


def example_river(*changes):
    text = (BUNDLED / "national/river-level.toml").read_text(encoding="utf-8").replace('"全域"', '"浜"')
    for old, new in changes:
        text = text.replace(old, new)
    return text


def test_every_name_reading_and_level_left_from_the_example_fails(tmp_path):
    said = " ".join(each.problem for each in findings(tmp_path, more=example_river()) if each.failed)
    for left in ("見本中川", "みほんなかがわ", "Example Middle River", "見本中橋", "避難判断水位 2.50 m"):
        assert left in said


def test_an_example_with_only_its_names_changed_still_fails(tmp_path):
    renamed = example_river(("見本中川", "支川"), ("見本中橋", "支橋"))
    reading, levels = findings(tmp_path, more=renamed)
    assert (reading.failed, reading.where) == (True, "river[支川].kana")
    assert (levels.failed, levels.where) == (True, "gauge[支橋].thresholds")


def test_levels_like_the_examples_are_a_warning_in_part_and_pass_with_a_note(tmp_path):
    own = [
        ("見本中川", "支川"),
        ("見本中橋", "支橋"),
        ("みほんなかがわ", "しせん"),
        ("Example Middle", "Shisen"),
    ]
    (finding,) = findings(tmp_path, more=example_river(*own, ("4.00", "4.35")))
    assert not finding.failed and "3.00" in finding.problem and "4.35" not in finding.problem
    noted = 'name = "支橋"', 'name = "支橋"\nnotes = ["県の水防計画による。"]'
    assert findings(tmp_path, more=example_river(*own, noted)) == []


@pytest.mark.parametrize(
    ("when", "said"),
    [
        ("stage >= 3 and risk.flood >= 4 and stage < 2", ": `stage >= 3` and `stage < 2` clash"),
        ("stage > 3 and stage <= 3", "clash"),
        ("3 < stage < 2", "clash"),
        ("warning.landslide > 5", "`warning.landslide > 5` is never true"),
        ("warning.rain > 0 and warning.rain < 2", "clash"),
        ("report.levee > breach", "`report.levee > 'breach'` is never true"),
        ("evening and night", "`evening` and `night` clash"),
        ("night and between('09:00', '12:00')", "clash"),
        ("evening and month == 12 and between('18:00', '20:00')", "clash"),
        ("between('09:00', '09:00')", "is never true"),
        ("month >= 11 and month <= 3", "clash"),
        ("rising and not rising", "`rising` and `not rising` clash"),
        ("rain_1h < 0", "is never true"),
        ("typhoon > 100", "is never true"),
        ("stage >= 氾濫危険水位 and stage < 避難判断水位", "氾濫危険水位 (2.50)"),
        ("stage + 1 >= 4 and 避難判断水位 > stage", "clash"),
        ("held(stage >= 3, '1h') and stage < 2", "clash"),
        ("total(rain_1h, '3h') >= 100 and total(rain_1h, '24h') < 50", "clash"),
        ("not (stage >= 2 or stage < 3)", "clash"),
        ("at_least(2, stage >= 3, stage < 2, warning.rain > 5)", "clash"),
    ],
)
def test_a_condition_that_can_never_be_met_fails_with_the_parts_that_clash(tmp_path, when, said):
    (finding,) = on_condition(tmp_path, when)
    assert (finding.failed, finding.where) == (True, "criterion[X].when")
    assert finding.problem.startswith("X can never be met") and said in finding.problem


@pytest.mark.parametrize(
    "when",
    [
        "stage >= 3 and stage <= 3",
        "stage > 3 and stage < 3.001",
        "stage < 0",
        "rise(stage, '1h') < 0 and stage > 3",
        "stage >= 3 and stage[小橋] < 2",
        "highest(stage, '3h') >= 3 and stage < 2",
        "evening and between('18:00', '20:00')",
        "night and between('05:00', '07:00')",
        "at_least(2, stage >= 3, stage < 2, warning.rain >= 4)",
        "hours_until(report.levee) <= 0.5",
    ],
)
def test_a_condition_that_is_only_narrow_passes(tmp_path, when):
    assert on_condition(tmp_path, when) == []


def test_one_alternative_that_can_never_be_met_is_a_warning(tmp_path):
    (finding,) = on_condition(tmp_path, "stage >= 4 or warning.rain > 5")
    assert not finding.failed and "warning.rain > 5" in finding.problem


def test_a_band_that_is_empty_on_one_river_of_a_class_is_a_warning(tmp_path):
    band = criterion("X", "flood", 3, "避難判断水位 <= stage < 氾濫危険水位", 'rivers = ["周知"]')
    finding = findings(tmp_path, ("= 2.15", "= 2.50"), more=SECOND_RIVER + band)[0]
    assert not finding.failed and "never be met for 本川" in finding.problem


def test_a_lifting_that_can_never_be_proposed_fails(tmp_path):
    for new in ('warning.landslide < 0"', 'warning.landslide < 3"\nunless = "warning.rain >= 0"'):
        (finding,) = findings(tmp_path, ('warning.landslide < 3"', new))
        assert finding.failed and finding.where.startswith("lifting[no. 2]")


def test_a_criterion_that_is_always_met_fails(tmp_path):
    (finding,) = on_condition(tmp_path, "stage >= 2 or stage < 3")
    assert finding.failed and "whatever the readings" in finding.problem


@pytest.mark.parametrize("when", ["tide_forecast >= 2.6", "outlook.rain >= 5"])
def test_a_forecast_with_no_horizon_is_a_warning(tmp_path, when):
    tide = "station = [", 'station = [{ name = "港", kind = "tide" }, '
    (finding,) = findings(tmp_path, tide, more=criterion("X", "flood", 5, when, ON_THE_RIVER))
    assert not finding.failed and "ahead(" in finding.mend


@pytest.mark.parametrize(
    ("lower", "failed"),
    [
        ("at_least(2, warning.landslide >= 3, risk.landslide >= 3, report.landslide >= 'occurred')", False),
        ("warning.landslide >= 3 or report.landslide >= 'occurred'", False),
        ("warning.landslide >= 3 and report.landslide >= 'occurred'", True),
    ],
)
def test_a_lower_level_fails_only_if_no_way_to_it_comes_first(tmp_path, lower, failed):
    precursor = criterion("Y", "landslide", 4, "report.landslide >= 'precursor'")
    (finding,) = findings(tmp_path, more=criterion("X", "landslide", 3, lower) + precursor)
    assert finding.failed is failed and finding.problem.startswith("Out of order")
