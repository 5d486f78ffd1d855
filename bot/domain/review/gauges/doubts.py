"""Keeps the memory of each gauge up to date, and tells staff of a fault that no card shows."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from operator import attrgetter

from bot.domain.conditions.facts import Doubt
from bot.domain.evaluation.doubts import marked_faulty
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.readings.readings import Reading
from bot.domain.review.gauges.faults import is_next_level, is_sensed, remember
from bot.domain.review.gauges.silence import tell_of_silent_gauges
from bot.domain.state.events import Event, Happening
from bot.domain.state.gauges import Fault, GaugeMemory
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.situation import Situation
from bot.domain.state.turn import Turn

_SENSORS = {"stage": "stage", "tide": "tide", "report.fault": "stage"}
"""The signals that bear on a sensor, each with the signal that the sensor sends."""
_NOTHING = GaugeMemory()
_TELL_AFTER = timedelta(minutes=30)
_TELL_AGAIN = timedelta(hours=24)


def restore_doubts(evaluation: Evaluation, situation: Situation) -> None:
    """Hands the remembered doubt to an evaluation that has just been rebuilt from the database."""
    for signal in set(_SENSORS.values()):
        for place in evaluation.pack.sites(evaluation.pack.signals[signal].site):
            memory = situation.gauges.get(f"{signal}/{place.name}", _NOTHING)
            evaluation.facts.trust(signal, place.name, memory.trust)
            known = (memory.before_blanks, *evaluation.board.series(signal, place.name))
            if sensed := [reading for reading in known if reading and is_sensed(reading)]:
                evaluation.last_sensed[signal, place.name] = max(sensed, key=attrgetter("time"))


def watch_gauges(turn: Turn, news: Sequence[Reading]) -> bool:
    """Looks at new readings before they are judged. Returns whether the situation has changed."""
    evaluation, gauges = turn.evaluation, turn.situation.gauges
    before: dict[tuple[str, str], GaugeMemory] = {}
    for reading in sorted((each for each in news if each.signal in _SENSORS), key=attrgetter("time")):
        sensor = _SENSORS[reading.signal], reading.place
        key, last = "/".join(sensor), evaluation.last_sensed.get(sensor)
        old = gauges.get(key, _NOTHING)
        new = remember(turn.pack, evaluation.board, old, last, reading, turn.now)
        if is_next_level(last, reading):
            evaluation.last_sensed[sensor] = reading
        if new is not old or new.fault:
            before.setdefault(sensor, old)
            gauges[key] = new
    changed = tell_of_silent_gauges(turn, news)
    for sensor, old in before.items():
        key = "/".join(sensor)
        gauges[key] = _tell(turn, sensor, old, gauges[key])
        evaluation.facts.trust(*sensor, gauges[key].trust)
        changed |= gauges[key] != old
    return changed


def _tell(turn: Turn, sensor: tuple[str, str], old: GaugeMemory, new: GaugeMemory) -> GaugeMemory:
    """Tells staff once of a fault that lasts, and then of its end, unless they ended it themselves."""
    signal, place = sensor
    last, board = turn.evaluation.last_sensed.get(sensor), turn.evaluation.board
    if not last or marked_faulty(board, place):
        return new
    name = f"{place}の{turn.pack.signals[signal].label}"
    if fault := new.fault:
        lasting = not fault.good_since and last.time - fault.since >= _TELL_AFTER
        fresh = not new.told or (new.told < fault.since and turn.now - new.told >= _TELL_AGAIN)
        if lasting and fresh and not _already_shown(turn, sensor):
            _notify(turn, place, f"{name}は要確認です。{_described(fault)}。カメラや現地で確かめてください。")
            return replace(new, told=turn.now)
    elif old.fault and new.told and new.told >= old.fault.since:
        vouched = any(report.time >= last.time for report in board.series("report.fault", place))
        if not vouched:
            _notify(turn, place, f"{name}は正常に戻りました（{last.value}m）。")
    return new


def _described(fault: Fault) -> str:
    return fault.doubt.label if fault.doubt is Doubt.ZERO else f"{fault.doubt.label}（{fault.level:f}m）"


def _already_shown(turn: Turn, sensor: tuple[str, str]) -> bool:
    """Whether a question already asks for its level, or a proposal already marks its level as suspect."""
    situation = turn.situation
    asked = {(gap.signal, gap.place) for question in situation.questions.values() for gap in question.gaps}
    marked = {
        (reading.signal, reading.place)
        for proposal in situation.proposals.values()
        for ground in proposal.grounds
        for found in ground.findings
        for reading in found.readings
        if found.doubt
    }
    return sensor in asked or sensor in marked


def _notify(turn: Turn, place: str, text: str) -> None:
    turn.events.append(Event(turn.now, Happening.NOTICED, notice=Notice(Topic.GAUGE, place, text)))
