"""A gauge against its forecast, and against what staff read off the post."""

from decimal import Decimal

import pytest

from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.evaluation.trends import rising_answer
from bot.domain.readings.readings import Reading
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Standing
from tests.town import CLERK, Night, at, town


@pytest.fixture
def rising():
    return Night(town([("F3", "flood", 3, "stage >= 避難判断水位 and rising", "")]))


def enters(night, clock, level):
    night.waits_until(clock)
    night.desk.report("stage", "大橋", level and Decimal(level), CLERK)


def test_a_forecast_that_the_river_has_overtaken_does_not_hold_back_the_order(rising):
    rising.reads("02:00", stage={"大橋": "2.00"}, stage_forecast={"大橋": "2.10"})
    rising.reads("02:30", stage={"大橋": "2.20"})
    assert rising.proposed() == [("02:30", "issue", 3, "北", "南")]


def test_a_measured_rise_counts_although_a_fall_is_forecast(rising):
    rising.reads("02:00", stage={"大橋": "2.00"})
    rising.reads("02:30", stage={"大橋": "2.20"}, stage_forecast={"大橋": "2.10"})
    assert rising.proposed() == [("02:30", "issue", 3, "北", "南")]


def test_a_high_river_with_one_reading_is_asked_about_and_a_second_an_hour_later_decides(rising):
    enters(rising, "02:00", "2.20")
    (question,) = rising.desk.overview().questions
    assert [(gap.signal, gap.place) for gap in question.gaps] == [("stage", "大橋")]
    enters(rising, "03:10", "2.30")
    assert rising.proposed() == [("03:10", "issue", 3, "北", "南")]


@pytest.mark.parametrize(("answer", "proposed"), [("yes", [("02:10", "issue", 3, "北", "南")]), ("no", [])])
def test_staff_can_say_whether_a_river_with_one_reading_is_rising(rising, answer, proposed):
    rising.reads("02:00", stage={"大橋": "2.20"})
    rising.reads("02:10", answer={rising_answer("大橋"): answer})
    assert rising.proposed() == proposed


def test_the_gauge_overrules_what_staff_said_of_its_rise(rising):
    rising.reads("02:00", stage={"大橋": "2.20"}, answer={rising_answer("大橋"): "no"})
    rising.reads("02:10", stage={"大橋": "2.25"})
    assert rising.proposed() == [("02:10", "issue", 3, "北", "南")]
    rising.reads("02:15", answer={rising_answer("大橋"): "yes"})
    rising.reads("02:20", stage={"大橋": "2.21"})
    assert rising.desk.look_up(Term(Way.RISING, "stage", "大橋")).value == "非該当"


def test_a_low_river_with_one_reading_is_not_asked_about(rising):
    enters(rising, "02:00", "1.00")
    assert rising.events(Happening.ASKED) == []


def test_a_stuck_sensor_does_not_overrule_what_staff_have_just_read(night):
    night.reads("02:00", stage={"大橋": "0.40"})
    enters(night, "02:05", "2.60")
    night.reads("02:10", stage={"大橋": "0.40"})
    assert (night.pending.standing, night.pending.level) == (Standing.OPEN, 4)
    assert night.pending.grounds[0].findings[0].doubt is Doubt.DISPUTED
    for clock in ("02:40", "03:10"):
        night.reads(clock, stage={"大橋": "0.40"})
    assert night.pending.standing is Standing.OPEN
    assert ("stage", "大橋") in [(gap.signal, gap.place) for gap in night.desk.overview().questions[0].gaps]


def test_a_level_that_the_sensor_disputes_is_chased_like_any_other():
    disputed, plain = Night(town()), Night(town())
    for night in (disputed, plain):
        enters(night, "02:00", "2.95")
    for clock in ("02:01", "02:21", "02:41"):
        disputed.reads(clock, stage={"大橋": "0.40"})
    for night in (disputed, plain):
        night.waits_until("02:55")
    assert (disputed.proposed(), disputed.chases()) == (plain.proposed(), plain.chases())


def test_a_blank_from_a_sensor_that_had_agreed_is_no_dispute(night):
    enters(night, "02:00", "2.55")
    night.reads("02:01", stage={"大橋": "2.70"})
    night.reads("02:11", stage={"大橋": None})
    assert not night.pending.suspect


def test_a_sensor_that_agrees_with_staff_takes_over(night):
    enters(night, "02:05", "2.20")
    night.reads("02:10", stage={"大橋": "2.10"})
    assert (night.pending.eased, night.pending.suspect) == (("北", "南"), False)


def test_a_typo_that_staff_have_corrected_sinks_below_real_proposals_and_is_gone_in_an_hour(night):
    enters(night, "02:00", "260")
    enters(night, "02:01", "1.60")
    night.reads("02:02", warning_landslide=4)
    assert [(each.level, each.standing) for each in night.desk.overview().proposals] == [
        (4, Standing.OPEN),
        (5, Standing.LAPSED),
    ]
    night.waits_until("03:02")
    assert [each.level for each in night.desk.overview().proposals] == [4]


def test_a_level_that_came_dated_in_the_future_proposes_as_suspect(night):
    night.waits_until("02:00")
    night.desk.take([Reading(at("02:00"), "stage", "大橋", Decimal("2.60"), "試験", at=at("11:00"))])
    assert (night.pending.level, night.pending.grounds[0].findings[0].doubt) == (4, Doubt.FUTURE)
