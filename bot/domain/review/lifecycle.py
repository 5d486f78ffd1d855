"""The life of a proposal: posted once, replaced when there is more to decide, and let go when it lapses."""

from dataclasses import replace
from datetime import timedelta

from bot.domain.hazards import Case
from bot.domain.readings.readings import STAFF
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.turn import Turn

_EXPIRY = timedelta(hours=1)
_DOUBTFUL_EXPIRY = timedelta(hours=48)
"""A sensor under snow crosses its threshold for weeks. One card stays up, in place of one a crossing."""


def post(turn: Turn, wanted: Proposal, old: Proposal | None = None) -> None:
    """A new message, since an edit notifies nobody."""
    wait = turn.timers.urgent_remind if wanted.urgent else turn.timers.remind
    new = replace(wanted, id=turn.next_id(), due=turn.now + wait)
    if old:
        new = replace(new, replaces=old.id, returned=old.standing is Standing.HELD)
        if old.standing is Standing.OPEN and old.doubtful == new.doubtful:
            # A storm that adds a district every few minutes must not put off the escalation.
            new = replace(new, due=min(old.due, new.due), chased=old.chased, taken_by=old.taken_by)
        turn.close(old, Standing.REPLACED)
    turn.record(Happening.PROPOSED, new)


def follow(turn: Turn, old: Proposal, wanted: Proposal) -> None:
    """Brings a pending proposal into line with the one that is due now."""
    back = old.standing is Standing.HELD and (turn.passed(old.due) or _worse(old, wanted))
    if back or _more_to_decide(old, wanted):
        post(turn, wanted, old)
        return
    current = replace(
        old,
        districts=wanted.districts,
        grounds=wanted.grounds,
        left_out=wanted.left_out,
        eased=wanted.eased,
        pack_version=wanted.pack_version,
    )
    if old.standing is Standing.LAPSED:
        wait = timedelta(days=1) if current.doubtful else turn.timers.remind
        turn.record(Happening.REVIVED, replace(current, standing=Standing.OPEN, due=turn.now + wait))
    elif _shown(old) != _shown(current):
        turn.record(Happening.REVISED, current)
    elif old.standing is Standing.OPEN and old.due <= turn.now:
        turn.keep(current)  # The reminder shows the latest values.


def lapse(turn: Turn, proposal: Proposal, districts: tuple[str, ...]) -> None:
    if proposal.standing is not Standing.LAPSED:
        sensor = proposal.doubtful and all(each.source != STAFF for each in proposal.readings)
        due = turn.now + (_DOUBTFUL_EXPIRY if sensor else _EXPIRY)
        proposal = replace(proposal, standing=Standing.LAPSED, districts=districts, due=due)
        turn.record(Happening.LAPSED, proposal)
    elif districts != proposal.districts:
        proposal = replace(proposal, districts=districts)
        turn.record(Happening.REVISED, proposal)
    if turn.passed(proposal.due):
        turn.close(proposal, Standing.EXPIRED)


def _more_to_decide(old: Proposal, wanted: Proposal) -> bool:
    wider = not set(wanted.districts) <= set(old.districts) and wanted.act is not Act.SUPPLEMENT
    graver = wanted.case.gravity > max(old.case.gravity, Case.EXPECTED.gravity)
    confirmed = old.doubtful and not wanted.doubtful
    return wider or graver or confirmed or not set(wanted.occurred_in) <= set(old.occurred_in)


def _worse(old: Proposal, wanted: Proposal) -> bool:
    return not set(wanted.criteria) <= set(old.criteria)


def _shown(proposal: Proposal) -> object:
    return proposal.seal, proposal.criteria, proposal.left_out, proposal.eased, proposal.suspect
