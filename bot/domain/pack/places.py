"""Where things are, as a pack describes them."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from bot.domain.hazards import Hazard
from bot.domain.pack.schema import Code, Month, Name, Number, Quantity, Table

Mesh = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}[0-7]{2}[0-9]{2}$")]


class Place(Table):
    name: Name
    aliases: tuple[Name, ...] = ()
    """Other spellings that feeds and staff use."""
    kana: str = ""
    english: str = ""
    notes: tuple[str, ...] = ()


class Peopled(Place):
    households: int | None = Field(default=None, ge=0)
    people: int | None = Field(default=None, ge=0)


class District(Peopled):
    """A unit of issue, named without 地区."""

    hazards: tuple[Hazard, ...]
    """Those it has zones for. A flood on a named river goes by the river's own list."""
    towns: dict[Hazard, tuple[str, ...]] = Field(default_factory=dict)
    area: Code | None = None
    """JMA's sub-area, where the municipality is split."""
    rain: Name | None = None
    thresholds: dict[Name, Quantity] = Field(default_factory=dict)
    shelters: tuple[Name, ...] = ()


class River(Peopled):
    kind: Name
    """Its class, such as 水位周知河川. Rivers of one class share their criteria."""
    districts: tuple[Name, ...] = Field(min_length=1)
    towns: dict[Name, tuple[str, ...]] = Field(default_factory=dict)
    """By district."""
    gauge: Name | None = None
    upstream: Name | None = None
    rain: Name | None = None
    forecast_area: Code | None = None
    """JMA's 12-digit code, for a river with 指定河川洪水予報."""


class Gauge(Place):
    thresholds: dict[Name, Number] = Field(default_factory=dict)
    """Metres, under the manual's names, lowest first."""
    codes: tuple[Code, ...] = ()
    """JMA's 17-digit station codes, and the river authority's own."""
    silent_below: Number | None = None
    """A 危機管理型 gauge sends nothing below this level, so its silence is no fault."""
    levee_top: Number | None = None
    """Set for a gauge that measures down from the levee top: a value of 0 or less is added to it."""
    plausible: tuple[Number, Number] | None = None
    snow_months: tuple[Month, ...] = ()
    """Months in which snow under the sensor can pass for water."""


class Station(Place):
    """The first station of its kind is the one that a bare `rain_1h` or `tide` means."""

    kind: Literal["rain", "tide"]
    code: Code | None = None
    """JMA's AMeDAS or tide station number."""


class Shelter(Place):
    district: Name | None = None
    address: str = ""
    hazards: tuple[Hazard, ...] = ()
    """Those it is safe from. Empty where the list does not say."""


class Meshes(Table):
    districts: dict[Name, tuple[Mesh, ...]] = Field(default_factory=dict)
    rivers: dict[Name, tuple[Mesh, ...]] = Field(default_factory=dict)
    """A river that is not listed takes the meshes of its districts."""
    approximate: bool = False
    credit: str = ""


class JmaAreas(Table):
    office: Code
    """The six digits that end the address of the municipality's telegrams."""
    areas: tuple[Code, ...] = Field(min_length=1)
    """Where warnings are issued: the municipality, or its sub-areas."""
    grouped: tuple[Code, ...] = ()
    primary: tuple[Code, ...] = ()
    tsunami: tuple[Code, ...] = ()
    seismic: tuple[Code, ...] = ()
