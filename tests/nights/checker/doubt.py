"""4. Doubt has a memory: a suspect level is marked as suspect, and still proposes."""

from .manual import holds


def is_remembered(scene):
    weather = scene.weather
    suspect = [key for key, gauge in weather.gauges.items() if gauge.suspect(scene.now) is not None]
    for line in (each for each in scene.said("proposed") if not each["suspect"]):
        for signal, where, time in line["cites"]:
            if (signal, where) in suspect and time == scene.now:
                yield "4", f"{where} is suspect, and level {line['level']} cites it as sound"

    def as_read(part):
        level = None if part.limit is None else weather.suspect(part)
        return weather.truth(part) if level is None else part.relation(level, part.limit)

    for rule in scene.criteria if suspect else ():
        due = not rule.narrow and holds(rule.condition, as_read) and scene.in_force(rule.place) < rule.level
        if due and not scene.asks_for(rule.place, rule.level, ("orders", "suspect")):
            yield "4", f"a suspect level meets {rule.name}, and nothing is proposed for {rule.place}"
