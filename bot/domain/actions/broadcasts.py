"""Makes one broadcast of a decision's bulletins: their context for residents, and their checklist."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from bot.domain.evaluation.daylight import is_dark
from bot.domain.hazards import Hazard
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin, still_true_in
from bot.domain.state.situation import Checklist, urgency
from bot.domain.state.turn import Turn


def put_out(turn: Turn, bulletins: Iterable[Bulletin]) -> Broadcast:
    """Opens its checklist, and stops chasing the checklists that it has outdated."""
    lead, *joined = in_context(turn, sorted(bulletins, key=urgency))
    situation, voice = turn.situation, turn.pack.voice
    in_force = situation.in_force()
    situation.checklists = {
        number: checklist
        for number, checklist in situation.checklists.items()
        if any(
            set(still_true_in(in_force, each)) - _warned_of_worse(each, [lead, *joined])
            for each in (checklist.bulletin, *checklist.joined)
        )
    }
    if unsent := (*voice.outlets, *voice.bodies):
        due = turn.now + turn.timers.unsent
        situation.checklists[lead.id] = Checklist(lead, unsent, due, joined=tuple(joined))
    return Broadcast((lead, *joined))


def _warned_of_worse(old: Bulletin, new: list[Bulletin]) -> set[str]:
    """The districts now told of a graver tsunami. Their order stands, but its text is out of date."""
    if old.threat.hazard is not Hazard.TSUNAMI:
        return set()
    graver = (each for each in new if each.threat == old.threat and each.case.gravity > old.case.gravity)
    return {district for each in graver for district in each.districts}


def in_context(turn: Turn, bulletins: Sequence[Bulletin]) -> list[Bulletin]:
    """With all else that residents need to hear."""
    evaluation, pack = turn.evaluation, turn.pack
    closed = tuple(
        district.name
        for district in pack.districts
        if any(report.value == "closed" for report in evaluation.value("report.road", district.name).readings)
    )
    own = {(number, d) for each in bulletins for number in _orders_of(each) for d in each.districts}
    others = (
        replace(order, districts=tuple(d for d in order.districts if (order.id, d) not in own))
        for order in turn.situation.in_force()
    )
    standing, dark = tuple(order for order in others if order.districts), is_dark(pack, turn.now)
    gale = evaluation.value("warning.wind").low >= pack.signals["warning.wind"].rank("warning")
    shelters = tuple(turn.situation.shelters)
    return [
        replace(
            each,
            others=standing,
            shelters=shelters,
            closed_roads=closed,
            dark=dark,
            gale=gale,
            drill=turn.drill,
        )
        for each in bulletins
    ]


def _orders_of(bulletin: Bulletin) -> list[int]:
    return [each.id for each in bulletin.earlier] if bulletin.act is Act.SUPPLEMENT else [bulletin.id]
