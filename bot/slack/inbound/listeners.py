"""Bolt's listeners. Each stores the request and acks before it touches a desk, which may be busy."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from slack_bolt import Ack, App
from slack_bolt.authorization import AuthorizeResult

from bot.slack.blocks import Json, clipped, text
from bot.slack.duty import Duty, Ticket
from bot.slack.inbound import commands, home
from bot.slack.inbound.forms import Answers, Form, InputError, modal
from bot.slack.inbound.request import DRILL_OVER, Caller, Request, Shared
from bot.slack.inbound.unfinished import Unfinished, button
from bot.slack.web import web_client
from bot.store.presses import Press

log = logging.getLogger(__name__)

_FORM_GONE = "この入力画面は使えなくなりました。何も記録していません。閉じて、もう一度開いてください。"


class _DrillOver(Exception):
    pass


def _worth_logging(record: logging.LogRecord) -> bool:
    """Bolt finds the token in the environment, and warns at every start that it will not use it."""
    return "`token` will be unused" not in record.getMessage()


class Listeners:
    def __init__(self, shared: Shared, unfinished: Unfinished, api_url: str) -> None:
        self._shared, self._unfinished = shared, unfinished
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
        self.app.action(re.compile(".*"))(self._action)
        self.app.view("form")(self._submit)
        self.app.event("app_home_opened")(self._home)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _command(self, ack: Ack, body: Json) -> None:
        user, channel, line = body["user_id"], body["channel_id"], body.get("text", "")
        caller = self._caller(body, user, body.get("user_name", ""), channel)
        if not (duty := self._duty_in(channel, user)):
            ack()
            caller.say("/hinan は、自治体の防災チャンネルで実行してください。")
            return
        request = Request(self._shared, duty, caller)
        work = partial(commands.receive, request, line)
        if commands.changes_something(line):
            self._unfinished.carry_out(request, _press(request, f"/hinan {line}"), ack, work)
            return
        ack()
        with request.answering():
            work()

    def _action(self, ack: Ack, body: Json) -> None:
        action, user = body["actions"][0], body["user"]
        channel = (body.get("channel") or {}).get("id", "")
        caller = self._caller(body, user["id"], user.get("username", ""), channel)
        chosen = action.get("selected_option") or action
        try:
            duty = self._duty_of(Ticket.read(chosen["value"]))
            request = Request(self._shared, duty, caller)
            work = button(request, action["action_id"], chosen["value"])
        except _DrillOver:
            ack()
            caller.say(DRILL_OVER)
            return
        except (KeyError, ValueError):
            ack()
            caller.say("このボタンは使えません。/hinan 状況 で最新の表示を出してください。")
            return
        what = f"「{_words(chosen)}」{_heading(body.get('message') or {})}"
        self._unfinished.carry_out(
            request, _press(request, what, action["action_id"], chosen["value"]), ack, work
        )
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
        clear = partial(ack, response_action="clear")
        with self._shared.lock:
            first = forms.pop(token, None)
        if not first:  # Slack can deliver a submission twice.
            clear()
            return
        what = f"{form.title}の「{form.submit}」{_heading({'blocks': form.blocks})}"
        self._unfinished.carry_out(request, _press(request, what), clear, sequel)

    def _home(self, event: Json) -> None:
        if event.get("tab") == "home":
            home.publish(self._shared, event["user"])

    def _duty_in(self, channel: str, user: str) -> Duty | None:
        """In a direct message, that of the one municipality that lists the person."""
        duties = [
            duty
            for duty in self._shared.duties.values()
            if duty.settings.channel == channel
            or (channel.startswith("D") and self._shared.roster.lists(duty.settings, user))
        ]
        return duties[0] if len(duties) == 1 else None

    def _duty_of(self, ticket: Ticket) -> Duty:
        live = self._shared.duties[ticket.municipality]
        if not ticket.drill:
            return live
        drilling = live.drilling
        if not drilling or not drilling.drill or drilling.drill.id != ticket.drill:
            raise _DrillOver
        return drilling

    def _caller(self, body: Json, user: str, handle: str, channel: str) -> Caller:
        trigger, response_url = body.get("trigger_id", ""), body.get("response_url", "")
        private = bool((body.get("container") or {}).get("is_ephemeral"))
        return Caller(self._shared.client, user, handle, channel, trigger, response_url, private)


def _press(request: Request, what: str, action_id: str = "", value: str = "") -> Press:
    desk, caller = request.duty.desk, request.caller
    return Press(
        desk.clock(),
        desk.pack.code,
        caller.user,
        caller.handle,
        caller.channel,
        clipped(what, 200),
        action_id,
        value,
    )


def _heading(surface: Json) -> str:
    """The first line of a message or a form, by which a person will know it."""
    first = next(filter(None, map(_words, surface.get("blocks") or ())), "")
    return first.partition("\n")[0]


def _words(part: Json) -> str:
    """Of a block, a button or an option."""
    return str((part.get("text") or {}).get("text", ""))
