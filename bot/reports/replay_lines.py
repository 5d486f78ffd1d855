"""A replay's steps, as JSON objects or as text."""

import json
from collections.abc import Iterator, Sequence

from bot import phrases
from bot.desk.replay import Step
from bot.domain.hazards import Threat
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Proposal, Topic
from bot.domain.times import JST

_QUIET = (Happening.REVISED, Happening.REPLACED, Happening.DROPPED, Happening.SUMMARISED)


def kind(step: Step) -> str | None:
    """Of the events that would notify staff. Nobody works a checklist in a replay, so none is chased."""
    event = step.entry.event
    match event.kind:
        case Happening.PROPOSED if event.proposal:
            return event.proposal.act.value
        case Happening.ISSUED if step.card:
            return "issue"
        case Happening.REPOSTED if step.card and step.card.live:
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
    if not kind(step):
        return
    line: dict[str, object] = {"time": event.time.astimezone(JST).isoformat(), "kind": kind(step)}
    line |= {"hazard": None, "level": None, "river": None, "districts": [], "criteria": []}
    line |= {"households": None, "people": None, "suspect": False, "text": phrases.subject(pack, event)}
    if proposals := step.proposals or ((event.proposal,) if event.proposal else ()):
        line |= _about(pack, proposals) | {"suspect": any(each.suspect for each in proposals)}
        line["criteria"] = list(dict.fromkeys(name for each in proposals for name in each.criteria))
        if len(proposals) > 1:
            line["text"] = f"#{event.card} {'／'.join(map(phrases.matter, proposals))}"
    elif event.bulletin:
        line |= _about(pack, (event.bulletin,))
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
    if event.card:
        line["card"] = event.card
    if step.broadcast:
        line["broadcast"] = {draft.outlet.value: draft.text for draft in step.broadcast}
    yield json.dumps(line, ensure_ascii=False)


def _about(pack: Pack, matters: Sequence[Proposal | Bulletin]) -> dict[str, object]:
    """The hazard and level of the first, and the districts of them all."""
    lead, districts = matters[0], pack.in_order(d for each in matters for d in each.districts)
    one_threat = all(each.threat == lead.threat for each in matters)
    threat = lead.threat if one_threat else Threat(lead.threat.hazard)
    households, people = pack.population(threat, districts)
    line: dict[str, object] = {"hazard": threat.hazard, "river": threat.river, "level": lead.level}
    return line | {"districts": districts, "households": households, "people": people}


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
    if event.bulletin and event.broadcast in (None, event.bulletin.id):
        radio = (draft.text for draft in step.entry.drafts if draft.outlet.traits.spoken)
        yield from (f"    > {line}" for text in radio for line in text.splitlines())
