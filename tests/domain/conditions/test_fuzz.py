"""Whatever is typed as a condition compiles and can be used, or gives our own error."""

import os
from random import Random

import pytest

from bot.authoring.check.clashes import clashes
from bot.domain.conditions.conditions import comparisons
from bot.domain.conditions.facts import Way
from bot.domain.conditions.formulas import formula
from bot.domain.conditions.parser import compile_condition
from bot.domain.conditions.scope import Scope, Unreadable
from bot.domain.conditions.sentences import sentence
from bot.domain.errors import Bilingual
from bot.domain.evaluation.evaluation import Evaluation
from tests.town import at, readings, town

PACK = town().pack
SCOPE = Scope(PACK, PACK.rivers[0], PACK.districts[0])
TRIES = int(os.environ.get("HINAN_FUZZ_TRIES", "1500"))

NAMES = [*PACK.signals, *["stage", "rain_1h", "氾濫危険水位", "避難判断水位", "month"] * 6, "水位", "_"]
PLACES = ["大橋", "upstream", "'北'", "本川", "役場", "''", "'51322400'", "0", "1:2", "大端"]
VALUES = [
    *["0", "2", "3", "4", "2.5", "-1", "'none'", "minor"] * 4,
    *["1e999", "1e-320", "9e8", "1j", "0x1f", "True", "None", "...", "b''", "'5-'"],
]
PERIODS = [*["'1h'", "'30m'", "'2d'"] * 4, "'0s'", "'1s'", "'31d'", f"'{'9' * 30}d'", "3", "''"]
TIMES = ["'18:00'", "'06:00'", "'0:00'", "'24:00'", "18"]
DEBRIS = [
    *"()[]{},.:;'\"\\#@=<>*%\n\t\x00\u3000\u202e\ud800≧かé²",
    " if ",
    "lambda:",
    ":=",
    "f'{",
    "await ",
    "**",
]


def operand(random, depth):
    name = random.choice(NAMES) + (f"[{random.choice(PLACES)}]" if random.random() < 0.15 else "")
    if depth <= 0 or random.random() < 0.6:
        return name
    inner, function = operand(random, depth - 1), random.choice(list(Way))
    other = random.choice([*VALUES, name])
    forms = f"{function}({inner}, {random.choice(PERIODS)})", f"{function}({inner})", f"{inner} - {other}"
    return random.choice((*forms, f"{inner} + {other}"))


def condition(random, depth):
    if depth <= 0 or random.random() < 0.5:
        sides = [operand(random, 2), random.choice(VALUES) if random.random() < 0.8 else operand(random, 1)]
        random.shuffle(sides)
        compared = f" {random.choice(['>=', '>', '<=', '<', '==', '!='])} ".join(sides)
        between = f"between({random.choice(TIMES)}, {random.choice(TIMES)})"
        return random.choice([*[compared] * 12, between, "evening", "night", "rising"])
    a, b = condition(random, depth - 1), condition(random, depth - 1)
    counted, held = f"at_least({random.randrange(4)}, {a}, {b})", f"held({a}, {random.choice(PERIODS)})"
    return random.choice([f"({a} and {b})", f"({a} or {b})", f"not {a}", counted, held])


def typed(random):
    text = condition(random, 3)
    for _ in range(random.choice([0, 0, 0, 1, 3])):
        spot = random.randrange(len(text) + 1)
        text = text[:spot] + random.choice([*DEBRIS, ""]) + text[spot + random.randrange(3) :]
    return text


def use(compiled):
    assert sentence(compiled, SCOPE).endswith("とき")
    assert all(formula(each, SCOPE) for each in comparisons(compiled))
    return clashes(compiled, PACK)


def judged(text):
    rulebook = town([("X", "flood", 4, text, "")])
    evaluation = Evaluation(rulebook, at("02:00"))
    evaluation.take(readings(PACK, at("02:00"), stage={"大橋": "2.5"}, rain_1h={"役場": 3}, warning_rain=3))
    evaluation.advance(at("02:00"))
    return evaluation.holds(rulebook.checks["X/本川/北"])


def test_any_text_compiles_or_gives_our_own_error_in_both_languages():
    random, compiled = Random(1), 0
    for text in (typed(random) for _ in range(TRIES)):
        try:
            result = compile_condition(text, SCOPE)
        except Unreadable as error:
            assert isinstance(error.problem, Bilingual), text
            continue
        compiled += 1
        never_met = use(result)
        if text.isprintable() and not set(text) & set('"\\'):
            assert judged(text) in ((False, None) if never_met else (True, False, None)), text
    assert TRIES / 10 < compiled < TRIES * 0.9


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (" or ".join(["stage >= 1"] * 100_000), "at most 1000 characters"),
        ("(" * 100_000, "at most 1000 characters"),
        ("(" * 490 + "night" + ")" * 490, "cannot read"),
        ("not " * 240 + "night", "nested too deeply"),
        ("stage" + "+1" * 490 + ">1", "nested too deeply"),
        ("stage >= " + "-" * 980 + "1", "nested too deeply"),
        ("total(rain_1h, '31d') > 1", "at most 30 days"),
    ],
    ids=range(7),
)
def test_a_condition_past_a_limit_is_refused(text, said):
    with pytest.raises(Unreadable, match=said):
        compile_condition(text, SCOPE)


@pytest.mark.parametrize(
    "text",
    [
        "not " * 38 + "night",
        " and ".join(["(stage>1 or stage<0)"] * 40),
        f"at_least(50,{','.join(['stage>1'] * 100)})",
        "(night and (rising or " * 18 + "stage > 1" + "))" * 18,
    ],
    ids=range(4),
)
def test_a_condition_just_within_the_limits_can_be_used(text):
    assert use(compile_condition(text, SCOPE)) == []
