"""Follows each decision through the log, from its criteria to its sending."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from bot.domain.readings.readings import Reading
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.drafts import Draft
from bot.reports.after_action.period import Period
from bot.reports.after_action.waits import Wait, Waits
from bot.reports.decisions import Decision, decisions_among
from bot.store import Entry, Store


@dataclass(frozen=True, slots=True)
class Account:
    decision: Decision
    waits: tuple[Wait, ...]
    """The proposals that it approved or, being by judgement, took the place of."""
    afterwards: tuple[Event, ...]
    """Each edit and each sending."""
    also_met: tuple[Event, ...]
    """Further criteria that were met while its orders stood."""
    unsent: tuple[str, ...]
    texts: tuple[Draft, ...]
    """As last edited."""

    @property
    def met(self) -> datetime | None:
        return min((wait.met for wait in self.waits), default=None)

    @property
    def proposed(self) -> datetime | None:
        """When the part of it that waited longest was proposed."""
        return min((wait.first.time for wait in self.waits), default=None)

    @property
    def first_sent(self) -> datetime | None:
        return next((event.time for event in self.afterwards if event.kind is Happening.SENT), None)

    @property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(dict.fromkeys(reading for event in self.decision.events for reading in event.readings))

    def changed(self) -> Iterator[Proposal]:
        """The proposals that were approved at another level or for other districts."""
        for event in self.decision.events:
            asked, done = event.proposal, event.bulletin
            if asked and done and (asked.level, asked.districts) != (done.level, done.districts):
                yield asked

    def bulletins(self, *, by_judgement: bool) -> list[Bulletin]:
        return [e.bulletin for e in self.decision.events if e.bulletin and by_judgement == (not e.proposal)]


def accounts(store: Store, log: Sequence[Entry], period: Period) -> tuple[list[Account], list[Wait]]:
    """The decisions of the period, and the proposals that waited in it and never had one.

    `log` is all of one municipality's, so that an order sent just after the period does not pass for unsent.
    """
    events = [entry.event for entry in log]
    waits, decisions = Waits(events), decisions_among(events)
    overtaken: dict[int, list[Wait]] = {}
    undecided = []
    for wait in waits.never_approved():
        if decision := _overtaken_by(decisions, wait):
            overtaken.setdefault(decision.id, []).append(wait)
        elif wait.first.time <= period.end and (wait.last.pending or wait.events[-1].time >= period.start):
            undecided.append(_with_every_district(decisions, wait))
    about: dict[int, list[Entry]] = {}
    for entry in log:
        if subject := entry.event.bulletin or entry.event.order:
            about.setdefault(subject.id, []).append(entry)
    decided = []
    for decision in (each for each in decisions if period.start <= each.time <= period.end):
        approved = [waits.of(event.proposal.id) for event in decision.events if event.proposal]
        entries = [entry for bulletin in decision.bulletins for entry in about[bulletin.id]]
        decided.append(_account(store, decision, (*approved, *overtaken.get(decision.id, ())), entries))
    undecided = [wait for wait in undecided if wait.last.standing is not Standing.DISMISSED]
    return decided, sorted(undecided, key=lambda wait: wait.first.id)


def _overtaken_by(decisions: Sequence[Decision], wait: Wait) -> Decision | None:
    """The decision that ended the proposal by doing what it asked, without approving it."""
    if wait.last.standing not in (Standing.REPLACED, Standing.EXPIRED):
        return None
    at_its_end = (each for each in decisions if each.time == wait.events[-1].time)
    return next((each for each in at_its_end if each.does_what_was_asked(wait.last)), None)


def _with_every_district(decisions: Sequence[Decision], wait: Wait) -> Wait:
    """A proposal sheds districts as they calm down or rise. Those that got no decision were still asked."""
    meanwhile = [each for each in decisions if wait.first.time <= each.time <= wait.events[-1].time]
    versions = (e.proposal for e in wait.events if e.proposal and e.kind is not Happening.ESCALATED)
    districts = tuple(
        district
        for district in dict.fromkeys(d for version in versions for d in version.districts)
        if district in wait.last.districts
        or not any(each.does_what_was_asked(replace(wait.last, districts=(district,))) for each in meanwhile)
    )
    return replace(wait, last=replace(wait.last, districts=districts))


def _account(store: Store, decision: Decision, waits: tuple[Wait, ...], entries: list[Entry]) -> Account:
    entries = sorted(
        (entry for entry in entries if not entry.event.repeats_a_sending), key=lambda entry: entry.seq
    )
    events = [entry.event for entry in entries]
    afterwards = tuple(event for event in events if event.kind in (Happening.SENT, Happening.EDITED))
    sent = {event.detail for event in afterwards if event.kind is Happening.SENT}
    dispatch = store.dispatches.get(entries[0].municipality, decision.id)
    with_texts = (e for e in entries if e.event.kind in (*DECISIONS, Happening.SENT, Happening.EDITED))
    texts = {draft.outlet: draft for entry in with_texts for draft in entry.drafts}
    return Account(
        decision,
        waits,
        afterwards,
        tuple(event for event in events if event.kind is Happening.ALSO_MET),
        tuple(item for item in (dispatch.checklist if dispatch else ()) if item not in sent),
        tuple(draft for draft in texts.values() if draft.outlet.traits.for_people),
    )
