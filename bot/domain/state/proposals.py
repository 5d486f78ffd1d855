"""What the desk puts before a person: proposals, questions and notices."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from bot.domain.conditions.facts import Doubt
from bot.domain.evaluation.evidence import Finding, Ground
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.people import Person
from bot.domain.readings.readings import Reading
from bot.domain.state.bulletins import Act, seal_over
from bot.domain.times import NEVER


class Standing(StrEnum):
    OPEN = "open"
    HELD = "held"
    LAPSED = "lapsed"  # its criterion no longer holds; it may still be approved until it expires
    APPROVED = "approved"
    DISMISSED = "dismissed"
    REPLACED = "replaced"
    EXPIRED = "expired"


def is_urgent(act: Act, threat: Threat, level: int) -> bool:
    """An order of level 5 or for a tsunami, which is chased sooner."""
    return not act.eases and (level == 5 or threat.hazard is Hazard.TSUNAMI)


@dataclass(frozen=True, slots=True)
class Proposal:
    id: int
    act: Act
    """Issue, supplement, lift or lower."""
    threat: Threat
    level: int
    districts: tuple[str, ...]
    time: datetime
    grounds: tuple[Ground, ...]
    pack_version: str
    left_out: tuple[str, ...] = ()
    """Districts of the hazard or river that it does not cover and that have no such order."""
    eased: tuple[str, ...] = ()
    """Those of its districts where the criterion has stopped holding."""
    confirm: tuple[str, ...] = ()
    """What to make sure of before lifting."""
    approximate: bool = False
    """Its districts were picked by meshes that only approximate them."""
    replaces: int | None = None
    returned: bool = False
    """It is a held proposal come back."""
    standing: Standing = Standing.OPEN
    due: datetime = NEVER
    """When it comes back from a hold, or expires after lapsing."""
    chased: int = 0
    """How often its card had been chased, when last it led one."""
    taken_by: Person | None = None
    settled_by: Person | None = None
    """Who held, approved or dismissed it."""
    settled_at: datetime | None = None
    reason: str = ""
    bulletin: int | None = None
    """What its approval issued."""
    backed: bool = False
    """A report, or a reading that was sound when it crossed the threshold, speaks for it."""

    @property
    def pending(self) -> bool:
        return self.standing in (Standing.OPEN, Standing.HELD, Standing.LAPSED)

    @property
    def since(self) -> datetime:
        """When a criterion was first met."""
        return min((ground.since for ground in self.grounds), default=self.time)

    @property
    def criteria(self) -> tuple[str, ...]:
        return tuple(ground.criterion for ground in self.grounds)

    @property
    def case(self) -> Case:
        return max((g.case for g in self.grounds), key=lambda case: case.gravity, default=Case.EXPECTED)

    @property
    def occurred_in(self) -> tuple[str, ...]:
        named = {d for ground in self.grounds if ground.case is Case.OCCURRED for d in ground.districts}
        return tuple(district for district in self.districts if district in named)

    @property
    def suspect(self) -> bool:
        return any(ground.suspect for ground in self.grounds)

    @property
    def doubtful(self) -> bool:
        """Whether it rests on suspect readings alone. A level that staff read is not suspect."""
        doubts = [
            {found.doubt for found in ground.findings} - {None, Doubt.DISPUTED} for ground in self.grounds
        ]
        return not self.backed and bool(doubts) and all(doubts)

    @property
    def urgent(self) -> bool:
        return is_urgent(self.act, self.threat, self.level)

    @property
    def readings(self) -> tuple[Reading, ...]:
        cited = (r for ground in self.grounds for found in ground.findings for r in found.readings)
        return tuple(dict.fromkeys(cited))

    @property
    def seal(self) -> str:
        """A digest of what approving it would order. A button with an older one is refused."""
        return seal_over(self.time.timestamp(), self.level, *self.districts, self.case, *self.occurred_in)


@dataclass(frozen=True, slots=True)
class Gap:
    """A reading that is missing, and that staff could look up."""

    signal: str
    place: str
    label: str


@dataclass(frozen=True, slots=True)
class Question:
    """A judgement to be answered yes or no or, with `gaps`, a request for readings."""

    id: int
    hazard: Hazard
    level: int
    """The highest that hangs on it."""
    time: datetime
    criteria: tuple[str, ...]
    rivers: tuple[str, ...]
    districts: tuple[str, ...]
    text: str = ""
    cites: tuple[str, ...] = ()
    checks: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    gaps: tuple[Gap, ...] = ()
    deadline: datetime | None = None
    pending: bool = True
    due: datetime = NEVER
    """When it is reminded."""
    answer: bool | None = None
    answered_by: Person | None = None
    rising_at: str = ""
    """The gauge, if it asks whether a river is rising. It takes a yes or no as well as a reading."""


class Topic(StrEnum):
    SAFETY_NET = "safety_net"  # JMA's level is above anything that the manual yields
    ADVANCE = "advance"  # a level is forecast within six hours
    RELAY = "relay"  # record rain or a linear rain band
    JMA = "jma"  # a cancellation, a correction or other word from JMA that bears on the town
    GAUGE = "gauge"  # a gauge is doubted, or trusted again
    STAFFING = "staffing"
    PROMPT = "prompt"
    BLIND = "blind"
    SIGHTED = "sighted"
    BAD_ROWS = "bad_rows"
    SERVICE = "service"  # about the bot itself


@dataclass(frozen=True, slots=True)
class Notice:
    topic: Topic
    subject: str = ""
    """The staffing stage or the source."""
    text: str = ""
    threat: Threat | None = None
    level: int | None = None
    findings: tuple[Finding, ...] = ()
    criteria: tuple[str, ...] = ()
    """For a lost source, those that can no longer be judged."""
    signals: tuple[str, ...] = ()
    """For a lost source, those that it carries."""
    cite: str = ""
    template: str | None = None
    key: str = ""
    """Says what it is about. The notice is true for as long as the situation's `said` has it going on."""
