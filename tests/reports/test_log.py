import csv
import io
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.drafts import Outlet
from tests.reports.stories import flood, joint
from tests.town import CLERK


def lines(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def tamper(night, sql):
    with closing(sqlite3.connect(night.store.database.path)) as database:
        database.executescript(f"DROP TRIGGER log_is_never_changed; DROP TRIGGER log_is_never_cut; {sql}")


def test_a_telephone_decision_names_both_people_and_what_it_rested_on(night, hinan):
    order = flood(night)
    (line,) = (line for line in lines(hinan("log")) if line["event"] == "approved")
    expected = {
        "time": "2026-07-06T02:40:00+09:00",
        "user": "U3",
        "user_name": "当直",
        "decided_by": "副市長",
        "by_telephone": True,
        "hazard": "flood",
        "level": 4,
        "river": "本川",
        "districts": ["北", "南"],
        "criteria": ["F4"],
        "met_since": "2026-07-06T02:00:00+09:00",
        "bulletin": order.id,
        "pack_version": night.desk.pack.version,
    }
    assert {key: line[key] for key in expected} == expected
    assert [(each["place"], each["value"]) for each in line["readings"]] == [("大橋", "2.71")]
    assert "避難指示" in line["text_radio"]


def test_the_lines_of_a_joint_decision_and_its_sending_share_a_broadcast(night, hinan):
    first = joint(night)
    logged = lines(hinan("log"))
    decided = [line for line in logged if line["decided_by"]]
    assert sorted((line["event"], line["hazard"], *line["districts"]) for line in decided) == [
        ("approved", "flood", "北", "南"),
        ("approved", "landslide", "北"),
        ("issued", "landslide", "南"),
    ]
    sent = [line for line in logged if line["event"] == "sent"]
    assert {line["broadcast"] for line in decided + sent} == {first.id}
    assert len({line["bulletin"] for line in decided}) == 3
    (call,) = (line for line in logged if line["event"] == "escalated")
    assert call["card"] and {line["card"] for line in decided} == {call["card"]}


def test_a_criterion_met_under_an_order_names_the_order(night, hinan):
    night.reads("01:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    order = night.press()[0].event.bulletin
    night.reads("01:30", rain_1h={"役場": 160})
    (line,) = (line for line in lines(hinan("log")) if line["event"] == "also_met")
    said = [line[key] for key in ("bulletin", "hazard", "level", "districts", "detail")]
    assert said == [order.id, "landslide", 4, ["北"], "基準L4rain"]


def test_new_columns_come_after_those_of_the_first_release(night, hinan):
    flood(night)
    assert hinan("log", "--format", "csv").stdout.splitlines()[0].endswith(",text_prefecture,card,broadcast")


def test_every_line_has_the_same_keys_and_the_manual_names_each(night, hinan):
    flood(night)
    first, *rest = lines(hinan("log"))
    manual = (Path(__file__).parents[2] / "docs" / "record.md").read_text(encoding="utf-8")
    assert first["user"] is None and all(list(line) == list(first) for line in rest)
    assert [key for key in first if f"`{key}`" not in manual] == []


def test_the_text_that_was_sent_is_the_edited_one(night, hinan):
    order = flood(night)
    edited = night.desk.dispatch(order.id).drafts[0].text + "川に近づかないでください。"
    night.desk.edit(order.id, Outlet("radio"), edited, CLERK)
    night.desk.mark_sent(order.id, ["県"], CLERK)
    assert lines(hinan("log"))[-1]["text_radio"] == edited


def test_a_period_or_a_municipality_can_be_picked(night, hinan):
    flood(night)
    picked = hinan(
        "log", "--since", "2026-07-05T17:03Z", "--until", "2026-07-06 02:04", "--municipality", "試験市"
    )
    assert [(line["event"], line["detail"]) for line in lines(picked)] == [("held", "現地を確認中")]
    assert hinan("log", "--municipality", "別の市").exit_code == 2
    assert hinan("log", "--since", "2026-07-06", "--until", "2026-07-06").exit_code == 2


@pytest.mark.parametrize("reason", ["=1+1", "@SUM(A1)", "-2+3", " +1", "＝1+1", '=A1,"x"\n次の行'])
def test_csv_opens_in_excel_with_formulas_kept_as_text(night, hinan, reason):
    flood(night, reason)
    data = hinan("log", "--format", "csv").stdout_bytes
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    assert data.startswith(b"\xef\xbb\xbftime,event,user,") and data.endswith(b"\r\n")
    assert [row["detail"] for row in rows if row["event"] == "held"] == [f"'{reason}"]
    assert [cell for row in rows for cell in row.values() if re.match(r"\s*[-=+@]", cell)] == []


def test_a_line_separator_in_a_note_does_not_split_its_line(night, hinan):
    night.desk.hand_over(CLERK, "前\u2028後")
    assert lines(hinan("log"))[-1]["detail"] == "前\u2028後"


@pytest.mark.parametrize(
    ("sql", "found"),
    [
        ("UPDATE log SET user = 'U9' WHERE seq = 2", "entry 2 has been altered"),
        ("UPDATE log SET body = 'x' WHERE seq = 2; DELETE FROM sqlite_sequence", "entry 2 has been altered"),
        ("DELETE FROM log WHERE seq = 3", "entry 3 has been removed"),
        ("DELETE FROM log WHERE seq > 3", "entries 4 to"),
    ],
)
def test_verify_finds_an_altered_or_removed_entry(night, hinan, sql, found):
    flood(night)
    assert hinan("log", "--verify").exit_code == 0
    tamper(night, sql)
    result = hinan("log", "--verify")
    assert result.exit_code == 1 and found in result.stderr


def test_only_a_hash_kept_outside_shows_that_the_end_was_cleanly_cut(night, hinan):
    flood(night)
    anchor = night.store.log.head()[:16]
    night.desk.hand_over(CLERK, "異常なし")
    assert hinan("log", "--verify", anchor).exit_code == 0
    tamper(night, "DELETE FROM log WHERE seq > 3; UPDATE sqlite_sequence SET seq = 3")
    assert hinan("log", "--verify").exit_code == 0
    assert hinan("log", "--verify", anchor).exit_code == 1
    assert hinan("log", "--verify", "ab").exit_code == 2


def test_an_unreadable_entry_is_named(night, hinan):
    flood(night)
    tamper(night, "UPDATE log SET body = 'x' WHERE seq = 2")
    result = hinan("log")
    assert result.exit_code == 2 and "Entry 2" in result.stderr


def test_the_log_is_read_while_the_bot_holds_the_write_lock(night, hinan):
    flood(night)
    with night.store.database.transaction():
        assert lines(hinan("log", "--until", "2026-07-06T01:30"))[-1]["event"] == "proposed"


@pytest.mark.parametrize(
    "command", ["log", "log --verify", "report", "export --since 2026-07-06 --until 2026-07-07"]
)
def test_no_database_is_made_where_there_is_none(night, hinan, tmp_path, command):
    night.store.close()
    (tmp_path / "hinan.db").unlink()
    result = hinan(*command.split(), "--output", tmp_path / "out")
    assert result.exit_code == 2 and "no database" in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["config.toml", "pack"]


@pytest.mark.parametrize("name", ["hinan.db", "config.toml", "pack", "missing/log.csv"])
def test_output_never_replaces_the_database_and_a_bad_place_is_refused(night, hinan, tmp_path, name):
    flood(night)
    assert hinan("log", "--output", tmp_path / name).exit_code == 2
    assert hinan("log", "--verify").exit_code == 0
