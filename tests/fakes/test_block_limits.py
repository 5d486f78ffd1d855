"""Each of Slack's documented limits is accepted at the limit and refused one past it."""

import pytest

from bot.fakes.slack.blockkit.checks import checked_message, checked_view
from bot.fakes.slack.refusal import Refusal
from tests.fakes.bolt import actions, button, field, modal, options, plain, section

BLOCK = section("あ")


def words(count):
    return plain("あ" * count)


def many(count):
    return options(*map(str, range(count)))


def menu(kind="static_select", **more):
    return actions({"type": kind, "options": many(2), **more})


def asking(**more):
    dialog = dict.fromkeys(("title", "text", "confirm", "deny"), words(1))
    return actions(button("承認", "a", confirm=dialog | more))


BLOCK_LIMITS = {
    "section text": (3000, lambda n: section("あ" * n)),
    "header": (150, lambda n: {"type": "header", "text": words(n)}),
    "context elements": (10, lambda n: {"type": "context", "elements": [words(1)] * n}),
    "context text": (3000, lambda n: {"type": "context", "elements": [words(n)]}),
    "actions": (25, lambda n: actions(*(button("承認", str(each)) for each in range(n)))),
    "button label": (75, lambda n: actions(button("あ" * n, "a"))),
    "button value": (2000, lambda n: actions(button("承認", "a", value="v" * n))),
    "action id": (255, lambda n: actions(button("承認", "a" * n))),
    "block id": (255, lambda n: section("あ", block_id="b" * n)),
    "select options": (100, lambda n: menu(options=many(n))),
    "radio buttons": (10, lambda n: menu("radio_buttons", options=many(n))),
    "overflow": (5, lambda n: menu("overflow", options=many(n))),
    "option label": (75, lambda n: menu(options=[{"text": words(n), "value": "v"}])),
    "option value": (150, lambda n: menu(options=[{"text": words(1), "value": "v" * n}])),
    "confirm title": (100, lambda n: asking(title=words(n))),
    "confirm text": (300, lambda n: asking(text=words(n))),
    "confirm button": (30, lambda n: asking(deny=words(n))),
    "input label": (2000, lambda n: field("x", "plain_text_input") | {"label": words(n)}),
    "input hint": (2000, lambda n: field("x", "plain_text_input") | {"hint": words(n)}),
}
LIMITS = {
    "text": (4000, lambda n: checked_message({"text": "あ" * n})),
    "message blocks": (50, lambda n: checked_message({"blocks": [BLOCK] * n})),
    "modal blocks": (100, lambda n: checked_view(modal(*[BLOCK] * n), "modal")),
    "modal title": (24, lambda n: checked_view(modal(title="あ" * n), "modal")),
    "modal submit": (24, lambda n: checked_view(modal(submit=words(n)), "modal")),
    "callback id": (255, lambda n: checked_view(modal(callback_id="c" * n), "modal")),
    "private metadata": (3000, lambda n: checked_view(modal(private_metadata="m" * n), "modal")),
    "250 kB in sections of 9 kB": (27, lambda n: checked_view(modal(*[section("あ" * 3000)] * n), "modal")),
    "home blocks": (100, lambda n: checked_view({"type": "home", "blocks": [BLOCK] * n}, "home")),
}


@pytest.mark.parametrize(("limit", "block"), BLOCK_LIMITS.values(), ids=BLOCK_LIMITS)
def test_a_limit_within_a_block(limit, block):
    checked_message({"blocks": [block(limit)]})
    with pytest.raises(Refusal, match="invalid_blocks"):
        checked_message({"blocks": [block(limit + 1)]})


@pytest.mark.parametrize(("limit", "send"), LIMITS.values(), ids=LIMITS)
def test_a_limit_on_a_whole_message_or_view(limit, send):
    send(limit)
    with pytest.raises(Refusal):
        send(limit + 1)


@pytest.mark.parametrize(
    ("blocks", "complaint"),
    [
        ([{"type": "carousel"}], "carousel"),
        ([actions({"type": "slider"})], "slider"),
        ([actions({"type": "plain_text_input"})], "plain_text_input"),
        ([section("")], "at least 1"),
        ([{"type": "section"}], "text: Field required"),
        ([section("あ", colour="red")], "colour"),
        ([{"type": "header", "text": {"type": "mrkdwn", "text": "あ"}}], "plain_text"),
        ([actions(button("承認", "a", style="warning"))], "style"),
        ([actions(button("承認", "a", value=7))], "string"),
        ([section("あ", block_id="b"), section("い", block_id="b")], "block_id 'b'"),
        ([actions(button("承認", "a"), button("保留", "a"))], "action_id 'a'"),
        ([menu(options=many(1) * 2)], "option value"),
        ([menu(initial_option=many(3)[2])], "not exactly one of"),
        (
            [menu("multi_static_select", initial_options=[many(1)[0] | {"text": words(1)}])],
            "not exactly one of",
        ),
        ([menu("multi_static_select", initial_options=[])], "at least 1"),
        ([menu("multi_static_select", initial_option=many(1)[0])], "takes initial_options"),
    ],
)
def test_malformed_blocks_are_refused_with_the_reason(blocks, complaint):
    with pytest.raises(Refusal, match=complaint):
        checked_message({"blocks": blocks})


def test_a_modal_with_inputs_needs_a_submit_button():
    with pytest.raises(Refusal, match="needs submit"):
        checked_view(modal(field("x", "plain_text_input"), submit=None), "modal")


def test_attachments_are_refused_since_nothing_would_show_them():
    with pytest.raises(Refusal, match="invalid_attachments"):
        checked_message({"text": "提案", "attachments": [{"blocks": [BLOCK]}]})


def test_metadata_that_slack_would_drop_is_refused():
    with pytest.raises(Refusal, match="invalid_metadata_format"):
        checked_message({"text": "提案", "metadata": {"event_type": "hinan.post", "event_payload": {}}})
