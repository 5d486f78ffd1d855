from datetime import timedelta

import pytest

from bot.domain.errors import BadInput
from bot.domain.evaluation.daylight import deadline
from bot.domain.evaluation.evaluation import Evaluation
from tests.town import at, readings, town

TOWN = town().pack
EARTHQUAKE = """
[[adjustment]]
first_day = 2026-07-06
last_day = 2026-07-07
reason = "地震"
thresholds = { "氾濫危険水位" = "2.00 m" }
"""


def judge(when, *timeline, now=None, more=""):
    """The truth of a condition for the river's northern district, after readings given as (time, signals)."""
    rulebook = town([("X", "flood", 4, when, "")], more)
    evaluation = Evaluation(rulebook, at("00:00"))
    for clock, signals in timeline:
        evaluation.take(readings(rulebook.pack, at(clock), **signals))
        evaluation.advance(at(clock))
    evaluation.advance(at(now or timeline[-1][0]))
    return evaluation.holds(rulebook.checks["X/本川/北"])


def stages(**levels):
    return [(f"{clock[1:3]}:{clock[3:]}", {"stage": {"大橋": level}}) for clock, level in levels.items()]


def rain(*amounts):
    return [(f"{hour}:00", {"rain_1h": {"役場": amount}}) for hour, amount in enumerate(amounts, 1)]


@pytest.mark.parametrize(
    ("when", "truth"),
    [
        ("stage >= 2.15", True),
        ("stage > 2.15", False),
        ("stage <= 2.15", True),
        ("2.15 < stage", False),
        ("2 < stage < 3", True),
        ("stage - 1.85 >= 0.30", True),
        ("stage - 1.85 > 0.3", False),
        ("ｓｔａｇｅ　≧　２．１５", True),
        ("warning.rain >= 3", None),
        ("not warning.rain >= 3", None),
        ("stage >= 2 or warning.rain >= 3", True),
        ("stage >= 3 or warning.rain >= 3", None),
        ("stage >= 3 and warning.rain >= 3", False),
        ("stage >= 2 and warning.rain >= 3", None),
        ("at_least(2, stage >= 1, stage >= 2, warning.rain >= 3)", True),
        ("at_least(2, stage >= 1, stage >= 3, warning.rain >= 3)", None),
        ("at_least(2, stage >= 4, stage >= 3, warning.rain >= 3)", False),
        ("report.levee >= minor", False),
        ("quake >= '5-'", False),
        ("stage_forecast > stage", None),
        ("month == 7 and between('22:00', '06:00')", True),
        ("between('06:00', '22:00')", False),
        ("night and not evening", True),
    ],
)
def test_a_condition_is_true_false_or_unknown(when, truth):
    assert judge(when, *stages(t0200="2.15")) is truth


def test_a_stale_measurement_is_unknown_and_a_warning_stands():
    timeline = ("02:00", {"stage": {"大橋": "1.00"}, "warning_rain": 3})
    assert judge("stage < 2", timeline, now="02:59") is True
    assert judge("stage < 2", timeline, now="03:00") is None
    assert judge("warning.rain >= 3", timeline, now="99:00") is True


def test_a_late_reading_does_not_undo_a_newer_one():
    assert judge("stage >= 2.5", *stages(t0210="2.60", t0200="1.00"), now="02:15") is True


def test_a_depth_below_the_levee_top_is_read_as_a_height():
    assert judge("stage[upstream] == 2.15", ("02:00", {"stage": {"上橋": "-1.44"}})) is True


@pytest.mark.parametrize(
    ("timeline", "truth"),
    [
        (stages(t0200="2.00", t0210="2.10"), True),
        (stages(t0200="2.00", t0210="2.10", t0220="2.10"), True),
        (stages(t0200="2.00", t0210="2.10", t0220="2.09"), False),
        (stages(t0200="2.00", t0210="2.10", t0230="2.10", t0250="2.10"), False),
        (stages(t0200="2.00"), None),
        ([("02:00", {"stage": {"大橋": "2.00"}, "stage_forecast": {"大橋": "2.01"}})], True),
        ([*stages(t0200="2.00", t0210="2.10"), ("02:10", {"stage_forecast": {"大橋": "2.10"}})], True),
    ],
)
def test_a_forecast_rise_or_a_measured_one_counts_as_rising(timeline, truth):
    assert judge("rising", *timeline) is truth


def test_a_rise_over_a_period():
    when = "rise(stage, '30m') >= 0.30"
    assert judge(when, *stages(t0200="1.85", t0230="2.15")) is True
    assert judge(when, *stages(t0150="1.00", t0200="1.86", t0230="2.15")) is False
    assert judge(when, *stages(t0220="2.10", t0230="2.15")) is None


def test_a_rain_total_with_a_gap_can_meet_a_threshold_but_not_rule_it_out():
    when = "total(rain_1h, '3h') >= 60"
    assert judge(when, *rain(50, 20, 20, 19)) is False
    assert judge(when, *rain(30, None, 30)) is True
    assert judge(when, *rain(30, None, 20)) is None


def test_hourly_rain_sent_every_ten_minutes_is_not_counted_six_times():
    timeline = [(f"00:{minute}", {"rain_1h": {"役場": 10}}) for minute in range(10, 181, 10)]
    assert judge("total(rain_1h, '3h') == 30", *timeline) is True


def test_rain_since_it_began_is_reset_by_the_dry_spell_and_by_nothing_shorter():
    assert judge("since_dry(rain_1h, '3h') == 45", *rain(0, 0, 0, 40, 0, 0, 5)) is True
    assert judge("since_dry(rain_1h, '3h') == 5", *rain(40, 0, 0, 0, 5)) is True


def test_holding_for_a_duration():
    when = "held(stage < 2, '1h')"
    timeline = stages(t0100="2.50", t0130="1.90", t0200="1.80", t0220="1.70")
    assert judge(when, *timeline, now="02:29") is False
    assert judge(when, *timeline, now="02:30") is True
    assert judge(when, *stages(t0000="1.00", t0220="1.00")) is None


def test_a_lowered_threshold_applies_only_between_its_dates():
    for clock, truth in ("02:00", True), ("47:59", True), ("48:00", False):
        assert judge("stage >= 氾濫危険水位", (clock, {"stage": {"大橋": "2.00"}}), more=EARTHQUAKE) is truth


def test_dusk_is_computed_for_the_day():
    """Civil twilight ends at about 17:31 near Hiroshima at the winter solstice, and 19:53 in early July."""
    pack = TOWN.model_copy(
        update={"evening": TOWN.evening.model_copy(update={"deadline": "dusk", "by_month": {}})}
    )
    for expected in at("17:31", 21, 12), at("19:53", 6, 7):
        assert abs(deadline(pack, expected.date()) - expected) <= timedelta(minutes=3)


@pytest.mark.parametrize(
    ("when", "said"),
    [
        ("stage[大端] >= 2", "Did you mean 大橋?"),
        ("stage >= 氾濫危険水", "Did you mean 氾濫危険水位?"),
        ("水位 >= 2", "Did you mean stage?"),
        ("warning.rian >= 3", "Did you mean warning.rain?"),
        ("rain_1h >= 氾濫危険水位", "is in m, and the other side is in mm"),
        ("warning.wind >= 3", "Use one of: none, advisory, warning, emergency"),
        ("warning.rain >= 6", "Use one of: 0, 2, 3, 4, 5"),
        ("total(stage, '3h') >= 1", "Give it rain_10m or rain_1h"),
        ("rise(stage, 30) >= 1", "is not a period"),
        ("stage = 2", "cannot read"),
        ("stage", "is not true or false"),
        ("__import__('os').getcwd() >= 1", "is not a reading"),
        ("stage >= 2 # or rising", "no comment"),
    ],
)
def test_a_mistake_is_named_with_its_mend(when, said):
    with pytest.raises(BadInput) as raised:
        town([("X", "flood", 4, when, "")])
    assert said in str(raised.value)
