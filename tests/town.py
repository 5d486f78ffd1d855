"""A constructed town, small enough to hold in the head, and a night at its desk."""

from datetime import datetime, timedelta

from bot.desk import Desk
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Role
from bot.domain.readings.readings import Reading
from bot.domain.state.cards import Choice
from bot.domain.state.events import Happening
from bot.domain.times import JST
from bot.files.toml import parse_toml
from bot.store import Store

MAYOR = Person("U1", Role.APPROVER, "市長")
DEPUTY = Person("U2", Role.APPROVER, "副市長")
CLERK = Person("U3", Role.STAFF, "当直")
VISITOR = Person("U4", Role.READER)

PACK = """
name = "試験市"
code = "9999900"
latitude = 34.25
longitude = 132.57
manual = "constructed"
thresholds = { "長雨" = "200 mm" }
jma = { office = "990000", areas = ["9999900"], tsunami = ["999"] }
evening = { deadline = "18:00", by_month = { 7 = "19:00" } }
voice = { outlets = ["防災行政無線", "緊急速報メール"], bodies = ["県"] }
meshes = { districts = { "北" = ["51322400", "51322401"], "南" = ["51322402"], "浜" = ["51322403"] } }
district = [
  { name = "北", hazards = ["landslide"], households = 99, people = 210, thresholds = { "長雨" = "150 mm" } },
  { name = "南", hazards = ["landslide"], households = 50, people = 90 },
  { name = "浜", hazards = ["landslide", "tsunami"] },
]
river = [{ name = "本川", kind = "周知", gauge = "大橋", upstream = "上橋", districts = ["北", "南"] }]
gauge = [
  { name = "大橋", thresholds = { "避難判断水位" = 2.15, "氾濫危険水位" = 2.50 }, snow_months = [2] },
  { name = "上橋", levee_top = 3.59, silent_below = 1.51 },
]
station = [{ name = "役場", kind = "rain" }]
report = [{ name = "dam", label = "ダム", site = "river", values = { release = "緊急放流" } }]
staffing = [
  { name = "第1配備", when = "warning.rain >= 3", cite = "5" },
  { name = "第2配備", level = 4, cite = "5" },
]
lifting = [
  { hazard = "flood", rivers = ["周知"], when = "stage < 避難判断水位", text = "水位低下", cite = "4" },
  { hazard = "landslide", when = "warning.landslide < 4", text = "警報解除", cite = "4", confirm = ["現地"] },
  { hazard = "tsunami", when = "warning.tsunami == none", text = "解除", cite = "4" },
]
"""
CRITERIA = [
    ("F3", "flood", 3, "stage >= 避難判断水位", ""),
    ("F4", "flood", 4, "stage >= 氾濫危険水位", ""),
    ("F4dam", "flood", 4, "hours_until(report.dam) <= 3", 'case = "dam"'),
    ("F5", "flood", 5, "stage >= 3.13", ""),
    ("F5breach", "flood", 5, "report.levee >= breach", 'case = "occurred"'),
    ("L3", "landslide", 3, "warning.landslide >= 3 and risk.landslide >= 3", ""),
    (
        "L3night",
        "landslide",
        3,
        "evening and warning.landslide >= 2",
        'ask = "今夜強い雨ですか"\ncase = "night"',
    ),
    ("L4", "landslide", 4, "warning.landslide >= 4", 'narrow = "risk.landslide"'),
    ("L4rain", "landslide", 4, "since_dry(rain_1h, '6h') >= 長雨", ""),
    ("L5", "landslide", 5, "report.landslide >= occurred", 'case = "occurred"'),
    ("T1", "tsunami", 4, "warning.tsunami >= advisory", 'case = "tsunami_advisory"'),
    ("T2", "tsunami", 4, "warning.tsunami >= major", 'case = "tsunami_major"'),
]


def pack_text(criteria=CRITERIA, more=""):
    tables = [
        f'[[criterion]]\nid = "{name}"\nhazard = "{hazard}"\nlevel = {level}\nwhen = "{when}"\n'
        f'text = "基準{name}"\ncite = "§{name}"\nrivers = {["周知"] if hazard == "flood" else []}\n{extra}\n'
        for name, hazard, level, when, extra in criteria
    ]
    return PACK + "\n".join(tables) + more


def town(criteria=CRITERIA, more="", version="first"):
    tables = parse_toml(pack_text(criteria, more), "constructed")
    return Rulebook(Pack.model_validate({**tables, "version": version}))


def at(clock, day=6, month=7):
    """A time on a constructed night. Hours run on past 24."""
    hours, minutes = map(int, clock.split(":"))
    return datetime(2026, month, day, tzinfo=JST) + timedelta(hours=hours, minutes=minutes)


def readings(pack, time, **signals):
    """`stage={"大橋": "2.50"}`, `warning_rain=3`. A value of None is unknown."""
    for key, given in signals.items():
        signal = pack.signals.get(key) or pack.signals[key.replace("_", ".", 1)]
        for place, value in given.items() if isinstance(given, dict) else [("", given)]:
            yield Reading(
                time, signal.name, place, None if value is None else signal.read(str(value)), "試験"
            )


class Night:
    """The real desk on a real database, with a clock that the test moves."""

    def __init__(self, rulebook, path=None, **options):
        self.now = at("00:00")
        self._rulebook, self._path, self._options = rulebook, path, options
        self._open()

    def _open(self):
        self.store = Store(self._path, patience=0.05)
        self.desk = Desk(self._rulebook, self.store, lambda: self.now, **self._options)

    def restarts(self, clock):
        self.store.close()
        self.now = at(clock)
        self._open()
        self.desk.resume()

    def waits_until(self, clock):
        end = at(clock) if isinstance(clock, str) else clock
        while (due := self.desk.due()) <= end:
            self.now = max(due, self.now)
            self.desk.tick()
        self.now = end

    def reads(self, clock, **signals):
        time = at(clock) if isinstance(clock, str) else clock
        self.waits_until(time - timedelta(seconds=1))
        self.now = time
        return self.desk.take(readings(self.desk.pack, time, **signals))

    def stays(self, start, end, **signals):
        """The same readings every half hour."""
        for step in range((at(end) - at(start)) // timedelta(minutes=30) + 1):
            self.reads(at(start) + step * timedelta(minutes=30), **signals)

    def approve_all(self):
        for proposal in self.desk.overview().proposals:
            self.desk.approve(proposal.id, MAYOR, proposal.seal)

    def press(self, by=MAYOR, **choice):
        """Approves the most urgent card."""
        return self.desk.approve_card(self.card.id, by, self.card.seal, Choice(**choice))

    def approve(self, by=MAYOR, **changes):
        """The most urgent proposal, alone."""
        return self.desk.approve(self.pending.id, by, self.pending.seal, **changes)

    def hold(self, by, reason):
        return self.desk.hold(self.pending.id, by, reason, self.pending.seal)

    def lift(self, threat, districts, by):
        return self.desk.lift(threat, districts, by, self.desk.overview().seal(threat))

    def lower(self, threat, districts, by):
        return self.desk.lower(threat, districts, by, self.desk.overview().seal(threat))

    def correct(self, order, level, districts, by, reason):
        return self.desk.correct(
            order.id, level, districts, by, self.desk.overview().seal(order.threat), reason
        )

    def withdraw(self, order, by, reason):
        return self.desk.withdraw(order.id, by, self.desk.overview().seal(order.threat), reason)

    def events(self, *kinds):
        return [entry.event for entry in self.store.log.entries() if not kinds or entry.event.kind in kinds]

    def proposed(self, act=None):
        """Every proposal posted so far: its time, act, level and districts."""
        posted = [event.proposal for event in self.events(Happening.PROPOSED)]
        return [(f"{p.time:%H:%M}", p.act, p.level, *p.districts) for p in posted if act in (None, p.act)]

    def chases(self):
        chased = [e for e in self.events(Happening.REMINDED, Happening.ESCALATED) if e.proposal]
        return [(f"{event.time:%H:%M}", event.kind, event.rung) for event in chased]

    def notices(self, topic):
        return [event.notice for event in self.events(Happening.NOTICED) if event.notice.topic == topic]

    def orders(self):
        return [(o.threat.hazard, o.level, *o.districts) for o in self.desk.overview().orders]

    @property
    def pending(self):
        """The most urgent proposal."""
        return self.desk.overview().proposals[0]

    @property
    def card(self):
        """The most urgent card."""
        return self.desk.cards()[0]
