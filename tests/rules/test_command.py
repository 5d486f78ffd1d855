import shutil

import pytest

from bot.files.packs import BUNDLED, bundled_packs
from tests.running import command

PACK = """
name = "試験町"
code = "9999900"
latitude = 35
longitude = 135
manual = "constructed"
jma = { office = "999999", areas = ["9999900"] }
district = [{ name = "東", hazards = [] }, { name = "西", hazards = [] }]
river = [{ name = "本川", kind = "水位周知河川", gauge = "本橋", districts = ["東", "西"] }]
gauge = [{ name = "本橋", thresholds = { "危険水位" = 2.50 } }]

[[criterion]]
id = "high"
hazard = "flood"
level = 4
rivers = ["本川"]
cite = "1"
text = "危険水位に達した"
when = "stage >= 危険水位"
"""


def run(rules):
    return command("test", "--rules", rules)


@pytest.fixture
def try_out(tmp_path):
    def with_cases(cases, pack=PACK):
        (tmp_path / "pack.toml").write_text(pack, encoding="utf-8")
        (tmp_path / "cases").mkdir()
        (tmp_path / "cases/flood.toml").write_text(cases, encoding="utf-8")
        return run(tmp_path)

    return with_cases


def threshold(limit):
    return f'threshold = [{{ read = "stage 本橋", {limit}, expect = "issue flood 4 本川 by high" }}]'


def story(*steps):
    return f'[[case]]\nname = "夜の増水"\nsteps = [{", ".join(f"{{ {step} }}" for step in steps)}]'


@pytest.mark.parametrize("name", bundled_packs())
def test_a_bundled_pack_fires_every_criterion_and_tries_every_threshold(name):
    result = run(name)
    assert result.exit_code == 0, result.output
    assert "Not tried" not in result.output


def test_the_national_pack_stands_without_its_rivers_and_its_coast(tmp_path):
    without = shutil.ignore_patterns("river-*", "surge.toml", "tsunami.toml")
    result = run(shutil.copytree(BUNDLED / "national", tmp_path / "inland", ignore=without))
    assert result.exit_code == 0, result.output


def test_a_threshold_is_tried_on_both_sides(try_out):
    result = try_out(threshold("reaches = 2.50"))
    assert (result.exit_code, result.output) == (0, "試験町: 2 of 2 cases passed, 1 of 1 criteria fired.\n")


@pytest.mark.parametrize(
    ("limit", "failure"),
    [
        ("reaches = 2.49", "stage 本橋 2.49\n  06-10 10:00 expected issue flood 4 本川 by high"),
        (
            "reaches = 2.51",
            "stage 本橋 2.50\n  06-10 10:00 did not expect issue flood 4 本川 by high in 東 西",
        ),
        ("reaches = 2.501", "stage 本橋 2.500\n  06-10 10:00 did not expect"),
        ("exceeds = 2.50", "stage 本橋 2.50\n  06-10 10:00 did not expect"),
    ],
)
def test_a_threshold_that_is_one_digit_out_fails(try_out, limit, failure):
    result = try_out(threshold(limit))
    assert result.exit_code == 1
    assert f"FAILED cases/flood.toml: {failure}" in result.output


def test_a_proposal_that_no_step_expects_fails_and_the_clock_runs_past_midnight(try_out):
    result = try_out(story('at = "23:50", read = "stage 本橋 2.4"', 'at = "00:00", read = "stage 本橋 2.5"'))
    assert result.exit_code == 1
    assert "06-11 00:00 did not expect issue flood 4 本川" in result.output


def test_districts_must_be_exactly_those_named(try_out):
    result = try_out(story('at = "02:00", read = "stage 本橋 2.5", expect = "issue flood 4 本川 in 東"'))
    assert result.exit_code == 1
    assert "the desk gave: issue flood 4 本川 by high in 東 西" in result.output


def test_an_answer_to_a_question_that_was_never_put_fails(try_out):
    result = try_out(story('at = "02:00", no = "high"'), PACK + 'ask = "避難が必要ですか。"')
    assert result.exit_code == 1
    assert "nobody was asked high" in result.output


def test_a_report_can_speak_of_a_time_to_come(try_out):
    steps = (
        'at = "22:00", read = "report.levee * minor at 02:00"',
        'at = "23:00", expect = "issue flood 4 本川"',
    )
    result = try_out(story(*steps), PACK.replace("stage >= 危険水位", "hours_until(report.levee) <= 3"))
    assert result.exit_code == 0, result.output


def test_what_no_case_tries_is_reported(try_out):
    result = try_out("")
    assert result.exit_code == 1
    assert "NEVER FIRED high (1): 危険水位に達した" in result.output
    assert "Not tried on both sides: 危険水位 of 本橋, 2.50 m" in result.output


@pytest.mark.parametrize(
    ("step", "mend"),
    [
        ('read = "stage 本僑 2.5"', "Did you mean 本橋?"),
        ('read = "stag 本橋 2.5"', "Did you mean stage?"),
        ('read = "stage 本橋 high"', "Write a number"),
        ('read = "stage"', "has no value"),
        ('read = "stage 本橋 2.5 at noon"', "Write it like 21:00"),
        ('expect_no = "issue flod 4 本川"', "Did you mean flood 4 本川?"),
        ('expect_no = "issue flood 4 本川 by hihg"', "Did you mean high?"),
        ('yes = "high"', "there is no question called 'high'"),
        ('expcet = "issue flood 4 本川"', "Did you mean expect?"),
    ],
)
def test_a_miswritten_case_is_bad_input(try_out, step, mend):
    result = try_out(story(f'at = "02:00", {step}'))
    assert result.exit_code == 2
    assert "flood.toml: case[" in result.output
    assert mend in result.output
