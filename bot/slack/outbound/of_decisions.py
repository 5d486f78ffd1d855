"""The messages for a decision: its card, its texts, its checklist, and word on the decisions it outdates."""

from collections.abc import Iterable, Iterator, Sequence

from bot.domain.state.bulletins import Order
from bot.domain.state.events import DECISIONS, Happening
from bot.slack.blocks import Message
from bot.slack.cards import checklist, drafts, order
from bot.slack.cards.wording import seal_of
from bot.slack.duty import Duty
from bot.slack.outbound import of_cards
from bot.slack.outbound.delivery import Outgoing
from bot.store import Dispatch, Entry

_RECENT_BULLETINS = 300


def of_bulletin(duty: Duty, entry: Entry, dispatch: Dispatch) -> Iterator[Outgoing]:
    """A decision has an event for each bulletin. The first stands for them all."""
    event, kind = entry.event, entry.event.kind
    if event.bulletin and event.bulletin.id == dispatch.bulletin.id:
        in_force = duty.desk.orders()
        if kind in DECISIONS:
            yield _card(duty, dispatch, in_force, new=True)
        yield from _thread(duty, entry, dispatch, in_force)
        if kind is Happening.SENT:
            yield from _reminders(duty, dispatch, in_force)
        elif kind in DECISIONS:
            for card in filter(None, (duty.desk.card(dispatch.card or 0), *duty.desk.cards())):
                yield from of_cards.following(duty, card, all_before=True)
            yield from _outdated(duty, dispatch, in_force)
    if event.proposal:
        yield from of_cards.from_before_cards(duty, event.proposal.id)


def of_order(duty: Duty, noted: Order) -> Iterator[Outgoing]:
    """A further criterion is shown on the order's card by an edit, which notifies nobody."""
    if dispatch := duty.desk.dispatch(noted.id):
        yield _card(duty, dispatch, duty.desk.orders(), new=False)


def draft_parts(duty: Duty, name: str, messages: Iterable[Message], under: str) -> Iterator[Outgoing]:
    """If an edit has left a draft with fewer parts, the spare ones say so."""
    parts = {f"{name}/{index}": message for index, message in enumerate(messages)}
    yield from (Outgoing(part, message, under=under) for part, message in parts.items())
    yield from (Outgoing(old, drafts.SPARE, new=False) for old in duty.posted_under(name) if old not in parts)


def _thread(duty: Duty, entry: Entry, dispatch: Dispatch, in_force: Sequence[Order]) -> Iterator[Outgoing]:
    bulletin, kind, root = dispatch.bulletin, entry.event.kind, _post_of(duty, dispatch)
    name, standing = f"bulletin/{bulletin.id}", order.stands(in_force, dispatch)
    if kind in (*DECISIONS, Happening.EDITED) and standing:
        edited: list[str] = []
        for draft in drafts.for_people(dispatch.drafts):
            ticket = duty.ticket(bulletin.id, seal_of(bulletin.time), draft.outlet)
            for part in draft_parts(duty, f"{name}/{draft.outlet}", drafts.messages(draft, ticket), root):
                if draft.outlet == entry.event.detail:
                    edited.append(part.name)
                yield part
        if kind is Happening.EDITED:
            yield Outgoing(f"entry/{entry.seq}", drafts.edited(entry.event), under=root, after=tuple(edited))
    if dispatch.checklist:
        ticks = checklist.checklist(duty, dispatch, in_force)
        yield Outgoing(f"{name}/checklist", ticks, new=standing, under=root)
    if kind is Happening.REMINDED and standing and dispatch.unsent and _is_latest_reminder(duty, entry):
        reminder = checklist.reminder(duty, dispatch, in_force)
        yield Outgoing(f"{name}/unsent/{entry.seq}", reminder, under=root, broadcast=True)


def _post_of(duty: Duty, dispatch: Dispatch) -> str:
    """The card that was approved turns into the decision's. So does a proposal's own message in format 1."""
    if dispatch.card:
        return of_cards.post_of(dispatch.card)
    own = of_cards.post_of(dispatch.proposal or 0)
    if dispatch.proposal and duty.has_posted(own) and not duty.desk.card(dispatch.proposal):
        return own
    return f"bulletin/{dispatch.bulletin.id}"


def _card(duty: Duty, dispatch: Dispatch, in_force: Sequence[Order], *, new: bool) -> Outgoing:
    return Outgoing(_post_of(duty, dispatch), order.card(duty, dispatch, in_force), new=new)


def _reminders(duty: Duty, dispatch: Dispatch, in_force: Sequence[Order]) -> Iterator[Outgoing]:
    for name in duty.posted_under(f"bulletin/{dispatch.bulletin.id}/unsent"):
        yield Outgoing(name, checklist.reminder(duty, dispatch, in_force), new=False)


def _outdated(duty: Duty, latest: Dispatch, in_force: Sequence[Order]) -> Iterator[Outgoing]:
    """Earlier decisions on the same hazard and river are edited, so that nobody sends their texts."""
    desk, threats = duty.desk, {each.threat for each in latest.broadcast.bulletins}
    earlier = dict.fromkeys(
        entry.event.broadcast or old.id
        for entry in desk.store.log.last(desk.pack.code, _RECENT_BULLETINS, DECISIONS)
        if (old := entry.event.bulletin) and old.threat in threats and old.id < latest.bulletin.id
    )
    for dispatch in filter(None, map(desk.dispatch, earlier)):
        if (number := dispatch.bulletin.id) != latest.bulletin.id:
            ticks = checklist.checklist(duty, dispatch, in_force)
            yield _card(duty, dispatch, in_force, new=False)
            yield Outgoing(f"bulletin/{number}/checklist", ticks, new=False)
            yield from _reminders(duty, dispatch, in_force)


def _is_latest_reminder(duty: Duty, entry: Entry) -> bool:
    since = duty.logged([Happening.REMINDED], entry.event.time)
    return not any(later.seq > entry.seq and later.event.bulletin == entry.event.bulletin for later in since)
