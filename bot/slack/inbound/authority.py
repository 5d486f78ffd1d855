"""Who a decision is made by: an approver, or staff recording one that was given by telephone."""

from dataclasses import replace

from bot.domain.people import Person, Refusal, Refused, Role
from bot.slack.blocks import Json
from bot.slack.inbound.forms import Answers, as_options, choice
from bot.slack.inbound.request import Request


class Authority:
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
