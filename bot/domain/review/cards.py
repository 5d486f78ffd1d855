"""Puts the pending proposals on cards: one open card for each slot, posted anew when it has news."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import Hazard, Threat
from bot.domain.review.lifecycle import under_snow
from bot.domain.state.bulletins import Act
from bot.domain.state.cards import Card, Lane, Line, Wider, slot_of
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.turn import Turn
from bot.domain.times import NEVER

_STANDINGS = (Standing.OPEN, Standing.HELD, Standing.LAPSED)


def arrange(turn: Turn) -> None:
    """Brings the cards into line with the proposals, and tells each event which card it belongs to."""
    situation, before = turn.situation, turn.situation.cards
    slots: dict[str, list[Proposal]] = {}
    for proposal in sorted(situation.proposals.values(), key=_reading_order):
        slots.setdefault(slot_of(proposal), []).append(proposal)
    decided = {e.card: e.broadcast or e.bulletin.id for e in turn.events if e.bulletin and e.card}
    situation.cards = {}
    for slot, proposals in slots.items():
        old = before.get(slot)
        situation.cards[slot] = _card(turn, proposals, old, anew=bool(old and old.id in decided))
    closed = [
        replace(old, open=False, replaced_by=_heir(turn, slot, old), decision=decided.get(old.id))
        for slot, old in before.items()
        if slot not in situation.cards or situation.cards[slot].id != old.id
    ]
    changed = [card for slot, card in situation.cards.items() if card != before.get(slot)]
    turn.cards += [*closed, *changed]
    _name_cards_in_events(turn, [*situation.cards.values(), *before.values()])
    _record_unmentioned(turn, closed, changed, before)


def _reading_order(proposal: Proposal) -> tuple[int, int, int, int]:
    hazard = list(Hazard).index(proposal.threat.hazard)
    return _STANDINGS.index(proposal.standing), -proposal.level, hazard, proposal.id


def _card(turn: Turn, proposals: list[Proposal], old: Card | None, *, anew: bool) -> Card:
    """An edit notifies nobody, so a card with a new line is a new message."""
    lane, lines = Lane.of(proposals[0]), tuple(map(Line.of, proposals))
    added = [line for line in lines if not old or _is_new(old, line)]
    news = [line for line in added if line.standing is Standing.OPEN]
    if old and not added and not anew:
        was_new = {line.proposal: line.new for line in old.lines}
        lines = tuple(_marked(line, was_new.get(line.proposal, ())) for line in lines)
        card = replace(old, lines=lines)
        if card.live and card.due == NEVER:
            card = replace(card, due=_first_reminder(turn, card))
        elif card.live and not old.live and card.chased > turn.rungs and under_snow(proposals[0]):
            # Every approver has been called once. A sensor under snow comes and goes for weeks.
            card = replace(card, due=turn.now + timedelta(days=1))
    else:
        if old and not anew:
            lines = tuple(_marked(line, _added(old, line) if line in news else ()) for line in lines)
        card = Card(_number(turn, proposals), lane, turn.now, lines, replaces=old.id if old else None)
        card = _with_clock(turn, card, old, proposals, joined=bool(news))
    return replace(card, wider=tuple(_wider(turn, card)))


def _is_new(old: Card, line: Line) -> bool:
    """It was not on the card; or it had lapsed, and is back above all that the card was asking for."""
    back_on_top = line.standing is Standing.OPEN and bool(old.live) and line.level > old.lead.level
    return back_on_top or not old.shows(line.proposal)


def _marked(line: Line, new: tuple[str, ...]) -> Line:
    return replace(line, new=tuple(d for d in line.districts if d in new)) if new else line


def _added(old: Card, line: Line) -> tuple[str, ...]:
    """A graver case is news for all its districts."""
    same = (each for each in old.live if (each.threat, each.level) == (line.threat, line.level))
    before = next(same, None)
    if not before:
        return line.districts
    added = {*line.districts} - {*before.districts} | {*line.occurred_in} - {*before.occurred_in}
    return tuple(added) or line.districts


def _number(turn: Turn, proposals: list[Proposal]) -> int:
    only = proposals[0]
    posted = (event.proposal for event in turn.events if event.kind is Happening.PROPOSED and not event.card)
    never_on_a_card = only in posted or _from_before_cards(only)
    return only.id if len(proposals) == 1 and never_on_a_card else turn.next_id()


def _from_before_cards(proposal: Proposal) -> bool:
    """In format 1 an open proposal had a chase of its own."""
    return proposal.standing is Standing.OPEN and proposal.due != NEVER


def _with_clock(turn: Turn, card: Card, old: Card | None, proposals: list[Proposal], *, joined: bool) -> Card:
    """The chase goes on from the card before: a storm that keeps adding districts must not put it off."""
    if not card.live:
        return card
    first = _first_reminder(turn, card)
    if inherited := list(filter(_from_before_cards, proposals)):
        for proposal in inherited:
            turn.keep(replace(proposal, due=NEVER))
        soonest = min(inherited, key=lambda proposal: proposal.due)
        return replace(card, due=soonest.due, chased=soonest.chased)
    if not old or not old.live:
        return replace(card, due=first)
    rose, all_called = card.lead.level > old.lead.level, old.chased > turn.rungs
    if rose and all_called:
        return replace(card, due=first)
    escalate = turn.timers.until_escalation(card)
    latest = first if rose else turn.now + escalate if joined else NEVER
    return replace(card, due=min(old.due, latest), chased=old.chased)


def _first_reminder(turn: Turn, card: Card) -> datetime:
    return turn.now + turn.timers.until_reminder(card)


def _wider(turn: Turn, card: Card) -> Iterator[Wider]:
    if card.lane is not Lane.ORDERS:
        return
    pack, orders = turn.pack, [line for line in card.live if line.act is Act.ISSUE]
    mapped = [threat for threat in pack.threats if _has_map(turn, threat)]
    levels = dict.fromkeys((line.threat.hazard, line.level) for line in orders if line.threat in mapped)
    for hazard, level in levels:
        for threat in (each for each in mapped if each.hazard is hazard):
            lines = (line for line in card.lines if line.threat == threat and line.level >= level)
            shown = {d for line in lines if line.standing is not Standing.LAPSED for d in line.districts}
            districts = tuple(
                district
                for district in pack.districts_of(threat)
                if district not in shown
                and turn.evaluation.value(MAPS[hazard], threat.river or district).low == level - 1
                and turn.situation.level_over(threat, district) < level
            )
            if districts:
                yield Wider(threat, level, districts)


def _has_map(turn: Turn, threat: Threat) -> bool:
    """Where a pack has rivers, the flood map says nothing of a flood with no river, such as a reservoir's."""
    if threat.hazard not in MAPS:
        return False
    return bool(threat.river or not (turn.pack.signals[MAPS[threat.hazard]].by_river and turn.pack.rivers))


def _heir(turn: Turn, slot: str, old: Card) -> int | None:
    """The next card in its slot; or the one to which its proposal went, when a doubt arose or was settled."""
    situation = turn.situation
    if slot in situation.cards:
        return situation.cards[slot].id
    for proposal in situation.proposals.values():
        overtakes = (
            old.lane is Lane.SUSPECT
            and (proposal.act, proposal.threat) == (old.lead.act, old.lead.threat)
            and proposal.level >= old.lead.level
        )
        if overtakes or old.shows(proposal.id) or old.shows(proposal.replaces or 0):
            return situation.cards[slot_of(proposal)].id
    return None


def _name_cards_in_events(turn: Turn, cards: list[Card]) -> None:
    for index, event in enumerate(turn.events):
        if event.proposal and not event.card and not event.bulletin:
            number = next((card.id for card in cards if card.shows(event.proposal.id)), None)
            turn.events[index] = replace(event, card=number)


def _record_unmentioned(turn: Turn, closed: list[Card], changed: list[Card], before: dict[str, Card]) -> None:
    """Every new card and every change to one needs an event, since only events are sent."""
    proposals, old_ids = turn.situation.proposals, {card.id for card in before.values()}
    posted = {event.card for event in turn.events if event.kind is Happening.PROPOSED}
    mentioned = {event.card for event in turn.events} | {
        card.replaces for card in changed if card.id not in old_ids
    }
    for card in (*changed, *closed):
        if card.open and card.id not in old_ids and card.id not in posted:
            kind = Happening.REPOSTED
        elif card.id not in mentioned:
            kind = Happening.REVISED
        else:
            continue
        turn.events.append(Event(turn.now, kind, proposal=proposals.get(card.lead.proposal), card=card.id))
