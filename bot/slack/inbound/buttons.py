"""What each button does, by its action id up to the first slash.

Posted buttons outlive a release, so an id is never removed or given a new meaning.
"""

from collections.abc import Callable

from bot.slack.duty import Ticket
from bot.slack.inbound import cards, commands, dispatches, orders, proposals, reports
from bot.slack.inbound.request import Request

BUTTONS: dict[str, Callable[[Request, Ticket], None]] = {
    "approve": cards.pressed(cards.approve, proposals.approve),
    "widen": cards.pressed(cards.widen),
    "approve_some": cards.pressed(cards.approve_some),
    "hold": cards.pressed(cards.hold, proposals.hold),
    "details": cards.pressed(cards.details),
    "more": cards.pressed(cards.more, proposals.more),
    "gauge": cards.settle_doubt,
    "yes": lambda request, ticket: reports.answer(request, ticket, yes=True),
    "no": lambda request, ticket: reports.answer(request, ticket, yes=False),
    "fill": reports.fill,
    "correct_report": reports.correct,
    "sent": dispatches.mark_sent,
    "all_sent": dispatches.mark_all_sent,
    "grounds": dispatches.grounds,
    "edit": dispatches.edit,
    "amend": orders.amend,
    "command": lambda request, ticket: commands.carry_out(request, ticket.detail),
    "refresh": lambda request, ticket: None,  # Home is drawn again after any press on it.
}
