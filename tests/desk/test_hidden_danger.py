"""Nothing hides sound evidence, flapping delays nobody, and unknown never narrows."""

from datetime import timedelta

import pytest

from bot.domain.hazards import Hazard, Threat
from bot.domain.readings.readings import Reading
from bot.domain.state.cards import Lane
from bot.domain.state.events import Happening
from tests.town import CLERK, CRITERIA, MAYOR, PACK, Night, at, town

STEADY_CHASE = [("09:05", "reminded", None), ("09:10", "escalated", 0), ("09:15", "escalated", 1)]


def flaps(night, levels, minutes, times):
    for step in range(times):
        night.reads(
            at("09:00") + step * timedelta(minutes=minutes), stage={"大橋": levels[step % len(levels)]}
        )


def test_a_suspect_level_5_hides_no_sound_level_4(night):
    night.reads("01:50", stage={"大橋": "0.50"})
    night.reads("02:00", stage={"大橋": "12.00"})
    night.desk.report("report.dam", "本川", "release", CLERK)
    sound, suspect = night.desk.cards()
    assert (sound.lane, sound.lead.level, suspect.lane, suspect.lead.level) == (
        Lane.ORDERS,
        4,
        Lane.SUSPECT,
        5,
    )
    assert not night.desk.proposal(sound.lead.proposal).suspect
    night.waits_until("02:50")
    calls = [f"{e.time:%H:%M}" for e in night.events(Happening.ESCALATED) if e.card == sound.id]
    assert calls == ["02:10", "02:15", "02:25", "02:45"]


def test_a_gauge_that_fails_high_does_not_take_back_the_level_that_it_had_soundly_reached(night):
    night.reads("02:00", stage={"大橋": "2.60"})
    night.reads("02:10", stage={"大橋": "12.00"})
    assert [(card.lane, card.lead.level) for card in night.desk.cards()] == [("orders", 4), ("suspect", 5)]


def test_a_press_on_a_suspect_card_counts_after_a_report_has_confirmed_it(night):
    night.reads("01:50", stage={"大橋": "0.50"})
    night.reads("02:00", stage={"大橋": "12.00"})
    seen = night.card
    night.desk.report("report.levee", "本川", "breach", CLERK)
    assert night.card.lane is Lane.ORDERS
    night.desk.approve_card(seen.id, MAYOR, seen.seal)
    assert night.orders() == [("flood", 5, "北", "南")]


def test_marking_the_gauge_as_faulty_ends_the_chase_of_its_suspect_card(night):
    night.reads("02:00", stage={"大橋": "12.00"})
    night.desk.report("report.fault", "大橋", "faulty", CLERK)
    night.waits_until("02:30")
    assert (night.card.live, night.chases()) == ((), [])


def test_a_suspect_level_5_left_until_tomorrow_is_chased_again_once_a_rain_warning_is_out(night):
    night.reads("01:50", stage={"大橋": "0.50"})
    night.reads("02:00", stage={"大橋": "12.00"})
    night.reads("02:50", stage={"大橋": "12.00"})
    assert night.chases()[-1][0] == "02:06"
    night.reads("03:00", warning_rain=3)
    night.waits_until("03:20")
    assert [time for time, *_ in night.chases()[-2:]] == ["03:00", "03:08"]


@pytest.mark.parametrize("minutes", [1, 5, 10])
@pytest.mark.parametrize("low", ["2.14", "1.95"])
def test_a_flapping_gauge_is_posted_once_and_chased_like_a_steady_one(night, minutes, low):
    flaps(night, ["2.15", low], minutes, 20 // minutes + 1)
    assert (len(night.proposed()), night.chases()[:3]) == (1, STEADY_CHASE)


def test_a_river_that_stays_at_its_threshold_keeps_one_card(night):
    flaps(night, ["2.15", "2.14", "2.13", "2.14", "2.12", "2.14", "2.13", "2.14"], 10, 25)
    assert (len(night.proposed()), night.chases()[:3], night.events(Happening.LAPSED)) == (
        1,
        STEADY_CHASE,
        [],
    )


def test_a_dip_from_level_4_does_not_propose_level_3(night):
    flaps(night, ["2.50", "2.45"], 10, 6)
    assert night.proposed() == [("09:00", "issue", 4, "北", "南")]


def test_a_river_that_has_clearly_fallen_is_let_go_after_half_an_hour(night):
    flaps(night, ["2.15", "2.00", "1.90", "1.80", "1.70"], 10, 5)
    assert [f"{event.time:%H:%M}" for event in night.events(Happening.LAPSED)] == ["09:40"]


def test_a_hold_outlasts_a_dip(night):
    night.reads("09:00", stage={"大橋": "2.15"})
    night.hold(CLERK, "確認中")
    night.reads("09:10", stage={"大橋": "2.14"})
    night.reads("09:20", stage={"大橋": "2.15"})
    assert (night.pending.standing, night.chases()) == ("held", [])


def test_a_town_wide_warning_goes_to_all_when_no_district_is_known_to_be_at_its_level(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"北": 3, "南": 3, "浜": None})
    assert night.proposed() == [("02:00", "issue", 4, "北", "南", "浜")]


def test_every_step_up_of_a_tsunami_warning_is_news():
    warning = ("T3", "tsunami", 4, "warning.tsunami >= warning", 'case = "tsunami_warning"')
    night = Night(town([*CRITERIA, warning]))
    for clock, word in [("09:00", "major"), ("10:00", "advisory"), ("11:00", "warning"), ("12:00", "major")]:
        night.reads(clock, warning_tsunami=word)
        night.approve_all()
    told = [(f"{e.time:%H:%M}", e.bulletin.case) for e in night.events(Happening.APPROVED)]
    assert told == [("09:00", "tsunami_major"), ("11:00", "tsunami_warning"), ("12:00", "tsunami_major")]


def test_a_level_4_that_jma_issues_again_is_news_however_soon(night):
    for clock, level in [("10:00", 4), ("11:00", 2), ("11:30", 4), ("11:40", 4)]:
        night.reads(clock, warning_surge=level)
    assert len(night.notices("safety_net")) == 2


def test_jma_going_back_to_level_4_is_told_under_an_order(night):
    night.reads("10:00", warning_landslide=4)
    night.approve_all()
    for clock, level in [("10:30", None), ("10:40", 4), ("11:00", 2), ("11:30", 4)]:
        night.reads(clock, warning_landslide=level)
    told = [event for event in night.events(Happening.NOTICED) if event.notice.topic == "jma"]
    assert [(f"{event.time:%H:%M}", "再びレベル4" in event.notice.text) for event in told] == [
        ("11:30", True)
    ]


def test_a_flood_that_jma_confirms_is_proposed_whatever_the_pack_says(monkeypatch):
    monkeypatch.setattr(
        "tests.town.PACK", PACK.replace('kind = "周知"', 'kind = "周知", forecast_area = "999999000100"')
    )
    night = Night(town())
    night.desk.issue(Threat(Hazard.FLOOD, "本川"), 5, ["北", "南"], MAYOR)
    night.desk.take([Reading(night.now, "overflow", "本川", "occurred", "気象庁")])
    assert (night.pending.act, night.pending.case) == ("supplement", "occurred")


def test_staff_can_say_that_a_river_past_its_threshold_is_rising():
    night = Night(town([("F3", "flood", 3, "stage >= 避難判断水位 and rising", "")]))
    night.reads("02:00", stage={"大橋": "2.20"})
    (question,) = night.desk.overview().questions
    assert "2.20m" in question.text and "避難判断水位（2.15m）" in question.text
    night.desk.answer(question.id, CLERK, yes=True)
    assert night.proposed() == [("02:00", "issue", 3, "北", "南")]


@pytest.mark.parametrize(("word", "ordinary"), [("緊急放流", False), ("放流の開始", True)])
def test_a_dam_bulletin_has_the_start_and_kind_of_release_that_were_reported(monkeypatch, word, ordinary):
    monkeypatch.setattr("tests.town.PACK", PACK.replace("緊急放流", word))
    night = Night(town())
    night.waits_until("12:00")
    night.desk.report("report.dam", "本川", "release", CLERK, at=at("15:00"))
    bulletin = night.desk.rehearse(night.pending.id)
    assert (bulletin.starts, bulletin.ordinary_release) == (at("15:00"), ordinary)


def test_a_spike_during_a_dip_does_not_make_a_sound_proposal_suspect(night):
    night.reads("09:00", stage={"大橋": "2.50"})
    night.reads("09:10", stage={"大橋": "2.49"})
    night.reads("09:20", stage={"大橋": "12.00"})
    assert [(card.lane, card.lead.level) for card in night.desk.cards()] == [
        (Lane.ORDERS, 4),
        (Lane.SUSPECT, 5),
    ]


def test_a_lapsed_level_that_returns_above_the_open_ones_is_posted_and_chased_afresh(night):
    night.reads("09:00", stage={"大橋": "2.50"})
    night.reads("09:40", stage={"大橋": "2.20"})
    night.waits_until("10:25")
    lower = night.card
    night.reads("10:30", stage={"大橋": "2.50"})
    night.waits_until("10:40")
    assert (lower.lead.level, night.card.lead.level, night.card.replaces) == (3, 4, lower.id)
    assert night.chases()[-2:] == [("10:35", "reminded", None), ("10:40", "escalated", 0)]


def test_a_lapsed_spike_hides_no_later_level_that_may_be_snow(night):
    night.now = at("00:00", 1, 2)
    night.reads(at("02:00", 1, 2), stage={"大橋": "12.00"})
    for minute in range(10, 60, 10):
        night.reads(at(f"02:{minute}", 1, 2), stage={"大橋": "0.50"})
    assert night.pending.standing == "lapsed"
    night.reads(at("03:00", 1, 2), stage={"大橋": "2.60"})
    assert [line.level for line in night.card.live] == [4]


def test_a_lapsed_level_5_under_snow_hides_no_level_4_under_rain(night):
    night.now = at("00:00", 1, 2)
    for hour, level in enumerate(["3.20", "3.00", "2.80", "2.60"], 2):
        night.reads(at(f"{hour}:00", 1, 2), stage={"大橋": level})
    assert ([level for _, _, level, *_ in night.proposed()], night.card.live) == ([5], ())
    night.reads(at("05:10", 1, 2), stage={"大橋": "2.62"}, warning_rain=3)
    assert [line.level for line in night.card.live] == [4]


def test_no_question_is_asked_whose_yes_would_raise_nothing(night):
    night.reads("17:10", warning_landslide=3, risk_landslide={"": 0, "北": 3})
    assert [question.districts for question in night.desk.overview().questions] == [("南", "浜")]
    night.reads("17:20", risk_landslide={"南": 3, "浜": 3})
    assert (night.desk.overview().questions, len(night.events(Happening.DROPPED))) == ((), 1)


def test_a_gauge_under_snow_that_falls_silent_does_not_turn_into_a_sound_proposal(night):
    night.now = at("00:00", 1, 2)
    for step, level in enumerate(["3.20", "3.00", "2.80", "2.60"]):
        night.reads(at("02:00", 1, 2) + step * timedelta(minutes=30), stage={"大橋": level})
    night.waits_until(at("06:00", 1, 2))
    assert [level for _, _, level, *_ in night.proposed()] == [5]


def test_a_yes_ends_in_the_morning_even_if_the_warning_behind_its_question_is_unknown():
    night = Night(town([("N", "landslide", 3, "warning.landslide >= 2", 'ask = "今夜？"\ncase = "night"')]))
    night.reads("17:10", warning_landslide=2)
    night.desk.answer(night.desk.overview().questions[0].id, CLERK, yes=True)
    night.reads("29:00", warning_landslide=None)
    night.waits_until("30:01")
    assert night.pending.standing == "lapsed"
