from unicodedata import east_asian_width

import pytest
from lxml import html

from bot.files.packs import bundled_packs, load_pack
from tests.authoring.check.town import NO_FEED, NO_FORECAST, block, check, run, write

MINIMAL = """
[[municipality]]
rules = "{}"
channel = "{}"
approvers = [{{ user = "U0000000001", title = "市長" }}, {{ user = "U0000000002", title = "副市長" }}]
[[municipality.feed]]
url = "https://gauges.example/readings.csv"
"""


def test_a_criterion_is_shown_with_all_that_the_manual_is_held_against(tmp_path):
    assert block(check(tmp_path), "F3") == [
        "区分 警戒レベル3 高齢者等避難",
        "基準 F3の基準",
        "対象 本川",
        "条件 大橋の水位が避難判断水位（2.15 m）以上で、かつ大橋の水位が上昇中（予測か実測）であるとき",
        "式 stage >= 避難判断水位 and rising",
        "基準値 大橋 避難判断水位 2.15 m",
        "入力 自動［県の水位］：水位（大橋）",
        "出典 F3の章",
        "注記 上昇は実測で見る。",
    ]


def test_each_criterion_says_how_it_is_fed(tmp_path):
    result = check(tmp_path, NO_FEED, NO_FORECAST)
    assert "入力 取得元なし：水位（大橋）" in block(result, "F4")
    assert "入力 職員が報告：堤防" in block(result, "F5")
    assert {"入力 - 自動［アメダス］：1時間雨量（役場）", "- 自動［キキクル］：土砂キキクル"} <= {
        *block(result, "L4")
    }
    assert "入力 - 職員に質問：今夜は大雨ですか" in block(result, "L4night")


def test_a_forecast_rivers_gauge_is_fed_only_while_a_forecast_is_in_force(tmp_path):
    result = check(tmp_path, NO_FEED)
    assert "入力 自動［指定河川洪水予報の発表中のみ］：水位（大橋）" in block(result, "F4")
    assert "No source is configured for stage at 大橋" in result


def test_the_sheet_names_the_version_and_the_manual(tmp_path):
    sheet = check(tmp_path)
    assert load_pack(tmp_path).version in sheet
    assert "構成例（令和8年4月）" in sheet
    assert "model-transcribed" not in sheet


@pytest.mark.parametrize("name", bundled_packs())
def test_a_bundled_pack_passes_and_fits_80_columns_with_nothing_cut(name):
    result, pack = run("check", "--rules", name, columns="80"), load_pack(name)
    assert result.exit_code == 0
    assert "model-transcribed" in result.stdout
    for line in result.stdout.splitlines():
        assert sum(2 if east_asian_width(each) in "WFA" else 1 for each in line) <= 80, line
    unfolded = "".join(result.stdout.split())
    for rule in (*pack.criteria, *pack.liftings, *pack.staffing, *pack.prompts):
        for text in (rule.cite, rule.when or "", *rule.notes):
            assert "".join(text.split()) in unfolded
    assert all(f"[ ] {criterion.id}\n" in result.stdout for criterion in pack.criteria)


def test_a_config_is_checked_for_every_municipality_or_for_one(tmp_path):
    file = tmp_path / "config.toml"
    file.write_text(MINIMAL.format("kure", "C1") + MINIMAL.format("kimobetsu", "C2"), encoding="utf-8")
    both, one = run("check", "--config", file), run("check", "--config", file, "--municipality", "呉市")
    assert (both.exit_code, both.stdout.count("発令基準の照合表")) == (0, 2)
    assert (one.exit_code, one.stdout.count("発令基準の照合表")) == (0, 1)


def test_the_page_to_print_keeps_the_packs_text_as_text(tmp_path):
    config = write(tmp_path, ("上昇は実測で見る。", "<script>alert(1)</script>"), ("= 2.15", "= 2.65"))
    assert run("check", "--config", config, "--html", tmp_path / "sheet.html").exit_code == 1
    page = html.fromstring((tmp_path / "sheet.html").read_bytes())
    cells = [cell.text_content() for cell in page.xpath("//tr[td[1]/p='F3']/td")]
    assert cells[-3:] == ["F3の章", "<script>alert(1)</script>", "□"]
    assert page.xpath("//tr[@class='failed']") and not page.xpath("//script")


def test_several_files_follow_one_against_and_a_difference_fails(tmp_path):
    files = tmp_path / "a.csv", tmp_path / "b.csv"
    for file, metres in zip(files, ("2.15", "2.35"), strict=True):
        file.write_text(f"観測所名,避難判断水位\n大橋,{metres}", encoding="utf-8")
    result = run("check", "--rules", write(tmp_path).parent, "--against", *files)
    assert result.exit_code == 1
    assert "is 2.15 m in the pack, but 2.35 m in b.csv" in result.stdout


def test_every_mistake_in_every_file_is_told_at_once(tmp_path):
    changes = ("C0123456789", "#bousai"), ('gauge = "大橋"', 'gauge = "大端"'), ("level = 5", "level = 6")
    result = run("check", "--config", write(tmp_path, *changes), "--against", tmp_path / "absent.csv")
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(each in result.stderr for each in ("#bousai", "Did you mean 大橋?", "F5].level", "absent.csv"))


def test_a_feed_that_the_service_would_refuse_is_bad_input(tmp_path):
    result = run("check", "--config", write(tmp_path, ('name = "県の水位"', 'signals = ["stag"]')))
    assert result.exit_code == 2
    assert "config.toml" in result.stderr and "Did you mean stage?" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    ["", "--rules kure --config config.toml", "--rules kure stray", "--rules kure --html config.toml"],
)
def test_a_muddled_command_line_is_bad_input(arguments):
    result = run("check", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
