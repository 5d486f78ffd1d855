"""Tells staff of a river gauge that has stopped while its feed goes on. A lost feed has its own notice."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from operator import attrgetter

from bot.domain.evaluation.doubts import marked_faulty
from bot.domain.readings.readings import JMA, Reading
from bot.domain.state.events import Event, Happening
from bot.domain.state.gauges import GaugeMemory
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.turn import Turn
from bot.domain.times import JST

_OVERDUE = timedelta(hours=1)
_TIME_TO_CATCH_UP = timedelta(minutes=15)
"""After a stop, one gauge's backlog may arrive before another's."""
_TELL_AGAIN = timedelta(hours=6)


def tell_of_silent_gauges(turn: Turn, news: Sequence[Reading]) -> bool:
    """Returns whether the situation has changed."""
    gauges, silent, changed = turn.situation.gauges, [], False
    for last in _overdue(turn, news):
        key = f"stage/{last.place}"
        old = new = gauges.get(key) or GaugeMemory()
        if not old.missed or old.missed < last.time:
            new = replace(old, missed=turn.now)
        elif turn.now - old.missed >= _TIME_TO_CATCH_UP and _is_news(turn, old, last):
            new = replace(old, told_silent=turn.now)
            silent.append(last)
        gauges[key] = new
        changed |= new is not old
    if silent:
        turn.events.append(Event(turn.now, Happening.NOTICED, notice=_notice(silent)))
    return changed


def _overdue(turn: Turn, news: Sequence[Reading]) -> list[Reading]:
    """The last level of each gauge that its source has left behind."""
    signals, board = turn.pack.signals, turn.evaluation.board
    measured = sorted((each for each in news if signals[each.signal].measured), key=attrgetter("time"))
    reached = {each.source: each.time for each in measured}
    # JMA gives a river's level only in a flood forecast, and a 危機管理型 gauge is silent at low water.
    return [
        last
        for last in turn.evaluation.last_sensed.values()
        if last.source in reached
        and reached[last.source] - last.time > _OVERDUE
        and signals[last.signal].river_level
        and last.source not in (JMA, *turn.situation.lost)
        and turn.pack.gauge(last.place).silent_below is None
        and not marked_faulty(board, last.place)
    ]


def _is_news(turn: Turn, memory: GaugeMemory, last: Reading) -> bool:
    """Staff hear of each silence once, and not while a question is asking them for that level."""
    told = memory.told_silent
    if told and (told > last.time or turn.now - told < _TELL_AGAIN):
        return False
    asked = (gap for question in turn.situation.questions.values() for gap in question.gaps)
    return not any((gap.signal, gap.place) == (last.signal, last.place) for gap in asked)


def _notice(silent: Sequence[Reading]) -> Notice:
    def described(last: Reading) -> str:
        time = last.time.astimezone(JST)
        return f"{last.place}（最後は {time.month}/{time.day} {time:%H:%M} の{last.value}m）"

    text = (
        f"水位が届かなくなりました：{'、'.join(map(described, silent))}。"
        "値が戻るまで、この水位による基準は判定できません。カメラや現地で確かめてください。"
    )
    return Notice(Topic.GAUGE, "、".join(last.place for last in silent), text)
