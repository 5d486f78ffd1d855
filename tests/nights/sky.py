"""What reaches the desk in a night: gauges, maps, telegrams and reports, and how each goes wrong."""

from collections import defaultdict

from tests.nights.checker.weather import WARNINGS

_SOURCES = {
    "気象庁の警報": ("warning.rain", "warning.landslide", "warning.surge", "warning.flood", "warning.wind"),
    "気象庁の津波警報": ("warning.tsunami",),
    "危険度の地図": ("risk.landslide", "risk.flood", "risk.inundation"),
    "水位の配信": ("stage",),
}
_FAULTS = (
    "none",
    "none",
    "stick",
    "spike",
    "jump",
    "flap",
    "flap",
    "zero",
    "drop",
    "silent",
    "ahead",
    "early",
)
_LEVELS = ["0", "2", "3", "4", "5"]


class Sky:
    def __init__(self, dice, manual, threats, polls, storm):
        """`polls` are the times at which sources are read. The storm is over by the one of index `storm`."""
        self.dice, self.manual, self.polls, self.storm = dice, manual, polls, storm
        self.sent, self.reported, self.made = defaultdict(list), defaultdict(list), set()
        for threat in threats:
            self._add(threat)
        for signal in dict.fromkeys(WARNINGS.values()):
            if (signal, "") not in self.made:
                self.sent[0].append(
                    {"signal": signal, "value": manual.words.get(signal, _LEVELS)[0], "time": 0}
                )
        used = [name for name, signals in _SOURCES.items() if any(each in signals for each, _ in self.made)]
        self.source = dice.choice(used) if used and dice.random() < 0.3 else None
        first = dice.randrange(1, len(polls))
        self.outage, self.lost = range(first, first + dice.choice((2, 4, 99))), False

    def _add(self, threat):
        """Some of the signals that bear on a hazard or a river."""
        dice, manual, (hazard, river) = self.dice, self.manual, threat
        rules = [rule for rule in (*manual.criteria, *manual.liftings) if rule.place[:2] == threat]
        read = {part[:2] for rule in rules for part in rule.parts} | {r.narrow for r in rules if r.narrow}
        reports = sorted(key for key in read if key[0].startswith("report.") and key[0] in manual.words)
        gauges = sorted(key for key in read if key[0] in ("stage", "tide"))
        stories = [(self._warning, WARNINGS[hazard], "", 0.7)]
        stories += [(self._gauge, *key, 0.95) for key in gauges]
        stories += [(self._forecast, f"{signal}_forecast", where, 0.25) for signal, where in gauges]
        stories += [(self._report, *dice.choice(reports), 0.35) for _ in reports[:2]]
        if hazard in ("landslide", "flood", "inundation"):
            stories.append((self._map, f"risk.{hazard}", "", 0.35 if gauges else 0.8))
        if gauges and hazard == "flood":
            stories.append((self._calm_gauge, "stage", dice.choice(list(manual.gauges)), 0.7))
        if "forecast_area" in manual.rivers.get(river, ()):
            stories.append((self._warning, "warning.flood", river, 0.7))
        stories.append((self._warning, "other_river", "名無川", 0.04))
        stories.append((self._warning, dice.choice(sorted(set(WARNINGS.values()))), "", 0.1))
        self.rules = rules
        for story, signal, where, chance in stories:
            if (signal, where) not in self.made and dice.random() < chance:
                self.made.add((signal, where))
                story(signal, where)

    def steps(self, index):
        """Everything that comes at one poll."""
        at, steps, lost = self.polls[index], [], bool(self.source) and index in self.outage
        if lost and not self.lost:
            steps.append({"at": at, "do": "lose", "source": self.source, "signals": _SOURCES[self.source]})
        elif self.lost and not lost:
            steps.append({"at": at, "do": "regain", "source": self.source})
            self.read_again(index)
        self.lost = lost
        readings = [
            each for each in self.sent[index] if not lost or each["signal"] not in _SOURCES[self.source]
        ]
        steps.append({"at": at, "do": "read", "readings": readings})
        return steps + [
            {"at": at + 2, "do": "report", "readings": [each]} for each in self.reported[index][:1]
        ]

    def read_again(self, index):
        """After a stop or an outage, the poller fetches the last of each warning again."""
        earlier = (each for poll in range(index) for each in self.sent[poll])
        warnings = sorted((r for r in earlier if r["signal"].startswith("warning.")), key=lambda r: r["time"])
        self.sent[index] = [*{(r["signal"], r.get("place")): r for r in warnings}.values(), *self.sent[index]]

    def _walk(self, top, restless):
        """For each poll, a rank up to `top`: restless in the storm, and then mostly calm."""
        dice, rank, lingers = self.dice, 0, self.dice.random() < 0.25
        for index in range(len(self.polls)):
            if index <= self.storm or lingers:
                if dice.random() < (restless if index <= self.storm else 0.2):
                    rank = dice.randint(0, top)
            else:
                rank = dice.randint(0, top) if dice.random() < 0.05 else 0
            yield index, rank

    def _warning(self, signal, where):
        """Telegrams that may be late, repeated, corrected or cancelled, or may leave the town out."""
        dice, scale, last = self.dice, self.manual.words.get(signal, _LEVELS), None
        for index, rank in self._walk(len(scale) - 1, 0.5):
            now = self.polls[index]
            if last and last["value"] == scale[rank] and dice.random() < 0.9:
                continue
            reading = {"signal": signal, "place": where, "value": scale[rank], "time": now}
            mishap = dice.choice(("late", "repeated", "corrected", "cancelled", "left out", *[None] * 9))
            if last and mishap in ("corrected", "cancelled"):
                same_time = {"time": last["time"], "issued": now}
                reading |= same_time if mishap == "corrected" else {"value": scale[0], "note": "取消"}
                subject = f"{where}{signal}の電文"
                self.sent[index].append(
                    {"signal": "amendment", "place": subject, "value": mishap, "time": now}
                )
            elif mishap == "left out" and not where and signal != "warning.tsunami":
                reading |= {"value": None, "note": "電文に記載なし"}
            if mishap != "late":
                self.sent[index].append(reading)
            if mishap in ("late", "repeated"):
                self.sent[index + dice.randint(1, 3)].append(reading)
            last = reading

    def _map(self, signal, _):
        """A few places take colour. A frame may have holes, be blank, or not come."""
        dice, manual = self.dice, self.manual
        on_rivers = signal == "risk.flood"
        names = sorted({(on_rivers and r.place.river) or r.place.district for r in self.rules})
        meshes = [dice.choice(sorted(manual.meshes[dice.choice(names)])) for _ in range(3)]
        walks = {mesh: dict(self._walk(4, 0.5)) for mesh in meshes[:2]}
        trouble, first = dice.choice(("hole", "blank", "missing", None)), dice.randrange(len(self.polls))
        troubled = range(first, first + dice.choice((1, 3, 99)))
        for index in range(len(self.polls)):
            colours = {mesh: _LEVELS[walk[index]] for mesh, walk in walks.items() if walk[index]}
            frame = {"signal": signal, "value": "0", "meshes": colours}
            if trouble == "hole" and index in troubled:
                colours[meshes[first % 3]] = None
            elif trouble == "blank" and index in troubled:
                frame |= {"value": None, "meshes": {}, "note": "地図に色なし"}
            if trouble != "missing" or index not in troubled:
                self.sent[index].append(frame)

    def _marks(self, signal, where):
        """The levels at which the pack acts on a gauge."""
        parts = (part for rule in self.manual.criteria for part in rule.parts)
        limits = {p.limit for p in parts if p[:2] == (signal.removesuffix("_forecast"), where) and p.limit}
        return sorted(map(float, limits or self.manual.gauges[where]["thresholds"].values()))

    def _calm_gauge(self, signal, where):
        """Its feed goes on when another gauge stops."""
        low = self._marks(signal, where)[0] - 0.5
        for index in range(len(self.polls)):
            self.sent[index].append(
                {"signal": signal, "place": where, "value": f"{low - index % 3 / 100:.2f}"}
            )

    def _gauge(self, signal, where):
        """A flood that rises past a threshold and falls, read by a sensor with one fault."""
        dice, marks = self.dice, self._marks(signal, where)
        mark, low = dice.choice(marks), max(marks[0] - 0.6, 0.2)
        level, peak = max(mark - dice.uniform(0.1, 0.9), 0.1), mark + dice.choice((-0.3, 0.05, 0.2, 0.4))
        fault, first = dice.choice(_FAULTS), dice.randint(1, min(self.storm + 3, len(self.polls) - 1))
        faulty = range(first, first + (1 if fault == "spike" else dice.choice((3, 6, 99, 99))))
        wild, shown = marks[-1] + dice.choice((0.3, 2.5, 9)), level
        for index, now in enumerate(self.polls):
            aim = peak if index < self.storm else low - index / 50
            level += max(-0.48, min(aim - level + dice.uniform(-0.03, 0.03), 0.4))
            reading, wrong = {"signal": signal, "place": where}, fault if index in faulty else "none"
            if wrong == "flap":
                level = mark + (0.01 if dice.random() < 0.4 else -dice.choice((0.01, 0.01, 0.2)))
            elif wrong == "ahead":
                reading["dated"] = now + 540
            elif wrong == "early":
                reading["time"] = now + 1
            false = {"stick": shown, "spike": wild, "jump": wild, "zero": 0, "drop": max(low - 1.5, 0.05)}
            shown = false.get(wrong, max(level, 0.02))
            if wrong != "silent":
                self.sent[index].append(reading | {"value": f"{shown:.2f}"})
            if signal == "stage" and index >= first and dice.random() < 0.04:
                looked = {"signal": signal, "value": f"{max(level, 0.02):.2f}"}
                judged = {"signal": "report.fault", "value": dice.choice(("none", "none", "faulty"))}
                self.reported[index].append(dice.choice((looked, judged)) | {"place": where})

    def _forecast(self, signal, where):
        level = self.dice.choice(self._marks(signal, where)) + self.dice.choice((-0.3, 0.1, 0.1))
        for index in range(self.dice.randrange(len(self.polls)), len(self.polls), 3):
            self.sent[index].append({"signal": signal, "place": where, "value": f"{level:.2f}"})

    def _report(self, signal, where):
        scale, last = self.manual.words[signal], 0
        for index, rank in self._walk(len(scale) - 1, 0.3):
            if rank != last:
                self.reported[index].append({"signal": signal, "place": where, "value": scale[rank]})
            last = rank
