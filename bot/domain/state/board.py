"""The board: for each district and hazard, what is in force, what is proposed and what is unknown."""

from dataclasses import dataclass

from bot.domain.conditions.facts import Term, Way
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.hazards import Hazard
from bot.domain.state.bulletins import Act
from bot.domain.state.proposals import Standing
from bot.domain.state.situation import Situation

_Place = tuple[Hazard, str]


@dataclass(frozen=True, slots=True)
class Cell:
    """For a flood, the highest of the district's rivers."""

    in_force: int = 0
    proposed: int = 0
    """A higher level that awaits a decision, held or not."""
    lifting: bool = False
    """A lifting or a lowering awaits a decision."""
    unknown: bool = False
    """A warning, a map or a gauge that could raise the level cannot be read."""


@dataclass(frozen=True, slots=True)
class Row:
    districts: tuple[str, ...]
    """All those whose cells are alike."""
    cells: tuple[Cell, ...]
    """One for each of the board's hazards."""


@dataclass(frozen=True, slots=True)
class DistrictBoard:
    hazards: tuple[Hazard, ...]
    """Those with anything to show."""
    rows: tuple[Row, ...]
    """Gravest first. Every district is in one."""


def district_board(evaluation: Evaluation, situation: Situation) -> DistrictBoard:
    in_force: dict[_Place, int] = {}
    proposed: dict[_Place, int] = {}
    lifting: set[_Place] = set()
    for order in situation.in_force():
        _raise(in_force, order.threat.hazard, order.districts, order.level)
    for proposal in situation.proposals.values():
        if proposal.act.eases:
            lifting.update((proposal.threat.hazard, district) for district in proposal.districts)
        elif proposal.act is Act.ISSUE and proposal.standing is not Standing.LAPSED:
            _raise(proposed, proposal.threat.hazard, proposal.districts, proposal.level)
    unknown = _unknown(evaluation, situation)
    places = {*in_force, *proposed, *unknown}
    hazards = tuple(hazard for hazard in Hazard if any(hazard is shown for shown, _ in places))
    named = (*(district.name for district in evaluation.pack.districts), *(name for _, name in places))
    alike: dict[tuple[Cell, ...], list[str]] = {}
    for district in evaluation.pack.in_order(named):
        cells = tuple(
            Cell(in_force.get(place, 0), proposed.get(place, 0), place in lifting, place in unknown)
            for place in ((hazard, district) for hazard in hazards)
        )
        alike.setdefault(cells, []).append(district)
    rows = (Row(tuple(districts), cells) for cells, districts in alike.items())
    return DistrictBoard(hazards, tuple(sorted(rows, key=_gravity, reverse=True)))


def _raise(levels: dict[_Place, int], hazard: Hazard, districts: tuple[str, ...], level: int) -> None:
    for district in districts:
        levels[hazard, district] = max(level, levels.get((hazard, district), 0))


def _unknown(evaluation: Evaluation, situation: Situation) -> set[_Place]:
    return {
        (check.threat.hazard, check.district)
        for test, checks in evaluation.rulebook.checks_of.items()
        if any(_should_be_known(evaluation, term) for term in evaluation.missing(test))
        for check in checks
        if not check.answer and check.criterion.level > situation.level_over(check.threat, check.district)
    }


def _should_be_known(evaluation: Evaluation, term: Term) -> bool:
    """Forecasts are often not published, and some gauges report only in a flood."""
    signal = evaluation.pack.signals.get(term.name)
    if not signal or term.way is not Way.NOW or not (signal.official or signal.measured):
        return False
    return not (signal.river_level and evaluation.pack.gauge(term.place).silent_below is not None)


def _gravity(row: Row) -> tuple[list[int], bool]:
    levels = sorted((max(cell.in_force, cell.proposed) for cell in row.cells), reverse=True)
    return levels, any(cell.unknown for cell in row.cells)
