"""What one reading does to the memory of its gauge. docs/gauges.md states these rules."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from bot.domain.conditions.facts import ZERO, Doubt, Term, Way
from bot.domain.evaluation.doubts import NOISE, in_snow_month, is_high, plausible, vouched_at
from bot.domain.evaluation.jumps import is_jump, step
from bot.domain.evaluation.values import AGREEMENT, present
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.state.gauges import Fault, GaugeMemory

_DROP_TO_ZERO = Decimal("0.5")
_STUCK_AFTER = timedelta(hours=3)
_LONGEST_GAP = timedelta(minutes=90)
"""Readings further apart are not one run. An hourly gauge is often a little late."""
_GOOD_FOR, _GOOD_READINGS = timedelta(hours=1), 3
_SPIKE_FORGOTTEN = timedelta(hours=12)
_CONFIRMS_WITHIN = timedelta(hours=1)
_CLIMB, _CLIMB_WITHIN = Decimal("0.3"), timedelta(hours=2)


def is_sensed(reading: Reading) -> bool:
    """A level from the sensor itself, with a time that can be believed."""
    return reading.source != STAFF and isinstance(reading.value, Decimal) and not reading.at


def remember(
    pack: Pack, board: Board, memory: GaugeMemory, last: Reading | None, reading: Reading, now: datetime
) -> GaugeMemory:
    """Takes in a level, a blank or a report on the gauge. `last` is the sensor's level before it."""
    if pack.signals[reading.signal].reported:
        return replace(memory, fault=None, flat_since=None) if reading.value == "none" else memory
    if reading.source == STAFF:
        return replace(memory, fault=None) if last and _confirms(pack, reading, last, memory) else memory
    if reading.value is None:
        return replace(memory, before_blanks=last)
    if reading.at or (last and reading.time < last.time):
        return memory
    flat_since = _flat_since(pack, board, memory, last, reading, now)
    fault = _new_fault(pack, board, memory.fault, last, reading, now)
    if not fault and memory.fault:
        fault = _still_faulty(pack, memory.fault, last, reading)
    if flat_since and reading.time - flat_since >= _STUCK_AFTER and not fault:
        fault = Fault(Doubt.STUCK, flat_since, _level(reading))
    if fault:
        memory = replace(memory, fault=fault)
        seen = [each for each in board.series(reading.signal, reading.place) if each.source == STAFF]
        if seen and _confirms(pack, seen[-1], reading, memory):
            fault = None
    elif in_snow_month(pack, reading) and _climbs(board, reading):
        memory = replace(memory, climbed=reading.time)
    if fault is memory.fault and flat_since is memory.flat_since:
        return memory
    return replace(memory, fault=fault, flat_since=flat_since)


def _level(reading: Reading) -> Decimal:
    assert isinstance(reading.value, Decimal)
    return reading.value


def _new_fault(
    pack: Pack, board: Board, old: Fault | None, last: Reading | None, reading: Reading, now: datetime
) -> Fault | None:
    level, in_range = _level(reading), plausible(pack, reading)
    trusted = old.trusted if old else _level(last) if last else None
    # After an impossible value, the level to go by is the one before it.
    comparable = last and not (old and old.doubt is Doubt.RANGE and not old.good_since)
    before = _level(last) if last and comparable else trusted
    gap = reading.time - (last.time if last and comparable else old.since if old else reading.time)
    came_back = old and trusted is not None and abs(level - trusted) <= step(pack, reading)
    jumped = before is not None and not came_back and is_jump(pack, board, reading, level - before, gap, now)
    if not in_range and (old or jumped or not last or not vouched_at(pack, board, reading)):
        found = Doubt.RANGE
    elif _dropped_to_zero(pack, reading, before):
        found = Doubt.ZERO
    elif jumped:
        found = Doubt.JUMP
    else:
        return None
    return Fault(found, old.since if old else reading.time, level, trusted)


def _dropped_to_zero(pack: Pack, reading: Reading, before: Decimal | None) -> bool:
    """A dead sensor sends 0.00. On a gauge that measures down from the levee top, that reads as the top."""
    if not pack.signals[reading.signal].river_level:
        return False
    gauge = pack.gauge(reading.place)
    if before is None and gauge.levee_top is not None:
        before = gauge.silent_below
    zero = gauge.levee_top or ZERO
    return reading.value == zero and before is not None and abs(before - zero) > _DROP_TO_ZERO


def _still_faulty(pack: Pack, fault: Fault, last: Reading | None, reading: Reading) -> Fault | None:
    """The fault after a reading that shows no new one, or None once the gauge has behaved for long enough."""
    moved = abs(_level(reading) - fault.level)
    if not moved or (moved < NOISE and fault.doubt is not Doubt.STUCK):
        return replace(fault, good_since=None, good_readings=0)
    if last and fault.good_since:
        good_for = reading.time - fault.good_since
        if reading.time - last.time <= _LONGEST_GAP:
            count = fault.good_readings + 1
            behaved = good_for >= _GOOD_FOR and count >= _GOOD_READINGS
            return None if behaved else replace(fault, good_readings=count)
        # A gauge that is silent in dry weather would otherwise bring an old spike to its next flood.
        came_back = fault.trusted is not None and abs(_level(last) - fault.trusted) <= step(pack, reading)
        if came_back and good_for >= _SPIKE_FORGOTTEN:
            return None
    return replace(fault, good_since=reading.time, good_readings=1)


def _flat_since(
    pack: Pack, board: Board, memory: GaugeMemory, last: Reading | None, reading: Reading, now: datetime
) -> datetime | None:
    """A low river in calm weather may read the same for days."""
    if not last or last.value != reading.value or reading.time - last.time > _LONGEST_GAP:
        return None
    warning = "warning.rain" if pack.signals[reading.signal].river_level else "warning.surge"
    should_move = is_high(pack, reading) or present(pack, board, Term(Way.NOW, warning), now).low >= 4
    return (memory.flat_since or last.time) if should_move and not vouched_at(pack, board, reading) else None


def _confirms(pack: Pack, seen: Reading, sensed: Reading, memory: GaugeMemory) -> bool:
    """Whether what staff read bears the sensor out. A stuck one can be right by chance."""
    if not memory.fault or memory.fault.doubt is Doubt.STUCK or not isinstance(seen.value, Decimal):
        return False
    together = abs(seen.time - sensed.time) < _CONFIRMS_WITHIN
    return together and abs(seen.value - _level(sensed)) <= AGREEMENT and plausible(pack, sensed)


def _climbs(board: Board, reading: Reading) -> bool:
    """Snow settles by a few centimetres an hour, and slides off a bank in one step."""
    start, series = reading.time - _CLIMB_WITHIN, board.series(reading.signal, reading.place)
    levels = [_level(each) for each in series if start <= each.time <= reading.time and is_sensed(each)]
    changes = [later - earlier for earlier, later in pairwise(levels)]
    total = sum(changes, ZERO)
    return total >= _CLIMB and max(changes) <= total * 3 / 4
