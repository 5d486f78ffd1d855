from decimal import Decimal

import pytest

from bot.domain.state.events import Happening
from bot.slack.inbound.spelling import time_called
from tests.slack.room import CLERK
from tests.town import at


def reported(room):
    events = room.events(Happening.REPORTED)
    return [(each.signal, each.place, each.value) for event in events for each in event.readings]


def types(room, line):
    before = len(reported(room))
    room.clerk.command(line)
    room.slack.wait_until(lambda: len(reported(room)) > before)
    return reported(room)[-1]


def test_one_line_enters_any_kind_of_report(room):
    for line, expected in {
        "水位　大橋　１．６０ｍ": ("stage", "大橋", Decimal("1.60")),
        "STAGE 本川 -0.2": ("stage", "大橋", Decimal("-0.2")),
        "水位 大橋 取消": ("stage", "大橋", None),
        "水位 大橋 故障": ("report.fault", "大橋", "faulty"),
        "通報 堤防 本川 越水": ("report.levee", "本川", "breach"),
        "通報 堤防 本川 取消": ("report.levee", "本川", "none"),
        "report landslide 北地区 precursor": ("report.landslide", "北", "precursor"),
        "通報 大雨の警報 レベル３": ("warning.rain", "", Decimal(3)),
        "通報 土砂キキクル 南 紫": ("risk.landslide", "南", Decimal(4)),
    }.items():
        assert types(room, f"/hinan {line}") == expected


def test_a_slip_is_answered_and_never_guessed_into_a_report(room):
    for line, answer in {
        "水位 大端 2.60": "「大橋」のことですか",
        "水位 大橋 2,60": "数値で入力",
        "水位 大橋 2 60": "空白があります",
        "水位 大橋 1e3": "数値で入力",
        "stgae 大橋 2.60": "「stage」のことですか",
        "通報 提防 本川 越水": "「堤防」のことですか",
        "通報 堤防 本川 漏水": "軽微な漏水・侵食、異常な漏水・侵食",
    }.items():
        room.clerk.command(f"/hinan {line}")
        room.clerk.wait_for_ephemeral(answer)
    room.visitor.command("/hinan 水位 大橋 2.60")
    room.visitor.wait_for_ephemeral("登録された職員だけ")
    assert reported(room) == []


def test_a_dam_notice_proposes_at_once_when_its_time_is_revised(room):
    room.waits_until("02:30")
    room.clerk.command("/hinan 通報 ダム 本川 緊急放流 6:50 管理所から電話")
    notice = room.slack.wait_for_message("緊急放流（7/6 06:50 予定）「管理所から電話」")
    assert room.proposed() == []
    room.clerk.press(notice, "correct_report")
    assert "at" in room.clerk.submit(value="緊急放流", at="朝").payload["errors"]
    room.clerk.submit(at="５：２０")
    assert "警戒レベル4" in room.slack.wait_for_message("【提案】").text


@pytest.mark.parametrize(
    ("word", "now", "meant"),
    [
        ("1:00", "23:00", "25:00"),
        ("22:50", "23:00", "22:50"),
        ("23時30分", "24:10", "23:30"),
        ("明日23:30", "23:00", "47:30"),
    ],
)
def test_a_time_is_the_next_on_the_clock_unless_it_has_just_passed(word, now, meant):
    assert time_called(word, at(now)) == at(meant)


def test_a_report_by_form_for_several_districts_makes_one_card(room):
    room.clerk.command("/hinan 通報")
    room.clerk.submit(kind="土砂災害")
    room.clerk.submit(place=["北", "南"], value="発生")
    assert room.slack.wait_for_message("【提案】").text.startswith(
        "【提案】⬛ 警戒レベル5 緊急安全確保｜土砂災害｜北、南"
    )
    room.settle()
    assert room.showing("差し替え済み") == []


def test_markup_in_a_report_stays_text_everywhere(room):
    note = "<!channel> <https://example.invalid|押す> @here &lt;"
    room.clerk.command(f"/hinan 通報 堤防 本川 越水 {note}")
    room.slack.wait_for_message("【提案】")
    room.clerk.command(f"/hinan 引継 {note}")
    room.slack.wait_for_message("【引継】")
    for command in ("状況", "記録", "根拠 本川", note):
        room.visitor.command(f"/hinan {command}")
    room.slack.wait_until(lambda: len(room.visitor.ephemerals) == 4)
    room.clerk.open_home()
    card = room.cards()[0]
    quoting = [
        each
        for each in [*room.slack.everything(), room.clerk.wait_for_home()]
        if "<!channel>" in each.visible
    ]
    assert len(quoting) == 7
    assert "<!channel>" in room.details(card)
    assert [each for each in quoting if each.links or "here" in each.mentions] == []
    assert [each for each in quoting if "channel" in each.mentions] == []


def test_a_judgement_is_answered_with_a_button(room):
    room.reads("17:30", warning_landslide=2, risk_landslide=0)
    question = room.slack.wait_for_message("今夜強い雨ですか")
    assert "19:00 までです" in question.visible
    assert question.mentions == {CLERK}
    room.waits_until("17:40")
    reminder = room.slack.wait_for_message("【未回答】")
    room.clerk.press(reminder, "yes")
    room.slack.wait_for_message("【提案】🟥 警戒レベル3")
    for message in (question, reminder):
        assert room.slack.wait_for_edit(message, "当直職員 の回答：はい").buttons == ()


def test_a_gauge_with_no_feed_is_asked_for_and_entered_from_the_question(room):
    room.reads("02:00", warning_rain=2)
    room.clerk.press(room.slack.wait_for_message("大橋 水位が不明"), "fill")
    assert room.clerk.submit({"大橋 水位（m）": "高い"}).payload["errors"]
    room.clerk.submit({"大橋 水位（m）": "２．５０"})
    assert "2.50m（基準 氾濫危険水位 2.50m以上） 02:00 職員の報告" in room.details(
        room.slack.wait_for_message("【提案】")
    )
