"""The messages for an event about a proposal: its card, the cards before it, and the calls that chase it."""

from collections.abc import Iterator

from bot import phrases
from bot.config import Approver
from bot.domain.state.cards import Card
from bot.domain.state.events import Event, Happening
from bot.slack.blocks import Message
from bot.slack.cards import closed, proposal
from bot.slack.duty import Duty
from bot.slack.outbound.delivery import Outgoing
from bot.slack.roster import Roster

_CHASES = (Happening.REMINDED, Happening.ESCALATED)
_REMINDER = 1
"""The first step of a chase. Then each approver has a step, and every later step calls them all."""


def post_of(number: int) -> str:
    """The name of a card's message. Its reminders and direct messages are named under it."""
    return f"proposal/{number}"


def of_proposal(duty: Duty, event: Event, roster: Roster, *, card_shown: bool) -> Iterator[Outgoing]:
    """If the event's card has since been replaced, the card that now asks goes out first."""
    if (event.kind in _CHASES or not card_shown) and (own := _card_of(duty, event)):
        current = own
        while heir := duty.desk.card(current.replaced_by or 0):
            current = heir
        if current.open:
            yield Outgoing(post_of(current.id), proposal.card(duty, current))
            if event.kind in _CHASES and event.proposal and current.live:
                yield from _chase(duty, current, event.proposal.chased, event, roster)
        yield from following(duty, own)
        for line in own.lines:
            yield from from_before_cards(duty, line.proposal)
    if event.proposal:
        yield from from_before_cards(duty, event.proposal.id)


def following(duty: Duty, card: Card, *, all_before: bool = False) -> Iterator[Outgoing]:
    """Edits the card's reminders and the card before it, so that none is left asking for what is done.

    After a decision, or once nothing is asked, it goes back through every card since the last decision.
    """
    current, before = _open_heir(duty, card), duty.desk.card(card.replaces or 0)
    yield from _edits(duty, card, current)
    while before and not before.decision:
        yield from _edits(duty, before, current)
        before = duty.desk.card(before.replaces or 0) if all_before or not current else None


def from_before_cards(duty: Duty, number: int) -> Iterator[Outgoing]:
    """Edits the message that a proposal had to itself in format 1, unless it has become a decision's card."""
    name = post_of(number)
    if duty.has_posted(name) and not duty.desk.card(number) and (old := duty.desk.proposal(number)):
        message, dispatch = closed.from_before_cards(duty, old), duty.desk.dispatch(old.bulletin or 0)
        if not dispatch or dispatch.card or dispatch.proposal != number:
            yield Outgoing(name, message, new=False)
        yield from (Outgoing(copy, message, new=False) for copy in duty.posted_under(name))


def _card_of(duty: Duty, event: Event) -> Card | None:
    """An event that was logged in format 1 names no card."""
    if event.card or not event.proposal:
        return duty.desk.card(event.card or 0)
    return next((card for card in duty.desk.cards() if card.shows(event.proposal.id)), None)


def _open_heir(duty: Duty, card: Card) -> Card | None:
    """The card itself if it is open, or the one that replaced it with no decision between."""
    while not card.open:
        heir = duty.desk.card(card.replaced_by or 0)
        if card.decision or not heir or heir.replaces != card.id:
            return None
        card = heir
    return card


def _edits(duty: Duty, card: Card, current: Card | None) -> Iterator[Outgoing]:
    name, still_asked = (
        post_of(card.id),
        {(line.act, line.threat) for line in current.lines} if current else set(),
    )
    asking = any((line.act, line.threat) in still_asked for line in card.asked)
    own = [] if card.open or card.decision else [name]
    for each in (*own, *duty.posted_under(name)):
        last = each.rpartition("/")[2]
        direct = not last.isdecimal()
        if card.open:
            message = _direct(duty, card) if direct else _call(duty, card, int(last))
        else:
            message = closed.replaced(duty, card, direct=direct) if asking else closed.ended(duty, card)
        yield Outgoing(each, message, new=False)


def _chase(duty: Duty, card: Card, step: int, event: Event, roster: Roster) -> Iterator[Outgoing]:
    """Each approver gets a direct message at their own turn, even if that fell in an outage.

    The channel gets only the latest step. A call to all approvers mentions them there, and sends no direct
    messages, which would ring each phone twice.
    """
    name, call = post_of(card.id), _call(duty, card, step)
    just_called = event.time == card.time and {*call.calls} <= {*proposal.called(duty, card)}
    if step == card.chased and not just_called:
        yield Outgoing(f"{name}/{step}", call)
    if step <= min(card.chased, _REMINDER + len(duty.settings.approvers)):
        for user in (user for each in _approvers_at(duty, step) for user in roster.members(each.user)):
            yield Outgoing(f"{name}/{user}", _direct(duty, card), to=user)


def _approvers_at(duty: Duty, step: int) -> tuple[Approver, ...]:
    if step <= _REMINDER:
        return ()
    approvers, rung = tuple(duty.settings.approvers), step - _REMINDER - 1
    return approvers[rung : rung + 1] or approvers


def _call(duty: Duty, card: Card, step: int) -> Message:
    if not (approvers := _approvers_at(duty, step)):
        return proposal.call(duty, card, "未決定です", duty.staff)
    titles = phrases.places(list(dict.fromkeys(each.title for each in approvers)))
    users = tuple(dict.fromkeys(each.user for each in approvers))
    return proposal.call(duty, card, f"{titles}の判断をお願いします", users)


def _direct(duty: Duty, card: Card) -> Message:
    return proposal.call(duty, card, f"{duty.desk.pack.name}：判断をお願いします")
