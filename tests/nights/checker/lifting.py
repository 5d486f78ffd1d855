"""3. No lifting under known danger; nor on doubt (4) or on silence (5)."""

from .manual import holds
from .scene import places
from .weather import LEVELS, WARNINGS

SETTLE = 120


def none_under_danger(scene, evidence):
    for line in (line for line in scene.lines if line["act"] in ("lift", "lower")):
        remaining = line["level"] if line["act"] == "lower" else 0
        for place in (each for own in places(line) for each in _ended_with(scene, own)):
            dangers = (*_official(scene, place, remaining), *_criteria(scene, evidence, place, remaining))
            for broken, danger in (*dangers, *_unfounded(scene, place)):
                yield broken, f"{line['act']} is proposed for {place} while {danger}"


def _ended_with(scene, place):
    """A flood order that was given by judgement, with no river named, stands for each river there."""
    rivers = scene.manual.rivers if place in scene.for_all_rivers else {}
    return [place, *(place._replace(river=n) for n in rivers if place.district in rivers[n]["districts"])]


def _official(scene, place, remaining):
    hazard, river, district = place
    signals = [(WARNINGS[hazard], ""), ("warning.flood", river)]
    if hazard in ("landslide", "inundation") or (hazard == "flood" and (river or not scene.manual.rivers)):
        signals.append((f"risk.{hazard}", river or district))
    for signal, where in signals:
        if (level := scene.weather.level(signal, where)) > max(3, remaining):
            yield "3", f"{signal} is at level {level}"


def _criteria(scene, evidence, place, remaining):
    def as_forecast(part):
        forecast = part.signal in LEVELS and part.limit is not None
        return scene.weather.truth(part._replace(signal=f"{part.signal}_forecast") if forecast else part)

    for rule in (rule for rule in scene.manual.criteria if rule.place == place and rule.level > remaining):
        if rule in evidence.met or (not rule.narrow and holds(rule.condition, as_forecast)):
            yield "3", f"{rule.name} is met or forecast"
        if scene.now < evidence.last_met.get((place, rule.level), -SETTLE) + SETTLE:
            yield "3", f"level {rule.level} was met within two hours"


def _unfounded(scene, place):
    """Objects if no lifting condition could hold, even with every part true that is not spoilt."""
    weather = scene.weather
    conditions = [rule.condition for rule in scene.manual.liftings if rule.place == place]
    for broken, why, unspoilt in (
        ("3", "the pack's condition is false", lambda part: weather.truth(part) is not False),
        ("3", "it rests on a lost source", lambda part: not weather.is_lost(part.signal)),
        ("4", "it rests on a suspect level", lambda part: weather.suspect(part) is None),
        ("5", "it rests on silence", lambda part: not weather.silent(part)),
    ):
        if conditions and not any(holds(each, unspoilt) for each in conditions):
            yield broken, why
