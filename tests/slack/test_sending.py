import threading
from dataclasses import replace

import pytest

from bot.domain.conditions.rulebook import Rulebook
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Notice, Topic
from bot.fakes.slack import Channel
from bot.reports.pictures import Picture
from bot.slack.manifest import scopes
from bot.store.outbox import Route
from tests import town as constructed
from tests.slack.room import DEPUTY
from tests.town import readings, town

POST = "chat.postMessage"


def outcomes(room, method=POST):
    return [call.outcome for call in room.slack.calls(method)]


def test_after_an_outage_the_most_urgent_goes_first(rooms):
    room = rooms(started=False)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.reads("02:01", warning_landslide=4)
    room.reads("02:02", warning_tsunami="warning")
    room.slack.faults.server_error(POST, 2)
    room.start()
    room.settle()
    tsunami, others = room.messages()[:2]
    assert "津波" in tsunami.text
    assert "土砂災害：北、南、浜" in others.text
    assert "洪水：北・南（本川）" in others.text


def test_after_an_outage_only_what_is_still_true_is_sent(rooms):
    room = rooms(started=False)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.reads("02:06", stage={"大橋": "2.50"})
    room.desk.announce(Notice(Topic.BLIND, "水位"))
    room.desk.announce(Notice(Topic.SIGHTED, "水位"))
    room.waits_until("02:21")
    room.start()
    room.settle()
    card, call, staffing = room.messages()
    assert "警戒レベル4" in card.text
    assert call.mentions == {DEPUTY}
    assert "第2配備" in staffing.text
    assert len(room.mayor.dms) == len(room.deputy.dms) == 1


def test_a_decision_made_at_the_console_during_an_outage_appears_with_its_drafts(rooms):
    room = rooms(started=False)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.desk.approve(room.pending.id, replace(constructed.MAYOR, user="console:duty"), room.pending.seal)
    room.start()
    room.settle()
    (card,) = room.messages()
    assert "市長 が承認しました" in card.visible
    assert "防災行政無線" in room.slack.thread(card)[0].visible


def test_an_order_withdrawn_during_an_outage_gets_no_drafts(rooms):
    room = rooms(started=False)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.approve_all()
    seen = room.desk.overview()
    room.desk.withdraw(seen.orders[0].id, constructed.MAYOR, seen.seal(seen.orders[0].threat), "誤操作")
    room.start()
    room.settle()
    assert room.slack.thread(room.slack.wait_for_message("使わないでください")) == []
    assert room.slack.thread(room.slack.wait_for_message("【決定】⬜ 取消"))


def test_a_letter_written_by_another_process_is_found(room):
    console = constructed.Night(town(), room.path)
    console.reads("00:00", stage={"大橋": "2.50"})
    console.store.close()
    assert room.slack.wait_for_message("【提案】").buttons


def test_retry_after_is_honoured(room):
    room.slack.faults.rate_limit(POST, retry_after=1)
    room.flood(stage="2.15")
    refused, posted, _board = room.slack.calls(POST)
    assert posted.arrived - refused.arrived >= 1


def test_edits_that_are_rate_limited_do_not_hold_up_the_drafts(room):
    card = room.flood()
    room.slack.faults.rate_limit("chat.update", retry_after=60)
    room.mayor.press(card, "approve")
    room.slack.wait_for_reply(card, "伝達の確認")
    assert outcomes(room, "chat.update") == ["ratelimited"]


def test_after_a_lost_reply_the_post_is_found_and_not_sent_again(room):
    room.slack.faults.drop_reply(POST)
    card = room.flood(stage="2.15")
    room.slack.faults.drop_reply(POST)
    room.mayor.press(card, "approve")
    room.slack.wait_for_reply(card, "伝達の確認")
    assert len(room.messages()) == len(room.showing("▼ 防災行政無線")) == 1


def test_a_post_whose_reply_was_lost_before_a_restart_is_found_too(room):
    room.slack.faults.drop_reply(POST)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.slack.wait_for_message("【提案】")
    room.restart("02:01")
    room.settle()
    assert len(room.messages()) == 1


def test_where_history_cannot_be_read_it_posts_again(rooms):
    room = rooms(sandbox={"scopes": set(scopes()) - {"channels:history"}})
    room.expected = {"missing_scope"}
    room.slack.faults.drop_reply(POST)
    room.flood(stage="2.15")
    assert len(room.cards()) == 2


def test_a_message_that_slack_refuses_goes_out_as_plain_text(room):
    room.slack.faults.error(POST, "invalid_blocks")
    plain = room.flood()
    assert plain.blocks == []
    assert "大橋 水位 2.50m" in plain.text
    assert room.workspace.health().plain_posts == 1
    room.mayor.command("/hinan 状況")
    room.mayor.press(room.mayor.wait_for_ephemeral("提案 #1"), "approve")
    room.slack.wait_for_edit(plain, "承認しました")


def test_a_message_that_slack_keeps_failing_on_lets_the_others_by(rooms):
    room = rooms(started=False)
    room.reads("02:00", stage={"大橋": "2.50"})
    room.slack.faults.error(POST, "internal_error", 3)
    room.start()
    room.settle()
    staffing, card = room.messages()
    assert "第2配備" in staffing.text
    assert card.buttons


def test_an_entry_that_cannot_be_drawn_is_put_in_words_and_blocks_nothing(room):
    with room.store.database.transaction():
        empty_report = Event(room.now, Happening.REPORTED, constructed.CLERK, detail="値のない通報")
        room.store.outbox.add(
            Route.SLACK, room.store.log.append(room.desk.pack.code, "", [(empty_report, ())])
        )
    assert "値のない通報" in room.slack.wait_for_message("表示に失敗しました").text
    assert room.flood().buttons


def test_a_card_that_somebody_deleted_is_posted_again(room):
    room.flood(stage="2.15")
    room.slack.faults.error("chat.update", "message_not_found")
    room.waits_until("02:05")
    room.settle()
    assert len(room.cards()) == 2


@pytest.mark.parametrize("error", ["invalid_auth", "not_in_channel"])
def test_a_letter_outlasts_a_bad_token_or_channel(room, error):
    room.slack.faults.error(POST, error, 100)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.slack.wait_until(lambda: len(outcomes(room)) > 1)
    assert error in room.workspace.health().last_error
    assert room.store.outbox.backlog(Route.SLACK)[0] == 1
    room.slack.faults.mend()
    assert room.slack.wait_for_message("【提案】").buttons


def test_one_broken_channel_does_not_silence_another_municipality(rooms):
    channels = [Channel("C0000000001", "一", invited=False), Channel("C0000000002", "二")]
    neighbour = Rulebook(town().pack.model_copy(update={"code": "9999800", "name": "隣町"}))
    room = rooms(town(), neighbour, sandbox={"channels": channels})
    room.expected = {"not_in_channel"}
    room.reads("02:00", warning_tsunami="major")
    room.desks[1].take(readings(neighbour.pack, room.now, stage={"大橋": "2.15"}))
    assert room.slack.wait_for_message("警戒レベル3", channel="C0000000002").buttons


def test_a_direct_message_that_fails_blocks_nothing(rooms):
    room = rooms(approvers=[{"user": "U0000000099", "title": "市長"}, {"user": DEPUTY, "title": "副市長"}])
    room.expected = {"channel_not_found", "user_not_found"}
    room.flood()
    room.waits_until("02:10")
    room.slack.wait_for_message("市長の判断")
    room.waits_until("02:15")
    room.deputy.press(room.deputy.wait_for_dm(), "approve")
    room.settle()
    assert room.logged(Happening.APPROVED)[0].by.user == DEPUTY


def test_no_post_unfurls_links(room):
    room.ordered()
    assert {(c.arguments["unfurl_links"], c.arguments["unfurl_media"]) for c in room.slack.calls(POST)} == {
        (False, False)
    }


def test_a_picture_joins_the_thread_later_and_never_holds_up_text(rooms):
    drawn = threading.Event()

    def slowly(desk, *, threat=None, place=None):
        drawn.wait(10)
        return [Picture("stage.png", f"{threat.label}の図", b"\x89PNG constructed")]

    room = rooms(draw=slowly)
    card = room.ordered()
    drawn.set()
    picture = room.slack.wait_for_reply(card, "洪水（本川）の図")
    assert room.slack.file(picture.files[0]) == b"\x89PNG constructed"
