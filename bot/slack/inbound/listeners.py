"""Bolt's listeners. Each acks before it touches a desk, which a poll may be holding."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor

from slack_bolt import Ack, App
from slack_bolt.authorization import AuthorizeResult

from bot.slack.blocks import Json, text
from bot.slack.duty import Ticket
from bot.slack.inbound import commands, home
from bot.slack.inbound.buttons import BUTTONS
from bot.slack.inbound.forms import Answers, Form, InputError, modal
from bot.slack.inbound.request import DRILL_OVER, Caller, Request, Shared
from bot.slack.web import web_client

log = logging.getLogger(__name__)

_FORM_GONE = "この入力画面は使えなくなりました。何も記録していません。閉じて、もう一度開いてください。"


def _worth_logging(record: logging.LogRecord) -> bool:
    """Bolt finds the token in the environment, and warns at every start that it will not use it."""
    return "`token` will be unused" not in record.getMessage()


class Listeners:
    def __init__(self, shared: Shared, api_url: str) -> None:
        self._shared = shared
        # With every thread busy, Bolt would leave a click unacknowledged and yet carry it out later.
        self._pool = ThreadPoolExecutor(128, thread_name_prefix="slack-listener")
        bolt_log = logging.getLogger("slack_bolt")
        bolt_log.addFilter(_worth_logging)
        # Bolt's own authorisation calls auth.test ahead of the first ack. The socket is proof enough.
        self.app = App(
            name="hinan-bot",
            client=web_client(api_url, None),
            authorize=lambda: AuthorizeResult(enterprise_id=None, team_id=None),
            listener_executor=self._pool,
            ignoring_self_events_enabled=False,
            logger=bolt_log,
        )
        self.app.command(re.compile(".*"))(self._command)
        self.app.action(re.compile(".*"))(self._press)
        self.app.view("form")(self._submit)
        self.app.event("app_home_opened")(self._home)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _command(self, ack: Ack, body: Json) -> None:
        ack()
        shared, user, channel = self._shared, body["user_id"], body["channel_id"]
        caller = self._caller(body, user, body.get("user_name", ""), channel)
        duties = [duty for duty in shared.duties.values() if duty.settings.channel == channel]
        if channel.startswith("D"):
            duties = [duty for duty in shared.duties.values() if shared.roster.lists(duty.settings, user)]
        if len(duties) != 1:
            caller.say("/hinan は、自治体の防災チャンネルで実行してください。")
            return
        request = Request(shared, duties[0], caller)
        with request.answering():
            commands.receive(request, body.get("text", ""))

    def _press(self, ack: Ack, body: Json) -> None:
        ack()
        action, user = body["actions"][0], body["user"]
        channel = (body.get("channel") or {}).get("id", "")
        caller = self._caller(body, user["id"], user.get("username", ""), channel)
        try:
            ticket = Ticket.read(action.get("value") or action["selected_option"]["value"])
            act, duty = (
                BUTTONS[action["action_id"].partition("/")[0]],
                self._shared.duties[ticket.municipality],
            )
        except (KeyError, ValueError):
            caller.say("このボタンは使えません。/hinan 状況 で最新の表示を出してください。")
            return
        if ticket.drill:
            drilling = duty.drilling
            if not drilling or not drilling.drill or drilling.drill.id != ticket.drill:
                caller.say(DRILL_OVER)
                return
            duty = drilling
        request = Request(self._shared, duty, caller)
        with request.answering():
            act(request, ticket)
        if (body.get("view") or {}).get("type") == "home":
            home.publish(self._shared, caller.user)

    def _submit(self, ack: Ack, body: Json) -> None:
        token, forms = body["view"]["private_metadata"], self._shared.forms
        form, request = forms.get(token, (None, None))
        if not form or not form.read or not request or request.duty.over:
            why = DRILL_OVER if request and request.duty.over else _FORM_GONE
            ack(response_action="update", view=modal(Form(body["view"]["title"]["text"], text(why))))
            return
        try:
            sequel = form.read(Answers(body["view"]))
        except InputError as error:
            ack(response_action="errors", errors={error.field: error.complaint})
            return
        except Exception:
            log.exception("a form could not be read")
            ack(response_action="update", view=modal(Form(body["view"]["title"]["text"], text(_FORM_GONE))))
            return
        if isinstance(sequel, Form):
            ack(response_action="push", view=request.view(sequel))
            return
        ack(response_action="clear")
        with self._shared.lock:
            first = forms.pop(token, None)  # Slack can deliver a submission twice.
        if first:
            with request.answering():
                sequel()

    def _home(self, event: Json) -> None:
        if event.get("tab") == "home":
            home.publish(self._shared, event["user"])

    def _caller(self, body: Json, user: str, handle: str, channel: str) -> Caller:
        trigger, response_url = body.get("trigger_id", ""), body.get("response_url", "")
        private = bool((body.get("container") or {}).get("is_ephemeral"))
        return Caller(self._shared.client, user, handle, channel, trigger, response_url, private)
