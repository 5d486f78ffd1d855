"""Where things are, as a pack describes them."""

from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints, model_validator

from bot.domain.hazards import Hazard
from bot.domain.pack.schema import Code, Latitude, Longitude, Month, Name, Number, Quantity, Table

Mesh = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}[0-7]{2}[0-9]{2}$")]


class Place(Table):
    name: Name
    aliases: tuple[Name, ...] = ()
    """Other spellings that feeds and staff use."""
    kana: str = ""
    english: str = ""
    notes: tuple[str, ...] = ()


class Point(Place):
    """Its position is only for the map on the sign-off sheet."""

    latitude: Latitude | None = None
    longitude: Longitude | None = None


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
    """Its own figures for the pack's thresholds, or for those of its one gauge."""
    shelters: tuple[Name, ...] = ()


class Section(Table):
    """A stretch of a river whose districts go by a gauge of their own."""

    gauge: Name
    districts: tuple[Name, ...] = Field(min_length=1)
    upstream: Name | None = None
    rain: Name | None = None
    """This and `upstream` are the river's, unless they are given."""


class River(Peopled):
    kind: Name
    """Its class, such as 水位周知河川. Rivers of one class share their criteria."""
    districts: tuple[Name, ...] = Field(min_length=1)
    """May be left out where the sections name them all."""
    towns: dict[Name, tuple[str, ...]] = Field(default_factory=dict)
    """By district."""
    gauge: Name | None = None
    """For the districts that are in no section."""
    upstream: Name | None = None
    rain: Name | None = None
    forecast_area: Code | None = None
    """JMA's 12-digit code, for a river with 指定河川洪水予報."""
    sections: tuple[Section, ...] = Field(alias="section", default=())

    @model_validator(mode="before")
    @classmethod
    def _districts_from_sections(cls, written: Any) -> Any:
        if not isinstance(written, dict) or written.get("districts") or not written.get("section"):
            return written
        try:
            return written | {
                "districts": [name for each in written["section"] for name in each["districts"]]
            }
        except (KeyError, TypeError):
            return written  # The misshapen section is reported under its own key.

    @property
    def gauges(self) -> tuple[str, ...]:
        """Its own and those of its sections, but none that is only upstream."""
        return tuple(dict.fromkeys(filter(None, (self.gauge, *(each.gauge for each in self.sections)))))

    @property
    def upstream_gauges(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, (self.upstream, *(each.upstream for each in self.sections)))))

    def within(self, district: str) -> "River":
        """The river with the gauges and the rain station that this district goes by."""
        for section in self.sections:
            if district in section.districts:
                return self.model_copy(update=section.model_dump(exclude={"districts"}, exclude_none=True))
        return self


class Gauge(Point):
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


class Station(Point):
    """The first station of its kind is the one that a bare `rain_1h` or `tide` means."""

    kind: Literal["rain", "tide"]
    code: Code | None = None
    """JMA's AMeDAS or tide station number."""
    datum: Number | None = None
    """For a tide station: the height of its zero above T.P., in metres. Most are negative."""


class Shelter(Point):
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
