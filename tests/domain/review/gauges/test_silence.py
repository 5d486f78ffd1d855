"""A gauge that stops while the rest of its feed goes on."""

from datetime import timedelta

import pytest

from bot.domain.state.events import Happening
from bot.domain.state.proposals import Topic
from tests.town import CLERK, Night, at, town


@pytest.fixture
def night(tmp_path):
    night = Night(town(), tmp_path / "hinan.db")
    yield night
    night.store.close()


def feed_goes_on(night, start, hours, **more):
    for minutes in range(0, hours * 60, 10):
        night.reads(at(start) + timedelta(minutes=minutes), rain_1h={"役場": 0}, **more)


def told(night):
    return [f"{e.time:%H:%M}" for e in night.events(Happening.NOTICED) if e.notice.topic is Topic.GAUGE]


@pytest.mark.parametrize("row", [{}, {"stage": {"大橋": None}}], ids=["left out", "blank"])
def test_it_is_unknown_and_told_once_across_a_restart(night, row):
    night.reads("02:00", stage={"大橋": "0.80"})
    feed_goes_on(night, "02:10", 2, **row)
    night.restarts("04:10")
    feed_goes_on(night, "04:10", 8, **row)
    assert told(night) == ["03:30"]
    assert "大橋（最後は 7/6 02:00 の0.80m）" in night.notices(Topic.GAUGE)[0].text
    assert not night.desk.overview().gauges[0].level


def test_a_second_silence_is_told_six_hours_after_the_first(night):
    for start in ("02:00", "05:00"):
        night.reads(start, stage={"大橋": "0.80"})
        feed_goes_on(night, start, 3 if start == "02:00" else 6)
    assert told(night) == ["03:30", "09:30"]


def test_an_hourly_gauge_in_a_ten_minute_feed_is_not_silent(night):
    for hour in range(2, 6):
        night.reads(f"{hour}:00", stage={"大橋": "0.80"})
        feed_goes_on(night, f"{hour}:00", 1)
    assert told(night) == []


def test_a_gauge_whose_backlog_comes_a_poll_later_is_not_silent(night):
    night.reads("02:00", stage={"大橋": "0.80"})
    night.reads("08:00", rain_1h={"役場": 0})
    night.reads("08:01", stage={"大橋": "0.80"})
    feed_goes_on(night, "08:10", 1)
    assert told(night) == []


def test_a_gauge_that_sleeps_at_low_water_or_is_marked_faulty_is_not_told(night):
    night.reads("02:00", stage={"大橋": "0.80", "上橋": "1.55"})
    night.desk.report("report.fault", "大橋", "faulty", CLERK)
    feed_goes_on(night, "02:10", 3)
    assert told(night) == []
