"""The life of a proposal: posted once, replaced when there is more to decide, and let go when it lapses."""

from dataclasses import replace
from datetime import timedelta

from bot.domain.conditions.facts import Doubt
from bot.domain.hazards import Case
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.turn import Turn
from bot.domain.times import NEVER

_EXPIRY = timedelta(hours=1)
_EXPIRY_UNDER_SNOW = timedelta(hours=48)
"""A sensor under snow crosses its threshold for weeks. It keeps one proposal, not one for each crossing."""


def post(turn: Turn, wanted: Proposal, old: Proposal | None = None) -> None:
    """Records a new proposal, in place of `old` if that is given."""
    new = replace(wanted, id=turn.next_id())
    if old:
        new = replace(new, replaces=old.id, returned=old.standing is Standing.HELD)
        if old.standing is Standing.OPEN:
            new = replace(new, taken_by=old.taken_by)
        turn.close(old, Standing.REPLACED)
    turn.record(Happening.PROPOSED, new)


def follow(turn: Turn, old: Proposal, wanted: Proposal) -> None:
    """Brings a pending proposal into line with the one that is due now."""
    if _put_again(turn, old, wanted) or _more_to_decide(old, wanted):
        post(turn, wanted, old)
        return
    current = replace(
        old,
        level=wanted.level,
        districts=wanted.districts,
        grounds=wanted.grounds,
        left_out=wanted.left_out,
        eased=wanted.eased,
        confirm=wanted.confirm,
        pack_version=wanted.pack_version,
        backed=wanted.backed,
    )
    if old.standing is Standing.LAPSED:
        turn.record(Happening.REVIVED, replace(current, standing=Standing.OPEN, due=NEVER))
    elif _shown(old) != _shown(current):
        turn.record(Happening.REVISED, current)
    else:
        turn.keep(current)  # The next reminder shows the latest values.


def lapse(turn: Turn, proposal: Proposal, districts: tuple[str, ...]) -> None:
    """Marks a proposal whose criteria are no longer met, and closes it once it has expired."""
    if proposal.standing is not Standing.LAPSED:
        due = turn.now + (_EXPIRY_UNDER_SNOW if under_snow(proposal) else _EXPIRY)
        proposal = replace(proposal, standing=Standing.LAPSED, districts=districts, due=due)
        turn.record(Happening.LAPSED, proposal)
    elif districts != proposal.districts:
        proposal = replace(proposal, districts=districts)
        turn.record(Happening.REVISED, proposal)
    if turn.passed(proposal.due):
        turn.close(proposal, Standing.EXPIRED)


def under_snow(proposal: Proposal) -> bool:
    """Whether it rests only on a gauge that may be measuring snow."""
    doubts = (found.doubt for ground in proposal.grounds for found in ground.findings)
    return proposal.doubtful and Doubt.SNOW in doubts


def _put_again(turn: Turn, old: Proposal, wanted: Proposal) -> bool:
    """A hold has run out or been overtaken; or a warning or a report that had ended is back.

    A gauge or a map that comes back after a dip is no news. Its proposal opens again and its chase goes on.
    """
    if old.standing is Standing.HELD:
        return turn.passed(old.due) or not set(wanted.criteria) <= set(old.criteria)
    if old.standing is not Standing.LAPSED or turn.manual_only:
        return False
    if old.doubtful:
        return under_snow(old) != under_snow(wanted) or not (old.eased or under_snow(old))
    return not old.eased or not set(wanted.criteria) <= set(old.criteria)


def _more_to_decide(old: Proposal, wanted: Proposal) -> bool:
    wider = not set(wanted.districts) <= set(old.districts)
    graver = wanted.case.gravity > max(old.case.gravity, Case.EXPECTED.gravity)
    confirmed = old.doubtful and not wanted.doubtful
    if wanted.act is Act.SUPPLEMENT and wanted.case.gravity <= Case.EXPECTED.gravity:
        wider = False
    return wider or graver or confirmed or not set(wanted.occurred_in) <= set(old.occurred_in)


def _shown(proposal: Proposal) -> object:
    doubt = proposal.suspect, proposal.doubtful
    return proposal.seal, set(proposal.criteria), proposal.left_out, proposal.eased, doubt
