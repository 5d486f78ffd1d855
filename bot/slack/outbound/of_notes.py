"""The messages for questions and notices. Those that arise at the same moment share one.

A message is named by its moment and the log entries that it covers: `notes/TIME/FIRST-LAST`. An entry that
is logged after it was posted falls outside that range, and gets a new message rather than a silent edit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from bot import phrases
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Notice, Question, Topic
from bot.slack import outages
from bot.slack.cards import drafts, notes, notice, question
from bot.slack.cards.notes import Note
from bot.slack.duty import Duty
from bot.slack.outbound.delivery import Outgoing
from bot.slack.outbound.of_decisions import draft_parts
from bot.store import Entry

_KINDS = (Happening.ASKED, Happening.REMINDED, Happening.NOTICED)
_ALONE = (Topic.SERVICE, Topic.BAD_ROWS, Topic.BLIND, Topic.SIGHTED)
"""Word of the bot's own troubles must not share the fate of the message that it may be about."""


def of_question(duty: Duty, entry: Entry, asked: Question) -> Iterator[Outgoing]:
    if entry.event.kind in _KINDS:
        yield _shared(duty, *_sharing(duty, entry))
    if entry.event.kind is Happening.ASKED:
        return
    for earlier in duty.logged((Happening.ASKED, Happening.REMINDED), asked.time):
        if earlier.event.question and earlier.event.question.id == asked.id and earlier.seq < entry.seq:
            yield replace(_shared(duty, *_sharing(duty, earlier)), new=False)
    own = f"question/{asked.id}"  # In format 1 each question had its own message.
    for name in (own, *duty.posted_under(own)) if duty.has_posted(own) else ():
        yield Outgoing(name, notes.message([question.note(duty, asked, again=name != own)]), new=False)


def of_notice(duty: Duty, entry: Entry, told: Notice) -> Iterator[Outgoing]:
    if outages.is_outage(told) or outages.is_recovery(told):
        yield from _of_outage(duty, entry, told)
    elif duty.desk.still_true(told):
        name, together = (f"entry/{entry.seq}", [entry]) if told.topic in _ALONE else _sharing(duty, entry)
        yield _shared(duty, name, together)
        about = phrases.notice(told) if len(together) > 1 else ""
        for draft in drafts.for_people(entry.drafts):
            parts = drafts.messages(draft, about=about)
            yield from draft_parts(duty, f"entry/{entry.seq}/{draft.outlet}", parts, name)


def _sharing(duty: Duty, entry: Entry) -> tuple[str, Sequence[Entry]]:
    """The name of the message that the entry is in, or is to go in, and all that message's entries."""
    time = entry.event.time
    family, entries = f"notes/{time.timestamp():.6f}", duty.logged(_KINDS, time, time)
    left = [each for each in entries if _is_shared(each.event)]
    for name in duty.posted_under(family):
        first, last = map(int, name.rpartition("/")[2].split("-"))
        if first <= entry.seq <= last:
            return name, [each for each in left if first <= each.seq <= last]
        left = [each for each in left if (each.seq < first if entry.seq < first else each.seq > last)]
    start = [each.seq for each in left].index(entry.seq) // notes.MOST * notes.MOST
    together = left[start : start + notes.MOST]
    return f"{family}/{together[0].seq}-{together[-1].seq}", together


def _is_shared(event: Event) -> bool:
    return bool(event.question or (event.notice and event.notice.topic not in _ALONE))


def _shared(duty: Duty, name: str, together: Sequence[Entry]) -> Outgoing:
    in_order = sorted(together, key=lambda each: _reading_order(each.event))
    drawn = [_note(duty, each) for each in in_order]
    wanted = any(
        not note.over and not _is_stale(duty, each.event) for note, each in zip(drawn, in_order, strict=True)
    )
    return Outgoing(name, notes.message(drawn), new=wanted)


def _reading_order(event: Event) -> int:
    """Danger that no proposal covers, then JMA's news, then questions, then the rest."""
    if not event.notice:
        return 2
    return {Topic.SAFETY_NET: 0, Topic.JMA: 1, Topic.RELAY: 1}.get(event.notice.topic, 3)


def _note(duty: Duty, entry: Entry) -> Note:
    event = entry.event
    if event.question:
        asked = duty.desk.question(event.question.id) or event.question
        return question.note(duty, asked, again=event.kind is Happening.REMINDED)
    assert event.notice
    if duty.desk.still_true(event.notice):
        return notice.note(duty, event.notice, drafted=bool(entry.drafts))
    return Note(f"（{_when(duty, event.time)} 時点）{phrases.notice(event.notice)}", over=True)


def _is_stale(duty: Duty, event: Event) -> bool:
    """A reminder of a question that has been reminded again since."""
    if event.kind is not Happening.REMINDED or not event.question:
        return False
    asked = duty.desk.question(event.question.id)
    return not asked or asked.due != event.question.due


def _when(duty: Duty, time: datetime) -> str:
    return phrases.clock_time(time, duty.desk.clock())


def _of_outage(duty: Duty, entry: Entry, told: Notice) -> Iterator[Outgoing]:
    """If an outage is over before it could be told, neither it nor its end is told."""
    last, family = outages.last_word(duty, told), f"outage/{told.subject}"
    if last and last.seq > entry.seq:
        return
    message = notes.message([notice.note(duty, told)])
    if outages.is_outage(told):
        yield Outgoing(f"{family}/{entry.seq}", message)
    elif began := [name for name in duty.posted_under(family) if not name.endswith("/over")]:
        yield Outgoing(f"{began[-1]}/over", message, under=began[-1], broadcast=True)
