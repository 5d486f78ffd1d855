"""Divides a broadcast into sections, in each of which everybody is told to do the same thing."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from bot.domain.hazards import Case, Hazard
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin, Order

URGING = (Act.ISSUE, Act.SUPPLEMENT, Act.CORRECT)
"""The acts that tell people to leave or to take cover."""
ENDING = (Act.LIFT, Act.WITHDRAW)
_ENACTING = (*URGING, Act.LOWER)


@dataclass(frozen=True)
class Section:
    broadcast: Broadcast
    bulletins: tuple[Bulletin, ...]
    """Some or all of the broadcast's, each cut down to the districts that this section is about."""

    @classmethod
    def whole(cls, broadcast: Broadcast) -> "Section":
        return cls(broadcast, broadcast.bulletins)

    @classmethod
    def joining(cls, sections: Sequence["Section"]) -> "Section":
        if len(sections) == 1:
            return sections[0]
        return cls(sections[0].broadcast, tuple(each for section in sections for each in section.bulletins))

    @cached_property
    def level(self) -> int:
        return max(each.level for each in self.bulletins)

    @cached_property
    def act(self) -> Act:
        """Orders and supplements together are announced as orders."""
        acts = [each.act for each in self.bulletins]
        return Act.ISSUE if Act.ISSUE in acts else acts[0]

    @cached_property
    def hazards(self) -> list[Hazard]:
        present = {each.threat.hazard for each in self.bulletins}
        return [hazard for hazard in Hazard if hazard in present]

    @cached_property
    def districts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in self.bulletins for name in each.districts))

    @cached_property
    def others(self) -> list[Order]:
        """The orders that stay in force and are no part of the broadcast, gravest first."""
        # A preview may be drafted while the orders that it would replace still stand.
        replaced = {
            (each.threat, name)
            for each in self.broadcast.bulletins
            if each.act in (*_ENACTING, Act.LIFT)
            for name in each.districts
        }
        left = (
            replace(order, districts=tuple(d for d in order.districts if (order.threat, d) not in replaced))
            for order in self.broadcast.lead.others
        )
        return sorted((order for order in left if order.districts), key=lambda order: -order.level)

    @cached_property
    def in_force(self) -> list[Order | Bulletin]:
        """Everything that stands once the broadcast has gone out."""
        return [*self.others, *(each for each in self.broadcast.bulletins if each.act in _ENACTING)]

    @cached_property
    def indoors(self) -> set[str]:
        """Where it gives a lower order in a district under level 5, so that nobody may be sent outdoors."""
        if Hazard.TSUNAMI in self.hazards:
            return set()
        return self._below_five & {d for order in self.in_force if order.level == 5 for d in order.districts}

    @property
    def leaving(self) -> set[str]:
        """Where people are told to leave for a safer place."""
        return self._below_five - self.indoors

    @property
    def _below_five(self) -> set[str]:
        return {d for each in self.bulletins if each.act in URGING and each.level < 5 for d in each.districts}

    def only(self, districts: Collection[str]) -> "Section":
        cut = (_only(each, districts) for each in self.bulletins)
        return Section(self.broadcast, tuple(each for each in cut if each.districts))

    def split(self, count: int) -> list["Section"]:
        """Into `count` sections with about as many districts in each."""
        size = len(self.districts)
        return [self.only(self.districts[size * n // count : size * (n + 1) // count]) for n in range(count)]


def sections_of(broadcast: Broadcast) -> list[Section]:
    """One for each level, highest first, with any districts under level 5 apart. Liftings are one section."""
    if broadcast.lead.act not in _ENACTING:
        return [Section.whole(broadcast)]
    return [part for section in _by_level(broadcast) for part in _indoors_apart(section)]


def _by_level(broadcast: Broadcast) -> Iterable[Section]:
    for level in sorted({each.level for each in broadcast.bulletins}, reverse=True):
        yield Section(broadcast, tuple(each for each in broadcast.bulletins if each.level == level))


def _indoors_apart(section: Section) -> list[Section]:
    if section.indoors and (outdoors := {*section.districts} - section.indoors):
        return [section.only(outdoors), section.only(section.indoors)]
    return [section]


def _only(bulletin: Bulletin, districts: Collection[str]) -> Bulletin:
    return replace(
        bulletin,
        districts=tuple(name for name in bulletin.districts if name in districts),
        occurred_in=tuple(name for name in bulletin.occurred_in if name in districts),
    )


def case_of(bulletin: Bulletin) -> Case:
    """A text says that the disaster has happened only if it was reported in one of the text's districts."""
    unreported = bulletin.case is Case.OCCURRED and not {*bulletin.occurred_in} & {*bulletin.districts}
    return Case.EXPECTED if unreported else bulletin.case
