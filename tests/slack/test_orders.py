from bot.domain.hazards import Hazard, Threat
from bot.domain.state.events import Happening
from bot.drafts import Outlet
from tests import town as constructed
from tests.slack.room import CLERK


def test_each_outlet_is_tracked_until_somebody_marks_it_sent(room):
    checklist = room.slack.wait_for_reply(room.ordered(), "伝達の確認（0/3）")
    room.clerk.press(checklist, checklist.buttons[0])
    assert "✅ 防災行政無線　02:00 当直職員\n⬜ 緊急速報メール" in room.slack.wait_for_edit(checklist).visible
    room.waits_until("02:10")
    reminder = room.slack.wait_for_message("北、南｜緊急速報メール、県")
    assert (reminder.in_channel, reminder.mentions) == (True, {CLERK})
    room.clerk.press(reminder, "すべて済にする")
    assert room.slack.wait_for_edit(reminder, "すべて伝達済み").buttons == ()
    room.slack.wait_for_edit(checklist, "3/3")


def test_a_draft_can_be_edited_within_its_limits(room):
    draft = room.slack.wait_for_reply(room.ordered(), f"▼ {Outlet.MOBILE_BODY.label}")
    room.clerk.press(draft, "edit")
    assert "200" in room.clerk.submit(text=draft.text + "あ" * 200).payload["errors"]["text"]
    room.clerk.submit(text=f"{draft.text}至急")
    assert room.slack.wait_for_edit(draft).text == f"{draft.text}至急"
    room.slack.wait_for_message("の文案を修正しました")


def test_an_approver_issues_by_judgement_seeing_what_is_left_out(room):
    room.mayor.command("/hinan 発令")
    room.mayor.submit(threat="土砂災害")
    room.mayor.submit(level="4", districts=["北"], reason="斜面に亀裂")
    assert "対象外の地区：南、浜" in room.mayor.modal.visible
    room.mayor.submit()
    card = room.slack.wait_for_message("市長 が判断により発令しました")
    room.slack.wait_for_reply(card, "▼ 防災行政無線")
    assert CLERK in card.mentions
    assert room.orders() == [("landslide", 4, "北")]
    assert room.events(Happening.ISSUED)[0].detail == "斜面に亀裂"


def test_a_tsunami_order_by_judgement_says_what_prompted_it(room):
    room.mayor.command("/hinan issue")
    room.mayor.submit(threat="津波")
    room.mayor.submit(case="津波警報")
    room.mayor.submit()
    bulletin = room.logged(Happening.ISSUED)[0].bulletin
    assert (bulletin.case, bulletin.districts) == ("tsunami_warning", ("浜",))


def test_lifting_needs_an_approver_and_the_log_keeps_the_order(room):
    card = room.ordered()
    room.reads("02:05", stage={"大橋": "2.10"})
    for clock in ("02:30", "03:00", "03:30", "04:00", "04:05"):  # The river must stay down for two hours.
        room.reads(clock, stage={"大橋": "2.10"})
    proposed = room.slack.wait_for_message("【提案】⬜ 解除")
    room.clerk.press(proposed, "approve")
    room.clerk.command("/hinan 解除")
    room.slack.wait_until(lambda: len(room.clerk.ephemerals) == 2)
    assert room.orders() == [("flood", 4, "北", "南")]
    room.mayor.press(proposed, "approve")
    outdated = room.slack.wait_for_edit(card, "この文案は使わないでください")
    assert [each.label for each in outdated.buttons] == ["詳細"]
    assert room.orders() == []
    room.visitor.command("/hinan 記録")
    assert "[承認] #2 発令" in room.visitor.wait_for_ephemeral(" 解除 警戒レベル4").visible


def test_several_orders_are_lifted_as_one_broadcast(room):
    room.ordered()
    room.desk.issue(Threat(Hazard.LANDSLIDE), 3, ["北", "浜"], constructed.MAYOR)
    room.mayor.command("/hinan 解除")
    room.mayor.submit(order="いくつかの発令をまとめて解除")
    room.mayor.submit(hazards=["洪水", "土砂災害"], districts=["北", "南"])
    assert "発令が残る地区：浜" in room.mayor.modal.visible
    room.mayor.submit()
    card = room.slack.wait_for_message("市長 が判断により解除しました")
    room.slack.wait_for_reply(card, "▼ 防災行政無線")
    room.settle()
    assert (room.orders(), len(room.showing("判断により解除しました"))) == ([("landslide", 3, "浜")], 1)


def test_an_order_is_lifted_in_part(room):
    card = room.ordered()
    room.mayor.press(card, "amend")
    room.mayor.submit()
    room.mayor.submit(districts=["南"])
    assert "いまの発令を続ける地区：北" in room.mayor.modal.visible
    room.mayor.submit()
    room.slack.wait_for_edit(card, "変わった地区（文案は決定時のままです）：南")
    assert room.orders() == [("flood", 4, "北")]


def test_level_five_comes_down_to_four(room):
    room.ordered(stage="3.13")
    room.mayor.command("/hinan 解除")
    room.mayor.submit(act="lower")
    room.mayor.submit()
    room.mayor.submit()
    room.slack.wait_for_message("【決定】🟪 引き下げ")
    assert room.orders() == [("flood", 4, "北", "南")]


def test_level_four_comes_down_to_three_and_no_further(room):
    room.mayor.press(room.ordered(), "amend")
    room.mayor.submit(act="lower")
    assert [each.value for each in room.mayor.modal.control("level").options] == ["3"]
    room.mayor.submit()
    room.mayor.submit()
    room.mayor.press(room.slack.wait_for_message("【決定】🟥 引き下げ"), "amend")
    assert "lower" not in [each.value for each in room.mayor.wait_for_modal().control("act").options]
    assert room.orders() == [("flood", 3, "北", "南")]


def test_a_flood_order_with_no_river_named_covers_every_river(room):
    room.mayor.command("/hinan 発令")
    room.mayor.submit(threat="洪水（地区内のすべての川）")
    room.mayor.submit(level="4", districts=["対象区域のある全2地区"])
    assert "すべての川が対象です" in room.mayor.modal.visible
    room.mayor.submit()
    room.logged(Happening.ISSUED)
    room.reads("02:00", stage={"大橋": "2.50"})
    assert (room.asking(), room.orders()) == ([], [("flood", 4, "北", "南")])


def test_an_order_is_lifted_after_the_pack_has_renamed_its_river_and_district(room):
    room.ordered()
    renamed = constructed.pack_text().replace("本川", "新川").replace('"南"', '"新南"')
    tables = {**constructed.parse_toml(renamed, "constructed"), "version": "second"}
    room.desk.change_rules(constructed.Rulebook(constructed.Pack.model_validate(tables)))
    room.mayor.command("/hinan 解除")
    room.mayor.submit()
    room.mayor.submit()
    room.mayor.submit()
    lifting = room.slack.wait_for_message("【決定】⬜ 解除：警戒レベル4 避難指示｜洪水（本川）｜北、南")
    assert "南" in room.slack.wait_for_reply(lifting, "▼ 防災行政無線").text
    assert room.orders() == []


def test_a_correction_shows_what_was_wrong(room):
    room.mayor.press(room.ordered(), "amend")
    room.mayor.submit(act="correct")
    assert "districts" in room.mayor.submit(reason="地区の誤り").payload["errors"]
    room.mayor.submit(districts=["北", "浜"])
    room.mayor.submit()
    shown = room.slack.wait_for_message("【決定】🟪 訂正").visible
    assert "訂正前：警戒レベル4 避難指示：北、南\n理由：地区の誤り" in shown


def test_a_mistake_is_withdrawn(room):
    room.mayor.press(room.ordered(), "amend")
    room.mayor.submit(act="withdraw")
    room.mayor.submit(reason="誤操作")
    room.mayor.submit()
    room.slack.wait_for_message("【決定】⬜ 取消")
    assert room.orders() == []


def test_a_form_opened_before_the_order_was_raised_does_not_lift_it(room):
    room.deputy.press(room.ordered(), "amend")
    room.deputy.submit()
    room.deputy.submit()
    room.reads("02:01", stage={"大橋": "3.13"})
    room.desk.approve(room.pending.id, constructed.MAYOR, room.pending.seal)
    room.deputy.submit()
    room.deputy.wait_for_ephemeral("内容が変わった")
    assert room.orders() == [("flood", 5, "北", "南")]


def test_a_form_left_open_across_a_restart_says_so(room):
    room.clerk.press(room.flood(), "hold")
    room.clerk.wait_for_modal()
    room.restart("02:01")
    room.clerk.submit(reason="確認中")
    assert "何も記録していません" in room.clerk.modal.visible
