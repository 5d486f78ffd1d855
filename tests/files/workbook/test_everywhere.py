"""A workbook stands wherever a pack does."""

from contextlib import closing
from datetime import datetime
from decimal import Decimal

from bot.config import load_config
from bot.desk.replay import Replay
from bot.domain.times import JST
from bot.files.packs import load_pack, load_rulebook
from bot.service.pack_watch import PackWatch
from tests.authoring.workbook.test_converting import run

CONFIG = """
[[municipality]]
rules = "基準.xlsx"
channel = "C0123456789"
approvers = [{ user = "U0000000001", title = "町長" }]
"""


def test_a_config_and_check_take_a_workbook(excel, tmp_path):
    excel.saved()
    (config := tmp_path / "config.toml").write_text(CONFIG, encoding="utf-8")

    assert load_config(config).town(None).pack.name == "試験町"
    checked = run("check", "--config", config, "--lang", "ja").output
    assert "試験町 発令基準の照合表" in checked
    unwrapped = "".join(checked.split())
    assert "「国の例のまま」を「いいえ」にしてください。（基準.xlsx:シート「市町村」B7" in unwrapped
    assert "warning.rain" not in checked


def test_a_failed_case_is_told_in_the_words_of_its_sheet(excel):
    excel.fill("試験", 4, 値="17.5")

    told = run("test", "--rules", excel.saved(), "--lang", "ja").output

    assert "不合格 シート「試験」C4:Q4（試験）: 水位 大橋 17.5\n" in told
    assert "「発令の提案 洪水 レベル4 本川 洪水-4 北」が出ませんでした" in told


def test_a_running_desk_takes_up_a_saved_workbook_and_passes_over_a_broken_one(excel):
    with closing(Replay(load_rulebook(excel.saved()), datetime(2026, 7, 6, tzinfo=JST))) as replay:
        watch = PackWatch(replay.desk, excel.path)

        def level_after_saving(typed):
            excel.fill("水位計", 4, **{"水位（m）": typed})
            excel.saved()
            watch.look()
            watch.look()
            return replay.desk.pack.gauge("大橋").thresholds["避難判断水位"]

        assert level_after_saving(2.75) == Decimal("2.75")
        assert level_after_saving("未定") == Decimal("2.75")


def test_import_writes_into_a_workbook_and_keeps_the_old_one(excel, tmp_path):
    before = excel.saved().read_bytes()
    (meshes := tmp_path / "meshes.csv").write_text("mesh,district\n54396222,北\n54396233,1区\n", "utf-8")
    words = ("import", "meshes", "--rules", excel.path, "--mesh-list", meshes)

    refused = run(*words)
    assert (refused.exit_code, excel.path.read_bytes()) == (2, before)
    assert refused.output.startswith(str(excel.path))

    assert run(*words, "--force").exit_code == 0
    assert load_pack(excel.path).meshes.districts == {"北": ("54396222",), "1区": ("54396233",)}
    assert [path.read_bytes() for path in tmp_path.glob("基準.*.xlsx")] == [before]
