"""The chores of a shift: shelters, the checklist of outlets, and levels read by eye."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Refusal, Refused
from bot.domain.readings.readings import Reading, plain
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.events import Event, Happening
from bot.domain.state.turn import Turn

_OVER_THE_TOP = Decimal("0.5")


def shelter(turn: Turn, names: Sequence[str], by: Person, opened: bool) -> None:
    """Opens or closes shelters. Any name is accepted, since a town may open a place that is on no list."""
    now_open = {plain(name): name for name in turn.situation.shelters}
    for name in filter(plain, names):
        if (plain(name) in now_open) != opened:
            shown = now_open.setdefault(plain(name), name.strip()) if opened else now_open.pop(plain(name))
            kind = Happening.SHELTER_OPENED if opened else Happening.SHELTER_CLOSED
            turn.events.append(Event(turn.now, kind, by, detail=shown))
    if list(now_open.values()) == turn.situation.shelters:
        raise Refused(Refusal.UNCHANGED)
    turn.situation.shelters = list(now_open.values())


def sent(turn: Turn, broadcast: Broadcast, items: Sequence[str], by: Person) -> None:
    """Ticks items off the broadcast's checklist, and logs that for each of its bulletins."""
    checklists = turn.situation.checklists
    checklist = checklists.pop(broadcast.id, None)
    if checklist and (unsent := tuple(item for item in checklist.unsent if item not in items)):
        checklists[broadcast.id] = replace(checklist, unsent=unsent)
    turn.events += [
        Event(turn.now, Happening.SENT, by, bulletin=bulletin, detail=item, broadcast=broadcast.joint_id)
        for bulletin in broadcast.bulletins
        for item in items
    ]


def refuse_ambiguous_level(pack: Pack, reading: Reading) -> None:
    """Refuses a small level on a gauge that measures from the levee top: is it overflow, or a dry bed?"""
    if pack.signals[reading.signal].river_level and isinstance(reading.value, Decimal):
        top = pack.gauge(reading.place).levee_top
        if top is not None and 0 < reading.value < _OVER_THE_TOP:
            raise Refused(Refusal.AMBIGUOUS, str(top + reading.value))
