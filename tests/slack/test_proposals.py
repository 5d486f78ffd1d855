import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from bot.domain.state.events import Happening
from bot.fakes.slack import Group
from tests.slack.room import CLERK, DEPUTY, MAYOR, VISITOR


def test_a_card_gives_level_hazard_and_place_first_and_calls_the_team(room):
    card = room.flood()
    assert card.visible.splitlines()[:4] == [
        "【提案】🟪 警戒レベル4 避難指示",
        "洪水：北・南（本川）",
        "基準F4（大橋 水位 2.50m）",
        "対象（149世帯・300人）",
    ]
    assert card.text.startswith("【提案】🟪 警戒レベル4 避難指示｜洪水（本川）｜北、南")
    assert card.mentions == {MAYOR, DEPUTY, CLERK}
    assert [each.label for each in card.buttons] == ["承認", "一部承認", "保留", "詳細"]
    assert "北・南（本川）" in card.control("approve").confirm.text


def test_the_citation_the_threshold_and_the_version_of_the_rules_are_one_press_away(room):
    shown = room.details(room.flood(stage="2.72"))
    assert "基準F4〔§F4〕" in shown
    assert "大橋 水位 2.72m（基準 氾濫危険水位 2.50m以上） 02:00 試験" in shown
    assert "判断基準の版 first" in shown


def test_an_implausible_reading_is_proposed_and_flagged_to_staff(room):
    card = room.flood(stage="26.48")
    assert "26.48m" in card.visible
    assert "通常ありえない値です" in card.visible
    assert "観測値は要確認" in card.text
    assert card.mentions == {CLERK}


def test_a_tsunami_has_no_level_number_and_calls_the_whole_channel(room):
    room.reads("02:00", warning_tsunami="warning")
    card = room.slack.wait_for_message("【提案】🟪 避難指示｜津波｜浜")
    assert "channel" in card.mentions
    assert "出典：気象庁" in card.visible


def test_the_districts_that_the_rules_leave_out_are_shown(room):
    room.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    assert "対象外の地区：南、浜" in room.slack.wait_for_message("【提案】").visible


def test_approval_shows_who_and_when_and_the_radio_draft_comes_first(room):
    card = room.ordered()
    assert "02:00 市長 が承認しました" in card.visible
    assert "approve" not in [each.action_id for each in card.controls]
    radio, *_, checklist = room.slack.thread(card)
    assert "防災行政無線" in radio.visible
    assert radio.text == room.desk.dispatch(room.desk.overview().orders[0].id).drafts[0].parts[0]
    assert checklist.mentions == {CLERK}


def test_proposing_and_approving_need_only_two_methods_and_one_scope(rooms):
    room = rooms(sandbox={"scopes": ["chat:write"]})
    room.expected = {"missing_scope"}
    room.ordered()
    methods = {call.method for call in room.slack.calls() if call.outcome == "ok"}
    assert methods == {"apps.connections.open", "chat.postMessage", "chat.update"}


def test_two_approvers_pressing_at_once_make_one_order(room):
    card = room.flood()
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda who: who.press(card, "approve"), (room.mayor, room.deputy)))
    (late,) = room.slack.wait_until(lambda: room.mayor.ephemerals + room.deputy.ephemerals)
    room.settle()
    (approval,) = room.events(Happening.APPROVED)
    assert f"すでに決定済みです。（02:00 {approval.by.name}）" in late.visible
    assert len(room.showing("▼ 防災行政無線")) == 1


def test_anyone_else_is_refused_in_private_and_the_card_stays(room):
    card = room.flood()
    for person in (room.clerk, room.visitor):
        person.press(card, "approve")
        person.wait_for_ephemeral("決裁者だけ")
    room.visitor.press(card, "hold")
    room.visitor.wait_for_ephemeral("登録された職員だけ")
    assert room.slack.latest(card).edits == 0
    assert room.orders() == []


def test_an_unanswered_proposal_goes_up_to_the_mayor_who_decides_from_the_direct_message(room):
    card = room.flood()
    room.waits_until("02:05")
    assert room.slack.wait_for_message("未決定です").mentions == {CLERK}
    room.waits_until("02:10")
    call, direct = room.slack.wait_for_message("市長の判断をお願いします"), room.mayor.wait_for_dm("10分経過")
    assert call.mentions == {MAYOR}
    assert room.deputy.dms == []
    room.mayor.press(direct, "approve")
    room.slack.wait_for_reply(card, "防災行政無線")
    room.settle()
    assert [each for each in room.slack.everything() if "[ 承認 ]" in each.visible] == []


def test_when_the_order_of_delegation_runs_out_everyone_in_it_is_called(room):
    room.flood()
    room.waits_until("02:25")
    assert room.slack.wait_for_message("市長、副市長の判断").mentions == {MAYOR, DEPUTY}
    room.settle()
    assert [[bool(each.buttons) for each in who.dms] for who in (room.mayor, room.deputy)] == [[True], [True]]


def test_a_hold_needs_a_reason_and_comes_back_as_a_new_message(room):
    card = room.flood()
    room.clerk.press(card, "hold")
    assert "reason" in room.clerk.submit().payload["errors"]
    room.clerk.submit(usual="現地を確認中")
    assert "現地を確認中。02:30" in room.slack.wait_for_edit(card, "保留中").visible
    room.waits_until("02:30")
    assert MAYOR in room.slack.wait_for_message("【再提案】").mentions


def test_taking_a_proposal_in_hand_and_its_lapsing_are_silent_edits(room):
    room.reads("02:00", warning_landslide=4, risk_landslide=0)
    (card,) = room.asking()
    before = len(room.slack.everything())
    room.clerk.choose(card, "more", "対応中にする")
    room.slack.wait_for_edit(card, "が対応中")
    room.reads("02:01", warning_landslide=0)
    lapsed = room.slack.wait_for_edit(card, "基準から外れています")
    assert "基準から外れています" in lapsed.control("approve").confirm.text
    room.waits_until("03:02")
    assert room.slack.wait_for_edit(card, "【失効】").controls == ()
    assert len(room.slack.everything()) == before


def test_a_button_works_after_a_restart_but_not_after_a_long_stop(room):
    card = room.flood(stage="2.15")
    room.restart("02:01")
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")
    stale = room.flood("02:02")
    room.restart("26:00")
    room.mayor.press(stale, "approve")
    room.mayor.wait_for_ephemeral("失効")
    assert room.orders() == [("flood", 3, "北", "南")]


def test_the_drafts_name_exactly_the_districts_approved(room):
    card = room.flood()
    room.mayor.choose(card, "more", "地区・レベルを変えて承認")
    room.mayor.submit(districts=["北", "浜"], level="3")
    assert "提案から外す地区：南" in room.mayor.modal.visible
    assert room.orders() == []
    room.mayor.submit()
    radio = room.slack.wait_for_reply(card, "▼ 防災行政無線").text
    assert [f"{district}地区" in radio for district in "北南浜"] == [True, False, True]
    shown = room.slack.latest(card).visible
    assert shown.startswith("【決定】🟥 警戒レベル3 高齢者等避難")
    assert "この決定に含まれない提案のある地区：北、南\n提案に加えた地区：浜" in shown


def test_a_district_that_an_approver_left_out_comes_back(room):
    room.mayor.choose(room.flood(), "more", "地区・レベルを変えて承認")
    room.mayor.submit(districts=["北"])
    room.mayor.submit()
    assert room.slack.wait_for_message("直前の決定で対象から外れた").mentions == set()
    room.waits_until("02:30")
    assert (
        MAYOR in room.slack.wait_for_message("【再提案】🟪 警戒レベル4 避難指示｜洪水（本川）｜南").mentions
    )


def test_previewing_has_no_effect(room):
    card = room.flood()
    events, posts = room.events(), room.slack.everything()
    room.visitor.choose(card, "more", "文案を見る（何も起きません）")
    preview = room.visitor.wait_for_modal("防災行政無線（未承認）")
    assert not preview.caption("submit")
    assert (room.events(), room.slack.everything()) == (events, posts)


def test_a_supplement_can_be_dismissed(room):
    room.ordered()
    room.clerk.command("/hinan 通報 ダム 本川 緊急放流")
    card = room.slack.wait_for_message("【提案】🟪 追加情報")
    room.mayor.choose(card, "more", "追加情報を見送る")
    room.mayor.submit()
    assert "市長" in room.slack.wait_for_edit(card, "【見送り】").visible


def test_staff_record_a_decision_given_by_telephone_under_both_names(rooms):
    room = rooms(telephone_decisions=True)
    card = room.flood()
    room.clerk.press(card, "approve")
    room.clerk.wait_for_ephemeral("電話での決裁を記録")
    room.clerk.choose(card, "more", "電話での決裁を記録")
    room.clerk.submit(relaying="副市長")
    room.clerk.submit()
    room.slack.wait_for_edit(card, "副市長（電話で指示、当直職員が記録）")
    assert [(event.by.user, event.by.relaying) for event in room.events(Happening.APPROVED)] == [
        (CLERK, "副市長")
    ]


def test_staff_cannot_record_a_decision_unless_the_config_allows_it(room):
    room.clerk.choose(room.flood(), "more", "地区・レベルを変えて承認")
    room.clerk.wait_for_ephemeral("決裁者だけ")
    assert room.clerk.modal is None


def test_a_user_group_can_hold_a_role(rooms):
    group = Group("S0000000001", "kanbu", (VISITOR,))
    room = rooms(sandbox={"groups": [group]}, approvers=[{"user": group.id, "title": "防災監"}])
    card = room.flood()
    room.mayor.press(card, "approve")
    room.mayor.wait_for_ephemeral("決裁者だけ")
    room.waits_until("02:10")
    assert room.slack.wait_for_message("防災監の判断").mentions == {group.id}
    room.visitor.press(room.visitor.wait_for_dm(), "approve")
    room.slack.wait_for_edit(card, "防災監（他課の職員） が承認")


def test_every_kind_of_request_is_acknowledged_while_a_poll_holds_the_database(room):
    card = room.flood()
    room.clerk.press(card, "hold")
    room.clerk.wait_for_modal()
    with room.store.database.transaction():
        for _ in range(40):
            room.visitor.command("/hinan 記録")
        room.clerk.submit(reason="確認中")
        room.mayor.open_home()
        room.mayor.press(card, "approve")
        assert room.orders() == []
    room.slack.wait_for_edit(card, "承認しました")


def test_a_locked_database_gives_a_clear_error_and_never_a_false_approval(room):
    card = room.flood()
    with closing(sqlite3.connect(room.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        room.mayor.press(card, "approve")
        room.mayor.wait_for_ephemeral("記録されていません")
    assert (room.slack.latest(card).edits, room.orders()) == (0, [])
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")


def test_the_last_call_for_the_evening_question_reaches_the_approvers(room):
    room.reads("17:00", warning_landslide=2)
    for clock, called in (("17:10", {CLERK}), ("18:30", {MAYOR, DEPUTY, CLERK})):
        room.waits_until(clock)
        room.settle()
        last = room.messages()[-1]
        assert (last.text[:5], last.mentions) == ("【未回答】", called)
    room.clerk.press(room.slack.wait_for_message("【確認】"), "no")
    room.slack.wait_until(lambda: len(room.showing("の回答：いいえ")) == 3)
