"""Which levels are suspect, and for how long. The rules and their figures are those of docs/gauges.md."""

from datetime import timedelta
from decimal import Decimal

import pytest

from bot.domain.conditions.facts import Doubt, Term, Way
from bot.domain.readings.readings import Reading
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Standing, Topic
from bot.files.packs import load_rulebook
from bot.reports.series import series
from tests.town import CLERK, Night, at, town

JUMP, RECENT, STUCK, ZERO = Doubt.JUMP, Doubt.RECENT, Doubt.STUCK, Doubt.ZERO


class River(Night):
    """The test town's 大橋 has thresholds at 2.15 and 2.50 m, so its step is 0.94 m."""

    gauge, signal = "大橋", "stage"

    def sends(self, start, levels, every=10, **weather):
        """Gives back the doubt about each level, as it arrived. A blank is written `-`."""
        first, doubts = at(start) if isinstance(start, str) else start, []
        for index, level in enumerate(levels.split()):
            sent = {self.signal: {self.gauge: None if level == "-" else level}}
            self.reads(first + timedelta(minutes=every * index), **sent, **weather)
            doubts.append(self.level.doubt)
        return doubts

    def staff_say(self, clock, fault):
        self.waits_until(clock)
        self.desk.report("report.fault", self.gauge, fault, CLERK)

    def staff_read(self, clock, level):
        self.waits_until(clock)
        self.desk.report("stage", self.gauge, Decimal(level), CLERK)

    @property
    def level(self):
        return self.desk.look_up(Term(Way.NOW, self.signal, self.gauge))


@pytest.fixture
def river(tmp_path):
    river = River(town(), tmp_path / "hinan.db")
    yield river
    river.store.close()


def gauge_of(pack, name, signal="stage"):
    river = River(load_rulebook(pack))
    river.gauge, river.signal = name, signal
    return river


# Jumps


def test_a_spike_proposes_as_suspect_and_names_its_gauge(river):
    assert river.sends("02:00", "0.88 2.58") == [None, JUMP]
    assert (river.pending.level, river.pending.suspect) == (4, True)
    assert river.pending.grounds[0].suspect_gauges == ("大橋",)


def test_repeating_a_doubted_level_or_wandering_round_it_clears_nothing(river):
    assert river.sends("02:00", "0.50 " + "4.00 4.00 4.03 3.98 " * 6) == [None] + [JUMP] * 24


def test_a_flat_line_near_the_doubted_level_clears_nothing(river):
    assert all(river.sends("02:00", "0.50 4.00 " + "4.20 " * 12)[1:])


@pytest.mark.parametrize(
    ("minutes", "sound", "suspect"),
    [(10, "1.40", "1.50"), (30, "1.90", "2.00"), (60, "2.30", "2.40"), (600, "3.30", "3.40")],
)
def test_a_longer_gap_allows_a_larger_rise_but_not_any(minutes, sound, suspect):
    assert River(town()).sends("02:00", f"0.50 {sound}", minutes) == [None, None]
    assert River(town()).sends("02:00", f"0.50 {suspect}", minutes) == [None, JUMP]


@pytest.mark.parametrize(
    ("weather", "sound", "suspect"),
    [
        ({"warning_rain": 2}, "1.90", "2.00"),
        ({"warning_rain": 3}, "2.80", "2.90"),
        ({"rain_1h": {"役場": 30}}, "2.80", "2.90"),
    ],
)
def test_rain_allows_a_faster_rise(weather, sound, suspect):
    assert River(town()).sends("02:00", f"0.50 {sound}", **weather) == [None, None]
    assert River(town()).sends("02:00", f"0.50 {suspect}", **weather) == [None, JUMP]


def test_rain_does_not_excuse_a_sudden_fall(river):
    assert river.sends("02:00", "2.60 1.20", warning_rain=4) == [None, JUMP]


def test_the_same_rise_is_a_jump_on_a_small_river_and_not_on_a_large_one():
    assert gauge_of("kure", "藤浪").sends("02:00", "0.20 1.20") == [None, JUMP]
    assert gauge_of("kure", "町田").sends("02:00", "0.20 1.20") == [None, None]


def test_blanks_do_not_hide_a_jump(river):
    assert river.sends("02:00", "0.50 - - 6.00")[-1] is JUMP


# Clearing


def test_a_gauge_is_trusted_again_an_hour_after_its_spike(river):
    assert river.sends("02:00", "0.88 2.58 " + "0.88 " * 7) == [None, JUMP, *[RECENT] * 6, None]


def test_a_flash_flood_that_goes_on_rising_is_trusted_after_an_hour(river):
    doubts = river.sends("02:00", "0.50 2.00 2.20 2.40 2.55 2.70 2.80 2.85 2.90")
    assert doubts == [None, JUMP, *[RECENT] * 6, None]


def test_a_second_spike_starts_the_hour_again(river):
    assert all(river.sends("02:00", "0.88 2.58 0.88 0.88 0.88 0.88 2.58 0.88 0.88 0.88 0.88")[1:])


def test_silence_is_not_good_behaviour(river):
    river.sends("02:00", "0.50 4.00 3.80")
    assert river.sends("08:00", "3.70 3.60") == [RECENT, RECENT]


def test_yesterdays_spike_is_not_held_against_a_gauge_that_came_back(river):
    river.sends("02:00", "1.00 12.00 1.00")
    assert river.sends("26:00", "2.20 2.40 2.60", 30) == [None, None, None]


def test_a_rise_measured_from_an_old_dip_is_suspect(tmp_path):
    river = River(town([("F3", "flood", 3, "rise(stage, '2h') >= 1", "")]), tmp_path / "hinan.db")
    river.sends("02:00", "1.50 0.00 " + "1.50 " * 10)
    river.restarts("03:55")
    assert river.sends("04:00", "1.50 1.50") == [None, None]
    assert (river.pending.level, river.pending.suspect) == (3, True)
    river.store.close()


# Restarts


@pytest.mark.parametrize("clock", ["02:20", "09:00", "74:00"])
def test_doubt_outlasts_a_restart(river, clock):
    river.sends("02:00", "0.50 4.00")
    river.restarts(clock)
    assert river.sends(clock, "4.00") == [JUMP]


def test_a_jump_is_seen_across_a_restart_and_hours_of_blanks(river):
    river.sends("02:00", "0.50 " + "- " * 8, 60)
    river.restarts("10:30")
    assert river.sends("11:00", "6.00") == [JUMP]


def test_the_hours_of_a_flat_line_are_counted_across_a_restart(river):
    river.sends("02:00", "2.20 " * 5, 30)
    river.restarts("04:10")
    assert river.sends("04:30", "2.20 2.20", 30) == [None, STUCK]


# Flat lines


def test_a_drop_to_zero_stays_suspect_and_lifts_nothing(river):
    river.sends("02:00", "2.45 2.60")
    river.approve_all()
    assert river.sends("02:20", "0.00 " * 12, 30) == [ZERO] * 12
    assert river.proposed("lift") == []


def test_a_low_river_may_pass_through_zero(river):
    assert not any(river.sends("02:00", "0.08 0.04 0.00 0.00 -0.03"))


def test_a_zero_that_reads_as_the_levee_top_is_suspect_and_the_reason_gives_what_was_sent():
    river = gauge_of("tateyama", "箱橋")
    assert river.sends("08:00", "0.60 0.00") == [None, ZERO]
    assert river.pending.suspect
    assert "0.00m" in river.level.doubt.label


def test_a_river_that_climbs_to_the_levee_top_is_sound():
    assert not any(gauge_of("tateyama", "箱橋").sends("08:00", "-0.70 -0.45 -0.20 0.00"))


@pytest.mark.parametrize(
    ("level", "rain", "doubt"), [("2.20", 0, STUCK), ("0.80", 4, STUCK), ("0.80", 3, None)]
)
def test_three_flat_hours_are_suspect_only_where_the_river_should_move(river, level, rain, doubt):
    assert river.sends("02:00", f"{level} " * 7, 30, warning_rain=rain) == [*[None] * 6, doubt]


def test_a_stuck_gauge_is_trusted_once_it_has_moved_for_an_hour(river):
    river.sends("02:00", "2.20 " * 7, 30)
    assert river.sends("05:30", "2.22 2.25 2.27", 30) == [RECENT, RECENT, None]


def test_a_tide_that_jumps_or_sticks_high_is_suspect():
    assert gauge_of("kure", "呉", "tide").sends("02:00", "0.50 2.70") == [None, JUMP]
    assert gauge_of("kure", "呉", "tide").sends("02:00", "2.70 " * 4, 60) == [None, None, None, STUCK]
    assert not any(gauge_of("kure", "呉", "tide").sends("02:00", "0.50 2.70", warning_surge=4))


# Snow


def test_in_a_snow_month_a_steady_climb_is_a_thaw_and_a_slow_creep_is_snow():
    february = at("02:00", month=2) + timedelta(days=365)
    thaw, snow = River(town()), River(town())
    thaw.now = snow.now = february
    assert not any(thaw.sends(february, "1.60 1.85 2.10 2.35 2.55", 30))
    assert snow.sends(february, "2.10 2.13 2.16 2.19", 60) == [None, None, Doubt.SNOW, Doubt.SNOW]


# What staff say


def test_vouching_clears_the_doubt_and_is_logged(river):
    river.sends("02:00", "0.50 4.00")
    river.staff_say("02:15", "none")
    assert not river.pending.suspect
    assert river.sends("02:20", "4.00 4.05") == [None, None]
    (event,) = river.events(Happening.REPORTED)
    assert (event.by, event.readings[0].place, event.readings[0].value) == (CLERK, "大橋", "none")


def test_vouching_does_not_cover_the_next_jump(river):
    river.staff_say("01:00", "none")
    assert river.sends("02:00", "0.50 4.00") == [None, JUMP]


def test_staff_can_vouch_for_a_level_outside_the_range(river):
    assert river.sends("02:00", "7.40 7.60") == [None, Doubt.RANGE]
    river.staff_say("02:15", "none")
    assert river.sends("02:20", "7.70") == [None]


def test_a_gauge_marked_faulty_is_unknown_across_a_restart_until_staff_vouch_for_it(river):
    river.staff_say("02:00", "faulty")
    river.restarts("50:00")
    river.sends("50:00", "2.60")
    assert (river.level.value, river.proposed()) == (None, [])
    river.staff_say("50:05", "none")
    assert (river.pending.level, river.pending.suspect) == (4, False)


def test_a_level_that_staff_read_counts_on_a_gauge_marked_faulty(river):
    river.staff_say("02:00", "faulty")
    river.staff_read("02:05", "2.60")
    assert river.sends("02:10", "0.00") == [None]
    assert river.level.value == "2.60m"


def test_a_level_that_staff_read_clears_a_sensor_that_agrees_with_it(river):
    river.sends("02:00", "0.50 2.60")
    river.staff_read("02:15", "2.70")
    assert river.sends("02:20", "2.60") == [None]


def test_a_level_that_staff_read_stands_in_for_a_suspect_sensor_for_an_hour(river):
    river.sends("02:00", "0.50 4.00")
    river.staff_read("02:15", "0.60")
    assert (river.sends("02:20", "4.00"), river.level.value) == ([None], "0.60m")
    assert (river.sends("03:20", "4.00"), river.level.value) == ([JUMP], "4.00m")


def test_a_sensor_far_below_what_staff_read_stays_suspect_after_their_reading_is_stale(river):
    river.sends("02:00", "0.40")
    river.staff_read("02:05", "2.60")
    river.approve_all()
    doubts = river.sends("02:10", "0.40 " * 10, 30)
    assert doubts == [*[Doubt.DISPUTED] * 2, *[Doubt.CONTRADICTED] * 8]
    assert river.proposed("lift") == []


def test_vouching_for_the_sensor_ends_a_dispute(river):
    river.staff_read("02:05", "2.60")
    river.sends("02:10", "0.40")
    assert river.level.suspect_gauges == ("大橋",)
    river.staff_say("02:15", "none")
    assert (river.sends("02:20", "0.40"), river.level.value) == ([None], "0.40m")


def test_a_figure_that_staff_mistyped_is_no_doubt_about_the_gauge(river):
    river.staff_read("02:05", "260")
    assert (river.level.doubt, river.level.suspect_gauges) == (Doubt.RANGE, ())
    river.sends("02:10", "0.40")
    assert river.sends("03:10", "0.40") == [None]


# What staff are told


def test_a_lasting_fault_that_no_card_shows_is_told_once_and_so_is_its_end(river):
    river.sends("02:00", "1.20 " + "0.00 " * 12 + "1.20 " * 7)
    told = [each for each in river.events(Happening.NOTICED) if each.notice.topic is Topic.GAUGE]
    assert [f"{each.time:%H:%M}" for each in told] == ["02:40", "05:10"]


def test_one_bad_reading_is_not_told(river):
    river.sends("02:00", "1.20 0.00 " + "1.20 " * 8)
    assert river.notices(Topic.GAUGE) == []


def test_the_record_marks_a_spike_from_before_its_period_but_not_a_rise_under_rain(river):
    river.sends("02:00", "0.50 4.00 4.00 " + "0.50 " * 8)
    river.sends("03:50", "2.60", rain_1h={"役場": 40})
    steps = series(
        river.store, river.desk.pack, Term(Way.NOW, "stage", "大橋"), at("02:20"), at("04:00")
    ).samples
    assert [step.doubt for step in steps] == [JUMP, *[None] * 9]


# Rows dated ahead


def test_a_row_dated_a_little_ahead_does_not_hide_a_higher_level_dated_now(river):
    river.waits_until("02:00")
    river.desk.take([Reading(at("02:04"), "stage", "大橋", Decimal("1.00"), "試験")])
    river.desk.take([Reading(at("02:00"), "stage", "大橋", Decimal("3.20"), "試験")])
    assert river.proposed() == [("02:00", "issue", 5, "北", "南")]


def test_a_higher_row_dated_a_little_ahead_counts_at_once(river):
    river.sends("02:00", "2.40")
    river.desk.take([Reading(at("02:04"), "stage", "大橋", Decimal("2.55"), "試験")])
    assert river.proposed()[-1] == ("02:00", "issue", 4, "北", "南")


# A sensor that reads too low


@pytest.mark.parametrize("failed", ["0.00", "0.90", "-99"])
def test_a_sensor_that_drops_leaves_its_proposal_open_and_chased(river, failed):
    steady = River(town())
    steady.sends("02:00", "2.60 2.61 2.62 2.63")
    river.sends("02:00", f"2.60 {failed} {failed} {failed}")
    assert (river.pending.level, river.pending.standing) == (4, Standing.OPEN)
    assert river.chases() == steady.chases() != []


def test_under_an_order_staff_are_asked_at_once_for_a_gauge_that_has_dropped(river):
    river.sends("02:00", "2.45 2.60")
    river.approve_all()
    river.sends("02:20", "0.00")
    (question,) = river.desk.overview().questions
    assert ("stage", "大橋") in [(gap.signal, gap.place) for gap in question.gaps]
    river.sends("02:30", "0.00 " * 6)
    assert river.notices(Topic.GAUGE) == []


def test_under_the_highest_order_staff_are_still_told_of_a_gauge_that_has_dropped(river):
    river.sends("02:00", "3.20")
    river.approve_all()
    river.sends("02:10", "0.00 " * 4)
    assert [gap.place for question in river.desk.overview().questions for gap in question.gaps] == ["大橋"]


def test_a_spike_that_came_back_lets_its_proposal_lapse(river):
    river.sends("02:00", "0.88 2.58 0.88 0.88 0.87 0.87")
    assert river.pending.standing is Standing.LAPSED


def test_vouching_for_a_sudden_fall_lets_the_proposal_lapse(river):
    river.sends("02:00", "2.60 0.90")
    river.staff_say("02:15", "none")
    river.waits_until("02:45")
    assert river.pending.standing is Standing.LAPSED
