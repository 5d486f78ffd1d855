"""How things stand at one moment: the weather, the cards, the orders in force and what staff were told."""

from .manual import Place
from .weather import Weather

HOLD = 30


def places(line):
    return [Place(line["hazard"], line["river"], district) for district in line["districts"]]


def is_open_order(line):
    return line["act"] == "issue" and line["standing"] == "open"


class Scene:
    def __init__(self, manual, moments):
        self.manual, self.weather = manual, Weather(manual)
        heard = {r["signal"] for moment in moments for r in moment.get("step", {}).get("readings", ())}
        self.criteria = [rule for rule in manual.criteria if any(p.signal in heard for p in rule.parts)]
        """Those that this night could meet."""
        self.lines, self.notices = [], []
        self.orders, self.for_all_rivers, self._held_until = {}, set(), {}

    def move_to(self, moment):
        self.now, self.step, self._said = moment["at"], moment.get("step", {}), moment["said"]
        self.news = self.weather.take(self.step) if self.step else []
        self.lines_before, self.lines = self.lines, moment["lines"]
        self.notices += [each | {"at": self.now} for each in self.said("noticed", "asked")]
        for line in moment.get("seen", ()):  # Whatever a person sees and does not approve, they have held.
            self._held_until |= dict.fromkeys(places(line), self.now + HOLD)
        for decision in self.said("decided"):
            for place in places(decision):
                self.orders[place] = 0 if decision["act"] == "lift" else decision["level"]
                if decision["act"] == "lift":
                    self.for_all_rivers.discard(place)
                elif self.step.get("do") == "issue" and place[:2] == ("flood", None):
                    self.for_all_rivers.add(place)

    def said(self, *kinds):
        """What the bot said at this moment."""
        return [each for each in self._said if each["kind"] in kinds]

    def told(self, words, since=0):
        return any(words in each["text"] for each in self.notices if each["at"] >= since)

    def in_force(self, place):
        riverless = place._replace(river=None)
        over_all = self.orders[riverless] if riverless in self.for_all_rivers else 0
        return max(self.orders.get(place, 0), over_all)

    def held(self, place):
        return self.now <= self._held_until.get(place, -1)

    def asks_for(self, place, level, lanes=("orders",)):
        """Whether an order of that level or more is before staff: open, or lately held by one of them."""
        standings = ("open", "held") if self.held(place) else ("open",)
        return any(
            line["act"] == "issue" and line["lane"] in lanes and line["standing"] in standings
            for line in self.lines
            if line["level"] >= level and (line["hazard"], line["river"]) == place[:2]
            if place.district in line["districts"]
        )
