"""Where the danger, as JMA, a gauge or an eyewitness tells it, is above anything that the manual yields."""

from collections.abc import Iterator
from typing import NamedTuple

from bot.domain.conditions.facts import Term, Way
from bot.domain.evaluation.evidence import finding
from bot.domain.evaluation.jma_levels import MAPS, WARNINGS, level_of, stage_level
from bot.domain.hazards import Hazard, Threat
from bot.domain.pack.pack import Pack
from bot.domain.readings.signals import Family
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn

_WATER = (Hazard.FLOOD, Hazard.INUNDATION)
_REPORTED = {"precursor": 4, "occurred": 5, "breach": 5}


class Sign(NamedTuple):
    """A reading, and the level of danger that it stands for."""

    threat: Threat
    district: str | None
    term: Term
    level: int


def safety_net(turn: Turn, reached: Levels) -> Iterator[Notice]:
    """One notice for a threat and level, naming every place that has slipped through."""
    slipped: dict[tuple[Threat, int], list[Term]] = {}
    warnings = (sign for sign in jma_warnings(turn) if sign.level >= 3)
    for threat, district, term, level in (*warnings, *_maps(turn), *_reports(turn), *_gauges(turn)):
        # A flood with no river, such as a reservoir's, does not answer JMA's warning for a river.
        of_a_river = threat.river and turn.pack.signals[term.name].family is Family.WARNING
        answers = {place: n for place, n in reached.items() if place[0] == threat} if of_a_river else reached
        if level > covered(answers, threat, district):
            about = Threat(threat.hazard) if turn.pack.signals[term.name].mapped else threat
            slipped.setdefault((about, level), []).append(term)
    for (threat, level), terms in slipped.items():
        found = tuple(finding(turn.evaluation, term) for term in terms)
        yield Notice(Topic.SAFETY_NET, threat=threat, level=level, findings=found, key=f"net/{threat.label}")


def covered(reached: Levels, threat: Threat, district: str | None = None) -> int:
    """The highest level in force or proposed for the threat, in the district or else anywhere.

    Since 2026 one rain warning covers small rivers and inundation alike.
    """

    def answers(other: Threat) -> bool:
        if threat.river:
            return other in (threat, Threat(threat.hazard))
        return other.hazard in (_WATER if threat.hazard in _WATER else (threat.hazard,))

    levels = (level for (other, d), level in reached.items() if district in (None, d) and answers(other))
    return max(levels, default=0)


def warned(pack: Pack) -> Iterator[tuple[Threat, str]]:
    """Each threat with the name of JMA's town-wide warning for it."""
    inundation = Threat(Hazard.INUNDATION) in pack.threats
    for hazard, signal in WARNINGS.items():
        if hazard is not (Hazard.FLOOD if inundation else Hazard.INUNDATION):
            yield Threat(hazard), signal


def jma_warnings(turn: Turn) -> Iterator[Sign]:
    rivers = (Threat(Hazard.FLOOD, river.name) for river in turn.pack.rivers if river.forecast_area)
    for threat, signal in (*warned(turn.pack), *((river, "warning.flood") for river in rivers)):
        yield _official(turn, signal, threat)


def _maps(turn: Turn) -> Iterator[Sign]:
    """Purple or black maps, place by place, since an order for one valley does not cover the next."""
    pack = turn.pack
    for hazard, signal in MAPS.items():
        whole = _official(turn, signal, Threat(hazard))
        if whole.level < 4:
            continue
        if hazard is Hazard.FLOOD and pack.rivers:
            signs = [_official(turn, signal, Threat(hazard, river.name)) for river in pack.rivers]
        else:
            zoned = pack.districts_of(whole.threat) or (district.name for district in pack.districts)
            signs = [_official(turn, signal, whole.threat, district) for district in zoned]
        yield from (sign for sign in signs if sign.level >= 4)
        if all(sign.level < whole.level for sign in signs):
            yield whole


def _official(turn: Turn, signal: str, threat: Threat, district: str | None = None) -> Sign:
    term = Term(Way.NOW, signal, district or threat.river or "")
    return Sign(threat, district, term, level_of(signal, turn.evaluation.facts[term]))


def _reports(turn: Turn) -> Iterator[Sign]:
    places = [
        *((Threat(Hazard.LANDSLIDE), district.name, "report.landslide") for district in turn.pack.districts),
        *((Threat(Hazard.FLOOD, river.name), None, "report.levee") for river in turn.pack.rivers),
    ]
    for threat, district, signal in places:
        term = Term(Way.NOW, signal, district or threat.river or "")
        for report in turn.evaluation.facts[term].readings:
            yield Sign(threat, district, term, _REPORTED.get(str(report.value), 0))


def _gauges(turn: Turn) -> Iterator[Sign]:
    for river in turn.pack.rivers:
        for gauge in river.gauges:
            term = Term(Way.NOW, "stage", gauge)
            fact = turn.evaluation.facts[term]
            if not fact.doubt and (level := stage_level(turn.pack, gauge, fact, turn.now)) >= 4:
                yield Sign(Threat(Hazard.FLOOD, river.name), None, term, level)
