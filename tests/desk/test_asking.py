from dataclasses import replace
from datetime import timedelta

import pytest

from bot.domain.people import Refused
from bot.domain.state.events import Happening
from tests.town import CLERK, Night, at, readings, town


def questions(night):
    return [event.question for event in night.events(Happening.ASKED)]


def test_the_evening_question_comes_in_time_for_julys_deadline(night):
    night.reads("14:00", warning_landslide=2)
    night.waits_until("18:00")
    (question,) = questions(night)
    assert (question.time, question.deadline, night.proposed()) == (at("17:00"), at("19:00"), [])


def test_a_yes_proposes_and_holds_off_lifting_until_morning(night):
    night.reads("17:30", warning_landslide=2)
    night.desk.answer(questions(night)[0].id, CLERK, True)
    night.approve_all()
    night.waits_until("30:30")
    assert [(time, act) for time, act, *_ in night.proposed()] == [("17:30", "issue"), ("06:00", "lift")]


def test_a_no_is_not_asked_again_that_evening_and_cannot_be_answered_twice(night):
    night.reads("17:00", warning_landslide=2)
    night.desk.answer(questions(night)[0].id, CLERK, False)
    with pytest.raises(Refused, match="decided"):
        night.desk.answer(questions(night)[0].id, CLERK, True)
    night.waits_until("23:00")
    assert (len(questions(night)), night.proposed()) == (1, [])


def test_a_question_is_dropped_once_the_data_has_decided(night):
    night.reads("17:00", warning_landslide=2)
    night.reads("17:05", warning_landslide=4)
    assert night.desk.overview().questions == ()


def test_a_gauge_with_no_feed_is_asked_for_once_when_it_starts_to_matter(night):
    night.reads("01:00", warning_rain=0)
    night.reads("02:00", warning_rain=2)
    night.reads("02:30", warning_rain=3)
    assert [(q.time, [(gap.signal, gap.place) for gap in q.gaps]) for q in questions(night)] == [
        (at("02:00"), [("stage", "大橋")])
    ]


def test_an_unknown_map_that_could_change_the_level_is_asked_for(night):
    night.reads("02:00", warning_landslide=3)
    assert [gap.signal for gap in questions(night)[0].gaps] == ["risk.landslide"]
    night.reads("02:05", risk_landslide=2)
    assert night.desk.overview().questions == ()


def test_a_warning_above_anything_that_the_manual_yields_gets_one_notice(night):
    for clock, level in ("02:00", 4), ("02:10", 4), ("02:20", 3), ("02:30", 3):
        night.reads(clock, warning_rain=level, stage={"大橋": "1.00"})
    assert [(n.threat.hazard, n.level) for n in night.notices("safety_net")] == [("flood", 4)]


def test_a_warning_that_the_manual_matches_needs_no_safety_net(night):
    night.reads("02:00", warning_landslide=4)
    assert night.notices("safety_net") == []


def test_advance_notice_comes_six_hours_before_the_forecast_level(night):
    (forecast,) = readings(night.desk.pack, at("11:00"), outlook_landslide=4)
    night.waits_until("11:00")
    night.desk.take([replace(forecast, at=at("21:00"), until=at("21:00") + timedelta(hours=3))])
    night.waits_until("20:00")
    assert [(e.time, e.notice.level) for e in night.events(Happening.NOTICED)] == [(at("15:00"), 4)]


def test_a_gauge_forecast_gives_advance_notice(night):
    night.reads("02:00", stage={"大橋": "1.50"}, stage_forecast={"大橋": "2.50"})
    assert [(n.threat.river, n.level) for n in night.notices("advance")] == [("本川", 4)]


def test_only_the_highest_staffing_stage_reached_is_announced(night):
    night.reads("02:00", warning_rain=3, stage={"大橋": "2.50"})
    night.reads("02:30", stage={"大橋": "1.00"})
    assert [notice.subject for notice in night.notices("staffing")] == ["第2配備"]


def test_why_says_by_how_much_a_criterion_is_not_met(night):
    night.reads("02:00", stage={"大橋": "2.20"})
    verdicts = {v.criterion.id: v for v in night.desk.why("本川")}
    assert (verdicts["F3"].holds, verdicts["F4"].holds) == (True, False)
    assert str(verdicts["F4"].findings[0].margin) == "-0.30"


def test_a_request_for_readings_drops_each_gauge_as_it_comes_in():
    night = Night(town([("F", "flood", 3, "stage >= 2 or warning.flood >= 3", "")]))
    night.reads("02:00", warning_rain=2)
    night.reads("02:05", stage={"大橋": "1.00"})
    assert [gap.signal for gap in night.desk.overview().questions[0].gaps] == ["warning.flood"]
    assert len(questions(night)) == 1


def test_an_unanswered_evening_question_has_a_last_call_before_the_deadline(night):
    night.reads("14:00", warning_landslide=2)
    night.waits_until("23:00")
    assert [event.time for event in night.events(Happening.REMINDED)] == [at("17:10"), at("18:30")]


def test_there_is_no_last_call_once_the_advisory_is_over(night):
    night.reads("17:00", warning_landslide=2)
    night.reads("17:20", warning_landslide=0)
    night.waits_until("23:00")
    assert [event.time for event in night.events(Happening.REMINDED)] == [at("17:10")]
