"""A card: the proposals that share one message, one press and one chase."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.state.bulletins import Act, seal_over
from bot.domain.state.proposals import Proposal, Standing, is_urgent
from bot.domain.times import NEVER


class Lane(StrEnum):
    """What a card is for, most urgent first. A tsunami has cards of its own in each lane."""

    ORDERS = "orders"  # orders and supplements
    SUSPECT = "suspect"  # orders that rest on suspect readings alone: a card for each hazard and river
    LOWERING = "lowering"
    LIFTING = "lifting"

    @classmethod
    def of(cls, proposal: Proposal) -> "Lane":
        if proposal.act.eases:
            return cls.LIFTING if proposal.act is Act.LIFT else cls.LOWERING
        return cls.SUSPECT if proposal.doubtful else cls.ORDERS


def slot_of(proposal: Proposal) -> str:
    """Pending proposals with the same slot share a card."""
    lane, threat = Lane.of(proposal), proposal.threat
    return f"{lane}/{threat.label}" if lane is Lane.SUSPECT or threat.hazard is Hazard.TSUNAMI else lane.value


@dataclass(frozen=True, slots=True)
class Line:
    """One proposal, as a card shows it."""

    proposal: int
    act: Act
    threat: Threat
    level: int
    districts: tuple[str, ...]
    case: Case
    occurred_in: tuple[str, ...]
    standing: Standing
    new: tuple[str, ...] = ()
    """Those of its districts that the card before did not ask for."""

    @classmethod
    def of(cls, p: Proposal) -> "Line":
        return cls(p.id, p.act, p.threat, p.level, p.districts, p.case, p.occurred_in, p.standing)


@dataclass(frozen=True, slots=True)
class Wider:
    """Districts whose map is one colour below a proposed level. The second button orders them too."""

    threat: Threat
    level: int
    districts: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Card:
    id: int
    """A card posted for a single new proposal has that proposal's id. Any other has one of its own."""
    lane: Lane
    time: datetime
    lines: tuple[Line, ...]
    """Open, then held, then lapsed; within each, the highest level first."""
    wider: tuple[Wider, ...] = ()
    replaces: int | None = None
    open: bool = True
    """Whether it is the card that now asks. A closed one keeps the lines that it last showed."""
    replaced_by: int | None = None
    """The card to which its undecided lines went. A press on this one is followed there."""
    decision: int | None = None
    """The broadcast that its approval put out."""
    due: datetime = NEVER
    """When it is next chased."""
    chased: int = 0

    @property
    def live(self) -> tuple[Line, ...]:
        """The lines that are chased."""
        return self._with(Standing.OPEN)

    @property
    def asked(self) -> tuple[Line, ...]:
        """What 承認 approves: the open lines; if there are none, the held; if none, the lapsed."""
        return self.live or self._with(Standing.HELD) or self.lines

    @property
    def lead(self) -> Line:
        return self.asked[0]

    @property
    def urgent(self) -> bool:
        lead = self.lead
        return is_urgent(lead.act, lead.threat, lead.level)

    @property
    def seal(self) -> str:
        """Goes in its buttons, and says which version of the card a press was on."""
        asked = (
            (line.proposal, line.level, line.districts, line.case.value, line.occurred_in)
            for line in self.asked
        )
        wider = ((each.threat.label, each.level, each.districts) for each in self.wider)
        lapsed = self.lead.standing is Standing.LAPSED
        return seal_over(self.id, self.time.timestamp(), lapsed, *asked, *wider)

    def shows(self, proposal: int) -> bool:
        return any(line.proposal == proposal for line in self.lines)

    def _with(self, standing: Standing) -> tuple[Line, ...]:
        return tuple(line for line in self.lines if line.standing is standing)


@dataclass(frozen=True, slots=True)
class Choice:
    """How an approver departs from the card as shown."""

    widen: bool = False
    """Also order the districts of `Card.wider`."""
    only: frozenset[int] | None = None
    """Approve only the lines of these proposals. The others are held."""
    without: frozenset[str] = frozenset()
    """Leave these districts out of every line. They are held."""

    def leaves_out(self, line: Line) -> bool:
        """Whether none of the line is approved."""
        unticked = self.only is not None and line.proposal not in self.only
        return unticked or self.without.issuperset(line.districts)


AS_SHOWN = Choice()
