"""People acting on a real Bolt app through the sandbox."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from slack_sdk.errors import SlackApiError

from bot.fakes.slack import BadEntry, SandboxSlack, Unanswered
from tests.fakes.bolt import actions, button, connected, field, modal, options, section


@pytest.fixture
def slack():
    with SandboxSlack() as slack:
        yield slack


@pytest.fixture
def app(slack):
    with connected(slack) as handler:
        yield handler.app


@pytest.fixture
def mayor(slack):
    return slack.user("市長")


@pytest.fixture
def heard(app):
    """Every payload that reaches the app."""
    bodies = []

    @app.use
    def keep(body, next):
        bodies.append(body)
        next()

    return bodies


def post_card(slack, app, **more):
    blocks = [section("避難指示"), actions(button("承認", "approve", value="7"))]
    app.client.chat_postMessage(channel=slack.channel, text="提案", blocks=blocks, **more)
    return slack.wait_for_message("避難指示")


def open_form(app, user, view):
    @app.command("/form")
    def show(ack, client, body):
        ack()
        client.views_open(trigger_id=body["trigger_id"], view=view)

    user.command("/form")
    return user.wait_for_modal()


def test_the_answer_to_a_command_is_seen_only_by_whoever_typed_it(slack, app, mayor):
    app.command("/hinan")(lambda ack, command: ack(f"{command['text']}です"))
    ack = mayor.command("/hinan 水位　二河")
    assert ack.payload == {"text": "水位　二河です"}
    assert [message.visible for message in mayor.ephemerals] == ["水位　二河です"]
    assert slack.messages() == slack.user("副市長").ephemerals == slack.violations == []
    assert slack.acks == [ack]


def test_an_answer_that_breaks_a_limit_is_a_violation_and_is_not_shown(slack, app, mayor):
    app.command("/hinan")(lambda ack: ack(blocks=[section("あ" * 3001)]))
    mayor.command("/hinan")
    assert [(each.where, each.error) for each in slack.violations] == [("/hinan", "invalid_blocks")]
    assert mayor.ephemerals == []


def test_a_stale_copy_of_a_message_still_has_its_button(slack, app, mayor, heard):
    app.action("approve")(lambda ack: ack())
    card = post_card(slack, app)
    app.client.chat_update(channel=card.channel, ts=card.ts, text="承認済み")
    assert slack.wait_for_edit(card).buttons == ()
    mayor.press(card, "承認")
    assert heard[0]["actions"][0]["value"] == "7"
    with pytest.raises(LookupError, match="There are: none"):
        mayor.press(slack.latest(card), "承認")


def test_everybody_can_press_at_once(slack, app, heard):
    app.action("approve")(lambda ack: ack())
    card = post_card(slack, app)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda user: slack.user(user).press(card, "approve"), slack.directory.people))
    assert sorted(body["user"]["id"] for body in heard) == sorted(slack.directory.people)


@pytest.mark.parametrize(
    ("how", "public", "private"),
    [
        ({}, ["権限がありません"], []),
        ({"replace_original": False}, ["避難指示\n[ 承認 ]"], ["権限がありません"]),
        ({"delete_original": True}, [], []),
    ],
)
def test_a_reply_to_a_click_replaces_the_message_unless_told_not_to(slack, app, mayor, how, public, private):
    @app.action("approve")
    def refuse(ack, respond):
        ack()
        respond("権限がありません", **how)

    mayor.press(post_card(slack, app), "承認")
    slack.wait_until(lambda: slack.calls("response_url"))
    assert [message.visible for message in slack.messages()] == public
    assert [message.visible for message in mayor.ephemerals] == private


def test_a_response_url_works_five_times(slack, app, mayor):
    @app.command("/hinan")
    def chatter(ack, respond):
        ack()
        for number in range(6):
            respond(str(number))

    mayor.command("/hinan")
    assert slack.wait_until(lambda: slack.violations)[0].error == "used_url"
    assert [message.text for message in mayor.ephemerals] == list("01234")


def test_a_form_reports_what_was_entered_and_what_was_left_alone(slack, app, mayor, heard):
    app.view("form")(lambda ack: ack())
    places = options("北", "南", "東")
    view = modal(
        field("kept", "multi_static_select", options=places, initial_options=places[:2]),
        field("cleared", "multi_static_select", options=places, initial_options=places[:2], optional=True),
        field("many", "multi_static_select", option_groups=[{"label": places[0]["text"], "options": places}]),
        field("one", "static_select", options=places),
        field("radio", "radio_buttons", options=places, initial_option=places[2]),
        field("note", "plain_text_input", optional=True),
    )
    open_form(app, mayor, view)
    mayor.submit(cleared=None, many=["東", "v-北"], one="南")
    values = {name: block[name] for name, block in heard[-1]["view"]["state"]["values"].items()}
    assert values == {
        "kept": {"type": "multi_static_select", "selected_options": places[:2]},
        "cleared": {"type": "multi_static_select", "selected_options": []},
        "many": {"type": "multi_static_select", "selected_options": [places[2], places[0]]},
        "one": {"type": "static_select", "selected_option": places[1]},
        "radio": {"type": "radio_buttons", "selected_option": places[2]},
        "note": {"type": "plain_text_input", "value": None},
    }
    assert mayor.modal is None
    assert slack.violations == []


@pytest.mark.parametrize(
    ("block", "entry"),
    [
        (field("x", "plain_text_input"), " "),
        (field("x", "plain_text_input", max_length=2), "あいう"),
        (field("x", "static_select", options=options("北")), "南"),
        (field("x", "static_select", options=options("北", "南")), ["北", "南"]),
    ],
)
def test_what_slacks_own_client_would_stop_never_reaches_the_app(app, mayor, heard, block, entry):
    open_form(app, mayor, modal(block))
    with pytest.raises(BadEntry):
        mayor.submit(x=entry)
    assert len(heard) == 1


def test_a_form_stays_open_with_its_entries_after_an_objection(slack, app, mayor, heard):
    answers = [{"response_action": "errors", "errors": {"note": "短すぎます"}}, {}]
    app.view("form")(lambda ack: ack(**answers.pop(0)))
    open_form(app, mayor, modal(field("note", "plain_text_input")))
    assert mayor.submit(note="越水").errors == {"note": "短すぎます"}
    mayor.submit()
    assert heard[-1]["view"]["state"]["values"]["note"]["note"]["value"] == "越水"
    assert slack.violations == []


def test_an_objection_to_a_field_that_is_not_there_is_a_violation(slack, app, mayor):
    app.view("form")(lambda ack: ack(response_action="errors", errors={"typo": "必須です"}))
    open_form(app, mayor, modal(field("note", "plain_text_input")))
    mayor.submit(note="越水")
    assert [violation.error for violation in slack.violations] == ["invalid_errors"]


def test_modals_are_updated_stacked_three_deep_and_cleared(slack, app, mayor):
    steps = [("update", "二"), ("push", "三"), ("push", "四"), ("push", "五")]
    answers = [{"response_action": how, "view": modal(title=title)} for how, title in steps]
    app.view("form")(lambda ack: ack(**answers.pop(0)) if answers else ack(response_action="clear"))
    open_form(app, mayor, modal(title="一"))
    assert [mayor.submit() and mayor.modal.title for _ in steps] == ["二", "三", "四", "四"]
    assert [violation.error for violation in slack.violations] == ["push_limit_reached"]
    mayor.cancel()
    assert mayor.modal.title == "三"
    mayor.submit()
    assert mayor.modal is None


def test_home_is_published_on_a_visit_and_its_buttons_work(app, mayor, heard):
    @app.event("app_home_opened")
    def publish(event, client):
        view = {"type": "home", "blocks": [section("発令なし", accessory=button("更新", "refresh"))]}
        client.views_publish(user_id=event["user"], view=view)

    app.action("refresh")(lambda ack: ack())
    mayor.open_home()
    home = mayor.wait_for_home("発令なし")
    mayor.press(home, "更新")
    assert heard[-1]["container"] == {"type": "view", "view_id": home.id}
    assert not {"channel", "response_url"} & set(heard[-1])


def test_a_trigger_works_once(slack, app, mayor, heard):
    open_form(app, mayor, modal())
    with pytest.raises(SlackApiError, match="exchanged_trigger_id"):
        app.client.views_open(trigger_id=heard[0]["trigger_id"], view=modal())


def test_a_late_ack_is_a_violation_and_its_trigger_has_expired():
    too_late = threading.Event()
    with SandboxSlack(patience=0.2) as slack, connected(slack) as handler:

        @handler.app.command("/hinan")
        def dawdle(ack, body, client):
            too_late.wait()
            ack("遅れました")
            with suppress(SlackApiError):
                client.views_open(trigger_id=body["trigger_id"], view=modal())

        with pytest.raises(Unanswered):
            slack.user("市長").command("/hinan")
        too_late.set()
        slack.wait_until(lambda: slack.calls("views.open"))
        assert [violation.error for violation in slack.violations] == ["no_ack", "expired_trigger_id"]
        assert slack.everything() == []


def shape(payload):
    """Its keys, and those of the objects directly in it."""
    inner = {f"{key}.{name}" for key, value in payload.items() if isinstance(value, dict) for name in value}
    return (
        set(payload) | inner | {f"actions.{name}" for action in payload.get("actions", ()) for name in action}
    )


def test_payloads_have_the_shape_of_real_recordings(shared, slack, app, mayor, heard):
    folder = shared / "slack-payloads"
    real = json.loads((folder / "vercel-chat_modals.json").read_text())
    real |= json.loads((folder / "vercel-chat_slash-commands.json").read_text())
    app.action("go")(lambda ack: ack())
    app.view("form")(lambda ack: ack())
    where = {"channel": slack.channel, "thread_ts": post_card(slack, app).ts, "text": "返信"}
    app.client.chat_postMessage(**where, blocks=[actions(button("進む", "go"))])
    app.client.chat_postEphemeral(
        **where, user=mayor.id, blocks=[actions(button("進む", "go", style="primary"))]
    )
    mayor.press(slack.wait_for_message("進む"), "go")
    mayor.press(mayor.wait_for_ephemeral(), "go")
    open_form(app, mayor, modal())
    mayor.submit()
    recorded = [real[name] for name in ("action", "ephemeralAction", "slashCommand", "viewSubmission")]
    assert [shape(body) for body in heard] == [shape(body) for body in recorded]
