"""Whether a gauge is plainly sound, plainly suspect or neither, by docs/gauges.md with a margin each way."""

from decimal import Decimal

GENTLE = Decimal("0.5")
"""Metres between two readings that are no jump on any gauge."""


class Gauge:
    def __init__(self, table):
        """`table` is the pack's `[[gauge]]`, or empty for a tide station."""
        self.marks = sorted(table.get("thresholds", {}).values())
        self.zero = table.get("levee_top", 0) if table else None
        self.range = table.get("plausible") or ([-1, self.marks[-1] + 5] if self.marks else [-6, 7])
        self.levels = []
        """The sensor's, as (time, metres)."""
        self.ahead = self.seen = None
        """The latest row that was dated far ahead, and the latest level that staff read."""
        self.faulty = False
        self.vouched = -999
        self.flat_since = None
        self.unsure = False
        """Something odd has happened, and the gauge has not plainly behaved since."""
        self.doubted = None
        """The (time, metres) at which it plainly failed."""
        self.odd_level = self.behaving_since = None

    def sense(self, time, level, *, dry):
        level = self.height(level)
        then, before = self.levels[-1] if self.levels else (time, level)
        gap, change = time - then, level - before
        self.levels.append((time, level))
        if change or gap > 90 or self.flat_since is None:
            self.flat_since = time
        flat = time - self.flat_since >= 180
        high = level >= (self.marks[0] if self.marks else 1.5)
        stuck = flat and high and self.flat_since > self.vouched + 360 and not self.seen
        zeroed = level == self.zero and abs(change) > GENTLE
        impossible = not self.range[0] <= level <= self.range[1]
        if not self.unsure and (stuck or zeroed or self._jumped(change, gap, dry)):
            self.doubted = None if self.seen else (time, level)
        if abs(change) > GENTLE or flat or impossible or level == self.zero:
            self.unsure, self.odd_level, self.behaving_since = True, level, None
        elif self.unsure and (gap > 90 or not change or abs(level - self.odd_level) < 0.1):
            self.behaving_since = None
        elif self.unsure:
            self.behaving_since = self.behaving_since or (time, len(self.levels))
            since, count = self.behaving_since
            self.unsure = time - since < 60 or len(self.levels) - count < 2
        if self.doubted:
            # The doubt lasts at least an hour from the first level that is not the doubted one.
            moved = [t for t, each in self.levels if t > self.doubted[0] and each != self.doubted[1]]
            if moved and time - moved[0] >= 60:
                self.doubted = None

    def _jumped(self, change, gap, dry):
        if not self.marks:
            return gap <= 60 and abs(change) > 5
        depth = self.marks[-1] / 2 if self.marks[-1] <= 10 else 2
        step = float(min(max(self.marks[-1] - self.marks[0], depth, 0.8), 3)) * 0.75
        if change < 0:
            return gap <= 180 and -change > step * (1 if gap <= 15 else 2) + 0.01
        return change > step * (1 if gap <= 15 else 3) * (1 if dry else 2.5) + 0.01

    def height(self, level):
        return level + self.zero if self.zero and level <= 0 else level

    def read_by_staff(self, time, level):
        """Their level may clear the sensor, or cast doubt on it, so the checker no longer says which."""
        self.seen, self.doubted = (time, level), None

    def reported(self, time, *, faulty):
        self.faulty = faulty
        if not faulty:
            self.vouched, self.doubted = time, None
            # Vouching clears the doubt, but an impossible level is still no sound evidence.
            self.unsure &= not self.range[0] <= self.levels[-1][1] <= self.range[1] if self.levels else False

    def latest(self, now):
        """The sensor's last level, while it is fresh and nothing stands in its place."""
        time, level = max([*self.levels[-1:], self.ahead or (-999, None)], key=lambda each: each[0])
        return level if now - 60 < time <= now and not self.faulty and not self.seen else None

    def sound(self, now):
        """The level, if it is plainly sound."""
        if self.seen:
            time, level = self.seen
            last = max((each[0] for each in (*self.levels, self.ahead) if each), default=-999)
            return level if last < time and now < time + 60 else None
        return None if self.unsure or self._dated_ahead() else self.latest(now)

    def suspect(self, now):
        """The level, if it is plainly suspect."""
        return self.latest(now) if self.doubted or self._dated_ahead() else None

    def silent(self, now):
        times = (each[0] for each in (*self.levels[-1:], self.ahead, self.seen) if each)
        return all(time + 60 <= now for time in times)

    def rising(self):
        if len(self.levels) < 2 or self.seen or self.ahead:
            return None
        (then, before), (time, level) = self.levels[-2:]
        return True if level > before and time - then <= 60 else None

    def _dated_ahead(self):
        return self.ahead and self.ahead[0] > max(self.vouched, *(t for t, _ in self.levels[-1:]), -999)
