import pytest

from bot.domain.state.proposals import Topic
from bot.fakes.slack import SandboxSlack
from bot.slack.sockets import SocketFailure, try_socket
from tests.fakes.bolt import connected


def reconnected(room, count=2):
    room.slack.wait_until(lambda: room.workspace.health().connections >= count, timeout=15)


def test_it_starts_with_slack_down_and_catches_up_without_telling_of_what_is_over(rooms):
    room = rooms(started=False)
    room.slack.faults.down()
    room.start(wait=False)
    room.reads("02:00", stage={"大橋": "2.15"})
    room.slack.wait_until(lambda: room.workspace.health().failures)
    assert not room.workspace.health().socket
    room.slack.faults.mend()
    card = room.slack.wait_for_message("【提案】")
    reconnected(room, 1)
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")
    assert room.showing("ボタン") == []


def test_the_channel_is_told_once_that_buttons_are_down_and_once_that_they_are_back(room):
    room.slack.faults.error("apps.connections.open", "invalid_auth", 3)
    room.slack.faults.cut_sockets(reset=True)
    down = room.slack.wait_for_message("ボタンと /hinan が使えません", timeout=15)
    assert "hinan pending" in down.visible
    assert "hinan approve" in down.visible
    assert "invalid_auth" in room.workspace.health().last_error
    room.slack.wait_for_reply(down, "復旧しました")
    assert len(room.slack.messages()) == 2


def test_a_silent_socket_is_replaced_within_fifteen_seconds_and_is_not_taken_for_a_second_copy(room):
    room.slack.faults.silence_sockets()
    reconnected(room)
    assert room.slack.connections == 1
    assert room.notices(Topic.SERVICE) == []


def test_a_refresh_loses_no_click_and_tells_nobody(room):
    card = room.flood()
    room.slack.faults.refresh_sockets()
    room.slack.wait_for_connection()
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")
    assert room.notices(Topic.SERVICE) == []


def test_a_second_copy_on_the_same_app_is_warned_of(rooms):
    room = rooms(started=False)
    with connected(room.slack):
        room.start()
        assert room.slack.wait_for_message("別のhinan-bot").mentions


@pytest.mark.parametrize("when", ["at the start", "after a lost socket"])
def test_the_warning_of_extra_sockets_names_both_causes_and_what_to_do(rooms, when):
    room = rooms(started=when != "at the start")
    room.slack.faults.ghost_sockets(3)
    if room.workspace:
        room.slack.faults.cut_sockets(reset=True)
    else:
        room.start()
    warning = room.slack.wait_for_message("Slackへの接続がほかに").visible
    assert [
        w for w in ("古い接続", "5時間", "別のhinan-bot", "もう一度押す", "hinan approve") if w not in warning
    ] == []


def test_trying_a_socket_opens_one_counts_the_others_and_closes_it():
    with SandboxSlack() as slack:
        slack.faults.ghost_sockets(2)
        assert try_socket(slack.api_url, slack.app_token) == 2
        slack.wait_until(lambda: not slack.connections)


def test_trying_a_socket_says_when_the_token_is_at_fault():
    with SandboxSlack() as slack, pytest.raises(SocketFailure) as raised:
        try_socket(slack.api_url, "xapp-wrong")
    assert (raised.value.error, raised.value.address_given) == ("invalid_auth", False)
