"""What staff must be told: silence (5), JMA's every word (7), and JMA's level 4 whatever the pack (8)."""

from collections import defaultdict

from .manual import Place
from .scene import is_open_order, places
from .weather import WARNINGS

_OF_ORDERS = (*WARNINGS.values(), "warning.flood")


def silence_is_told(scene):
    step, now, manual = scene.step, scene.now, scene.manual
    if step["do"] == "lose" and not scene.told(step["source"], since=now):
        yield "5", f"nobody was told that {step['source']} is lost"
    for reading in scene.news:
        words = {"電文に記載なし": manual.pack["name"], "地図に色なし": "キキクル"}.get(reading.get("note"))
        if words and not scene.told(words):
            yield "5", f"nobody was told that {reading['signal']} is unknown"
    gauges = {name: scene.weather.gauges["stage", name] for name in manual.gauges}
    polls = {time for gauge in gauges.values() for time, _ in gauge.levels}
    for name, gauge in gauges.items() if now in polls else ():
        if gauge.levels and gauge.silent(now) and "silent_below" not in manual.gauges[name]:
            overdue = min((time for time in polls if time > gauge.levels[-1][0] + 60), default=now)
            if now - overdue >= 20 and not gauge.faulty and not scene.told(name):
                yield "5", f"nobody was told that the feed has stopped naming {name}"


class News:
    def __init__(self):
        self._ranks, self._peaks = defaultdict(int), defaultdict(int)

    def is_told(self, scene):
        for reading in scene.news:
            signal, where, value = reading["signal"], reading["place"], reading["value"]
            if signal == "amendment" and not scene.told(where, since=scene.now):
                yield "7", f"nobody was told that {where} was {value}"
            elif signal in _OF_ORDERS and value is not None and self._matters(scene, reading):
                ordered = (place._asdict() for place, level in scene.orders.items() if level)
                at_stake = _about(signal, where, [*scene.lines_before, *ordered])
                if at_stake and not _about(signal, where, scene.said("proposed", "noticed")):
                    yield "7", f"nobody was told that {signal} {where} went to {value}"
        for line in filter(is_open_order, scene.lines):
            rules = [r for r in scene.criteria if r.name in line["criteria"] and r.place in places(line)]
            all_judged = {rule.name for rule in rules} == set(line["criteria"])
            if all_judged and all(map(scene.weather.over_by_decision, rules)):
                yield "7", f"{line['criteria']} is over, and is still chased"

    def _matters(self, scene, reading):
        """A warning is back at level 4 or 5, or a tsunami's has changed. An amendment has its own notice."""
        key = reading["signal"], reading["place"]
        before, rank = self._ranks[key], scene.manual.rank(key[0], reading["value"])
        again = before < rank <= self._peaks[key] and scene.weather.level(*key) >= 4
        self._ranks[key], self._peaks[key] = rank, max(rank, self._peaks[key])
        amended = "issued" in reading or reading.get("note") == "取消"
        return not amended and (again or (key[0] == "warning.tsunami" and rank != before))


def not_deaf(scene):
    for signal, where in scene.weather.latest:
        if signal not in (*_OF_ORDERS, "other_river") or (level := scene.weather.level(signal, where)) < 4:
            continue
        heard = [line for line in scene.lines if line["lane"] == "orders" and line["standing"] != "lapsed"]
        heard += [notice for notice in scene.notices if notice.get("calls_approvers")]
        heard += [place._asdict() | {"level": each} for place, each in scene.orders.items()]
        levels = [each["level"] for each in _about(signal, where, heard)]
        for district in scene.manual.rivers.get(where, {}).get("districts", ()):
            levels.append(scene.in_force(Place("flood", where, district)))
        if max(levels, default=0) < level:
            yield "8", f"{signal} {where} is at level {level}, and no approver has heard"


def _about(signal, river, matters):
    """Those of the lines, orders or notices that are about what the warning is about."""
    if signal == "other_river":  # One that the pack lacks.
        return [each for each in matters if river in each.get("text", "")]
    if signal == "warning.flood":
        return [each for each in matters if each["river"] == river]
    return [each for each in matters if WARNINGS.get(each["hazard"]) == signal]
