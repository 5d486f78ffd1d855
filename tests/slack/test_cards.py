"""One card, one decision, one broadcast."""

from bot.domain.state.events import Happening
from bot.files.packs import load_rulebook
from tests.slack.room import CLERK, DEPUTY, MAYOR

FLOOD_3, FLOOD_4 = ("flood", 3, "北", "南"), ("flood", 4, "北", "南")
NORTH = ("landslide", 4, "北")


def landslide(room, clock="02:01", **colours):
    """A level 4 warning, with the map purple in 北."""
    room.reads(clock, warning_landslide=4, risk_landslide={"": 0, "北": 4, **colours})
    room.settle()
    return room.cards()[-1]


def joint(room):
    room.flood(stage="2.15")
    return landslide(room)


def decided(room):
    room.logged(Happening.APPROVED)
    room.settle()
    return room.orders()


def test_a_later_proposal_joins_the_card_which_is_posted_anew_with_the_news_marked(room):
    first = room.flood(stage="2.15")
    card = landslide(room)
    assert card.visible.splitlines()[:6] == [
        "【提案】🟪 警戒レベル4 避難指示",
        "🆕土砂災害：北",
        "基準L4",
        "🟥 警戒レベル3 高齢者等避難",
        "洪水：北・南（本川）",
        "基準F3（大橋 水位 2.15m）",
    ]
    assert card.mentions == {MAYOR, DEPUTY, CLERK}
    line, button = room.slack.latest(first).visible.splitlines()
    assert (line.startswith("【差し替え済み】"), button) == (True, "[ 承認 ]")


def test_one_press_gives_every_order_with_one_set_of_texts_and_one_checklist(room):
    card = joint(room)
    room.mayor.press(card, "approve")
    assert decided(room) == [NORTH, FLOOD_3]
    (radio,), (checklist,) = room.showing("▼ 防災行政無線"), room.showing("■ 伝達の確認")
    assert ("土砂災害" in radio.text, "高齢者等避難" in radio.text) == (True, True)
    assert (radio.thread_ts, room.asking()) == (card.ts, [])
    assert "基準F3〔§F3〕" in room.details(room.slack.latest(card))
    room.clerk.press(checklist, "すべて済にする")
    assert room.slack.wait_for_edit(checklist, "3/3").buttons == ()
    assert room.desk.overview().checklists == ()


def test_a_press_on_a_replaced_card_decides_what_it_showed_and_the_rest_is_asked_again(room):
    first = room.flood(stage="2.15")
    second = landslide(room)
    room.mayor.press(room.slack.latest(first), "approve")
    assert decided(room) == [FLOOD_3]
    (rest,) = room.asking()
    assert rest.text.startswith("【提案】🟪 警戒レベル4 避難指示｜土砂災害｜北")
    assert "この決定に含まれない提案のある地区：北" in room.slack.latest(second).visible


def test_a_press_on_level_three_never_orders_the_level_four_that_replaced_it(room):
    old = room.flood(stage="2.15")
    room.flood("02:01")
    room.mayor.press(old, "approve")
    assert decided(room) == [FLOOD_3]
    assert "警戒レベル4" in room.asking()[0].text


def test_no_reminder_or_direct_message_of_any_earlier_card_is_left_asking(room):
    room.flood(stage="2.15")
    room.waits_until("02:10")
    room.settle()
    landslide(room, "02:11")
    card = landslide(room, "02:12", 南=4)
    assert "土砂災害：北、🆕南" in card.visible
    assert [each.label for each in room.mayor.dms[0].buttons] == ["最新の提案を見る", "承認"]
    room.mayor.press(card, "approve")
    decided(room)
    assert room.asking() == []


def test_a_direct_message_approves_the_whole_card(room):
    joint(room)
    room.waits_until("02:10")
    room.mayor.press(room.mayor.wait_for_dm(), "approve")
    assert decided(room) == [NORTH, FLOOD_3]


def test_the_second_button_names_what_it_adds_and_the_decision_calls_it_judgement(room):
    card = landslide(room, 南=3, 浜=3)
    assert "加えられる地区\n🟪 警戒レベル4 避難指示\n土砂災害：南、浜" in card.visible
    room.mayor.press(card, "南ほか1地区も加えて承認")
    assert {district for _, level, *districts in decided(room) for district in districts if level == 4} == {
        *"北南浜"
    }
    assert "決裁者の判断で追加：南、浜" in room.slack.latest(card).visible
    assert len(room.showing("▼ 防災行政無線")) == 1


def test_a_line_or_a_district_is_left_out_and_held(room):
    room.mayor.press(joint(room), "一部承認")
    flood = "🟥 レベル3｜洪水（本川）｜北、南"
    assert "districts" in room.mayor.submit(lines=["🟪 レベル4｜土砂災害｜北"], districts=["南"]).errors
    room.mayor.submit(lines=[flood], districts=["北"])
    left_out = room.mayor.modal.visible.partition("外して保留にする")[2]
    assert ("土砂災害：北" in left_out, "洪水：南（本川）" in left_out) == (True, True)
    room.mayor.submit()
    assert decided(room) == [("flood", 3, "北")]
    (held,) = room.asking()
    assert ("保留中" in held.visible, held.mentions) == (True, set())


def test_one_line_is_held_and_the_press_then_approves_the_other(room):
    card = joint(room)
    room.clerk.press(card, "hold")
    room.clerk.submit(lines=["🟪 レベル4｜土砂災害｜北"], usual="現地を確認中")
    card = room.slack.wait_for_edit(card, "保留中（02:31 に再提案）：🟪")
    room.mayor.press(card, "approve")
    assert decided(room) == [FLOOD_3]


def test_one_line_is_approved_at_another_level(room):
    room.mayor.choose(joint(room), "more", "地区・レベルを変えて承認")
    room.mayor.submit(line="🟥 レベル3｜洪水（本川）｜北、南")
    room.mayor.submit(level="4")
    room.mayor.submit()
    assert decided(room) == [FLOOD_4]
    room.slack.wait_for_reply(room.slack.wait_for_message("からレベルを変更"), "▼ 防災行政無線")
    (rest,) = room.asking()
    assert "洪水" not in rest.visible


def test_the_channel_is_called_for_a_new_level_five_and_not_for_what_joins_it(room):
    room.reads("02:00", report_levee={"本川": "breach"})
    assert "channel" in room.asking()[0].mentions
    assert landslide(room).mentions == {MAYOR, DEPUTY, CLERK}


def test_a_newer_broadcast_outdates_the_checklist_of_the_older(room):
    room.mayor.press(joint(room), "approve")
    decided(room)
    (checklist,) = room.showing("■ 伝達の確認")
    room.mayor.press(room.flood("02:02"), "approve")
    assert room.slack.wait_for_edit(checklist, "その後の決定で変わった地区").buttons
    room.reads("02:03", report_landslide={"北": "occurred"})
    room.mayor.press(room.asking()[-1], "approve")
    assert room.slack.wait_for_edit(checklist, "この文案は使わないでください").buttons == ()


def test_any_order_of_a_joint_decision_is_lifted_from_its_card(room):
    card = joint(room)
    room.mayor.press(card, "approve")
    decided(room)
    room.mayor.press(room.slack.latest(card), "amend")
    _together, _landslide, flood = room.mayor.wait_for_modal().control("order").options
    room.mayor.submit(order=flood.value)
    room.mayor.submit()
    room.mayor.submit()
    room.logged(Happening.LIFTED)
    assert room.orders() == [NORTH]


def test_a_further_criterion_is_shown_on_the_order_and_notifies_nobody(room):
    card = landslide(room)
    room.mayor.press(card, "approve")
    decided(room)
    before = len(room.slack.everything())
    for clock, rain in (("02:02", 0), ("02:03", 160)):
        room.reads(clock, rain_1h={"役場": rain})
    room.slack.wait_for_edit(card, "その後に該当した基準：基準L4rain")
    room.settle()
    assert len(room.slack.everything()) == before


def test_staff_vouch_for_a_suspect_gauge_and_the_approvers_are_called(room):
    room.reads("01:50", stage={"大橋": "0.20"})
    card = room.flood(stage="26.48")
    room.visitor.press(card, "大橋の水位計は正しい")
    room.visitor.wait_for_ephemeral("登録された職員だけ")
    room.clerk.press(card, "大橋の水位計は正しい")
    (report,) = room.logged(Happening.REPORTED)
    assert (report.by.user, report.readings[0].value) == (CLERK, "none")
    (sound,) = room.asking()
    assert (MAYOR in sound.mentions, "疑い" in sound.visible) == (True, False)
    room.clerk.press(card, "大橋の水位計は故障")
    room.clerk.wait_for_ephemeral("内容が変わった")


def test_staff_mark_a_suspect_gauge_faulty(room):
    card = room.flood(stage="26.48")
    room.clerk.press(card, "大橋の水位計は故障")
    (reading,) = room.logged(Happening.REPORTED)[0].readings
    assert (reading.signal, reading.place, reading.value) == ("report.fault", "大橋", "faulty")
    room.slack.wait_for_edit(card, "基準から外れています")


def test_one_warning_on_a_dozen_rivers_is_one_line_and_one_press(rooms):
    room = rooms(load_rulebook("kure"))
    room.reads("02:00", warning_rain=5)
    (card,) = room.asking()
    assert "中央（堺川・内神川）" in card.visible.splitlines()[1]
    room.mayor.press(card, "approve")
    assert len(decided(room)) == 12
    assert len(room.showing("▼ 防災行政無線")) == 1
