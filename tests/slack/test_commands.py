import json

from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.state.proposals import Notice, Topic
from bot.fakes.slack import SCOPES, Channel
from bot.reports.pictures import Picture
from tests.running import command
from tests.slack.room import CLERK, VISITOR
from tests.town import at


def test_the_manifest_is_printed_and_asks_only_for_scopes_that_exist():
    manifest = json.loads(command("manifest").output)
    assert manifest["features"]["slash_commands"][0]["command"] == "/hinan"
    assert set(manifest["oauth_config"]["scopes"]["bot"]) < set(SCOPES)


def test_status_answers_in_both_languages_bare_and_with_a_typo(room):
    room.reads("02:00", stage={"大橋": "2.15"})
    for line in ("/hinan", "/hinan 状況", "/hinan ＳＴＡＴＵＳ", "/hinan stauts", "/hinan 状态"):
        shown = room.asks(room.visitor, line).visible
        assert "未決定の提案 1件" in shown
        assert "🔺避難判断水位 2.15m に到達 氾濫危険水位 2.50m まで 0.35m" in shown


def test_help_names_every_command(room):
    shown = room.asks(room.visitor, "/hinan help").visible
    english = [
        "status",
        "why",
        "stage",
        "report",
        "issue",
        "lift",
        "shelter",
        "log",
        "sources",
        "handover",
        "drill",
    ]
    assert [name for name in english if name not in shown] == []


def test_commands_answer_only_in_the_channel_or_to_listed_people_in_a_direct_message(rooms):
    room = rooms(sandbox={"channels": [Channel("C0123456789", "防災"), Channel("C0000000002", "雑談")]})
    assert "防災チャンネルで" in room.asks(room.mayor, "/hinan", "C0000000002").visible
    assert "防災チャンネルで" in room.asks(room.visitor, "/hinan", room.visitor.dm_channel).visible
    assert "試験市の状況" in room.asks(room.mayor, "/hinan", room.mayor.dm_channel).visible


def test_why_says_met_not_met_by_how_much_or_unknown_with_a_picture(rooms):
    room = rooms(
        draw=lambda desk, threat=None, place=None: [Picture("a.png", place, b"\x89PNG")] if place else []
    )
    room.reads("02:00", stage={"大橋": "2.20"})
    shown = room.asks(room.visitor, "/hinan 根拠 北地区").visible
    assert "🔴 該当｜警戒レベル3 高齢者等避難｜基準F3" in shown
    assert "（基準 氾濫危険水位 2.50m以上） 02:00 試験 あと 0.30m" in shown
    assert "❔ 不明｜警戒レベル4 避難指示｜基準L4" in shown
    assert room.visitor.wait_for_dm("[image: 北]").files
    assert "「本川」のことですか" in room.asks(room.visitor, "/hinan why 本河").visible


def test_shelters_open_and_close_by_form_or_line_in_one_message(room):
    room.clerk.command("/hinan 避難所")
    room.clerk.submit(other="北小学校、南公民館")
    room.slack.wait_for_message("避難所を開設：北小学校、南公民館")
    assert "「北小学校」のことですか" in room.asks(room.clerk, "/hinan 避難所 閉鎖 北小").visible
    room.clerk.command("/hinan shelter close 北小学校")
    room.slack.wait_for_message("避難所を閉鎖：北小学校")
    assert len(room.slack.messages()) == 2
    assert room.desk.overview().shelters == ("南公民館",)


def test_a_handover_lists_what_the_next_shift_inherits(room):
    room.ordered()
    room.clerk.command("/hinan 引継")
    room.clerk.submit(note="県に連絡待ち")
    shown = room.slack.wait_for_message("【引継】県に連絡待ち").visible
    assert "■ 発令中\n🟪 警戒レベル4" in shown
    assert "防災行政無線、緊急速報メール、県" in shown


def test_home_is_the_situation_board_for_listed_people_and_its_buttons_work(room):
    room.sources = (SourceHealth("gauges", "県の水位", Sight.STALE, ("stage",), at("01:00"), "HTTP 503"),)
    room.flood()
    room.mayor.open_home()
    home = room.mayor.wait_for_home("7/6 02:00 時点")
    assert "❌ 受信できず 県の水位（最新 01:00）" in home.visible
    room.mayor.press(home, "approve")
    room.mayor.wait_for_home("発令中 1件")
    room.visitor.open_home()
    assert "試験市" not in room.visitor.wait_for_home().visible
    assert "HTTP 503" in room.asks(room.visitor, "/hinan 受信").visible


def test_the_summary_is_posted_quietly_and_given_on_demand(room):
    room.desk.summarise(at("08:30", day=5))
    room.reads("08:30", stage={"大橋": "1.20"})
    room.desk.summarise(room.now)
    assert room.slack.wait_for_message("1.20").mentions == set()
    assert "1.20" in room.asks(room.visitor, "/hinan 日報").visible


def test_a_late_summary_still_covers_the_day_that_it_was_due_for(room):
    room.desk.summarise(at("08:30", day=5))
    room.waits_until("11:00")
    room.desk.summarise(at("08:30"))
    title = room.slack.wait_for_message("日報").text
    assert title == "試験市 日報 7/5 08:30〜7/6 08:30（「現在」は 7/6 11:00 時点）"


def test_a_staffing_stage_calls_its_people_and_those_of_the_stages_below(rooms):
    room = rooms(staffing={"第1配備": [VISITOR], "第2配備": ["U0000000099"]})
    room.flood()
    assert room.slack.wait_for_message("第2配備").mentions == {CLERK, VISITOR, "U0000000099"}


def test_a_lost_source_lists_the_criteria_in_words_and_its_return_calls_nobody(room):
    room.desk.announce(Notice(Topic.BLIND, "県の水位", criteria=("F3", "F4")))
    lost = room.slack.wait_for_message("県の水位を受信できていません")
    assert "・洪水 レベル4：基準F4\n・洪水 レベル3：基準F3" in lost.visible
    room.desk.announce(Notice(Topic.SIGHTED, "県の水位"))
    assert room.slack.wait_for_reply(lost, "回復").mentions == set()


def test_an_advance_notice_has_its_drafts_in_the_thread(room):
    room.reads("12:00", warning_landslide=0, outlook_landslide=4)
    room.slack.wait_for_reply(room.slack.wait_for_message("6時間以内に警戒レベル4相当"), "▼ 防災行政無線")
    room.settle()
    assert len(room.slack.messages()) == 1
