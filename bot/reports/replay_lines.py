"""A replay's steps, as JSON objects or as text."""

import json
from collections.abc import Iterator

from bot import phrases
from bot.desk.replay import Step
from bot.domain.pack.pack import Pack
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Topic
from bot.domain.times import JST
from bot.drafts import Outlet

_QUIET = (Happening.REVISED, Happening.REPLACED, Happening.DROPPED, Happening.SUMMARISED)


def kind(event: Event) -> str | None:
    """Of the events that would notify staff. Nobody works a checklist in a replay, so none is chased."""
    match event.kind:
        case Happening.PROPOSED if event.proposal:
            return event.proposal.act.value
        case Happening.REVIVED if event.proposal and not event.proposal.doubtful:
            return "remind"
        case Happening.REMINDED if not event.bulletin:
            return "remind"
        case Happening.ESCALATED:
            return "escalate"
        case Happening.ASKED:
            return "question"
        case Happening.NOTICED if event.notice:
            return "staffing" if event.notice.topic is Topic.STAFFING else "notice"
        case Happening.SUMMARISED:
            return "summary"
    return None


def as_json(pack: Pack, step: Step) -> Iterator[str]:
    event = step.entry.event
    if not kind(event):
        return
    line: dict[str, object] = {"time": event.time.astimezone(JST).isoformat(), "kind": kind(event)}
    line |= {"hazard": None, "level": None, "river": None, "districts": [], "criteria": []}
    line |= {"households": None, "people": None, "suspect": False, "text": phrases.subject(pack, event)}
    if proposal := event.proposal:
        households, people = pack.population(proposal.threat, proposal.districts)
        line |= {"hazard": proposal.threat.hazard, "river": proposal.threat.river, "level": proposal.level}
        line |= {"districts": proposal.districts, "criteria": proposal.criteria, "suspect": proposal.suspect}
        line |= {"households": households, "people": people}
    elif question := event.question:
        line |= {"hazard": question.hazard, "level": question.level, "criteria": question.criteria}
        line |= {
            "districts": question.districts,
            "river": question.rivers[0] if len(question.rivers) == 1 else None,
        }
    elif (notice := event.notice) and notice.threat:
        line |= {"hazard": notice.threat.hazard, "river": notice.threat.river, "level": notice.level}
    if step.drafts:
        line["drafts"] = {draft.outlet.value: draft.text for draft in step.drafts}
    yield json.dumps(line, ensure_ascii=False)


def as_text(pack: Pack, step: Step) -> Iterator[str]:
    event = step.entry.event
    if event.kind in _QUIET or (event.kind is Happening.REMINDED and event.bulletin):
        return
    yield f"{event.time.astimezone(JST):%Y-%m-%d %H:%M} {phrases.line(pack, event)}"
    if event.kind is Happening.PROPOSED and event.proposal:
        for ground in event.proposal.grounds:
            yield f"    {phrases.ground(ground)}"
            yield from (f"      {phrases.finding(found, event.time)}" for found in ground.findings)
        if event.proposal.left_out:
            yield f"    対象外：{phrases.places(event.proposal.left_out)}"
    if event.kind is Happening.APPROVED:
        radio = (draft.text for draft in step.drafts if draft.outlet is Outlet("radio"))
        yield from (f"    > {line}" for text in radio for line in text.splitlines())
