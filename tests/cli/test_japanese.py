"""`check` and `test` for somebody who reads no English."""

import pytest
from lxml import html

from tests.authoring.check.town import block, check, write
from tests.domain.pack.test_format import SECTIONS, UPPER_GAUGE
from tests.running import command

CLASH = "report.levee >= breach", "stage >= 3 and stage < 2"


def in_japanese(*arguments):
    return command(
        *arguments, env={"LANG": "ja_JP.UTF-8", "LC_ALL": None, "LC_MESSAGES": None, "COLUMNS": None}
    )


def with_cases(folder, cases):
    write(folder)
    (folder / "cases").mkdir()
    (folder / "cases/all.toml").write_text(cases, encoding="utf-8")
    return in_japanese("test", "--rules", folder)


def test_an_error_has_the_file_the_key_and_the_mend(tmp_path):
    write(tmp_path, ("warning.landslide >= 2", "warning.landslid >= 2"))
    result = in_japanese("check", "--rules", tmp_path)
    assert result.exit_code == 2
    assert "pack.toml: criterion[L4night].when: 「warning.landslid」という" in result.stderr
    assert "「warning.landslide」ではありませんか。" in result.stderr


def test_a_finding_has_the_parts_that_clash_and_the_place(tmp_path):
    result = in_japanese("check", "--config", write(tmp_path, CLASH), "--html", tmp_path / "sheet.html")
    said = "「大橋の水位が3 m以上である」と「大橋の水位が2 m未満である」は両立しません。"
    assert result.exit_code == 1
    assert said in result.stdout and "（pack.toml: criterion[F5].when）" in result.stdout
    assert result.stdout.endswith("要修正 1件、注意 0件。\n")
    assert said in html.fromstring((tmp_path / "sheet.html").read_bytes()).text_content()


@pytest.mark.parametrize(
    ("when", "sentence"),
    [
        ("stage > 2.5", "大橋の水位が2.5 mを超えているとき"),
        ("not stage >= 3", "大橋の水位が3 m未満であるとき"),
        ("held(stage >= 3, '90m')", "大橋の水位が3 m以上である状態が、1時間30分続いているとき"),
        ("report.levee >= breach", "その河川の「堤防」の報告が「決壊・越水」であるとき"),
        (
            "stage >= 3 and (warning.rain >= 4 or risk.flood >= 4)",
            "大橋の水位が3 m以上で、かつ〔大雨の警報等がレベル4以上であるか、"
            "またはその河川の洪水キキクルが「危険（紫）」以上である〕とき",
        ),
    ],
)
def test_the_sheet_says_what_the_condition_does_whatever_its_text_says(tmp_path, when, sentence):
    assert f"条件 {sentence}" in block(check(tmp_path, (CLASH[0], when)), "F5")


def test_each_section_has_a_sentence_with_its_own_figure(tmp_path):
    assert {
        "条件 - 本川（山）：上橋の水位が氾濫危険水位（1.5 m）以上であるとき",
        "- 本川（浜）：大橋の水位が氾濫危険水位（2.50 m）以上であるとき",
    } <= set(block(check(tmp_path, SECTIONS, more=UPPER_GAUGE), "F4"))


def test_a_step_down_and_its_bar_are_on_the_sheet(tmp_path):
    lowering = 'warning.landslide < 3"', 'warning.landslide < 4"\nlevel = 3\nunless = "record_rain >= issued"'
    assert {
        "区分 警戒レベル3 高齢者等避難へ引き下げ",
        "- ただし、記録的短時間大雨が「発表」であるときは提案しない",
    } <= set(block(check(tmp_path, lowering), "土砂災害"))


def test_a_failed_case_is_told(tmp_path):
    result = with_cases(
        tmp_path, 'threshold = [{ read = "stage 大橋", reaches = 2.4, expect = "issue flood 4 本川" }]'
    )
    assert result.exit_code == 1
    for said in (
        "不合格 cases/all.toml",
        "出るはずの「issue flood 4 本川」が出ませんでした",
        "未試験 F5",
        "2件のうち1件",
    ):
        assert said in result.stdout


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            'read = "stage 大端", reaches = 2.5',
            "水位に「大端」という場所はありません。「大橋」ではありませんか。",
        ),
        ('read = "stag 大橋", reaches = 2.5', "「stag」という情報はありません。"),
        ('read = "stage 大橋", reaches = "high"', "水位に「high」は使えません。"),
        ('read = "warning.rain", exceeds = 5', "「5」より上の値がない"),
    ],
)
def test_a_miswritten_case_is_told(tmp_path, keys, said):
    result = with_cases(tmp_path, f'threshold = [{{ {keys}, expect = "issue flood 4 本川" }}]')
    assert result.exit_code == 2
    assert "all.toml: threshold[1番目]: " in result.stderr and said in result.stderr
