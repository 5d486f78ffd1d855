"""The local page, over a tiny Bolt app."""

import io

import httpx
import pytest
from PIL import Image

from bot.fakes.page import SandboxPage
from bot.fakes.slack import SandboxSlack
from tests.browser import browser_page  # noqa: F401
from tests.fakes.bolt import actions, button, connected, field, modal, options, plain, section

MAYOR = "U0000000001"
DISTRICTS = options("北", "南")
ASK = {
    "title": plain("確認"),
    "text": plain("発令しますか"),
    "confirm": plain("はい"),
    "deny": plain("いいえ"),
}
FIELDS = [
    field("地区", "multi_static_select", options=DISTRICTS, initial_options=DISTRICTS),
    field("理由", "plain_text_input", multiline=True),
]


def card(value):
    buttons = actions(
        button("承認", "approve", value=value, style="primary", confirm=ASK), button("変更", "change")
    )
    return [{"type": "header", "text": plain(f"避難指示 {value}")}, buttons]


@pytest.fixture
def slack():
    with SandboxSlack() as slack:
        yield slack
        assert slack.violations == []


@pytest.fixture
def url(slack):
    with SandboxPage(slack) as page:
        yield page.url


@pytest.fixture
def client(slack):
    with connected(slack) as handler:
        app = handler.app
        app.command("/hinan")(lambda ack, command: ack(f"受付 {command['text']}"))

        @app.action("approve")
        def approve(ack, body, action, client):
            ack()
            said = f"<@{body['user']['id']}> が {action['value']} を承認"
            client.chat_postMessage(channel=slack.channel, thread_ts=body["message"]["ts"], text=said)

        @app.action("change")
        def change(ack, body, client):
            ack()
            client.views_open(trigger_id=body["trigger_id"], view=modal(*FIELDS))

        @app.view("form")
        def submitted(ack, view, client):
            values = {name: block[name] for name, block in view["state"]["values"].items()}
            if values["理由"]["value"] == "なし":
                return ack(response_action="errors", errors={"理由": "理由を書いてください"})
            ack()
            places = [option["text"]["text"] for option in values["地区"]["selected_options"]]
            said = f"{places} {values['理由']['value']}"
            return client.chat_postMessage(channel=slack.channel, text=said)

        @app.event("app_home_opened")
        def home(event, client):
            client.views_publish(
                user_id=event["user"], view={"type": "home", "blocks": [section("発令なし")]}
            )

        app.client.chat_postMessage(channel=slack.channel, text="提案", blocks=card("第1報"))
        yield app.client


@pytest.fixture
def page(browser_page, url, client):  # noqa: F811
    browser_page.goto(url)
    return browser_page


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def test_approval_goes_through_the_dialog_and_acts_on_what_was_shown(page, slack, client):
    assert "This is not Slack" in page.locator(".banner").inner_text()
    page.get_by_label("あなた").select_option(label="副市長")
    press(page, "承認")
    press(page, "いいえ")
    press(page, "承認")
    client.chat_update(channel=slack.channel, ts=slack.messages()[0].ts, text="提案", blocks=card("第2報"))
    page.get_by_text("避難指示 第2報").wait_for()
    press(page, "はい")
    page.locator(".thread").get_by_text("@副市長 が 第1報 を承認").wait_for()
    assert len(slack.acks) == 1


def test_a_form_shows_objections_and_keeps_what_is_being_typed(page, slack, client):
    press(page, "変更")
    press(page, "送信")
    page.get_by_text("この項目は必須です").wait_for()
    page.get_by_label("理由").fill("なし")
    press(page, "送信")
    page.get_by_text("理由を書いてください").wait_for()
    page.get_by_label("南").uncheck()
    page.get_by_label("理由").fill("現地")
    client.chat_postMessage(channel=slack.channel, text="水位上昇中")
    page.get_by_text("水位上昇中").wait_for()
    page.keyboard.type("確認")
    press(page, "送信")
    assert slack.wait_for_message("現地").text == "['北'] 現地確認"
    page.locator("#modal").wait_for(state="hidden")


def test_commands_pictures_and_home_with_markup_left_as_text(page, slack, client):
    markup = "<img src=x onerror=alert(1)>"
    page.get_by_label("スラッシュコマンド").fill("/hinan 状況")
    Image.new("RGB", (900, 30)).save(picture := io.BytesIO(), "PNG")
    client.files_upload_v2(channel=slack.channel, content=picture.getvalue(), filename="a.png", title=markup)
    client.chat_postMessage(channel=slack.channel, text="<javascript:alert(1)|押す>")
    page.get_by_text("押す").wait_for()
    assert page.get_by_text(markup).is_visible()
    assert page.locator("img").evaluate("node => node.decode().then(() => node.naturalWidth)") == 900
    assert page.locator("main a").count() == 0
    assert page.locator("main").evaluate("node => node.scrollWidth") <= 390
    press(page, "実行")
    page.locator(".private").get_by_text("受付 状況").wait_for()
    page.get_by_label("あなた").select_option(label="当直職員")
    page.get_by_text("受付 状況").wait_for(state="detached")
    press(page, "ホーム")
    page.get_by_text("発令なし").wait_for()


def act(url, headers=None, **body):
    headers = {"Origin": url.rstrip("/")} if headers is None else headers
    return httpx.post(
        url + "act", json={"user": MAYOR, "verb": "command", "line": "/hinan", **body}, headers=headers
    )


@pytest.mark.parametrize("headers", [{}, {"Origin": "null"}, {"Origin": "http://other.invalid"}])
def test_only_the_page_itself_may_act(url, slack, client, headers):
    assert act(url, headers).status_code == 403
    assert slack.acks == []


@pytest.mark.parametrize("headers", [{"Host": "other.invalid"}, {"Origin": "http://other.invalid"}])
def test_another_site_cannot_read_the_channel(url, headers):
    assert httpx.get(url + "state", headers=headers).status_code == 403


def test_the_page_may_load_nothing_from_elsewhere(url):
    assert "default-src 'none'" in httpx.get(url).headers["Content-Security-Policy"]
    assert httpx.get(url + "server.py").status_code == 404


@pytest.mark.parametrize(
    ("body", "status"),
    [({"verb": "shout"}, 400), ({"line": "hello"}, 400), ({"user": "U9"}, 404), ({"channel": "C9"}, 404)],
)
def test_a_malformed_act_is_refused(url, body, status):
    assert act(url, **body).status_code == status


def test_the_person_is_told_when_the_app_is_not_there(url):
    assert "応答がありません" in act(url).json()["notice"]
