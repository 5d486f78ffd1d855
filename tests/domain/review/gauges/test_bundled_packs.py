"""Constructed faults on real towns' gauges, from the readings to what is proposed."""

from datetime import timedelta

import pytest

from bot.domain.state.events import Happening
from bot.files.packs import load_rulebook
from tests.town import Night, at, town


def sends(night, gauge, start, levels, every=10):
    for index, level in enumerate(levels.split()):
        night.reads(start + timedelta(minutes=every * index), stage={gauge: level})


def proposals(night):
    return [(event.proposal.level, event.proposal.suspect) for event in night.events(Happening.PROPOSED)]


@pytest.mark.parametrize(
    ("levels", "every", "level"),
    [("0.45 4.10 4.10 4.10", 10, 5), ("0.45 5.80", 30, 5), ("0.90 2.55 0.90", 10, 4)],
)
def test_a_jump_in_dry_weather_gives_one_suspect_proposal(levels, every, level):
    night = Night(load_rulebook("kure"))
    sends(night, "二河", at("09:00"), levels, every)
    assert proposals(night) == [(level, True)]


def test_the_same_rise_under_a_rain_warning_is_sound():
    night = Night(load_rulebook("kure"))
    night.reads("08:50", warning_rain=3)
    sends(night, "二河", at("09:00"), "0.90 2.55")
    assert proposals(night)[-1] == (4, False)


def test_a_spike_does_not_hide_the_next_days_thaw():
    march = at("09:00", day=20, month=3) + timedelta(days=365)
    spiked, clean = Night(load_rulebook("obanazawa")), Night(load_rulebook("obanazawa"))
    for night, first_day in ((spiked, "1.10 11.00 1.10"), (clean, "1.10 1.10 1.10")):
        night.now = march
        sends(night, "朧気", march, first_day)
        sends(night, "朧気", march + timedelta(days=1), "2.70 3.00 3.30 3.40 3.55", 30)
    assert proposals(spiked)[1:] == proposals(clean) == [(3, False), (4, False), (5, False)]


def test_a_river_past_its_threshold_is_rising_although_each_forecast_is_below_it():
    night = Night(town([("F3", "flood", 3, "stage >= 避難判断水位 and rising", "")]))
    night.reads("02:00", stage={"大橋": "2.20"}, stage_forecast={"大橋": "2.16"})
    night.reads("02:30", stage={"大橋": "2.35"}, stage_forecast={"大橋": "2.30"})
    assert night.proposed() == [("02:30", "issue", 3, "北", "南")]
