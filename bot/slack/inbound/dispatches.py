"""After a decision: editing its texts, and ticking off each outlet."""

from bot.domain.errors import StoreFailure
from bot.domain.people import Refusal, Refused
from bot.drafts import Outlet, objections
from bot.slack.blocks import fitted_view, text
from bot.slack.cards import folding, order, reasons
from bot.slack.cards.wording import seal_of
from bot.slack.duty import Ticket
from bot.slack.inbound.forms import Action, Answers, Form, InputError, typed
from bot.slack.inbound.request import Request
from bot.store import Dispatch

_TYPED_LIMIT = 3000


def mark_sent(request: Request, ticket: Ticket) -> None:
    request.duty.desk.mark_sent(_dispatch(request, ticket).bulletin.id, [ticket.detail], request.person)


def mark_all_sent(request: Request, ticket: Ticket) -> None:
    dispatch = _dispatch(request, ticket)
    request.duty.desk.mark_sent(dispatch.bulletin.id, dispatch.checklist, request.person)


def grounds(request: Request, ticket: Ticket) -> None:
    """The proposals that the decision approved, as they stood then."""
    desk, events = request.duty.desk, order.events_of(request.duty, _dispatch(request, ticket))
    approved = [event.proposal for event in events.values() if event.proposal]
    blocks = reasons.in_full(desk.pack, approved, desk.clock())
    request.open(Form("承認した提案の詳細", fitted_view(blocks, "/hinan 記録")))


def edit(request: Request, ticket: Ticket) -> None:
    desk, person, dispatch = request.duty.desk, request.staff(), _dispatch(request, ticket)
    bulletin, outlet = dispatch.bulletin, Outlet(ticket.detail)
    if not order.stands(desk.orders(), dispatch):
        raise Refused(Refusal.OUTDATED)
    current = next(each.text for each in dispatch.drafts if each.outlet is outlet)
    if len(current) > _TYPED_LIMIT:
        raise InputError(
            f"{_TYPED_LIMIT}文字を超える文案は、Slackでは修正できません。配信先の画面で直してください。"
        )

    def record(words: str) -> None:
        try:
            desk.edit(bulletin.id, outlet, words, person)
        except (Refused, StoreFailure):
            request.say(f"次の文面は保存されていません。\n{words}")
            raise

    def read(answers: Answers) -> Action:
        words = answers.one("text")
        if words == current:
            return lambda: None
        if broken := objections(desk.pack, dispatch.broadcast, outlet, words, dispatch.drafts):
            raise InputError(" ".join(broken), "text")
        return lambda: record(words)

    blocks = [
        *text(folding.summary(desk.pack, dispatch.broadcast.bulletins)),
        typed("text", outlet.label, current, limit=_TYPED_LIMIT),
    ]
    request.open(Form("文案の修正", blocks, "保存", read))


def _dispatch(request: Request, ticket: Ticket) -> Dispatch:
    dispatch = request.duty.desk.dispatch(ticket.number)
    if not dispatch or seal_of(dispatch.bulletin.time) != ticket.seal:
        raise Refused(Refusal.NOT_FOUND)
    return dispatch
