"""What a log entry calls for in Slack, judged by how things stand now and not by how they stood then."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from bot import phrases
from bot.domain.state.events import Happening
from bot.slack.blocks import Message, pages, text
from bot.slack.duty import Duty
from bot.slack.outbound.delivery import Outgoing
from bot.slack.outbound.of_cards import of_proposal
from bot.slack.outbound.of_decisions import of_bulletin, of_order
from bot.slack.outbound.of_notes import of_notice, of_question
from bot.slack.roster import Roster
from bot.slack.summaries import shift
from bot.store import Entry


def outgoing_for(duty: Duty, entry: Entry, roster: Roster, *, card_shown: bool) -> Iterator[Outgoing]:
    """Each is drawn only when its turn comes. To deliver them all a second time changes nothing.

    `card_shown` says that Slack already shows the event's card as it stands, so it need not be drawn.
    """
    event, desk = entry.event, duty.desk
    if event.bulletin and (dispatch := desk.dispatch(event.bulletin.id)):
        yield from of_bulletin(duty, entry, dispatch)
    elif event.proposal or event.card:
        yield from of_proposal(duty, event, roster, card_shown=card_shown)
    elif event.order:
        yield from of_order(duty, event.order)
    elif event.question and (asked := desk.question(event.question.id)):
        yield from of_question(duty, entry, asked)
    elif event.notice:
        yield from of_notice(duty, entry, event.notice)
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


def summary_post(entry: Entry) -> str:
    return f"entry/{entry.seq}/0"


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
        case Happening.SUMMARISED if entry in duty.desk.store.log.last(entry.municipality, 1, [event.kind]):
            day = shift.summary(duty, datetime.fromisoformat(event.detail))
            for number, page in enumerate(pages(day.blocks)):
                root = summary_post(entry) if number else ""
                yield Outgoing(f"{name}/{number}", Message(day.summary, page), under=root)
