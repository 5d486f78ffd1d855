"""What a manual prescribes, as a pack describes it."""

from datetime import date, timedelta
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from bot.domain.hazards import Case, Hazard
from bot.domain.pack.schema import Month, Name, Period, Quantity, Table, Text, TimeOfDay
from bot.domain.readings.signals import Family, Signal, Site

# With the length in the pattern, as {1,60}, the compiled pattern would take 6 MiB.
Id = Annotated[str, StringConstraints(pattern=r"^[\w.-]+$", max_length=60)]


class Cited(Table):
    cite: Text
    """Its place in the manual."""
    notes: tuple[str, ...] = ()
    """Each translation, each number put on vague words and each slip in the manual."""


class Rule(Cited):
    hazard: Hazard
    when: Text
    rivers: tuple[Name, ...] = ()
    """Rivers, or classes of river. A flood rule with none is for the districts, whatever the river."""
    districts: tuple[Name, ...] = ()
    """Only these. Empty: every district of the hazard or river."""


class Criterion(Rule):
    id: Id
    level: Literal[3, 4, 5]
    text: Text
    ask: Text | None = None
    """Makes it a judgement: `when` puts this question, and only a yes meets the criterion."""
    stands: Period | None = None
    """How long an answer holds. By default 3 hours, or until 06:00 for the night case."""
    narrow: Literal["risk.landslide", "risk.inundation", "risk.flood"] | None = None
    """Narrows a warning for the whole municipality to where this map is at the level or unknown."""
    case: Case = Case.EXPECTED


class Lifting(Rule):
    text: Text
    level: Literal[3, 4] | None = None
    """Steps a higher order down to this level. With none, the order ends."""
    unless: Text | None = None
    """Bars the lifting where it is known to hold. Unlike a part of `when`, a dead source cannot."""
    confirm: tuple[Text, ...] = ()
    """What the manual wants a person to make sure of first."""


class StaffingStage(Cited):
    """Listed lowest first. Reached by its condition, or by a proposal or order at its level."""

    name: Name
    when: Text | None = None
    level: Literal[3, 4, 5] | None = None
    who: str = ""


class Prompt(Cited):
    """Something other than an order that the manual wants done, such as closing a road."""

    id: Id
    when: Text
    text: Text
    template: Id | None = None
    """The pack's own template for telling residents."""


class Adjustment(Table):
    """Thresholds that apply only between two dates, both included."""

    first_day: date
    last_day: date
    reason: Text
    places: tuple[Name, ...] = ()
    """Districts or gauges. Empty: everywhere."""
    thresholds: dict[Name, Quantity]


class Evening(Table):
    """By when an order for the night must be out."""

    deadline: TimeOfDay | Literal["dusk", "sunset"] = "sunset"
    by_month: dict[Month, TimeOfDay] = Field(default_factory=dict)
    lead: Period = timedelta(hours=2)
    """How long before the deadline `evening` begins."""


class ReportKind(Table):
    """A staff report of the pack's own, read in conditions as `report.NAME`."""

    name: Annotated[str, StringConstraints(pattern=r"^[a-z][a-z_]*$")]
    label: Name
    site: Literal["area", "district", "river"]
    values: dict[Annotated[str, StringConstraints(pattern=r"^[a-z][a-z_]*$")], Name] = Field(
        default_factory=dict
    )
    """Words with their Japanese, mildest first. `none` is added before them."""
    unit: Literal["", "m", "mm", "m3/s"] = ""
    """For a report that is a number. With no `values` and no unit it is a plain number, such as an index."""

    @property
    def signal(self) -> Signal:
        scale = {"none": "なし", **self.values} if self.values else {}
        return Signal(f"report.{self.name}", self.label, Site(self.site), Family.REPORT, self.unit, scale)
