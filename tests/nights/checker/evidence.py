"""What must be on a card: sound evidence (1), through a dip (2), through silence (5), and where (6)."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from .manual import holds
from .weather import LEVELS, MOVING

DIP, DIP_WHILE_NEAR, SILENCE = 30, 360, 180
"""How long a criterion stays on its card after it was last met."""


@dataclass
class Undecided:
    met: float
    parts: set
    """Those that met it. Empty once it has dipped."""
    near: bool = True
    """Whether the water has been at the threshold ever since."""


class Evidence:
    def __init__(self):
        self.met = {}
        """The criteria that sound readings meet now."""
        self.last_met = {}
        """By place and level, when a gauge or a map last met one."""
        self._undecided, self._picked = {}, {}

    def is_on_a_card(self, scene):
        truth = cache(scene.weather.truth)
        if scene.step.get("down"):
            self._undecided.clear()
        met = [rule for rule in scene.criteria if holds(rule.condition, truth)]
        self.met = dict.fromkeys(self._narrowed(scene.weather, met))
        for rule in self.met:
            self._undecided[rule] = Undecided(scene.now, parts := set(filter(truth, rule.parts)))
            if any(part.signal in MOVING for part in parts):
                self.last_met[rule.place, rule.level] = scene.now
        for rule, undecided in list(self._undecided.items()):
            owed = ("6" if rule.narrow else "1") if rule in self.met else _still_owed(scene, rule, undecided)
            decided = scene.in_force(rule.place) >= rule.level
            if not owed or decided or scene.asks_for(rule.place, rule.level + 1):
                del self._undecided[rule]
            elif not scene.asks_for(rule.place, rule.level):
                yield owed, f"{rule.name}, met at minute {undecided.met:g}, is on no card for {rule.place}"

    def _narrowed(self, weather, met):
        """Those at the level and the unknown; if none is at it, those last picked; if none ever was, all."""
        town_wide = defaultdict(list)
        for rule in met:
            town_wide[rule.name if rule.narrow else None].append(rule)
        kept = town_wide.pop(None, [])
        for name, rules in town_wide.items():
            at_level = [rule for rule in rules if weather.level(*rule.narrow) >= rule.level]
            picked = self._picked[name] = at_level or self._picked.get(name)
            kept += [rule for rule in rules if not picked or rule in picked or weather.span(*rule.narrow)[1]]
        for name, rules in list(self._picked.items()):
            if not rules or holds(rules[0].condition, weather.truth) is False:
                del self._picked[name]
        return kept


def _still_owed(scene, rule, undecided):
    """The property by which a criterion that is no longer plainly met stays on its card, if any."""
    weather, since = scene.weather, scene.now - undecided.met
    read_by_staff = any(weather.gauges[part[:2]].seen for part in rule.parts if part.signal in LEVELS)
    if read_by_staff or scene.held(rule.place) or weather.over_by_decision(rule):
        return None
    silent = set(filter(weather.silent, undecided.parts))
    if not silent or not holds(
        rule.condition, lambda p: p in silent or (p in undecided.parts and weather.truth(p))
    ):
        undecided.parts = set()
    elif since < SILENCE:
        return "5"
    moves = rule.narrow or any(part.signal in MOVING for part in rule.parts)
    undecided.near &= any(_near(weather, part) for part in rule.parts)
    return "2" if moves and since < (DIP_WHILE_NEAR if undecided.near else DIP) else None


def _near(weather, part):
    """Whether the water has stayed in sight, within 0.1 m under the threshold."""
    if part.signal not in LEVELS or part.limit is None or weather.truth(part) is not False:
        return False
    times = [time for time, _ in weather.gauges[part[:2]].levels[-2:]]
    return bool(times) and times[-1] - times[0] < 60 and part.limit - weather.span(*part[:2])[0] < 0.1
