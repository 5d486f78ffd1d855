"""What staff should know although there is nothing to approve."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from bot.domain.conditions.facts import Term, Way
from bot.domain.evaluation.evidence import finding, findings
from bot.domain.evaluation.jma_levels import OUTLOOKS, WARNINGS, level_of, stage_level
from bot.domain.hazards import Hazard, Threat
from bot.domain.review.due_orders import Highest
from bot.domain.review.jma_news import jma_news
from bot.domain.review.safety_net import Sign, covered, jma_warnings, safety_net, warned
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.situation import Levels
from bot.domain.state.turn import Turn

AHEAD = timedelta(hours=6)
_QUIET = timedelta(hours=3)
_DAY = timedelta(days=1)


def notice(turn: Turn, reached: Highest) -> None:
    """Tells staff each notice that applies now and has not been told yet."""
    stages = list(_staffing(turn, reached.overall))
    turn.situation.staffing = stages[-1].subject if stages else None
    slipped = list(safety_net(turn, reached.sound))
    _tell_reissued(turn, slipped)
    going_on = [
        *slipped,
        *_advance(turn, reached.sound),
        *jma_news(turn),
        *_prompts(turn),
        *stages,
    ]
    # Having heard of a level, staff need not hear of each lower one on the way down.
    keys = [
        key for each in going_on for level in range((each.level or 0) + 1) for key in _keys(turn, each, level)
    ]
    fresh = set(turn.news("notice", keys, _QUIET))
    for each in going_on:
        own = _keys(turn, each, each.level or 0)
        if not fresh.isdisjoint(own) and each not in stages[:-1]:
            fresh.difference_update(own)
            turn.events.append(
                Event(turn.now, Happening.NOTICED, notice=replace(each, key=f"notice:{own[0]}"))
            )


def _keys(turn: Turn, told: Notice, level: int) -> list[str]:
    """The keys under which a notice counts as told. The safety net has one for each place that it names."""
    served = told.threat and any(threat.hazard is told.threat.hazard for threat in turn.pack.threats)
    places = told.findings if told.topic is Topic.SAFETY_NET and served else ()
    return [f"{told.key}/{level}", *(f"{told.key}/{level}/{found.subject}" for found in places)]


def _tell_reissued(turn: Turn, slipped: list[Notice]) -> None:
    """JMA going back up to level 4 or 5 is news, however soon it comes, unless a proposal tells it."""
    said, situation = turn.situation.said, turn.situation
    again = _risen_again(turn)
    proposed = (event.proposal for event in turn.events if event.kind is Happening.PROPOSED)
    told = {proposal.threat for proposal in proposed if proposal}
    at_stake = {each.threat for each in situation.orders}
    at_stake |= {each.threat for each in situation.proposals.values()}
    for sign in again:
        if any(each.threat == sign.threat for each in slipped):
            for key in [key for key in said if key.startswith(f"notice:net/{sign.threat.label}/")]:
                del said[key]
        elif _bears_on(sign, at_stake) and not _bears_on(sign, told, own_river=True):
            found = finding(turn.evaluation, sign.term)
            text = f"{found.subject}が、再び{found.value}になりました。"
            news = Notice(Topic.JMA, text=text, threat=sign.threat, findings=(found,))
            turn.events.append(Event(turn.now, Happening.NOTICED, notice=news))


def _bears_on(sign: Sign, threats: set[Threat], *, own_river: bool = False) -> bool:
    """One rain warning bears on floods and on inundation alike."""
    if own_river and sign.threat.river:
        return sign.threat in threats
    return any(WARNINGS.get(threat.hazard) == WARNINGS[sign.threat.hazard] for threat in threats)


def _risen_again(turn: Turn) -> list[Sign]:
    """The warnings that are back at level 4 or 5 within a day of easing. Being unknown is not easing."""
    said, standing, again = turn.situation.said, [], []
    for sign in jma_warnings(turn):
        known = turn.evaluation.facts[sign.term].known
        if known and sign.level < 4:
            continue
        keys = {level: f"{sign.threat.label}/{level}" for level in (4, 5)}
        if not known:
            standing += [key for key in keys.values() if said.get(f"warned:{key}", turn.now) is None]
        reached = [key for level, key in keys.items() if level <= sign.level]
        standing += reached
        ended = filter(None, (said.get(f"warned:{key}") for key in reached))
        if any(end > turn.now for end in ended) and sign.threat.hazard is not Hazard.TSUNAMI:
            again.append(sign)
    turn.news("warned", standing, _DAY)
    return again


def _advance(turn: Turn, reached: Levels) -> Iterator[Notice]:
    """Relays what JMA and the river authority forecast. The bot makes no forecast of its own."""
    evaluation, pack = turn.evaluation, turn.pack
    expected: list[tuple[Threat, Term, int]] = []
    for threat, signal in warned(pack):
        if threat.hazard in OUTLOOKS:
            term = Term(Way.AHEAD, OUTLOOKS[threat.hazard], "", (AHEAD,))
            level = level_of(term.name, evaluation.facts[term])
            if level > level_of(signal, evaluation.value(signal)):
                expected.append((threat, term, level))
    for river in pack.rivers:
        for gauge in river.gauges:
            if evaluation.board.series("stage_forecast", gauge):
                term = Term(Way.AHEAD, "stage_forecast", gauge, (AHEAD,))
                level = stage_level(pack, gauge, evaluation.facts[term], turn.now)
                if level > stage_level(pack, gauge, evaluation.value("stage", gauge), turn.now):
                    expected.append((Threat(Hazard.FLOOD, river.name), term, level))
    for threat, term, level in expected:
        if level >= 3 and level > covered(reached, threat):
            found = (finding(evaluation, term),)
            yield Notice(
                Topic.ADVANCE, threat=threat, level=level, findings=found, key=f"ahead/{threat.label}"
            )


def _prompts(turn: Turn) -> Iterator[Notice]:
    for prompt, test in turn.evaluation.rulebook.prompts:
        if turn.evaluation.truth[test]:
            yield Notice(
                Topic.PROMPT,
                text=prompt.text,
                findings=findings(turn.evaluation, test),
                cite=prompt.cite,
                template=prompt.template,
                key=f"prompt/{prompt.id}",
            )


def _staffing(turn: Turn, reached: Levels) -> Iterator[Notice]:
    """Every stage up to the highest reached. Only that one is announced."""
    evaluation, level = turn.evaluation, max(reached.values(), default=0)
    stages = list(evaluation.rulebook.staffing)
    while stages:
        stage, test = stages[-1]
        if (test and evaluation.truth[test]) or (stage.level and level >= stage.level):
            break
        stages.pop()
    for stage, test in stages:
        found = (
            findings(evaluation, test) if stage is stages[-1][0] and test and evaluation.truth[test] else ()
        )
        key = f"stage/{stage.name}"
        yield Notice(Topic.STAFFING, stage.name, stage.who, findings=found, cite=stage.cite, key=key)
