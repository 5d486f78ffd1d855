import pytest

from bot.domain.people import Refused
from bot.domain.state.events import Happening
from tests.town import CLERK, MAYOR, Night, at, town


def test_an_unanswered_proposal_goes_up_the_order_of_delegation(night):
    night.reads("17:20", stage={"大橋": "2.50"})
    night.waits_until("17:50")
    assert night.chases() == [
        ("17:25", "reminded", None),
        ("17:30", "escalated", 0),
        ("17:35", "escalated", 1),
        ("17:45", "escalated", None),
    ]


def test_level_5_and_tsunami_are_chased_sooner(night):
    night.reads("02:00", warning_tsunami="major")
    night.waits_until("02:04")
    assert night.chases() == [("02:02", "reminded", None), ("02:04", "escalated", 0)]


def test_taking_it_in_hand_does_not_stop_the_clock(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.desk.take_in_hand(night.pending.id, CLERK)
    night.waits_until("02:10")
    assert night.chases()[-1] == ("02:10", "escalated", 0)


def test_a_growing_list_of_districts_does_not_put_off_the_escalation(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    night.reads("02:04", risk_landslide={"南": 4})
    night.reads("02:08", risk_landslide={"浜": 4})
    night.waits_until("02:10")
    assert night.chases()[-1] == ("02:10", "escalated", 0)


def test_the_timers_and_the_buttons_survive_a_restart(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    shown = night.pending
    night.restarts("02:03")
    night.waits_until("02:05")
    night.desk.approve(shown.id, MAYOR, shown.seal)
    assert night.chases() == [("02:05", "reminded", None)]
    assert (len(night.proposed()), night.orders()) == (1, [("flood", 4, "北", "南")])


def test_a_button_from_before_a_long_stop_does_nothing(night):
    night.reads("02:00", warning_landslide=4)
    shown = night.pending
    night.restarts("8762:00")
    with pytest.raises(Refused, match="outdated"):
        night.desk.approve(shown.id, MAYOR, shown.seal)
    assert night.desk.overview().proposals == ()


def test_a_warning_still_in_force_after_a_long_stop_is_proposed_again(night):
    night.reads("02:00", warning_landslide=4)
    night.restarts("07:00")
    night.desk.take(night.store.readings.between(night.desk.pack, at("02:00"), at("02:00")))
    assert [time for time, *_ in night.proposed()] == ["02:00", "07:00"]


def test_a_held_proposal_keeps_coming_back_while_its_criterion_holds(night):
    night.reads("12:30", warning_landslide=4)
    for clock in "13:00", "13:30":
        night.hold(CLERK, "雨が弱まる見込み")
        night.waits_until(clock)
    assert [time for time, *_ in night.proposed()] == ["12:30", "13:00", "13:30"]
    assert (night.pending.returned, night.pending.since, night.chases()) == (True, at("12:30"), [])


def test_a_held_proposal_comes_back_at_once_when_things_worsen(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.hold(CLERK, "確認中")
    night.desk.report("report.dam", "本川", "release", CLERK)
    assert (night.pending.standing, night.pending.criteria) == ("open", ("F4", "F4dam"))


def test_a_hold_needs_a_reason(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    with pytest.raises(Refused, match="no_reason"):
        night.hold(CLERK, "　")


def test_a_lapsed_proposal_says_so_stops_reminding_and_expires(night):
    night.reads("02:00", warning_landslide=4)
    night.reads("02:03", warning_landslide=2)
    night.waits_until("04:00")
    assert [(f"{e.time:%H:%M}", e.kind) for e in night.events() if e.proposal] == [
        ("02:00", "proposed"),
        ("02:03", "lapsed"),
        ("03:03", "expired"),
    ]


def test_a_lapsed_proposal_is_chased_again_when_the_river_comes_back(night):
    for clock, level in ("02:00", "2.20"), ("02:03", "2.00"), ("02:50", "2.20"):
        night.reads(clock, stage={"大橋": level})
    assert (len(night.proposed()), len(night.events(Happening.REVIVED))) == (1, 1)
    assert [time for time, *_ in night.chases()] == ["02:05", "02:10", "02:15", "02:25", "02:50"]


def test_a_warning_that_is_released_and_issued_again_is_posted_anew(night):
    for clock, level in ("02:00", 4), ("02:03", 2), ("02:20", 4):
        night.reads(clock, warning_landslide=level)
    assert [time for time, *_ in night.proposed()] == ["02:00", "02:20"]


def test_a_gauge_washed_away_does_not_lapse_its_proposal(night):
    night.reads("02:00", stage={"大橋": "2.60"})
    night.reads("02:10", stage={"大橋": None})
    night.waits_until("04:00")
    assert (night.pending.standing, night.pending.grounds[0].findings[0].value) == ("open", "2.60m")


def test_an_order_is_chased_until_every_outlet_is_marked_as_sent(night):
    night.reads("10:30", stage={"大橋": "2.50"})
    order = night.approve(MAYOR)[0].event.bulletin
    night.desk.mark_sent(order.id, ["防災行政無線", "県"], CLERK)
    night.waits_until("10:45")
    night.desk.mark_sent(order.id, ["緊急速報メール"], CLERK)
    night.waits_until("14:00")
    assert [e.detail for e in night.events(Happening.REMINDED) if e.bulletin] == ["緊急速報メール"]


def test_the_summary_goes_once_a_day_and_late_if_the_bot_was_down(night):
    night.desk.summarise(at("08:30", day=5))
    night.restarts("11:00")
    night.desk.summarise(at("08:30"))
    night.restarts("11:05")
    night.desk.summarise(at("08:30"))
    assert [event.time for event in night.events(Happening.SUMMARISED)] == [at("11:00")]


def test_a_dry_bed_below_the_levee_top_is_still_dry_after_a_restart(night):
    night.reads("02:00", stage={"上橋": "-3.59"})
    night.restarts("02:01")
    assert night.desk.overview().gauges[1].level == 0


def test_a_warning_kept_for_its_history_is_not_proposed_after_a_long_stop(tmp_path):
    night = Night(town([("L4", "landslide", 4, "held(warning.landslide >= 4, '2h')", "")]), tmp_path / "db")
    night.reads("02:00", warning_landslide=4)
    night.restarts("05:30")
    assert night.proposed() == []


def test_a_criterion_met_by_one_of_two_signals_is_over_when_that_one_falls():
    night = Night(town([("F", "flood", 3, "stage >= 2.15 or risk.flood >= 3", "")]))
    night.reads("02:00", stage={"大橋": "2.20"})
    night.approve_all()
    night.stays("02:50", "04:50", stage={"大橋": "2.00"})
    assert night.proposed("lift") == [("04:50", "lift", 3, "北", "南")]
