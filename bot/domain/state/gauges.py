"""What the desk remembers about each gauge, so that doubt outlasts a gap or a restart."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bot.domain.conditions.facts import Doubt
from bot.domain.evaluation.doubts import Trust
from bot.domain.readings.readings import Reading


@dataclass(frozen=True, slots=True)
class Fault:
    """A reading or run of readings that real water could not have produced."""

    doubt: Doubt
    since: datetime
    level: Decimal
    """The reading that was doubted. Repeating it proves nothing."""
    trusted: Decimal | None = None
    """The last level before the trouble began. Coming back to it is no further jump."""
    good_since: datetime | None = None
    """Since when its readings have looked right, if they do."""
    good_readings: int = 0
    came_back: bool = False
    """Those readings began at about the trusted level."""

    @property
    def over(self) -> bool:
        """Whether the gauge is back where it was, or back within its range. It is not yet trusted."""
        return self.came_back or (self.doubt is Doubt.RANGE and self.good_since is not None)

    @property
    def may_read_low(self) -> bool:
        """Whether the water may be higher than the sensor says."""
        if self.doubt in (Doubt.STUCK, Doubt.CONTRADICTED):
            return not self.good_since
        return self.trusted is not None and self.level < self.trusted and not self.over


@dataclass(frozen=True, slots=True)
class GaugeMemory:
    fault: Fault | None = None
    flat_since: datetime | None = None
    """Since when it has repeated one value although the water should be moving."""
    climbed: datetime | None = None
    """In a snow month, when it last rose steadily."""
    glitch: tuple[datetime, datetime] | None = None
    """When its last spike or dip began, and when it was over."""
    before_blanks: Reading | None = None
    """Its last level before a run of blanks, which may be longer than a restart looks back."""
    told: datetime | None = None
    """When staff were last told of a fault."""
    missed: datetime | None = None
    """When its feed was first seen to be going on without it."""
    told_silent: datetime | None = None

    @property
    def trust(self) -> Trust:
        if not (fault := self.fault):
            return Trust(None, self.climbed, self.glitch)
        doubt = Doubt.RECENT if fault.good_since else fault.doubt
        return Trust(doubt, self.climbed, self.glitch, fault.may_read_low)
