import pytest

from tests.authoring.check.town import check, found, run, write


def adjustment(thresholds, last_day="2026-10-31", first_day="2026-06-01"):
    return f"""
[[adjustment]]
first_day = {first_day}
last_day = {last_day}
reason = "地震"
thresholds = {{ {thresholds} }}
"""


def test_a_sound_pack_has_no_findings(tmp_path):
    assert check(tmp_path).endswith("Failed: 0. Warnings: 0.")


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("= 2.15", "= 2.65", "at 大橋, 避難判断水位 2.65 m should not be above 氾濫危険水位 2.50 m"),
        ("= 2.15", "= 2.65", "F4 (level 4) is met before F3 (level 3), with stage at 2.50m against 2.65m"),
        ("= 1.80", "= 2.80", "at 小橋, 観測開始水位 2.80 m should not be above 危険水位 2.62 m"),
        ("= 2.50", "= 250", "The thresholds at 大橋 run from 2.15 m to 250 m"),
        ("stage >= 氾濫危険水位", "stage >= 氾濫危険水位 - 0.5", "with stage at 2.00m against 2.15m"),
        (
            '"150 mm"',
            '"15 mm"',
            "L4 (level 4) is met before L3 (level 3), with rain_1h at 15mm against 120mm",
        ),
        ('["landslide"]', '["landslide"]\nthresholds = { "雨4" = "100 mm" }', "100mm against 120mm, for 山"),
        (
            "[[river]]",
            '[[district]]\nname = "島"\nhazards = []\n[[river]]',
            "No criterion reaches the district 島",
        ),
        ('["tsunami"]', '["tsunami", "surge"]', "No surge criterion reaches 浜"),
        (
            "[[gauge]]",
            '[[river]]\nname = "支川"\nkind = "他"\ndistricts = ["山"]\n[[gauge]]',
            "river 支川 reaches 山",
        ),
        ('tsunami = ["570"]', "", "no tsunami warning would be seen. Set jma.tsunami: 570 広島県"),
        ('["570"]', '["560"]', "TSUNAMI warnings for 570 広島県 are not watched"),
        ('["570"]', '["57"]', "JMA has no tsunami area 57"),
        ('"340000"', '"330000"', 'would not be fetched. Set it to "340000"'),
        (
            'areas = ["3420200"]',
            'areas = ["3420300"]',
            "jma.areas is 3420300, unlike JMA's table. Use 3420200",
        ),
        ("試験市", "竹原市", "The code 3420200 is that of 広島県呉市. Use 3420300"),
    ],
)
def test_a_slip_that_could_cost_an_order_fails(tmp_path, old, new, said):
    assert said in "\n".join(found(check(tmp_path, (old, new))))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            'name = "県の水位"',
            'signals = ["tide"]',
            "No source is configured for stage at 大橋, which is read by F3, F4",
        ),
        ('name = "県の水位"', 'columns.fixed_place = "小橋"', "No source is configured for stage at 大橋"),
        ('name = "県の水位"', 'header = "X-Key"\nheader_env = "HINAN_UNSET"', "HINAN_UNSET is not set"),
        (', code = "67511"', "", "No source is configured for rain_1h at 役場, which is read by L3, L4"),
        ('"山" = ["51322400"]\n"浜" = ["51322401"]', "", "for risk.landslide, which is read by L3, L4"),
        ('"山" = ["51322400"]', "", "With no meshes, 山 is judged by the whole"),
        ("[meshes.districts]", "[meshes]\napproximate = true\n[meshes.districts]", "meshes are approximate"),
        ('"landslide"\nwhen', '"tsunami"\nwhen', "For landslide, lifting will never be proposed in 山"),
        ("risk.landslide >= 4", "risk.landslide >= 2", "at 注意（黄） against 警戒（赤）"),
        ('"67511"', '"6751"', "6751 is no AMeDAS number"),
        ('seismic = ["592"]', "", "jma.seismic is empty"),
        ('title = "副市長"', 'title = "課長"', "The approver 課長 is not in the order of delegation"),
        ('title = "副市長"', 'title = "課長"', "No approver has the title 副市長"),
        (
            '["市長", "副市長", "部長"]',
            '["市長", "部長", "副市長"]',
            "called in another order: 市長, 副市長, 部長",
        ),
        ("levee_top = 3.29", "plausible = [0, 2]", "threshold of 小橋 would be marked suspect"),
    ],
)
def test_what_a_working_town_can_lack_is_only_a_warning(tmp_path, old, new, said):
    result = check(tmp_path, (old, new))
    assert found(result) == []
    assert said in "\n".join(found(result, "warning"))


@pytest.mark.parametrize(
    "change",
    [
        ("= 2.15", "= 2.50"),
        ('"避難判断水位" = 2.15, "氾濫危険水位" = 2.50', '"氾濫危険水位" = 2.50, "避難判断水位" = 2.15'),
        ("stage >= 氾濫危険水位", "stage >= 2.0 and warning.rain >= 4"),
        ("warning.landslide >= 2", "risk.landslide >= 2"),
    ],
    ids=["equal", "listed highest first", "lower with a further condition", "lower as a question"],
)
def test_thresholds_that_only_look_out_of_order_pass(tmp_path, change):
    assert found(check(tmp_path, change)) == []


def test_an_adjustment_that_lowers_only_the_higher_threshold_fails(tmp_path):
    (finding,) = found(check(tmp_path, more=adjustment('"雨4" = "105 mm"')))
    assert "105mm against 120mm, for 山, from 2026-06-01 under the adjustment 地震" in finding


def test_an_adjustment_that_lowers_both_passes(tmp_path):
    both = adjustment('"雨3" = "84 mm", "雨4" = "105 mm"', last_day="9999-12-31")
    assert found(check(tmp_path, more=both)) == []


def test_an_adjustment_that_outlasts_its_partner_fails_from_the_day_after(tmp_path):
    more = adjustment('"雨3" = "84 mm"', "2026-07-31") + adjustment('"雨4" = "105 mm"')
    (finding,) = found(check(tmp_path, more=more))
    assert "from 2026-08-01" in finding


def test_staffing_stages_go_lowest_first(tmp_path):
    stages = (
        f'[[staffing]]\nname = "{name}"\nlevel = {n}\ncite = "5"\n' for name, n in (("本部", 4), ("警戒", 3))
    )
    (finding,) = found(check(tmp_path, more="".join(stages)))
    assert "本部 (level 4) comes before 警戒 (level 3)" in finding


def test_a_district_left_out_of_level_4_is_named(tmp_path):
    changes = [('["tsunami"]', '["tsunami", "landslide"]')]
    changes += [(f'id = "{name}"', f'id = "{name}"\ndistricts = ["山"]') for name in ("L4", "L4night")]
    (finding,) = found(check(tmp_path, *changes), "warning")
    assert finding.startswith("For landslide, no criterion above level 3 reaches 浜.")


def test_a_broken_template_fails(tmp_path):
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates" / "radio.issue.txt").write_text("{{ no_such_thing }}")
    result = run("check", "--rules", write(tmp_path).parent)
    assert result.exit_code == 1
    assert "no_such_thing" in found(result.stdout)[0]
