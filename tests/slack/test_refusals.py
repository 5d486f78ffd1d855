"""Whatever Slack answers, the message gets through another way or somebody is told."""

import pytest

from bot.domain.state.proposals import Notice, Topic
from bot.fakes.slack import Group
from bot.reports.pictures import Picture
from bot.slack.errors import RULES
from bot.slack.outbound import calls, lanes
from bot.store.outbox import Route
from tests.slack.room import CLERK, DEPUTY, MAYOR

POST, EDIT = "chat.postMessage", "chat.update"
NEVER_SEEN = "an_error_of_next_year"
NOT_POSTED = "Slackが受け付けない投稿があります"


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(lanes, "_SHORTEST_PAUSE", 0.005)
    monkeypatch.setattr(lanes, "_LONGEST_PAUSE", 0.1)
    monkeypatch.setattr(calls, "_PAUSE_AFTER_EVERY_WAY", 0.1)


def waiting(room):
    return room.store.outbox.backlog(Route.SLACK)[0]


def level_5(room):
    room.reads("02:00", stage={"大橋": "3.20"})
    return room.slack.wait_for_message("警戒レベル5")


def edit_the_mail(room, card, more):
    draft = room.slack.wait_for_reply(card, "▼ 登録制メール")
    room.clerk.press(draft, "edit")
    room.clerk.submit(text=f"{draft.text}\n{more}")
    return draft


@pytest.mark.parametrize("error", ["restricted_action", NEVER_SEEN])
def test_where_at_channel_is_forbidden_a_level_5_keeps_its_buttons_and_named_mentions(room, error):
    for method in (POST, EDIT):
        room.slack.faults.refuse(method, error, containing="<!channel>")
    card = level_5(room)
    assert card.mentions == {MAYOR, DEPUTY, CLERK}
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")


def test_where_a_group_may_not_be_mentioned_the_card_still_has_its_buttons(rooms):
    room = rooms(sandbox={"groups": [Group("S0000000001", "duty", (CLERK,))]}, staff=["S0000000001"])
    room.slack.faults.refuse(POST, "restricted_action", containing="<!subteam")
    assert level_5(room).buttons


@pytest.mark.parametrize(
    "error", ["restricted_action_thread_locked", "restricted_action_non_threadable_channel", NEVER_SEEN]
)
def test_where_a_thread_is_refused_the_drafts_go_to_the_channel(room, error):
    room.slack.faults.refuse(POST, error, in_thread=True)
    card = room.flood()
    room.mayor.press(card, "approve")
    assert room.slack.wait_for_message("伝達の確認").buttons
    room.settle()
    (radio,) = room.showing("▼ 防災行政無線")
    assert radio in room.messages()
    assert radio.buttons


def test_a_reply_that_went_to_the_channel_is_found_there_after_a_lost_answer(room):
    card = room.flood()
    room.slack.faults.error(POST, "restricted_action_thread_locked")
    room.slack.faults.drop_reply(POST)
    room.mayor.press(card, "approve")
    room.slack.wait_for_reply(card, "伝達の確認")
    assert len(room.showing("▼ 防災行政無線")) == 1


def test_refused_metadata_costs_nothing_that_staff_see(room):
    room.slack.faults.refuse(POST, "metadata_must_be_sent_from_app", having="metadata")
    card = level_5(room)
    assert card.buttons
    assert "<!channel>" in card.text


def test_a_rate_limit_between_two_ways_does_not_send_it_back_to_the_first(room):
    room.slack.faults.error(POST, "invalid_blocks")
    room.slack.faults.error(POST, "rate_limited")
    assert room.flood().blocks == []


def test_a_draft_edited_past_4000_bytes_is_shown_whole(room):
    card = room.ordered()
    draft = edit_the_mail(room, card, "あ" * 1300 + "以上です。")
    room.slack.wait_for_reply(card, "上の文案が最新です")
    edited = room.slack.latest(draft)
    assert "あ" * 1300 + "以上です。" in edited.visible
    assert edited.text.endswith("（以下略）")


def test_an_edit_is_not_called_the_latest_until_slack_has_it(room):
    card = room.ordered()
    room.slack.faults.rate_limit(EDIT, retry_after=1)
    draft = edit_the_mail(room, card, "橋は通れません。")
    room.slack.wait_for_reply(card, "上の文案が最新です")
    assert "橋は通れません。" in room.slack.latest(draft).visible


@pytest.mark.parametrize(
    "error", ["edit_window_closed", "msg_too_long", "missing_scope", "http_500", NEVER_SEEN]
)
def test_a_draft_that_cannot_be_edited_is_posted_again_before_it_is_called_the_latest(room, error):
    card = room.ordered()
    room.slack.faults.refuse(EDIT, error)
    edit_the_mail(room, card, "橋は通れません。")
    said = room.slack.wait_for_reply(card, "上の文案が最新です")
    (again,) = room.showing("橋は通れません。")
    assert "投稿し直しました" in again.visible
    assert again.ts < said.ts


def test_the_channel_is_told_once_that_old_messages_cannot_be_brought_up_to_date(room):
    card = room.flood()
    room.waits_until("02:15")
    room.settle()
    room.slack.faults.refuse(EDIT, "edit_window_closed")
    room.mayor.press(card, "approve")
    room.slack.wait_for_message("古い表示が残っています")
    room.settle()
    assert len(room.showing("古い表示が残っています")) == 1


def test_no_error_in_the_table_or_outside_it_lets_one_message_hold_up_another(room):
    errors = [error for error in RULES if "limited" not in error] + [NEVER_SEEN, "http_403", "down"]
    room.waits_until("02:00")
    for error in errors:
        room.slack.faults.refuse(POST, error, containing=f"[{error}]")
        room.desk.announce(Notice(Topic.SERVICE, error, f"[{error}]"))
    room.reads("02:00", stage={"大橋": "2.15"})
    assert room.slack.wait_for_message("【提案】").buttons
    room.slack.wait_until(lambda: not waiting(room), timeout=90)  # Hundreds of calls, on a busy machine too.
    assert len(room.showing(NOT_POSTED)) == len(errors)


@pytest.mark.parametrize("error", [NEVER_SEEN, "access_denied", "internal_error", "down"])
def test_a_card_refused_in_every_way_is_told_of_and_waits_in_the_outbox_until_it_is_posted(room, error):
    room.slack.faults.refuse(POST, error, containing="本川")
    room.reads("02:00", stage={"大橋": "2.15"})
    assert "/hinan 状況" in room.slack.wait_for_message(NOT_POSTED).visible
    room.reads("02:01", warning_tsunami="warning")
    room.slack.wait_for_message("津波")
    tries = len(room.slack.calls(POST))
    room.slack.wait_until(lambda: len(room.slack.calls(POST)) > tries + 8 and waiting(room) == 1)
    room.slack.faults.mend()
    room.settle()
    assert (len(room.showing("本川")), len(room.showing(NOT_POSTED))) == (1, 1)


def test_a_card_whose_blocks_make_slack_fail_goes_as_plain_text(room):
    room.slack.faults.refuse(POST, "internal_error", containing='"approve"')
    room.reads("02:00", stage={"大橋": "2.15"})
    assert room.slack.wait_for_message("警戒レベル3").blocks == []


@pytest.mark.parametrize("error", ["not_in_channel", "is_archived", "restricted_action", NEVER_SEEN])
def test_when_the_channel_takes_nothing_the_team_is_told_directly_and_can_decide_there(room, error):
    room.slack.faults.refuse(POST, error, channel=room.slack.channel)
    room.reads("02:00", stage={"大橋": "2.50"})
    assert error in room.clerk.wait_for_dm("チャンネルに投稿できません").visible
    told = room.mayor.wait_for_dm("チャンネルに投稿できません")
    room.mayor.press(room.asks(room.mayor, "/hinan 状況", told.channel), "approve")
    room.slack.wait_until(room.orders)
    room.slack.faults.mend()
    room.slack.wait_for_message("▼ 防災行政無線")
    assert len(room.clerk.dms) == 1


@pytest.mark.parametrize("error", ["channel_not_found", "missing_scope", "http_500", "down", NEVER_SEEN])
def test_the_channel_is_told_who_was_not_reached_and_nothing_is_left_waiting(room, error):
    room.slack.faults.refuse(POST, error, channel=MAYOR)
    room.flood()
    room.waits_until("02:10")
    told = room.slack.wait_for_message("ダイレクトメッセージが届きませんでした")
    assert "・市長（" in told.visible
    assert told.mentions == {CLERK}
    room.waits_until("02:15")
    room.deputy.wait_for_dm()
    room.settle()
    assert len(room.showing("届きませんでした")) == 1


def test_a_deactivated_approver_counts_as_not_reached_although_slack_takes_the_message(rooms):
    room = rooms(sandbox={"deactivated": [MAYOR]})
    room.slack.wait_until(lambda: len(room.slack.calls("users.info")) == 3)
    room.flood()
    room.waits_until("02:10")
    assert "市長（アカウントが無効です）" in room.slack.wait_for_message("届きませんでした").visible


def test_a_long_outage_keeps_the_order_and_every_direct_message_and_tells_of_no_refusal(room):
    room.flood(stage="2.15")
    room.slack.faults.down()
    room.waits_until("02:10")
    room.reads("02:11", warning_tsunami="warning")
    room.slack.wait_until(lambda: room.workspace.health().failures > 12)
    room.slack.faults.mend()
    room.settle()
    assert "津波" in room.messages()[1].text
    assert len(room.mayor.dms) == 1
    assert room.showing(NOT_POSTED) + room.showing("届きませんでした") == []


def test_a_warning_that_needs_no_database_gets_through_as_text_when_mentions_are_refused(room):
    room.slack.faults.refuse(POST, "restricted_action", containing="<@")
    assert room.workspace.shout("<!channel> 止まりました")
    (said,) = room.messages()
    assert (said.text, said.mentions) == ("&lt;!channel&gt; 止まりました", set())


def test_a_slow_user_group_does_not_use_up_the_trigger(rooms):
    groups = [Group("S0000000001", "duty", ()), Group("S0000000002", "chiefs", (DEPUTY,))]
    approvers = [{"user": MAYOR, "title": "市長"}, {"user": "S0000000002", "title": "部長"}]
    room = rooms(sandbox={"groups": groups}, staff=[CLERK, "S0000000001"], approvers=approvers)
    card = room.flood()
    room.slack.faults.delay("usergroups.users.list", 4)
    room.clerk.press(card, "hold")
    assert room.clerk.wait_for_modal().title == "保留"


def test_a_group_that_slack_will_not_list_is_told_of(rooms):
    room = rooms(staff=["S0000000009"])
    room.expected = {"no_such_subteam"}
    assert "no_such_subteam" in room.slack.wait_for_message("S0000000009 のメンバーを読めません").visible


@pytest.mark.parametrize("error", ["expired_trigger_id", "ratelimited", "http_503"])
def test_whoever_missed_a_form_through_a_passing_fault_is_asked_to_press_again(room, error):
    card = room.flood()
    room.slack.faults.refuse("views.open", error)
    room.clerk.press(card, "hold")
    assert "もう一度" in room.clerk.wait_for_ephemeral("入力画面を開けませんでした").visible


@pytest.mark.parametrize("error", ["view_too_large", "missing_scope", NEVER_SEEN])
def test_whoever_asked_for_a_form_that_slack_refuses_is_told_why_and_sent_to_the_console(room, error):
    card = room.flood()
    room.slack.faults.refuse("views.open", error)
    room.clerk.press(card, "hold")
    told = room.clerk.wait_for_ephemeral("入力画面").visible
    assert error in told
    assert "端末" in told


def test_a_private_answer_that_is_refused_twice_comes_as_a_direct_message(room):
    room.slack.faults.refuse("response_url", "expired_url")
    room.slack.faults.refuse("chat.postEphemeral", NEVER_SEEN)
    room.visitor.press(room.flood(), "approve")
    assert room.visitor.wait_for_dm("決裁者だけ")


def one_picture(desk, **_):
    return [Picture("stage.png", "水位の図", b"\x89PNG constructed")]


def test_a_picture_is_tried_again_after_a_server_error(rooms):
    room = rooms(draw=one_picture)
    room.slack.faults.server_error("files.getUploadURLExternal")
    assert room.slack.wait_for_reply(room.flood(), "水位の図").files


def test_whoever_asked_for_a_picture_hears_that_it_was_refused(rooms):
    room = rooms(draw=one_picture)
    room.slack.faults.refuse("files.getUploadURLExternal", "storage_limit_reached")
    room.clerk.command("/hinan 日報")
    assert "storage_limit_reached" in room.clerk.wait_for_dm("図を送れませんでした").visible
