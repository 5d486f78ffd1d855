"""The Web API, through Slack's own client."""

import pytest
from slack_sdk.errors import SlackApiError

from bot.fakes.slack import Channel, Group, SandboxSlack
from tests.fakes.bolt import modal, section, web_client

MAYOR = "U0000000001"
CHANNELS = [
    Channel("C1", "防災"),
    Channel("C2", "総務", invited=False),
    Channel("C3", "秘書", private=True, invited=False),
    Channel("C4", "本部", private=True, members=()),
]


@pytest.fixture
def slack():
    with SandboxSlack(channels=CHANNELS, groups=[Group("S1", "honbu", (MAYOR,))]) as slack:
        yield slack


@pytest.fixture
def client(slack):
    return web_client(slack)


def refusal(call, **arguments):
    with pytest.raises(SlackApiError) as caught:
        call(**arguments)
    return caught.value.response["error"]


def texts(pages):
    return [[message["text"] for message in page["messages"]] for page in pages]


def test_each_token_opens_only_its_own_door(slack, client):
    assert refusal(web_client(slack, "xoxb-wrong").auth_test) == "invalid_auth"
    assert refusal(web_client(slack, slack.app_token).auth_test) == "not_allowed_token_type"
    assert refusal(client.apps_connections_open, app_token=slack.bot_token) == "not_allowed_token_type"
    assert len(slack.violations) == 3


def test_only_the_granted_scopes_work():
    with SandboxSlack(channels=CHANNELS, scopes=["commands", "channels:history"]) as slack:
        client = web_client(slack)
        assert client.auth_test().headers["x-oauth-scopes"] == "commands,channels:history"
        assert client.conversations_history(channel="C1")["messages"] == []
        assert refusal(client.conversations_history, channel="C4") == "missing_scope"
        assert refusal(client.chat_postMessage, channel="C1", text="提案") == "missing_scope"
        assert [violation.detail for violation in slack.violations] == ["groups:history", "chat:write"]


@pytest.mark.parametrize(
    ("method", "arguments", "error"),
    [
        ("chat.postMessage", {"channel": "C2"}, "not_in_channel"),
        ("chat.postMessage", {"channel": "C3"}, "channel_not_found"),
        ("chat.postMessage", {"channel": "U9"}, "channel_not_found"),
        ("chat.postMessage", {"channel": "C1", "thread_ts": "1.0"}, "thread_not_found"),
        ("chat.postMessage", {"channel": "C1", "text": ""}, "no_text"),
        ("chat.postMessage", {}, "invalid_arguments"),
        ("chat.postEphemeral", {"channel": "C4", "user": MAYOR}, "user_not_in_channel"),
        ("chat.update", {"channel": "C1", "ts": "1.0"}, "message_not_found"),
        ("conversations.history", {"channel": "C1", "oldest": "yesterday"}, "invalid_arguments"),
        ("conversations.history", {"channel": "C1", "cursor": "x"}, "invalid_cursor"),
        ("users.info", {"user": "U9"}, "user_not_found"),
        ("views.open", {"trigger_id": "1.2", "view": modal()}, "invalid_trigger_id"),
        ("views.publish", {"user_id": MAYOR, "view": modal()}, "invalid_arguments"),
        ("files.upload", {}, "unknown_method"),
    ],
)
def test_a_refusal_is_answered_and_remembered(slack, client, method, arguments, error):
    assert refusal(client.api_call, api_method=method, json={"text": "提案", **arguments}) == error
    assert [(violation.where, violation.error) for violation in slack.violations] == [(method, error)]
    assert slack.everything() == []


def test_replies_stay_in_their_thread_unless_broadcast(slack, client):
    ts = client.chat_postMessage(channel="C1", text="提案")["ts"]
    client.chat_postMessage(channel="C1", text="文案", thread_ts=ts)
    client.chat_postMessage(channel="C1", text="催促", thread_ts=ts, reply_broadcast=True)
    client.chat_postEphemeral(channel="C1", user=MAYOR, text="内緒")
    assert [message.text for message in slack.messages()] == ["提案", "催促"]
    assert [message.text for message in slack.thread(slack.messages()[0])] == ["文案", "催促"]
    assert texts(client.conversations_history(channel="C1")) == [["催促", "提案"]]
    assert texts(client.conversations_replies(channel="C1", ts=ts)) == [["提案", "文案", "催促"]]


def test_history_is_paged_newest_first_from_oldest(client):
    stamps = [client.chat_postMessage(channel="C1", text=text)["ts"] for text in "abcd"]
    assert texts(client.conversations_history(channel="C1", oldest=stamps[0], limit=2)) == [["d", "c"], ["b"]]
    assert texts(client.conversations_history(channel="C1", oldest=stamps[2], inclusive=True)) == [["d", "c"]]


def test_metadata_survives_an_update_and_is_read_back_only_on_request(client):
    metadata = {"event_type": "hinan_post", "event_payload": {"key": "7"}}
    ts = client.chat_postMessage(channel="C1", text="提案", metadata=metadata)["ts"]
    client.chat_update(channel="C1", ts=ts, text="承認済み")
    assert "metadata" not in client.conversations_history(channel="C1")["messages"][0]
    (message,) = client.conversations_history(channel="C1", include_all_metadata=True)["messages"]
    assert message["metadata"] == metadata


def test_an_update_with_text_alone_removes_blocks(slack, client):
    ts = client.chat_postMessage(channel="C1", text="通知", blocks=[section("本文")])["ts"]
    assert slack.messages()[0].visible == "本文"
    client.chat_update(channel="C1", ts=ts, text="更新")
    assert (slack.messages()[0].visible, slack.messages()[0].edits) == ("更新", 1)


def test_a_direct_message_is_sent_to_a_user_but_updated_in_its_own_channel(slack, client):
    sent = client.chat_postMessage(channel=MAYOR, text="判断をお願いします")
    assert refusal(client.chat_update, channel=MAYOR, ts=sent["ts"], text="済") == "channel_not_found"
    client.chat_update(channel=sent["channel"], ts=sent["ts"], text="済")
    assert [message.text for message in slack.user(MAYOR).dms] == ["済"]
    assert slack.messages() == []


def test_people_and_groups_can_be_looked_up(client):
    assert client.users_info(user=MAYOR)["user"]["real_name"] == "市長"
    assert client.usergroups_users_list(usergroup="S1")["users"] == [MAYOR]


def test_an_upload_arrives_in_its_thread(slack, client):
    ts = client.chat_postMessage(channel="C1", text="提案")["ts"]
    client.files_upload_v2(channel="C1", thread_ts=ts, content=b"\x89PNG", filename="a.png", title="水位")
    (reply,) = slack.thread(slack.messages()[0])
    assert (reply.visible, slack.file(reply.files[0])) == ("[image: 水位]", b"\x89PNG")


def test_a_wait_that_runs_out_says_what_was_there(slack, client):
    client.chat_postMessage(channel="C1", text="高齢者等避難")
    with pytest.raises(TimeoutError, match=r"(?s)'避難指示'.*高齢者等避難"):
        slack.wait_for_message("避難指示", timeout=0)
