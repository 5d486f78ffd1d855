import json
import shutil

import pytest

from bot.fakes import telegrams
from bot.files.packs import BUNDLED, load_pack
from tests.running import command
from tests.town import at


@pytest.fixture
def table(tmp_path):
    def write(*rows):
        file = tmp_path / "readings.csv"
        file.write_text(
            "\n".join(["time,signal,place,value", *(f"2026-07-06 {row}" for row in rows)]), "utf-8"
        )
        return file

    return write


def lines(*words, kinds=None):
    result = command("replay", "--json", *words)
    assert result.exit_code == 0, result.stderr
    return [
        line for line in map(json.loads, result.stdout.splitlines()) if not kinds or line["kind"] in kinds
    ]


def test_a_proposal_has_every_documented_key(table):
    (line,) = lines("--rules", "kure", table("02:00,stage,二河,2.50"), kinds=["issue"])
    drafts = line.pop("drafts")
    assert line.pop("broadcast") == drafts
    assert line | {"text": ""} == {
        "time": "2026-07-06T02:00:00+09:00",
        "kind": "issue",
        "hazard": "flood",
        "level": 4,
        "river": "二河川",
        "districts": ["中央", "昭和"],
        "criteria": ["flood-b-4-1"],
        "suspect": False,
        "households": None,
        "people": None,
        "text": "",
        "card": 1,
    }
    assert {"radio", "mobile_title", "mobile_body", "mail", "sns", "easy_japanese", "english", "cap"} <= {
        *drafts
    }


def test_until_runs_the_timers_on_and_approving_stops_them(table):
    words = (
        "--rules",
        "kure",
        "--until",
        "2026-07-06T02:10",
        table("02:00,stage,二河,2.50", "03:00,stage,二河,3.20"),
    )
    chases = lines(*words, kinds=["issue", "remind", "escalate"])
    assert [(line["time"][11:16], line["kind"]) for line in chases] == [
        ("02:00", "issue"),
        ("02:05", "remind"),
        ("02:10", "escalate"),
    ]
    assert lines("--approve", *words, kinds=["remind", "escalate"]) == []


def test_tables_and_telegrams_mix_in_any_order_and_a_drill_touches_nothing(table, tmp_path):
    kure, files = load_pack("kure"), [table("02:00,risk.landslide,,0", "02:00,risk.landslide,天応,4")]
    for name, hazard, drill in ("live.xml", "landslide", False), ("drill.xml", "surge", True):
        (tmp_path / name).write_bytes(telegrams.warning(kure, at("02:10"), hazard, 4, drill=drill).data)
        files.append(tmp_path / name)
    for order in files, files[::-1]:
        issued = lines("--rules", "kure", *order, kinds=["issue"])
        assert [(line["hazard"], line["districts"]) for line in issued] == [("landslide", ["天応"])]


def test_every_bad_row_is_named_and_nothing_is_replayed(table):
    result = command("replay", "--rules", "kure", table("02:00,stage,二河,高い", "02:10,stag,二河,2.5"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "line 2" in result.stderr and "line 3" in result.stderr


def test_compare_shows_which_orders_come_earlier_later_or_never(table, tmp_path):
    revised = shutil.copytree(BUNDLED / "kure", tmp_path / "revised")
    rivers = (revised / "rivers.toml").read_text("utf-8")
    for old, new in ("= 2.15", "= 2.05"), ("= 2.50", "= 2.60"), ("= 3.13", "= 3.50"):
        rivers = rivers.replace(old, new)
    (revised / "rivers.toml").write_text(rivers, "utf-8")
    storm = table(
        *(f"02:{n}0,stage,二河,{level}" for n, level in enumerate(["2.05", "2.15", "2.50", "2.60", "3.13"]))
    )
    found = lines("--rules", "kure", "--compare", revised, storm)
    assert [(line["level"], line["change"], line["minutes"]) for line in found] == [
        (3, "earlier", -10),
        (4, "later", 10),
        (5, "never", None),
    ]


def test_each_morning_that_passes_has_its_summary(table):
    calm = ("--rules", "kure", "--until", "2026-07-08 08:29", table("02:00,stage,二河,0.50"))
    assert [(line["time"], line["kind"]) for line in lines(*calm)] == [
        ("2026-07-06T08:30:00+09:00", "summary"),
        ("2026-07-07T08:30:00+09:00", "summary"),
    ]
    assert command("replay", *calm).stdout == "Nothing would have been proposed.\n"


def test_a_mesh_that_is_in_no_district_is_not_passed_over_in_silence(table):
    result = command("replay", "--rules", "kure", table("02:00,risk.landslide,53394611,5"))
    assert "呉市 has no mesh 53394611 (passed over)" in result.stderr


def test_a_mistyped_year_is_refused_by_its_row(table):
    file = table("02:00,stage,二河,2.50", "02:10,stage,二河,2.51")
    file.write_text(file.read_text("utf-8") + "\n2062-07-06 02:20,stage,二河,2.52\n", "utf-8")
    result = command("replay", "--rules", "kure", file)
    assert (result.exit_code, "line 4: the year 2062 is 36 years from" in result.stderr) == (2, True)
    assert "4行目: 2062年のデータですが" in command("replay", "--lang", "ja", "--rules", "kure", file).stderr


def test_what_is_passed_over_is_told_in_japanese_too(table):
    file = table("02:00,stage,二河,1.00", "02:00,stage,二川,1.00")
    said = command("replay", "--lang", "ja", "--rules", "kure", file).stderr
    assert "3行目: 呉市に「二川」という水位観測所はありません。「二河」ではありませんか。" in said


JOINT = ("02:00,stage,二河,2.50", "02:00,warning.landslide,,4", "02:00,risk.landslide,,0")
PURPLE_AND_RED = ("02:00,risk.landslide,天応,4", "02:00,risk.landslide,安浦,3")


def test_proposals_of_one_moment_share_a_card_its_broadcast_and_its_chase(table):
    said = lines("--rules", "kure", "--until", "2026-07-06 02:06", table(*JOINT, *PURPLE_AND_RED))
    proposals = [line for line in said if line["kind"] == "issue"]
    (reminder,) = [line for line in said if line["kind"] == "remind"]
    assert [line["card"] for line in proposals] == [reminder["card"]] * 3
    assert {"中央", "昭和", "天応", "安浦"} == {*reminder["districts"]}
    for line in proposals:
        assert "天応" in line["broadcast"]["mail"] and "二河川" in line["broadcast"]["mail"]
        assert ("二河川" in line["drafts"]["mail"]) == (line["hazard"] == "flood")


def test_what_widening_adds_is_an_issue_line_of_the_same_card(table):
    said = lines("--rules", "kure", "--approve", "--widen", table(*JOINT, *PURPLE_AND_RED), kinds=["issue"])
    assert len({(line["time"], line["card"]) for line in said}) == 1
    assert (said[-1]["level"], said[-1]["districts"], said[-1]["criteria"]) == (4, ["安浦"], [])
