"""What a log entry calls for in Slack, judged by how things stand now and not by how they stood then."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime

from bot import phrases
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Notice, Proposal, Question, Standing
from bot.slack import outages
from bot.slack.blocks import Message, pages, text
from bot.slack.cards import drafts, notice, order, proposal, question, shift
from bot.slack.cards.wording import seal_of
from bot.slack.duty import Duty
from bot.slack.outbound.delivery import Outgoing
from bot.slack.roster import Roster
from bot.store import Dispatch, Entry

_RECENT_DECISIONS = 100


def outgoing_for(duty: Duty, entry: Entry, roster: Roster) -> Iterator[Outgoing]:
    """Each is drawn only when its turn comes. To deliver them all a second time changes nothing."""
    event, desk = entry.event, duty.desk
    if event.bulletin and (dispatch := desk.dispatch(event.bulletin.id)):
        yield from _of_bulletin(duty, entry, dispatch)
    elif event.proposal and (current := desk.proposal(event.proposal.id)):
        yield from _of_proposal(duty, event, current, roster)
    elif event.question and (asked := desk.question(event.question.id)):
        yield from _of_question(duty, event, asked)
    elif event.notice:
        yield from _of_notice(duty, entry, event.notice)
    else:
        yield from _of_shift(duty, entry)


def last_resort(duty: Duty, entry: Entry) -> Outgoing:
    """For an entry whose card cannot be drawn."""
    said = f"[{phrases.HAPPENINGS[entry.event.kind]}]"
    with suppress(Exception):  # Whatever broke the card may break its wording too.
        said = phrases.line(duty.desk.pack, entry.event)
    radio = (part for draft in entry.drafts[:1] for part in draft.parts)
    blocks = text(
        said, *radio, "表示に失敗しました。/hinan 状況 か、サーバーの hinan pending で確認してください。"
    )
    return Outgoing(f"entry/{entry.seq}/plain", Message(said, pages(blocks)[0], duty.team))


def proposal_post(number: int) -> str:
    return f"proposal/{number}"


def summary_post(entry: Entry) -> str:
    return f"entry/{entry.seq}/0"


def _of_proposal(duty: Duty, event: Event, current: Proposal, roster: Roster) -> Iterator[Outgoing]:
    name, latest = proposal_post(current.id), event.proposal and event.proposal.chased == current.chased
    yield Outgoing(name, proposal.card(duty, current), new=current.pending)
    if event.kind not in (Happening.PROPOSED, Happening.REMINDED, Happening.ESCALATED):
        yield from _copies(duty, name, proposal.call(duty, current))
    elif event.kind is not Happening.PROPOSED and current.standing is Standing.OPEN and latest:
        yield from _chase(duty, event, current, roster)


def _chase(duty: Duty, event: Event, current: Proposal, roster: Roster) -> Iterator[Outgoing]:
    name, step, approvers = proposal_post(current.id), current.chased, duty.settings.approvers
    if event.kind is Happening.REMINDED:
        yield Outgoing(f"{name}/{step}", proposal.call(duty, current, "未決定です", duty.staff))
        return
    rung = event.rung if event.rung is not None and event.rung < len(approvers) else None
    called = approvers if rung is None else approvers[rung : rung + 1]
    lead = f"{phrases.places(list(dict.fromkeys(each.title for each in called)))}の判断をお願いします"
    yield Outgoing(
        f"{name}/{step}",
        proposal.call(duty, current, lead, list(dict.fromkeys(each.user for each in called))),
    )
    direct = proposal.call(duty, current, f"{duty.desk.pack.name}：判断をお願いします")
    # Also those before, if their turn fell in an outage or on a card that this one has replaced.
    for approver in (*called, *approvers[: rung or 0]):
        for user in roster.members(approver.user):
            key = f"{name}/{user}" if rung is not None else f"{name}/{step}/{user}"
            yield Outgoing(key, direct, to=user)


def _of_bulletin(duty: Duty, entry: Entry, dispatch: Dispatch) -> Iterator[Outgoing]:
    bulletin, kind = dispatch.bulletin, entry.event.kind
    name, standing = f"bulletin/{bulletin.id}", bool(order.still_true_in(duty, bulletin))
    card = _card(duty, dispatch, new=True)
    if kind in DECISIONS:
        yield card
    if kind in (*DECISIONS, Happening.EDITED) and standing:
        edited: list[str] = []
        for draft in drafts.for_people(dispatch.drafts):
            ticket = duty.ticket(bulletin.id, seal_of(bulletin.time), draft.outlet)
            for part in _draft(duty, f"{name}/{draft.outlet}", drafts.messages(draft, ticket), card.name):
                if draft.outlet == entry.event.detail:
                    edited.append(part.name)
                yield part
        if kind is Happening.EDITED:
            yield Outgoing(
                f"entry/{entry.seq}", drafts.edited(entry.event), under=card.name, after=tuple(edited)
            )
    if dispatch.checklist:
        yield Outgoing(f"{name}/checklist", order.checklist(duty, dispatch), new=standing, under=card.name)
    if kind is Happening.REMINDED:
        if standing and dispatch.unsent and _chased_last(duty, entry):
            yield Outgoing(
                f"{name}/unsent/{entry.seq}", order.unsent(duty, dispatch), under=card.name, broadcast=True
            )
    elif kind is Happening.SENT:
        yield from _copies(duty, f"{name}/unsent", order.unsent(duty, dispatch))
    elif kind in DECISIONS:
        if approved := duty.desk.proposal(dispatch.proposal or 0):
            yield from _copies(duty, card.name, proposal.call(duty, approved))
        yield from _overtaken(duty, dispatch)


def _draft(duty: Duty, name: str, messages: Iterable[Message], under: str) -> Iterator[Outgoing]:
    parts = {f"{name}/{index}": message for index, message in enumerate(messages)}
    yield from (Outgoing(part, message, under=under) for part, message in parts.items())
    yield from (
        Outgoing(old, drafts.SPARE, new=False) for old in _names_under(duty, name) if old not in parts
    )


def _card(duty: Duty, dispatch: Dispatch, *, new: bool) -> Outgoing:
    if approved := duty.desk.proposal(dispatch.proposal or 0):
        return Outgoing(proposal_post(approved.id), proposal.card(duty, approved), new=new)
    return Outgoing(f"bulletin/{dispatch.bulletin.id}", order.card(duty, dispatch), new=new)


def _overtaken(duty: Duty, latest: Dispatch) -> Iterator[Outgoing]:
    """Earlier decisions on the same matter say so, lest their texts be sent by mistake."""
    desk, bulletin = duty.desk, latest.bulletin
    for entry in desk.store.log.last(desk.pack.code, _RECENT_DECISIONS, DECISIONS):
        old = entry.event.bulletin
        if not old or old.threat != bulletin.threat or old.id >= bulletin.id:
            continue
        if dispatch := desk.dispatch(old.id):
            yield _card(duty, dispatch, new=False)
            yield Outgoing(f"bulletin/{old.id}/checklist", order.checklist(duty, dispatch), new=False)
            yield from _copies(duty, f"bulletin/{old.id}/unsent", order.unsent(duty, dispatch))


def _chased_last(duty: Duty, entry: Entry) -> bool:
    bulletin = entry.event.bulletin
    since = duty.desk.store.log.entries(entry.municipality, entry.event.time)
    return not any(
        later.seq > entry.seq and later.event.kind is Happening.REMINDED and later.event.bulletin == bulletin
        for later in since
    )


def _of_question(duty: Duty, event: Event, asked: Question) -> Iterator[Outgoing]:
    name = f"question/{asked.id}"
    yield Outgoing(name, question.card(duty, asked), new=asked.pending)
    if event.kind is not Happening.ASKED:
        again = question.reminder(duty, asked)
        yield from _copies(duty, name, again)
        if event.kind is Happening.REMINDED and event.question == asked:
            yield Outgoing(f"{name}/{event.time.timestamp():.0f}", again)


def _of_notice(duty: Duty, entry: Entry, told: Notice) -> Iterator[Outgoing]:
    name = f"entry/{entry.seq}"
    if outages.is_outage(told) or outages.is_recovery(told):
        yield from _of_outage(duty, entry, told)
    elif duty.desk.still_true(told):
        yield Outgoing(name, notice.card(duty, told, drafted=bool(entry.drafts)))
        for draft in drafts.for_people(entry.drafts):
            yield from _draft(duty, f"{name}/{draft.outlet}", drafts.messages(draft), name)


def _of_outage(duty: Duty, entry: Entry, told: Notice) -> Iterator[Outgoing]:
    """An outage that is over before it is told is not told, and nor is its end."""
    last, family = outages.last_word(duty, told), f"outage/{told.subject}"
    if last and last.seq > entry.seq:
        return
    if outages.is_outage(told):
        yield Outgoing(f"{family}/{entry.seq}", notice.card(duty, told))
    elif began := [name for name in _names_under(duty, family) if not name.endswith("/over")]:
        yield Outgoing(f"{began[-1]}/over", notice.card(duty, told), under=began[-1], broadcast=True)


def _of_shift(duty: Duty, entry: Entry) -> Iterator[Outgoing]:
    event, name = entry.event, f"entry/{entry.seq}"
    match event.kind:
        case Happening.REPORTED:
            yield Outgoing(name, shift.report(duty, event))
        case Happening.SHELTER_OPENED | Happening.SHELTER_CLOSED:
            yield Outgoing(f"{event.kind}/{event.time.timestamp()}", shift.shelters(duty, event))
        case Happening.HANDED_OVER:
            yield Outgoing(name, shift.handover(duty, event))
        case Happening.PACK_CHANGED:
            yield Outgoing(name, shift.pack_changed(duty, event, entry.pack_version))
        case Happening.SUMMARISED if duty.desk.store.log.last(entry.municipality, 1, [event.kind]) == [entry]:
            day = shift.summary(duty, datetime.fromisoformat(event.detail))
            for number, page in enumerate(pages(day.blocks)):
                yield Outgoing(
                    f"{name}/{number}", Message(day.summary, page), under=summary_post(entry) * bool(number)
                )


def _copies(duty: Duty, name: str, message: Message) -> Iterator[Outgoing]:
    """Reminders and direct messages follow their card, so that none is left asking for what is done."""
    return (Outgoing(copy, message, new=False) for copy in _names_under(duty, name))


def _names_under(duty: Duty, name: str) -> list[str]:
    return [post.key.removeprefix(duty.key("")) for post in duty.desk.store.posts.under(duty.key(name))]
