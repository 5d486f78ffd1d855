"""What one reading does to the memory of its gauge. docs/gauges.md states these rules."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from bot.domain.conditions.facts import ZERO, Doubt, Term, Way
from bot.domain.evaluation.doubts import NOISE, in_snow_month, is_high, plausible, vouched_at
from bot.domain.evaluation.jumps import is_jump, usual_step
from bot.domain.evaluation.values import AGREEMENT, current_value
from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.state.gauges import Fault, GaugeMemory

_DROP_TO_ZERO = Decimal("0.5")
_STUCK_AFTER = timedelta(hours=3)
_HIGH_TIDE = Decimal("1.5")
"""Metres above T.P. A tide station has no thresholds of its own."""
_LONGEST_GAP = timedelta(minutes=90)
"""Readings further apart are not one run. An hourly gauge is often a little late."""
_GOOD_FOR, _GOOD_READINGS = timedelta(hours=1), 3
_SPIKE_FORGOTTEN = timedelta(hours=12)
_CONFIRMS_WITHIN, _CONTRADICTS_WITHIN = timedelta(hours=1), timedelta(minutes=30)
_CLIMB, _CLIMB_WITHIN = Decimal("0.3"), timedelta(hours=2)


def is_sensed(reading: Reading) -> bool:
    """A level from the sensor itself, with a time that can be believed."""
    return reading.source != STAFF and isinstance(reading.value, Decimal) and not reading.at


def is_next_level(last: Reading | None, reading: Reading) -> bool:
    """Whether the reading takes the place of `last` as the sensor's latest level."""
    return is_sensed(reading) and (not last or reading.time >= last.time)


def remember(
    pack: Pack, board: Board, memory: GaugeMemory, last: Reading | None, reading: Reading, now: datetime
) -> GaugeMemory:
    """Takes in a level, a blank or a report on the gauge. `last` is the sensor's level before it."""
    if pack.signals[reading.signal].reported:
        vouched = reading.value == "none"
        return replace(memory, fault=None, flat_since=None, glitch=None) if vouched else memory
    if reading.source == STAFF:
        confirmed = last and memory.fault and _confirms(pack, reading, last, memory.fault)
        return replace(memory, fault=None) if confirmed else memory
    if reading.value is None:
        return replace(memory, before_blanks=last)
    if is_next_level(last, reading):
        return _after_level(pack, board, memory, last, reading, now)
    return memory


def _after_level(
    pack: Pack, board: Board, memory: GaugeMemory, last: Reading | None, reading: Reading, now: datetime
) -> GaugeMemory:
    old, seen = memory.fault, _last_read_by_staff(board, reading)
    flat_since = _flat_since(pack, board, memory, last, reading, now)
    fault = _new_fault(pack, board, old, last, reading, now)
    if not fault and seen and _contradicts(pack, board, seen, last, reading):
        fault = old or Fault(Doubt.CONTRADICTED, reading.time, _level(reading))
    if not fault and old:
        fault = _still_faulty(pack, old, last, reading)
        if not fault and old.good_since and old.came_back:
            memory = replace(memory, glitch=(old.since, old.good_since))
    if not fault and flat_since and reading.time - flat_since >= _STUCK_AFTER:
        fault = Fault(Doubt.STUCK, flat_since, _level(reading))
    if fault and seen and _confirms(pack, seen, reading, fault):
        fault = None
    if not fault and in_snow_month(pack, reading) and _climbs(board, reading):
        memory = replace(memory, climbed=reading.time)
    if fault is old and flat_since is memory.flat_since:
        return memory
    return replace(memory, fault=fault, flat_since=flat_since)


def _level(reading: Reading) -> Decimal:
    assert isinstance(reading.value, Decimal)
    return reading.value


def _new_fault(
    pack: Pack, board: Board, old: Fault | None, last: Reading | None, reading: Reading, now: datetime
) -> Fault | None:
    level = _level(reading)
    if old and old.doubt is Doubt.RANGE and not old.good_since:
        # After an impossible value, the level to go by is the one before it.
        before, gap = old.trusted, reading.time - old.since
    else:
        before, gap = (_level(last), reading.time - last.time) if last else (None, timedelta())
    jumped = (
        before is not None
        and not (old and _is_back(pack, old, reading))
        and is_jump(pack, board, reading, level - before, gap, now)
    )
    # Once staff have vouched for a level outside the range, the river may go on from there.
    excused = last and not old and not jumped and vouched_at(pack, board, reading)
    if not plausible(pack, reading) and not excused:
        found = Doubt.RANGE
    elif _dropped_to_zero(pack, reading, before):
        found = Doubt.ZERO
    elif jumped:
        found = Doubt.JUMP
    else:
        return None
    return Fault(found, old.since, level, old.trusted) if old else Fault(found, reading.time, level, before)


def _is_back(pack: Pack, fault: Fault, reading: Reading) -> bool:
    """Whether the level is about where it was before the fault."""
    return fault.trusted is not None and abs(_level(reading) - fault.trusted) <= usual_step(pack, reading)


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
        return replace(fault, good_since=None, good_readings=0, came_back=False)
    if last and fault.good_since:
        good_for = reading.time - fault.good_since
        if reading.time - last.time <= _LONGEST_GAP:
            if reading.value == last.value and not fault.came_back:
                return fault  # A flat line at a new level proves no more than one at the doubted level.
            count = fault.good_readings + 1
            behaved = good_for >= _GOOD_FOR and count >= _GOOD_READINGS
            return None if behaved else replace(fault, good_readings=count)
        # A gauge that is silent in dry weather would otherwise bring an old spike to its next flood.
        if fault.came_back and good_for >= _SPIKE_FORGOTTEN:
            return None
    return replace(fault, good_since=reading.time, good_readings=1, came_back=_is_back(pack, fault, reading))


def _flat_since(
    pack: Pack, board: Board, memory: GaugeMemory, last: Reading | None, reading: Reading, now: datetime
) -> datetime | None:
    """Counts only while the water should be moving: a low river may read the same for days."""
    if not last or last.value != reading.value or reading.time - last.time > _LONGEST_GAP:
        return None
    if pack.signals[reading.signal].river_level:
        pouring = current_value(pack, board, Term(Way.NOW, "warning.rain"), now).low >= 4
        should_move = pouring or is_high(pack, reading)
    else:
        should_move = _level(reading) >= _HIGH_TIDE
    return (memory.flat_since or last.time) if should_move and not vouched_at(pack, board, reading) else None


def _last_read_by_staff(board: Board, reading: Reading) -> Reading | None:
    series = reversed(board.series(reading.signal, reading.place))
    seen = next((each for each in series if each.source == STAFF), None)
    return seen if seen and isinstance(seen.value, Decimal) else None


def _confirms(pack: Pack, seen: Reading, sensed: Reading, fault: Fault) -> bool:
    """Whether what staff read bears the sensor out. A stuck one can be right by chance."""
    if fault.doubt is Doubt.STUCK or not isinstance(seen.value, Decimal):
        return False
    together = abs(seen.time - sensed.time) < _CONFIRMS_WITHIN
    return together and abs(seen.value - _level(sensed)) <= AGREEMENT and plausible(pack, sensed)


def _contradicts(pack: Pack, board: Board, seen: Reading, last: Reading | None, sensed: Reading) -> bool:
    """Whether staff read the water well above the sensor's levels just before and just after."""
    if not timedelta() < sensed.time - seen.time <= _CONTRADICTS_WITHIN or (last and last.time > seen.time):
        return False
    highest = max(_level(sensed), _level(last or sensed))
    vouched = vouched_at(pack, board, sensed)
    overruled = vouched and vouched > seen.time
    return _level(seen) - highest > AGREEMENT and plausible(pack, seen) and not overruled


def _climbs(board: Board, reading: Reading) -> bool:
    """Snow settles by a few centimetres an hour, and slides off a bank in one step."""
    start, series = reading.time - _CLIMB_WITHIN, board.series(reading.signal, reading.place)
    levels = [_level(each) for each in series if start <= each.time <= reading.time and is_sensed(each)]
    changes = [later - earlier for earlier, later in pairwise(levels)]
    total = sum(changes, ZERO)
    return total >= _CLIMB and max(changes) <= total * 3 / 4
