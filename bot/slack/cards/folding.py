"""Folds many proposals or orders into a few lines: one for each level and hazard."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from bot import phrases
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.state.cards import Line
from bot.slack.blocks import Json, clipped, header, small, text
from bot.slack.cards.wording import Matter, heading, headline

M = TypeVar("M", bound=Matter, covariant=True)

NEW = "🆕"
_LONGEST_LINE, _ALL_LINES = 140, 4000
"""Letters for the places of one line, and of all lines together. A longer list is cut, and says so."""
_MOST_SMALL_PRINT = 12
"""With more lines than this, each is one block with its heading and reason. Slack allows 50 blocks."""


@dataclass(frozen=True, slots=True)
class Group(Generic[M]):
    """All that has the same act, level and hazard. Floods of named rivers are apart from other floods."""

    heading: str
    members: tuple[M, ...]

    @property
    def hazard(self) -> Hazard:
        return self.members[0].threat.hazard

    @property
    def districts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(district for each in self.members for district in each.districts))


def groups(matters: Iterable[M]) -> list[Group[M]]:
    """A tsunami first, then the highest level."""
    alike: dict[tuple[str, Hazard, bool], list[M]] = {}
    for each in sorted(matters, key=_reading_order):
        alike.setdefault((heading(each), each.threat.hazard, bool(each.threat.river)), []).append(each)
    return [Group(key[0], tuple(members)) for key, members in alike.items()]


def line(pack: Pack, group: Group[Matter], room: int = _LONGEST_LINE) -> str:
    """洪水：阿賀・広（黒瀬川）、中央（堺川・内神川）. What is new on a card is marked."""
    rivers: dict[str, list[str]] = {district: [] for district in pack.in_order(group.districts)}
    new = {(d, each.threat.river) for each in group.members if isinstance(each, Line) for d in each.new}
    old = {(d, each.threat.river) for each in group.members for d in each.districts} - new
    known = {district for district, _ in old}
    for each in group.members:
        for district in each.districts if each.threat.river else ():
            mark = NEW if district in known and (district, each.threat.river) in new else ""
            rivers[district].append(f"{mark}{each.threat.river}")
    named = {(d if d in known or not old else NEW + d): names for d, names in rivers.items()}
    return f"{'' if old else NEW}{group.hazard.label}：{_places(named, room)}"


def lines(pack: Pack, matters: Iterable[Matter], letters: int = _ALL_LINES) -> list[str]:
    """Each level's heading, with its lines under it."""
    return [said for level, own in _by_level(pack, matters, letters).items() for said in (level, *own)]


def summary(pack: Pack, matters: Sequence[Matter]) -> str:
    """All on one line, for a notification."""
    if len(matters) == 1:
        return clipped(headline(matters[0]), 1000)
    return "　".join(f"{level}｜{'／'.join(own)}" for level, own in _by_level(pack, matters, 600).items())


def body(pack: Pack, folded: Sequence[Group[Matter]], reasons: Sequence[str], *, label: str) -> list[Json]:
    """A header for each level, the first with the label. Then each line, with its reason below it."""
    blocks, above = [header(label + folded[0].heading)], folded[0].heading
    for group, reason in zip(folded, reasons, strict=True):
        level, said = (
            group.heading if group.heading != above else "",
            line(pack, group, _room(folded, _ALL_LINES)),
        )
        if len(folded) > _MOST_SMALL_PRINT:
            blocks += text(level, said, reason)
        else:
            blocks += [*([header(level)] if level else ()), *text(said), *small(reason)]
        above = group.heading
    return blocks


def shortened(districts: Sequence[str], room: int = _LONGEST_LINE) -> str:
    """As many names as fit, those marked as new first, and a count of the rest."""
    if len(whole := phrases.places(districts)) <= room or len(districts) == 1:
        return clipped(whole, max(room, _LONGEST_LINE))
    first, *others = sorted(districts, key=lambda name: not name.startswith(NEW))
    said = clipped(first, room)
    while others and len(said) + len(others[0]) < room:
        said += f"、{others.pop(0)}"
    return f"{said} ほか{len(others)}地区" if others else said


def _by_level(pack: Pack, matters: Iterable[Matter], letters: int) -> dict[str, list[str]]:
    folded, by_level = groups(matters), dict[str, list[str]]()
    for group in folded:
        by_level.setdefault(group.heading, []).append(line(pack, group, _room(folded, letters)))
    return by_level


def _places(rivers: Mapping[str, Sequence[str]], room: int) -> str:
    """Districts on the same rivers share a bracket. If that is too long, the rivers are only counted."""
    names = {name.removeprefix(NEW) for some in rivers.values() for name in some}
    if not names:
        return shortened(list(rivers), room)
    alike: dict[str, list[str]] = {}
    for district, some in rivers.items():
        alike.setdefault("・".join(some), []).append(district)
    whole = phrases.places([f"{'・'.join(districts)}（{some}）" for some, districts in alike.items()])
    if len(whole) <= room:
        return whole
    counted = clipped(min(names), 20) if len(names) == 1 else f"{len(names)}河川"
    return f"{shortened(list(rivers), room)}（{counted}）"


def _room(folded: Sequence[object], letters: int) -> int:
    return min(letters // len(folded), _LONGEST_LINE)


def _reading_order(each: Matter) -> tuple[bool, int, str, int, bool]:
    hazard = each.threat.hazard
    rank = list(Hazard).index(hazard)
    return hazard is not Hazard.TSUNAMI, -each.level, heading(each), rank, bool(each.threat.river)
