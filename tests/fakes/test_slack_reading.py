"""Messages as staff would read them."""

import pytest

from bot.fakes.slack import Group, SandboxSlack, as_text
from tests.fakes.bolt import actions, button, plain, section, web_client


@pytest.fixture(scope="module")
def posted():
    with SandboxSlack(groups=[Group("S1", "honbu", ())]) as slack:

        def post(*blocks, text="通知", **more):
            web_client(slack).chat_postMessage(channel=slack.channel, text=text, blocks=blocks, **more)
            return slack.messages()[-1]

        yield post


@pytest.mark.parametrize(
    ("source", "seen", "mentions"),
    [
        ("<@U0000000001> <!subteam^S1> <#C0123456789>", "@市長 @honbu #防災", {"U0000000001", "S1"}),
        ("<!channel> 至急", "@channel 至急", {"channel"}),
        ("至急@here です", "至急@here です", {"here"}),
        ("&lt;!channel&gt; &amp;lt;", "<!channel> &lt;", set()),
        ("*避難指示* です", "避難指示 です", set()),
        ("*避難指示*です。（*至急*）", "*避難指示*です。（*至急*）", set()),
        ("<https://example.invalid/?a&amp;b|地図>", "地図", set()),
        ("```\n*そのまま*\n```", "*そのまま*", set()),
        ("rain_1h と rain_10m", "rain_1h と rain_10m", set()),
    ],
)
def test_mrkdwn_reads_as_it_does_in_slack(posted, source, seen, mentions):
    message = posted(section(source))
    assert (message.visible, message.mentions) == (seen, mentions)


def test_plain_and_verbatim_text_mention_nobody(posted):
    verbatim = {"type": "mrkdwn", "text": "@here", "verbatim": True}
    message = posted({"type": "context", "elements": [plain("<!channel> <https://a.invalid|b>"), verbatim]})
    assert message.visible == "<!channel> <https://a.invalid|b>  @here"
    assert (message.mentions, message.links) == (set(), ())


def test_a_mention_in_the_notification_counts_though_blocks_hide_it(posted):
    message = posted(section("本文"), text="<!channel> <https://a.invalid|b>")
    assert (message.visible, message.mentions, message.links) == ("本文", {"channel"}, ("https://a.invalid",))


def test_a_card_in_the_terminal(posted):
    card = posted(
        {"type": "header", "text": plain("避難指示")},
        section("宛先 <@U0000000002>"),
        actions(button("承認", "approve"), button("保留", "hold")),
    )
    assert as_text(card).splitlines() == ["避難指示", "宛先 @副市長", "[ 承認 ] [ 保留 ]"]
