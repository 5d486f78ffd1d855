"""Injected faults, as Slack's own clients meet them."""

import json
import os
import subprocess
import sys

import pytest
from slack_sdk.errors import SlackApiError
from websockets.exceptions import ConnectionClosedError
from websockets.sync.client import connect

from bot.fakes.slack import SandboxSlack, Unanswered
from tests.fakes.bolt import connected, web_client


@pytest.fixture
def slack():
    with SandboxSlack() as slack:
        yield slack
        assert slack.violations == []


def post(slack):
    return web_client(slack).chat_postMessage(channel=slack.channel, text="提案")


def failed_post(slack):
    with pytest.raises(SlackApiError) as caught:
        post(slack)
    return caught.value.response


def bare_socket(slack):
    return connect(web_client(slack).apps_connections_open(app_token=slack.app_token)["url"], close_timeout=0)


def test_faults_take_their_turns_and_post_nothing(slack):
    slack.faults.rate_limit("chat.postMessage", 2, retry_after=7)
    slack.faults.server_error("chat.postMessage")
    slack.faults.error("chat.postMessage", "is_archived")
    assert [failed_post(slack).headers["Retry-After"] for _ in range(2)] == ["7", "7"]
    assert failed_post(slack).status_code == 503
    assert failed_post(slack)["error"] == "is_archived"
    assert slack.messages() == []
    post(slack)
    outcomes = [call.outcome for call in slack.calls("chat.postMessage")]
    assert outcomes == ["ratelimited", "ratelimited", "http_503", "is_archived", "ok"]


def test_a_post_whose_reply_is_dropped_is_in_the_channel(slack):
    slack.faults.drop_reply("chat.postMessage")
    with pytest.raises(ConnectionError):
        post(slack)
    assert len(slack.messages()) == 1


def test_slack_goes_down_and_comes_back(slack):
    with connected(slack, ping_interval=0.2) as handler:
        handler.app.command("/hinan")(lambda ack: ack("稼働中"))
        slack.faults.down()
        with pytest.raises(ConnectionError):
            post(slack)
        with pytest.raises(Unanswered):
            slack.user("市長").command("/hinan")
        slack.faults.mend()
        slack.wait_for_connection()
        assert slack.user("市長").command("/hinan").payload == {"text": "稼働中"}
        assert slack.messages() == []


def test_a_silent_socket_answers_no_ping_and_loses_the_click():
    with SandboxSlack(patience=0.1) as slack, bare_socket(slack) as socket:
        socket.recv()
        assert socket.ping().wait(5)
        slack.faults.silence_sockets()
        pong = socket.ping()
        with pytest.raises(Unanswered):
            slack.user("市長").command("/hinan")
        assert not pong.is_set()
        assert slack.violations == []


@pytest.mark.parametrize("reset", [False, True])
def test_a_cut_socket_gets_no_close_frame(slack, reset):
    with bare_socket(slack) as socket:
        socket.recv()
        slack.faults.cut_sockets(reset=reset)
        with pytest.raises(ConnectionClosedError) as caught:
            socket.recv(5)
        assert caught.value.rcvd is None
        assert isinstance(caught.value.__cause__, ConnectionResetError) == reset


def test_bolt_opens_a_new_socket_when_asked_to_refresh(slack):
    with connected(slack):
        slack.faults.refresh_sockets()
        slack.wait_for_connection()
        assert len(slack.calls("apps.connections.open")) == 2


def test_hello_counts_the_connections(slack):
    with bare_socket(slack) as first:
        assert json.loads(first.recv())["num_connections"] == 1
        with bare_socket(slack) as second:
            assert json.loads(second.recv())["num_connections"] == 2


def test_two_copies_of_an_app_share_the_commands(slack):
    with connected(slack) as live, connected(slack) as copy:
        live.app.command("/hinan")(lambda ack: ack("本番"))
        copy.app.command("/hinan")(lambda ack: ack("試験"))
        answers = [slack.user("市長").command("/hinan").payload["text"] for _ in range(4)]
        assert sorted(answers) == ["本番", "本番", "試験", "試験"]


APP_THAT_DIES = """
import os, sys
from slack_bolt import App
from slack_bolt.adapter.socket_mode import SocketModeHandler
from slack_sdk import WebClient

app = App(client=WebClient(os.environ["SLACK_BOT_TOKEN"], base_url=sys.argv[1]))
app.command("/hinan")(lambda ack: ack("稼働中"))
app.command("/die")(lambda: os._exit(1))
SocketModeHandler(app).start()
"""


def test_an_app_in_another_process_answers_until_it_dies(slack):
    command = [sys.executable, "-c", APP_THAT_DIES, slack.api_url]
    with subprocess.Popen(command, env=os.environ | slack.environment) as process:
        try:
            slack.wait_for_connection()
            assert slack.user("市長").command("/hinan").payload == {"text": "稼働中"}
            with pytest.raises(Unanswered, match="connection was lost"):
                slack.user("市長").command("/die")
        finally:
            process.kill()
