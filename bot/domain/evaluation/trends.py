"""The terms that look back over a series: rises, rain totals, and lowest and highest values."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import islice, pairwise
from operator import attrgetter

from bot.domain.conditions.facts import INFINITY, UNKNOWN, ZERO, Fact, Term, Way, flag
from bot.domain.evaluation.values import current_value
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board, expiry
from bot.domain.readings.readings import Reading, plain
from bot.domain.times import NEVER

LONGEST_RAIN = timedelta(days=21)
RAIN_STEPS = {"rain_10m": timedelta(minutes=10), "rain_1h": timedelta(hours=1)}
_LEVELLED_OFF = timedelta(minutes=30)
_ANSWER_STANDS = timedelta(hours=1)
_BETWEEN_READINGS = timedelta(hours=3)
"""Staff who read a gauge by eye may be well over an hour apart."""


def readings_before(board: Board, latest: Reading, length: timedelta) -> list[tuple[Reading, Decimal]]:
    """The known readings in the period before `latest`, oldest first."""
    start, end = latest.time - length, latest.time
    return [
        (reading, reading.value)
        for reading in board.series(latest.signal, latest.place)
        if start <= reading.time < end and isinstance(reading.value, Decimal)
    ]


def rise(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    """Metres risen over the period. With a shorter history, that is only a lower bound."""
    (length,) = term.periods
    level = current_value(pack, board, term, now)
    before = readings_before(board, level.readings[0], length) if level.known else []
    if not before:
        return Fact(until=level.until)
    first, value = before[0]
    watched_throughout = board.series(term.name, term.place)[0].time <= level.readings[0].time - length
    risen = level.low - value
    return Fact(risen, risen if watched_throughout else INFINITY, (*level.readings, first), level.until)


def rising_answer(gauge: str) -> str:
    """The place of the `answer` reading by which staff say whether the river is rising."""
    return plain(f"rising/{gauge}")


def rising(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    """True if the forecast or the gauge shows a rise. Otherwise staff's answer decides, if it is fresh."""
    level = current_value(pack, board, term, now)
    forecast = current_value(pack, board, term._replace(name="stage_forecast"), now)
    until = min(level.until, forecast.until)
    if not level.known:
        return Fact(until=until)
    latest = level.readings[0]
    if forecast.low > level.low:
        return flag(True, until, forecast.readings)
    measured = _measured_rise(board, latest, level.low, until)
    if measured.low > 0:
        return measured
    for answer in board.series("answer", rising_answer(term.place)):
        fell_since = len(measured.readings) > 1 and latest.time > answer.time
        if answer.value is not None and now < answer.time + _ANSWER_STANDS and not fell_since:
            return flag(answer.value == "yes", min(until, answer.time + _ANSWER_STANDS), (answer,))
    overtaken = forecast.high < level.low and forecast.readings[0].time < latest.time
    if not measured.known and forecast.known and not overtaken:
        return flag(False, until, forecast.readings)
    return measured


def _measured_rise(board: Board, latest: Reading, level: Decimal, until: datetime) -> Fact:
    """Compares the level with the last different one, and cites both. A level river is not rising."""
    before = readings_before(board, latest, _BETWEEN_READINGS)
    if not before:
        return Fact(until=until)
    # Gauges read to the centimetre, so a slow rise repeats a value now and then.
    for index, (reading, value) in enumerate(reversed(before)):
        if index and latest.time - reading.time > _LEVELLED_OFF:
            break
        if value != level:
            return flag(value < level, until, (latest, reading))
    return flag(False, until, (latest,))


def rainfall(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    """The total over a period, or since a dry spell of that length. A gap leaves only a lower bound."""
    (length,) = term.periods
    series = board.series(term.name, term.place)
    until = expiry(series[-1], pack.signals[term.name]) if series else now
    if until <= now:
        return UNKNOWN
    step = RAIN_STEPS[term.name]
    steps = max(length // step, 1)
    amounts = _amounts_back(board, series[-1], step)
    counted = list(islice(amounts, steps) if term.way is Way.TOTAL else _until_dry(amounts, steps))
    total = sum((amount for amount in counted if amount), ZERO)
    return Fact(total, INFINITY if None in counted else total, (series[-1],), until)


def _amounts_back(board: Board, latest: Reading, step: timedelta) -> Iterator[Decimal | None]:
    """Yields one amount per `step`, newest first. Hourly rain sent every ten minutes would overlap."""
    readings = reversed(board.series(latest.signal, latest.place))
    reading: Reading | None = next(readings)
    moment = latest.time
    while True:
        while reading and reading.time > moment:
            reading = next(readings, None)
        value = reading.value if reading and reading.time == moment else None
        yield value if isinstance(value, Decimal) else None
        moment -= step


def _until_dry(amounts: Iterator[Decimal | None], spell: int) -> Iterator[Decimal | None]:
    dry = 0
    while dry < spell:
        amount = next(amounts)
        dry = 0 if amount else dry + 1
        yield amount


def extreme(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    """The lowest or highest value throughout the period up to now."""
    (length,) = term.periods
    signal, start = pack.signals[term.name], now - length
    series = board.series(term.name, term.place) or board.series(term.name, "")
    run = series[max(bisect_right(series, start, key=attrgetter("time")) - 1, 0) :]
    values = [signal.rank(reading.value) for reading in run if reading.value is not None]
    if not values:
        return UNKNOWN
    unbroken = (
        len(values) == len(run)
        and run[0].time <= start
        and now < expiry(run[-1], signal)
        and all(b.time <= expiry(a, signal) for a, b in pairwise(run))
    )
    changes = [*(reading.time + length for reading in run), expiry(run[-1], signal)]
    value = min(values) if term.way is Way.LOWEST else max(values)
    fact = Fact(value, value, (run[-1],), min((time for time in changes if time > now), default=NEVER))
    if unbroken:
        return fact
    return replace(fact, low=-INFINITY) if term.way is Way.LOWEST else replace(fact, high=INFINITY)
