"""The present value of a signal in a place, and what forecasts say is ahead."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from bot.domain.conditions.facts import INFINITY, UNKNOWN, ZERO, Doubt, Fact, Term
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board, expiry
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.readings.signals import Signal, Site
from bot.domain.times import NEVER

AGREEMENT = Decimal("0.3")
"""Metres by which a reading by eye and the sensor's next may differ."""


def highest_value(
    pack: Pack, board: Board, term: Term, now: datetime, window: tuple[datetime, datetime]
) -> Fact:
    """The highest value over every part of the place and, for a forecast, every slot in the window."""
    signal = pack.signals[term.name]
    start, end = window
    top: Reading | None = None
    low, gap, until = -INFINITY, False, NEVER
    for readings in _latest_of_each_part(pack, board, signal, term.place):
        heard = False
        for reading in readings:
            if (ends := expiry(reading, signal)) <= now:
                continue
            until = min(until, ends)
            if signal.forecast and ((reading.at or now) > end or ends <= start):
                continue
            heard = True
            if reading.value is None:
                gap = True
            elif (rank := signal.rank(reading.value)) >= low:
                low, top = rank, reading
        if not heard and signal.occasional:
            low = max(low, ZERO)
        elif not heard:
            gap = True
    return Fact(low, INFINITY if gap or low == -INFINITY else low, (top,) if top else (), until)


def current_value(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    signal = pack.signals[term.name]
    if signal.measured and signal.water_level:
        return _water_level(board, board.series(term.name, term.place), signal, now)
    fact = highest_value(pack, board, term, now, (now, NEVER))
    entered = board.by_eye(term.name)
    return _with_what_staff_saw(fact, entered, signal, term.place, now) if entered else fact


def _water_level(board: Board, series: Sequence[Reading], signal: Signal, now: datetime) -> Fact:
    """One gauge's level now. It is the commonest term, so it avoids the general `highest_value`."""
    if series and series[-1].time > now and (due := _higher_than_early_rows(board, series, signal, now)):
        return due
    disputed = _disputed(board, series, signal, now)
    for reading in disputed or _latest_level(series):
        if now < (until := expiry(reading, signal)):
            if not isinstance(level := reading.value, Decimal):
                return Fact(until=until)
            return Fact(level, level, (reading,), until, Doubt.DISPUTED if disputed else None)
    return UNKNOWN


def _higher_than_early_rows(
    board: Board, series: Sequence[Reading], signal: Signal, now: datetime
) -> Fact | None:
    """A row dated a little ahead may raise the level at once. It lowers it only when its time comes."""
    due = [reading for reading in series if reading.time <= now]
    fact, early = _water_level(board, due, signal, now), series[-1].value
    if fact.known and not (isinstance(early, Decimal) and early >= fact.low):
        return replace(fact, until=min(fact.until, series[len(due)].time))
    return None


def _disputed(board: Board, series: Sequence[Reading], signal: Signal, now: datetime) -> Sequence[Reading]:
    """The level that staff read, if it is fresh and the sensor has been well below it ever since."""
    for index in reversed(range(len(series))):
        seen = series[index]
        if seen.source == STAFF:
            since = [each.value for each in series[index + 1 :] if isinstance(each.value, Decimal)]
            apart = since and isinstance(seen.value, Decimal) and seen.value - max(since) > AGREEMENT
            reports = board.series("report.fault", seen.place)
            vouched_since = any(each.value == "none" and each.time > seen.time for each in reports)
            return (seen,) if apart and not vouched_since and now < expiry(seen, signal) else ()
    return ()


def _with_what_staff_saw(
    official: Fact, entered: Collection[Reading], signal: Signal, place: str, now: datetime
) -> Fact:
    """Staff can fill a gap or raise the level, until JMA's next value. They cannot lower JMA's."""
    covering = sorted((r for r in entered if r.place in (place, "")), key=lambda r: r.time)[-1:]
    within = [r for r in entered if r.place and not place]
    fact = official
    for reading in (*within, *covering):
        outdated = official.known and official.readings and official.readings[0].time > reading.time
        if reading.value is not None and not outdated and now < expiry(reading, signal):
            low = max(fact.low, signal.rank(reading.value))
            high = low if reading in covering else max(fact.high, low)
            cited = (reading,) if low > fact.low else fact.readings
            fact = Fact(low, high, cited, min(fact.until, expiry(reading, signal)))
    return fact


def highest_ahead(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    """The highest value that is forecast within the term's period."""
    (length,) = term.periods
    fact = highest_value(pack, board, term, now, (now, now + length))
    slots = (
        slot
        for part in _latest_of_each_part(pack, board, pack.signals[term.name], term.place)
        for slot in part
    )
    entering = [slot.at - length for slot in slots if slot.at and slot.at - length > now]
    return replace(fact, until=min([fact.until, *entering]))


def hours_until(pack: Pack, board: Board, term: Term, now: datetime) -> Fact:
    """Zero once the time has come, or if the report gives none; infinite with nothing reported."""
    report = current_value(pack, board, term, now)
    if report.low <= 0:
        return Fact(INFINITY, INFINITY) if report.known else Fact()
    minutes = max(-((now - (report.readings[0].at or now)) // timedelta(minutes=1)), 0)
    hours = round(Decimal(minutes) / 60, 2)
    return Fact(hours, hours, report.readings, now + timedelta(minutes=1) if minutes else NEVER)


def _latest_of_each_part(pack: Pack, board: Board, signal: Signal, place: str) -> Iterator[Sequence[Reading]]:
    """The latest readings for each mesh, sub-area, district or river that the place is made of."""

    def latest(where: str) -> Sequence[Reading]:
        series = board.series(signal.name, where)
        return series if signal.forecast else series[-1:]

    if signal.site is Site.MAP and not place:
        for each in pack.mapped(signal.name):
            yield from _latest_of_each_part(pack, board, signal, each)
    elif signal.site in (Site.MAP, Site.AREA):
        wider = _newer(latest(place), latest(""))
        smaller = [latest(part) for part in _subdivisions(pack, signal, place)]
        yield from (_newer(own, wider) for own in smaller if own)
        if not smaller or not all(smaller):
            yield wider
    elif signal.site in (Site.DISTRICT, Site.RIVER) and not place:
        yield from (latest(each.name) for each in pack.sites(signal.site))
    elif signal.forecast or signal.unit != "m":
        yield latest(place)
    else:
        yield _latest_level(board.series(signal.name, place))


def _subdivisions(pack: Pack, signal: Signal, place: str) -> Sequence[str]:
    if signal.site is Site.MAP:
        return pack.meshes_of(place)
    return () if place else pack.jma.tsunami if signal.by_coast else pack.jma.areas


def _newer(own: Sequence[Reading], wider: Sequence[Reading]) -> Sequence[Reading]:
    return own if own and (not wider or own[0].time >= wider[0].time) else wider


def _latest_level(series: Sequence[Reading]) -> Sequence[Reading]:
    """The latest reading. If that is a blank, the latest from another source, such as staff."""
    for reading in reversed(series):
        if reading is series[-1] and reading.value is not None:
            break
        if reading.source != series[-1].source:
            return (reading,)
    return series[-1:]
