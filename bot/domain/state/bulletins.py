"""Orders in force, and the bulletin: everything that a draft is allowed to say."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from zlib import crc32

from bot.domain.hazards import Case, Threat


@dataclass(frozen=True, slots=True)
class Order:
    id: int
    """That of the bulletin that issued it."""
    threat: Threat
    level: int
    districts: tuple[str, ...]
    """Where it still stands: a later order or a lifting takes districts away."""
    time: datetime
    case: Case = Case.EXPECTED
    told: tuple[str, ...] = ()
    """The checks already passed on to residents, or set aside, so that none is a supplement twice."""
    also: tuple[str, ...] = ()
    """The texts of further criteria that have been met at its level since."""
    all_rivers: bool = False
    """A flood order given by judgement with no river named. It covers every river in its districts."""
    eased_to: Case | None = None
    """How far a tsunami warning has been eased since residents last heard of it."""

    def covers(self, threat: Threat) -> bool:
        return threat == self.threat or (self.all_rivers and threat.hazard is self.threat.hazard)


def seal_over(*shown: object) -> str:
    """A short digest of what a person was shown. A decision must bring the same one."""
    return f"{crc32(' '.join(map(str, shown)).encode()):08x}"


def seal_of_orders(in_force: Iterable[Order], threat: Threat) -> str:
    return seal_over(*((each.id, each.districts) for each in in_force if each.threat == threat))


def seal_of_all_orders(in_force: Iterable[Order]) -> str:
    return seal_over(*((each.id, each.districts) for each in in_force))


class Act(StrEnum):
    ISSUE = "issue"
    SUPPLEMENT = "supplement"
    LIFT = "lift"
    LOWER = "lower"  # an order steps down, from 5 to 4 or from 4 to 3
    CORRECT = "correct"
    WITHDRAW = "withdraw"
    ADVANCE = "advance"  # no order yet, but one is likely
    PROMPT = "prompt"  # the pack's own text, named by `template`

    @property
    def eases(self) -> bool:
        return self in (Act.LIFT, Act.LOWER)


@dataclass(frozen=True, slots=True)
class Reference:
    id: int
    time: datetime
    level: int
    districts: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Bulletin:
    id: int
    """0 for a preview."""
    act: Act
    threat: Threat
    level: int
    """For a lifting or a withdrawal, the highest level that ends."""
    districts: tuple[str, ...]
    time: datetime
    case: Case = Case.EXPECTED
    occurred_in: tuple[str, ...] = ()
    """Those of its districts for which the disaster itself has been reported."""
    earlier: tuple[Reference, ...] = ()
    """The orders that it raises, adds to, ends or corrects, with the districts affected."""
    others: tuple[Order, ...] = ()
    """Every other order in force afterwards. One in the same district makes this added danger."""
    shelters: tuple[str, ...] = ()
    """Those that are open."""
    closed_roads: tuple[str, ...] = ()
    """Districts with a road reported closed."""
    dark: bool = False
    gale: bool = False
    """A gale warning is in force."""
    reason: str = ""
    """The approver's own words, for a correction or a withdrawal."""
    template: str | None = None
    drill: bool = False
    starts: datetime | None = None
    """When the dam's release is to begin, if the report gave a time."""
    ordinary_release: bool = False
    """The dam's release was not reported as an emergency one (緊急放流)."""


def still_true_in(in_force: Iterable[Order], bulletin: Bulletin) -> tuple[str, ...]:
    """Those of the bulletin's districts about which nothing else has been decided since."""
    if bulletin.act in (Act.LIFT, Act.WITHDRAW):
        later = (order for order in in_force if order.covers(bulletin.threat) and order.id > bulletin.id)
        ordered_again = {district for order in later for district in order.districts}
        return tuple(district for district in bulletin.districts if district not in ordered_again)
    own = {each.id for each in bulletin.earlier} if bulletin.act is Act.SUPPLEMENT else {bulletin.id}
    standing = {district for order in in_force if order.id in own for district in order.districts}
    return tuple(district for district in bulletin.districts if district in standing)
