"""Works out any term from the pack, the board and the time."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from decimal import Decimal

from bot.domain.conditions.facts import Doubt, Fact, Term, Way, flag
from bot.domain.evaluation import daylight, trends
from bot.domain.evaluation.doubts import NO_HISTORY, Trust, find_doubt, marked_faulty, staff_overrule
from bot.domain.evaluation.values import current_value, highest_ahead, highest_value, hours_until
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.readings import STAFF
from bot.domain.readings.signals import SIGNALS
from bot.domain.times import JST, NEVER

_DAY = timedelta(days=1)


def work_out_term(pack: Pack, board: Board, term: Term, now: datetime, trust: Trust = NO_HISTORY) -> Fact:
    """`trust` is what the desk remembers of the gauge that the term reads, if it reads one."""
    signal, calculate = pack.signals.get(term.name), _WAYS[term.way]
    if not signal or not signal.water_level:
        return calculate(pack, board, term, now)
    faulty = signal.river_level and marked_faulty(board, term.place)
    # Against a contradicted sensor, `current_value` already prefers staff's level, and marks it as disputed.
    suspect = trust.doubt and trust.doubt is not Doubt.CONTRADICTED
    if faulty or (suspect and staff_overrule(board.series(term.name, term.place), signal, now)):
        board, trust = board.without_sensor(term.name, term.place), NO_HISTORY
    fact = calculate(pack, board, term, now)
    if fact.readings and (found := find_doubt(pack, board, fact.readings[0], now, trust)):
        sensed = signal.measured and fact.readings[0].source != STAFF
        return replace(fact, doubt=found, may_be_higher=sensed and trust.may_read_low)
    if trust.glitch and not fact.doubt and any(map(trust.rejects, fact.readings[1:])):
        return replace(fact, doubt=Doubt.JUMP)
    return fact


def inputs(term: Term) -> tuple[str, ...]:
    """The signals that can change the term."""
    if term.name in SIGNALS and SIGNALS[term.name].river_level:
        forecast = ("stage_forecast",) if term.way is Way.RISING else ()
        return ("stage", "report.fault", "warning.rain", *forecast)
    return (term.name,) if term.name and term.way is not Way.THRESHOLD else ()


def memory(term: Term) -> timedelta | None:
    """How far back the term looks."""
    if term.way is Way.SINCE_DRY:
        return trends.LONGEST_RAIN
    return term.periods[0] if term.way in (Way.RISE, Way.TOTAL, Way.LOWEST, Way.HIGHEST) else None


def _midnight(now: datetime) -> datetime:
    return datetime.combine(now.astimezone(JST).date(), time(), JST)


def _during(now: datetime, start: datetime, end: datetime, then: datetime) -> Fact:
    """Whether `now` is in the period. `then` is when to look again once it is over."""
    return flag(start <= now < end, next(moment for moment in (start, end, then) if moment > now))


def _threshold(pack: Pack, _: Board, term: Term, now: datetime) -> Fact:
    value = pack.threshold(term.name, term.place, now.astimezone(JST).date())
    return Fact(value, value, until=_midnight(now) + _DAY if pack.adjustments else NEVER)


def _month(_pack: Pack, _board: Board, _term: Term, now: datetime) -> Fact:
    month = Decimal(now.astimezone(JST).month)
    return Fact(month, month, until=_midnight(now) + _DAY)


def _between(_pack: Pack, _board: Board, term: Term, now: datetime) -> Fact:
    start, end = term.periods
    began = _midnight(now - start) + start
    return _during(now, began, began + (end - start) % _DAY, began + _DAY)


def _evening(pack: Pack, _board: Board, _term: Term, now: datetime) -> Fact:
    deadline = daylight.deadline(pack, daylight.night_of(now))
    return _during(now, deadline - pack.evening.lead, deadline, daylight.next_morning(now))


def _night(pack: Pack, _board: Board, _term: Term, now: datetime) -> Fact:
    morning = daylight.next_morning(now)
    return _during(now, daylight.deadline(pack, daylight.night_of(now)), morning, morning)


def _tonight(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    morning = daylight.next_morning(now)
    nightfall = datetime.combine(daylight.night_of(now), daylight.NIGHTFALL, JST)
    fact = highest_value(pack, board, term, now, (max(now, nightfall), morning - timedelta(seconds=1)))
    return replace(fact, until=min(fact.until, morning))


_WAYS: Mapping[Way, Callable[[Pack, Board, Term, datetime], Fact]] = {
    Way.NOW: current_value,
    Way.RISE: trends.rise,
    Way.RISING: trends.rising,
    Way.TOTAL: trends.rainfall,
    Way.SINCE_DRY: trends.rainfall,
    Way.LOWEST: trends.extreme,
    Way.HIGHEST: trends.extreme,
    Way.AHEAD: highest_ahead,
    Way.TONIGHT: _tonight,
    Way.HOURS_UNTIL: hours_until,
    Way.THRESHOLD: _threshold,
    Way.MONTH: _month,
    Way.BETWEEN: _between,
    Way.EVENING: _evening,
    Way.NIGHT: _night,
}
