"""What the bot had been told by each moment of the night."""

from collections import defaultdict
from decimal import Decimal

from .gauge import Gauge
from .manual import holds

WARNINGS = {hazard: f"warning.{hazard}" for hazard in ("landslide", "surge", "tsunami")}
WARNINGS |= {"flood": "warning.rain", "inundation": "warning.rain"}
LEVELS = ("stage", "tide")
MOVING = (*LEVELS, "stage_forecast", "tide_forecast", "risk.landslide", "risk.flood", "risk.inundation")
"""These come and go by themselves. A warning or a report changes only by somebody's decision."""
LIFETIMES = {"stage_forecast": 180, "tide_forecast": 720, "record_rain": 180}
LIFETIMES |= dict.fromkeys(("risk.landslide", "risk.flood", "risk.inundation"), 60)


class Weather:
    def __init__(self, manual):
        self.manual, self.now = manual, 0
        self.gauges = {("stage", name): Gauge(table) for name, table in manual.gauges.items()}
        self.gauges["tide", manual.tide] = Gauge({})
        self.latest = {}
        """By signal and place, the reading that stands: the latest, in whatever order they came."""
        self.lost = {}
        """By source, its signals."""
        self._maps = defaultdict(dict)

    def take(self, step):
        """Returns the step's readings that are news: neither repeated nor already outdated."""
        self.now = step["at"]
        if step["do"] == "lose":
            self.lost[step["source"]] = step["signals"]
        elif step["do"] == "regain":
            self.lost.pop(step["source"], None)
        elif step["do"] == "restart" and step["down"] > 60:
            self.latest = {key: r for key, r in self.latest.items() if not key[0].startswith("warning.")}
        readings = [{"time": self.now, "place": "", **each} for each in step.get("readings", ())]
        news = [each for each in readings if each["signal"] not in LEVELS and self._keep(each)]
        for reading in readings:
            self._tell_gauge(reading, by_staff=step["do"] == "report")
        return [each for each in news if self.latest[each["signal"], each["place"]] is each]

    def _keep(self, reading):
        key = reading["signal"], reading["place"]
        if key in self.latest and _edition(reading) <= _edition(self.latest[key]):
            return False
        self.latest[key] = reading
        self._maps.pop(reading["signal"], None)
        return True

    def _tell_gauge(self, reading, by_staff):
        signal, place, time, value = (reading[key] for key in ("signal", "place", "time", "value"))
        if signal == "report.fault":
            self.gauges["stage", place].reported(time, faulty=value == "faulty")
        elif gauge := self.gauges.get((signal, place)):
            if by_staff:
                gauge.read_by_staff(time, Decimal(value))
            elif "dated" in reading:
                gauge.ahead = time, gauge.height(Decimal(value))
            else:
                gauge.sense(time, Decimal(value), dry=self._dry())

    def _dry(self):
        of_rain = (
            r for (signal, _), r in self.latest.items() if signal.startswith(("warn", "risk", "record"))
        )
        return all(r["value"] in ("0", "none") and not r.get("meshes") for r in of_rain)

    def span(self, signal, where=""):
        """The highest value known in a place, or None; and whether any of the place is unknown."""
        if signal in LEVELS:
            level = self.gauges[signal, where].sound(self.now)
            return level, level is None
        mapped = signal.startswith("risk.")
        reading = self.latest.get((signal, "" if mapped else where))
        if not reading or self.now >= reading["time"] + LIFETIMES.get(signal, 99999):
            return (0, False) if signal.startswith("report.") and where else (None, True)
        if not mapped:
            return self._highest(signal, {reading["value"]})
        if where not in self._maps[signal]:
            colours = {reading["meshes"].get(mesh, reading["value"]) for mesh in self.manual.meshes[where]}
            self._maps[signal][where] = self._highest(signal, colours)
        return self._maps[signal][where]

    def _highest(self, signal, values):
        ranks = (self.manual.rank(signal, value) for value in values - {None})
        return max(ranks, default=None), None in values

    def level(self, signal, where=""):
        """JMA's 警戒レベル, or 0 if unknown. Any tsunami advisory counts as 4."""
        rank = self.span(signal, where)[0] or 0
        return 4 if signal == "warning.tsunami" and rank else rank

    def truth(self, part):
        """Whether a comparison holds, on plainly sound readings."""
        if not part.relation:
            return None
        value, holes = self.span(part.signal, part.where)
        if value is None:
            return None
        if part.relation == "rising":
            return self.gauges["stage", part.where].rising()
        truth = part.relation(value, part.limit)
        return None if holes and truth != part.relation(99, part.limit) else truth

    def over_by_decision(self, rule):
        """Whether a warning or a report rules it out, whatever the gauges and maps say."""
        return holds(rule.condition, lambda p: None if p.signal in MOVING else self.truth(p)) is False

    def suspect(self, part):
        """The level that a comparison reads, if it is plainly suspect."""
        return self.gauges[part.signal, part.where].suspect(self.now) if part.signal in LEVELS else None

    def silent(self, part):
        """Whether what a comparison reads has stopped coming, or was left out."""
        if part.signal in LEVELS:
            return self.gauges[part.signal, part.where].silent(self.now)
        official = part.signal.startswith(("warning.", "risk."))
        return official and self.span(part.signal, part.where)[0] is None

    def is_lost(self, signal):
        return any(signal in signals for signals in self.lost.values())


def _edition(reading):
    return reading["time"], reading.get("issued", reading["time"])
