"""A night worked from the console, on Kure's pack."""

import pytest

from bot.store import Store
from tests.running import command

CONFIG = """
[[municipality]]
rules = "kure"
channel = "C0123456789"
approvers = [{ user = "U0000000001", title = "市長" }]
"""


@pytest.fixture
def hinan(tmp_path):
    (tmp_path / "config.toml").write_text(CONFIG, "utf-8")
    Store(tmp_path / "hinan.db").close()
    return lambda line, **options: command(*line.split(" "), "--config", tmp_path / "config.toml", **options)


def test_a_reading_is_entered_held_approved_sent_and_lifted(hinan):
    assert (
        "#1 発令 警戒レベル4 避難指示｜洪水（二河川）｜中央、昭和" in hinan("enter 水位 二河 ２．５０").stdout
    )
    assert "氾濫危険水位 2.50m以上" in hinan("pending").stdout
    assert "（確認中）" in hinan("hold 1 確認中 --by 当直").stdout
    approved = hinan("approve 1 --as 市長 --districts 中央地区", input="y\n").stdout
    assert "（除外：昭和）" in approved and "―― 防災行政無線 ――" in approved
    order = approved.split("[承認] #")[1].split()[0]
    assert "[伝達済み]" in hinan(f"sent {order} 防災行政無線").stdout
    assert f"#{order} 警戒レベル4 避難指示｜洪水（二河川）｜中央\n" in hinan("status").stdout
    assert "解除しました" in hinan("lift flood --river 二河川 --as 市長 --yes").stdout
    assert "■ 発令中\n  なし" in hinan("status").stdout


def test_a_backup_into_a_missing_folder_is_refused_and_leaves_no_file_of_that_name(hinan, tmp_path):
    folder = tmp_path / "backups"
    refused = hinan(f"backup {folder}/")
    assert (refused.exit_code, "is not a folder" in refused.stderr, folder.exists()) == (2, True, False)
    folder.mkdir()
    assert hinan(f"backup {folder}/").exit_code == 0
    assert [copy.suffix for copy in folder.iterdir()] == [".db"]


def test_saying_no_at_the_prompt_decides_nothing(hinan):
    assert hinan("issue tsunami 4 --as 市長 --reason 強い揺れ", input="n\n").exit_code == 1
    assert "■ 発令中\n  なし" in hinan("status").stdout


def test_a_second_approval_is_refused(hinan):
    hinan("enter warning.tsunami advisory")
    results = [hinan("approve 1 --as 市長 --yes") for _ in range(2)]
    assert ([r.exit_code for r in results], "決定済み" in results[1].stderr) == ([0, 1], True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("enter stage 二川 2.5", "Did you mean 二河?"),
        ("enter stage 二河 高い", "Write a number, in m"),
        ("enter report.leve 二河川 minor", "Did you mean report.levee?"),
        ("approve 1 --as 課長", "課長 is not an approver"),
        ("lift flood --river 二川 --as 市長", "has no river called"),
    ],
)
def test_a_slip_is_named_and_changes_nothing(hinan, line, said):
    result = hinan(line)
    assert (result.exit_code, said in result.stderr) == (2, True)


def test_a_gauge_is_marked_faulty_and_vouched_for_and_both_are_logged(hinan):
    assert "二河 水位計：故障" in hinan("enter 水位計 二河 故障 --by 当直").stdout
    assert "二河 水位計：正常" in hinan("enter report.fault 二河 none").stdout
    log = hinan("log").stdout
    assert "水位計：故障" in log and "水位計：正常" in log


@pytest.mark.parametrize("line_break", ["\n", "\u2028"])
def test_free_text_never_starts_a_line_of_its_own(hinan, line_break):
    forged = f"現地確認{line_break}#99"
    said = hinan(f"enter report.levee 二河川 breach --note {forged}").stdout
    said += hinan(f"hold 1 {forged} --by 当直").stdout + hinan("pending").stdout + hinan("log").stdout
    assert "#99" in said
    assert all("現地確認" in line for line in said.splitlines() if "#99" in line)


def test_a_whole_card_is_approved_by_its_number_with_one_set_of_drafts(hinan):
    hinan("enter 水位 二河 2.50")
    hinan("enter report.landslide 天応 precursor")
    number = hinan("pending").stdout.split("hinan approve ")[1].split()[0]
    approved = hinan(f"approve {number} --as 市長 --yes").stdout
    assert (approved.count("[承認]"), approved.count("―― 防災行政無線 ――")) == (2, 1)
    (row,) = [line for line in hinan("status").stdout.splitlines() if line.startswith("  天応：")]
    assert "土砂災害 警戒レベル4 避難指示 発令中" in row


def test_an_order_for_every_river_is_issued_and_lowered(hinan):
    assert hinan("issue flood 4 --districts 中央 --as 市長 --reason 内水 --yes").exit_code == 0
    assert "二河川）｜昭和\n" in hinan("enter 水位 二河 2.50").stdout
    assert "[引き下げ]" in hinan("lift flood --to 3 --as 市長 --yes").stdout


def test_a_lapsed_proposal_is_approved_by_its_number_beside_an_open_one(hinan):
    hinan("enter 水位 二河 2.50")
    hinan("enter warning.landslide 4")
    hinan("enter 水位 二河 0.50")
    assert "#1 [現在は基準外]" in hinan("pending").stdout
    assert "洪水（二河川）" in hinan("approve 1 --as 市長 --yes").stdout
    assert "[未決] 発令 警戒レベル4 避難指示｜土砂災害" in hinan("pending").stdout
