"""One open card, a press decides what was seen, and the chase of properties 1 and 2."""

from .scene import is_open_order, places

FIRST_CALL, LATER_CALLS = 10, 30


def one_open_card(scene):
    joint = (line for line in scene.lines if line["lane"] == "orders" and line["hazard"] != "tsunami")
    if len(cards := {line["card"] for line in joint}) > 1:
        yield "one card", f"{len(cards)} cards of orders are open together"


def not_posted_again(scene):
    """What is already open is posted again only with something new, or as what a decision left over."""
    for new in () if scene.said("decided") else filter(is_open_order, scene.said("proposed")):
        for old in filter(is_open_order, scene.lines_before):
            same = all(new[key] == old[key] for key in ("lane", "hazard", "river", "level", "case"))
            if same and all(set(new[key]) <= set(old[key]) for key in ("districts", "occurred_in")):
                yield "2", f"level {new['level']} for {places(new)[0]} was posted again with nothing new"


class Presses:
    def __init__(self):
        self._open_since = {}
        """By level and place, the number of the moment since which the order has been asked for."""

    def decide_what_was_seen(self, scene, moment):
        chosen = {(n["act"], n["level"], place) for n in moment.get("chose", ()) for place in places(n)}
        for decision in scene.said("decided"):
            act, level = decision["act"], decision["level"]
            levels = (3, 4, 5) if act == "lift" else (level,)  # A lifting ends every level.
            for place in places(decision):
                if not any((act, each, place) in chosen for each in levels):
                    yield "seen", f"{act} at level {level} for {place}, which nobody chose"
        still_open = {key for key, since in self._open_since.items() if since <= moment.get("drawn", -1)}
        for act, level, place in chosen:
            if act == "issue" and (level, place) in still_open and scene.in_force(place) < level:
                yield "seen", f"a press did not order level {level} for {place}, which was still open"
        now_open = ((n["level"], place) for n in scene.lines if is_open_order(n) for place in places(n))
        self._open_since = {key: self._open_since.get(key, moment["number"]) for key in now_open}


class Chase:
    def __init__(self):
        self._due = {}
        """By card, when an approver must next be called."""

    def goes_on(self, scene):
        """An approver is called within 10 minutes of anything new, then each in turn, then all every 30."""
        now, raining = scene.now, scene.weather.level("warning.rain") >= 3
        before, tops = (_chased_in_full(lines, raining) for lines in (scene.lines_before, scene.lines))
        if scene.step.get("down"):
            self._due = {}
        for card, due in self._due.items():
            if now > due:
                yield "1", f"no approver was called for the card {card} by minute {due:g}"
        self._due = {card: self._due.get(card, now + LATER_CALLS) for card in tops}
        for card, level in tops.items():
            if level > before.get(card, 0) and not scene.step.get("down"):
                self._due[card] = now + FIRST_CALL
        for each in scene.said("proposed", "escalated"):
            if (card := _card_of(each)) not in self._due:
                continue
            if each["kind"] == "escalated":
                self._due[card] = now + (LATER_CALLS if each["everyone"] else FIRST_CALL)
            elif is_open_order(each):
                self._due[card] = min(self._due[card], now + FIRST_CALL)


def _chased_in_full(lines, raining):
    """Each card's highest open level. A suspect card counts at level 4 or 5, under a rain warning."""
    tops = {}
    for line in lines:
        may_be_real = line["lane"] == "suspect" and line["level"] >= 4 and raining
        if line["standing"] == "open" and (line["lane"] == "orders" or may_be_real):
            tops[_card_of(line)] = max(line["level"], tops.get(_card_of(line), 0))
    return tops


def _card_of(line):
    """Suspect levels have a card for each hazard and river, and a tsunami has its own."""
    apart = line["lane"] == "suspect" or line["hazard"] == "tsunami"
    return f"{line['lane']}/{line['hazard']}/{line['river']}" if apart else line["lane"]
