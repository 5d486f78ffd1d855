"""What the desk remembers about each gauge, so that doubt outlasts a gap or a restart."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bot.domain.conditions.facts import Doubt
from bot.domain.evaluation.doubts import Trust
from bot.domain.readings.readings import Reading


@dataclass(frozen=True, slots=True)
class Fault:
    """Something that a sensor did and water does not."""

    doubt: Doubt
    since: datetime
    level: Decimal
    """The reading that was doubted. Repeating it proves nothing."""
    trusted: Decimal | None = None
    """The last level before the trouble began. Coming back to it is no further jump."""
    good_since: datetime | None = None
    good_readings: int = 0


@dataclass(frozen=True, slots=True)
class GaugeMemory:
    fault: Fault | None = None
    flat_since: datetime | None = None
    """Since when it has repeated one value although the water should be moving."""
    climbed: datetime | None = None
    """In a snow month, when it last rose steadily."""
    before_blanks: Reading | None = None
    """Its last level before a run of blanks, which may be longer than a restart looks back."""
    told: datetime | None = None
    """When staff were last told of a fault."""

    @property
    def trust(self) -> Trust:
        if not self.fault:
            return Trust(None, self.climbed)
        return Trust(Doubt.RECENT if self.fault.good_since else self.fault.doubt, self.climbed)
