import re

from bot.domain.state.events import Happening
from tests.town import at


def drilled(room):
    """Plays a recorded crossing at its own pace, and gives the drill's card."""
    if room.now < at("12:00"):
        room.reads("02:00", stage={"大橋": "2.50"})
        room.reads("02:50", stage={"大橋": "1.00"})
        room.waits_until("13:00")
        room.settle()
    before = room.showing("[ 承認 ]")
    room.clerk.command("/hinan 訓練")
    room.clerk.submit(speed="1", start="2026/7/6 2:00", end="2026-07-06　03:00")
    return room.slack.wait_until(lambda: [each for each in room.showing("[ 承認 ]") if each not in before])[0]


def ends(room):
    before = len(room.showing("訓練を終了しました"))
    room.clerk.command("/hinan 訓練 終了")
    return room.slack.wait_until(lambda: room.showing("訓練を終了しました")[before:])[0]


def test_the_constructed_storm_plays_in_the_channel(room):
    room.clerk.command("/hinan drill start ３６００倍速")
    assert "高齢者等避難" in room.slack.wait_for_message("【訓練】【提案】🟥").visible
    assert room.events() == []


def test_a_drill_cannot_produce_live_output_and_every_text_says_so(room):
    card = drilled(room)
    live, first = room.events(), room.slack.wait_for_message("訓練を開始しました")
    assert "訓練" in card.control("approve").confirm.title
    room.mayor.choose(card, "more", "地区・レベルを変えて承認")
    assert "訓練" in room.mayor.wait_for_modal().title
    room.mayor.submit()
    assert "訓練" in room.mayor.modal.title
    room.mayor.submit()
    room.visitor.press(room.slack.wait_for_reply(card, "伝達の確認"), "sent/0")
    room.visitor.wait_for_ephemeral("登録された職員だけ")
    assert re.search(r"北、南：\d+秒で承認（市長）", ends(room).visible)
    said = [each for each in room.slack.everything() if each.ts >= first.ts]
    assert [each for each in said if "訓練" not in each.text or "訓練" not in each.visible] == []
    assert (room.events(), room.orders()) == (live, [])


def test_a_drills_button_acts_neither_on_a_later_drill_nor_on_the_live_desk_after_a_restart(room):
    old = drilled(room)
    assert "未決定のまま" in ends(room).visible
    new = drilled(room)
    room.mayor.press(old, "approve")
    room.mayor.wait_for_ephemeral("この訓練は終了しています")
    room.restart("13:00")
    room.deputy.press(new, "approve")
    room.deputy.wait_for_ephemeral("この訓練は終了しています")
    assert room.showing("承認しました") == []


def test_a_command_typed_during_a_drill_changes_nothing_until_it_is_aimed(room):
    drilled(room)
    asked = room.asks(room.clerk, "/hinan 水位 大橋 3.20")
    room.clerk.press(asked, "訓練として実行")
    room.slack.wait_for_message("【訓練】【提案】⬛")
    room.clerk.command("/hinan 訓練 避難所 開設 北小学校")
    room.slack.wait_for_message("【訓練】🏫")
    assert room.events(Happening.REPORTED, Happening.SHELTER_OPENED) == []
    assert "訓練ではありません" in room.asks(room.visitor, "/hinan 状況").visible
    assert "未決定の提案 1件" in room.asks(room.visitor, "/hinan 訓練 状況").visible
    room.clerk.press(asked, "実際の操作として実行")
    real = room.slack.wait_for_message("【実際の提案・訓練ではありません】⬛")
    assert real.visible.startswith("⚠️ これは訓練ではありません")


def test_a_drill_gives_way_to_live_messages(room):
    room.slack.faults.rate_limit("chat.postMessage", retry_after=1)
    room.clerk.command("/hinan 訓練 開始 1")
    room.slack.wait_until(lambda: room.slack.calls("chat.postMessage"))
    room.reads("02:00", stage={"大橋": "2.15"})
    room.slack.wait_for_message("訓練を開始しました")
    assert room.slack.messages()[0].text.startswith("【実際の提案")


def test_a_drill_ends_by_itself_when_its_record_is_played_out(room):
    room.reads("02:00", stage={"大橋": "1.00"})
    room.clerk.command("/hinan 訓練")
    assert "end" in room.clerk.submit(start="2026-07-06 02:00", end="2026-07-06 01:00").payload["errors"]
    room.clerk.submit(end="2026-07-06 03:00")
    assert "提案は出ませんでした" in room.slack.wait_for_message("訓練を終了しました").visible


def test_only_listed_people_start_a_drill_and_only_one_at_a_time(room):
    assert "登録された職員だけ" in room.asks(room.visitor, "/hinan 訓練 開始").visible
    assert "行われていません" in room.asks(room.clerk, "/hinan 訓練 水位 大橋 2.60").visible
    room.clerk.command("/hinan 訓練 開始")
    room.slack.wait_for_message("30倍速（約12分）")
    assert "すでに進行中" in room.asks(room.mayor, "/hinan 訓練 開始").visible
