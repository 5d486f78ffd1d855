"""Everything that happens at the desk. Each event is a line of the log."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.domain.people import Person
from bot.domain.readings.readings import Reading
from bot.domain.state.bulletins import Bulletin, Order
from bot.domain.state.proposals import Notice, Proposal, Question


class Happening(StrEnum):
    # With a proposal
    PROPOSED = "proposed"
    REVISED = "revised"  # or with a question
    REPLACED = "replaced"
    LAPSED = "lapsed"
    REVIVED = "revived"
    EXPIRED = "expired"
    REPOSTED = "reposted"  # a new card with no new proposal, such as what is left after a decision
    REMINDED = "reminded"  # or with a question, or with a bulletin that is not yet sent everywhere
    ESCALATED = "escalated"
    TAKEN = "taken"
    HELD = "held"
    DISMISSED = "dismissed"
    APPROVED = "approved"  # and a bulletin
    # With a bulletin
    ISSUED = "issued"  # by judgement
    LIFTED = "lifted"
    LOWERED = "lowered"
    CORRECTED = "corrected"
    WITHDRAWN = "withdrawn"
    SENT = "sent"  # `detail` names the outlet or body
    EDITED = "edited"  # `detail` names the outlet
    # With a question
    ASKED = "asked"
    ANSWERED = "answered"
    DROPPED = "dropped"
    # With an order
    ALSO_MET = "also_met"  # `detail` has the criteria
    # Others
    NOTICED = "noticed"
    REPORTED = "reported"
    SHELTER_OPENED = "shelter_opened"
    SHELTER_CLOSED = "shelter_closed"
    HANDED_OVER = "handed_over"
    SUMMARISED = "summarised"
    PACK_CHANGED = "pack_changed"
    PAGED = "paged"  # `detail` has the page and its result


DECISIONS = (
    Happening.APPROVED,
    Happening.ISSUED,
    Happening.LIFTED,
    Happening.LOWERED,
    Happening.CORRECTED,
    Happening.WITHDRAWN,
)
"""Those that put out a bulletin."""


@dataclass(frozen=True, slots=True)
class Event:
    time: datetime
    kind: Happening
    by: Person | None = None
    proposal: Proposal | None = None
    bulletin: Bulletin | None = None
    question: Question | None = None
    notice: Notice | None = None
    readings: tuple[Reading, ...] = ()
    """What was reported; or, for a decision, the readings as they stood at that moment."""
    detail: str = ""
    rung: int | None = None
    """For an escalation, the place in the order of delegation, from 0. None: everyone in it."""
    card: int | None = None
    """The card that shows the proposal, or that the decision settled. A chase is for the whole card."""
    broadcast: int | None = None
    """Where one decision put out several bulletins, the id of the first."""
    order: Order | None = None

    @property
    def repeats_a_sending(self) -> bool:
        """It logs, for a further bulletin, a sending already logged for the first of its broadcast."""
        further = self.bulletin is not None and self.broadcast not in (None, self.bulletin.id)
        return self.kind is Happening.SENT and further
