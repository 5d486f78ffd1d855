"""Makes a night from a seed: a storm over one hazard or river, its aftermath, and much that goes wrong.

A night is plain data, and every time in it is in minutes from its start. All of it is constructed.
"""

from itertools import accumulate
from random import Random

from tests.nights.sky import Sky

PACKS = ("kure", "obanazawa", "kimobetsu", "tateyama", "national", "init")
_STAFF = {
    "absent": {},
    "prompt": {"approve": 0.6, "answer": 0.05},
    "gone to bed": {"approve": 0.6},
    "wavering": {"approve": 0.15, "narrow": 0.2, "hold": 0.15, "judge": 0.1, "answer": 0.05},
}
"""How likely each kind of shift is to do each thing, after each poll."""


def pack_of(seed):
    return PACKS[seed % len(PACKS)]


def night(seed, manual):
    dice = Random(seed)
    storm = [dice.choice((5, 10, 10, 10, 20)) for _ in range(dice.randint(5, 9))]
    shift = dice.choice(list(_STAFF))
    calm_polls = dice.choice((0, 2, 5) if shift == "absent" else (0, 6, 7, 8))
    aftermath = [dice.choice((10, 30, 45, 55, 55)) for _ in range(calm_polls)]
    polls = list(accumulate([0, *storm, *aftermath]))
    threats = list(dict.fromkeys(rule.place[:2] for rule in manual.criteria))
    gauged = [threat for threat in threats if "gauge" in manual.rivers.get(threat[1], ())]
    focus = dice.choice(gauged if gauged and dice.random() < 0.4 else threats)
    others = [dice.choice(threats)] if dice.random() < 0.3 else []
    sky = Sky(dice, manual, [focus, *others], polls, len(storm))
    steps, down = [], 0
    for index, at in enumerate(polls):
        if down:
            down -= 1
            if down:
                continue
            steps.append({"at": at - 1, "do": "restart", "down": at - 1 - steps[-1]["at"]})
            sky.read_again(index)
        steps += sky.steps(index)
        if shift != "gone to bed" or index <= len(storm):
            acts = [act for act, chance in _STAFF[shift].items() if dice.random() < chance]
            steps += [{"at": at + 3, **_act(dice, act, manual, focus)} for act in acts]
        if dice.random() < 0.04:
            steps.append({"at": at + 4, "do": "restart", "down": 0})
        elif steps and dice.random() < 0.02:
            down = dice.randint(1, 3)
    start = f"2026-07-06T{dice.choice((2, 10, 16, 21)):02}:00+09:00"
    return {"pack": pack_of(seed), "seed": seed, "start": start, "steps": steps}


def _act(dice, act, manual, focus):
    press = {"card": dice.choice((0, 0, 0, 1)), "stale": dice.choice((0, 0, 0, 1, 3))}
    if act == "narrow":
        return {"do": "approve", **press, **dice.choice(({"lines": 1}, {"leave_out": 1}, {"widen": True}))}
    if act == "answer":
        return {"do": "answer", "yes": dice.random() < 0.6}
    if act == "judge":
        hazard, river = focus
        zoned = list(dict.fromkeys(r.place.district for r in manual.criteria if r.place[:2] == focus))
        return {
            "do": dice.choice(("issue", "issue", "lift")),
            "hazard": hazard,
            "river": dice.choice((river, river, None)),
            "level": 4 if hazard == "tsunami" else dice.randint(3, 5),
            "districts": zoned[: dice.choice((1, 2, 99))],
        }
    return {"do": act, **press}
