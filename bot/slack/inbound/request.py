"""One person's press or command: who they are, what they may decide, and how to answer them alone."""

import logging
import secrets
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from slack_sdk import WebClient

from bot import phrases
from bot.domain.errors import StoreFailure
from bot.domain.people import Person, Refusal, Refused, Role
from bot.slack.blocks import Json, Message, pages, text
from bot.slack.duty import Duty
from bot.slack.errors import FAILURES, Remedy, error_of, rule_for
from bot.slack.inbound.forms import Answers, Form, InputError, as_options, choice, modal
from bot.slack.outbound.pictures import PictureSender
from bot.slack.roster import Roster
from bot.slack.web import QUIETLY, reply_client

log = logging.getLogger(__name__)

DRILL_OVER = "この訓練は終了しています。何も変更していません。"
_NOT_OPENED = "入力画面を開けませんでした。もう一度操作してください。"
_FORM_REFUSED = (
    "Slackが入力画面を受け付けません（{error}）。何も記録していません。"
    "急ぐときは、サーバーの端末の hinan コマンドで操作してください。"
)
_FORMS_KEPT, _REPLIES = 200, 5


@dataclass(frozen=True, slots=True)
class Caller:
    client: WebClient
    user: str
    handle: str = ""
    channel: str = ""
    """Empty for a press on the Home tab."""
    trigger: str = ""
    response_url: str = field(default="", repr=False)
    from_private: bool = False
    """The press was on a private answer, which is never brought up to date."""

    def say(self, words: str) -> None:
        self.send(Message(words, text(words)))

    def send(self, message: Message, page: int = 0) -> None:
        """Tries the response_url (good for five replies), an ephemeral post, then a direct message."""
        for content in (message.payload(), message.plain_payload()):
            with suppress(*FAILURES):
                if self.response_url and page < _REPLIES and self._respond(content):
                    return
            with suppress(*FAILURES):
                if self.channel:
                    self.client.chat_postEphemeral(channel=self.channel, user=self.user, **content, **QUIETLY)
                    return
            with suppress(*FAILURES):
                self.client.chat_postMessage(channel=self.user, **content, **QUIETLY)
                return
        log.warning("an answer to %s could not be delivered", self.user)

    def _respond(self, content: Json) -> bool:
        # Left to itself, a reply to a click would overwrite the card for everybody.
        private = {**content, **QUIETLY, "response_type": "ephemeral", "replace_original": False}
        reply = reply_client(self.response_url).send_dict(private)
        return reply.status_code == 200


class Shared:
    """What all requests share."""

    def __init__(
        self,
        duties: Mapping[str, Duty],
        client: WebClient,
        roster: Roster,
        pictures: PictureSender,
        wake_sender: Callable[[], None],
    ) -> None:
        self.duties, self.client, self.roster = duties, client, roster
        self.pictures, self.wake_sender = pictures, wake_sender
        self.lock = threading.Lock()
        self.forms: dict[str, tuple[Form, Request]] = {}
        """The open forms, by token. A restart forgets them, so they must be opened again."""


@dataclass(frozen=True, slots=True)
class Request:
    shared: Shared
    duty: Duty
    caller: Caller

    @property
    def person(self) -> Person:
        return self.shared.roster.person(self.duty.settings, self.caller.user, self.caller.handle)

    def staff(self) -> Person:
        if (person := self.person).role < Role.STAFF:
            raise Refused(Refusal.NOT_STAFF)
        return person

    def say(self, words: str) -> None:
        self.show(Message(words, text(words)))

    def done(self, words: str) -> None:
        """Confirms an act made outside the channel, where the channel's own message is not seen."""
        if self.caller.channel != self.duty.settings.channel:
            self.say(words)

    def show(self, message: Message) -> None:
        for number, page in enumerate(pages(message.blocks)):
            self.caller.send(self.duty.marked(replace(message, blocks=page, calls=())), number)

    def open(self, form: Form) -> None:
        if not self.caller.trigger:  # The press came before a restart.
            raise InputError(_NOT_OPENED)
        try:
            self.caller.client.views_open(trigger_id=self.caller.trigger, view=self.view(form))
        except FAILURES as failure:
            error = error_of(failure)
            log.warning("a form could not be opened: %s", error)
            passing = rule_for(error).remedy is Remedy.RETRY
            self.say(_NOT_OPENED if passing else _FORM_REFUSED.format(error=error))

    def view(self, form: Form) -> Json:
        token, forms = secrets.token_hex(8), self.shared.forms
        with self.shared.lock:
            forms[token] = form, self
            if len(forms) > _FORMS_KEPT:
                del forms[next(iter(forms))]
        marked = replace(form, title=self.duty.mark + form.title, blocks=[*self.duty.banner(), *form.blocks])
        return modal(marked, token)

    @contextmanager
    def answering(self) -> Iterator[None]:
        """Turns any exception into a private answer to the caller."""
        try:
            yield
        except Refused as refused:
            self.say(phrases.refusal(refused))
        except InputError as error:
            self.say(error.complaint)
        except StoreFailure as failure:
            if self.duty.over:
                self.say(DRILL_OVER)
                return
            log.error("a request from Slack failed: %s", failure)
            self.say(
                "❌ データベースを使えないため、この操作は記録されていません。もう一度試してください。"
                f"続くときは管理者に連絡し、決定と伝達は口頭で進めてください。\n{failure}"
            )
        except Exception:
            log.exception("a request from Slack failed")
            self.say("❌ エラーが起きました。/hinan 状況 で、操作が反映されたかを確かめてください。")


class Authority:
    """Who a decision is made by: an approver, or staff recording one that was given by telephone."""

    def __init__(self, request: Request) -> None:
        """Raises Refused for anyone who may neither decide nor record a decision."""
        self._person, self._settings = request.person, request.duty.settings
        self._relays = self._person.role is Role.STAFF and self._settings.telephone_decisions
        if not self._person.decides and not self._relays:
            raise Refused(Refusal.NOT_APPROVER)

    def fields(self) -> list[Json]:
        titles = as_options(approver.title for approver in self._settings.approvers)
        return [choice("relaying", "電話で指示した決裁者", titles)] if self._relays else []

    def person(self, answers: Answers) -> Person:
        return replace(self._person, relaying=answers.one("relaying")) if self._relays else self._person


def approver(request: Request) -> Person:
    """For a button that decides in one press. Staff who may record a decision are told where to."""
    person = request.person
    if person.role is Role.STAFF and request.duty.settings.telephone_decisions:
        raise Refused(
            Refusal.NOT_APPROVER, "電話で指示を受けたときは「…」から「電話での決裁を記録」を選んでください。"
        )
    return person
