from decimal import Decimal

import pytest

from bot.domain.people import Refusal, Refused
from bot.domain.state.events import Happening
from tests.town import CLERK, MAYOR, Night, at, town


def test_a_level_is_proposed_on_reaching_its_threshold_and_not_a_centimetre_before(night):
    night.reads("02:00", stage={"大橋": "2.14"})
    night.reads("02:10", stage={"大橋": "2.15"})
    assert night.proposed() == [("02:10", "issue", 3, "北", "南")]


def test_a_proposal_shows_value_threshold_source_citation_and_pack_version(night):
    night.reads("02:00", stage={"大橋": "2.72"})
    (ground,) = night.pending.grounds
    (found,) = ground.findings
    assert (ground.cite, found.value, found.limit) == ("§F4", "2.72m", "氾濫危険水位 2.50m")
    assert (found.readings[0].time, found.readings[0].source) == (at("02:00"), "試験")
    assert night.pending.pack_version == "first"


def test_repeated_and_unrelated_input_posts_nothing(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.approve_all()
    before = len(night.events())
    night.reads("02:01", stage={"大橋": "2.50", "よその橋": "9.00"})
    night.reads("02:02", stage={"大橋": "2.55"})
    assert len(night.events()) == before


def test_a_higher_level_replaces_a_pending_one_and_the_old_button_does_nothing(night):
    night.reads("19:58", stage={"大橋": "2.20"})
    old = night.pending
    night.reads("20:00", stage={"大橋": "2.60"})
    assert [p.level for p in night.desk.overview().proposals] == [4]
    with pytest.raises(Refused) as refused:
        night.desk.approve(old.id, MAYOR, old.seal)
    assert (refused.value.refusal, night.orders()) == (Refusal.OUTDATED, [])


def test_a_warning_is_narrowed_to_purple_or_unknown_districts_and_the_rest_are_shown(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"北": 4, "南": 2})
    assert (night.pending.districts, night.pending.left_out) == (("北", "浜"), ("南",))


def test_a_warning_that_the_map_does_not_place_is_proposed_for_all(night):
    night.reads("02:00", warning_landslide=4, risk_landslide=2)
    assert night.proposed() == [("02:00", "issue", 4, "北", "南", "浜")]


def test_the_map_easing_does_not_spread_the_order_to_everywhere_else(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "51322401": 4})
    night.approve_all()
    night.reads("02:10", risk_landslide=0)
    assert night.proposed() == [("02:00", "issue", 4, "北")]


def test_one_unreadable_mesh_keeps_its_district_in(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "51322402": 4, "51322400": None})
    assert night.pending.districts == ("北", "南")


def test_more_districts_make_a_new_message_that_keeps_the_time_of_the_crossing(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    night.reads("02:03", risk_landslide={"南": 4})
    assert night.proposed() == [("02:00", "issue", 4, "北"), ("02:03", "issue", 4, "北", "南")]
    assert night.pending.since == at("02:00")


def test_a_button_drawn_before_a_district_moved_up_does_not_act(night):
    night.reads("02:00", warning_landslide=3, risk_landslide=3)
    shown = night.pending
    night.desk.report("report.landslide", "南", "occurred", CLERK)
    assert night.desk.proposal(shown.id).districts == ("北", "浜")
    with pytest.raises(Refused, match="outdated"):
        night.desk.approve(shown.id, MAYOR, shown.seal)


def test_a_breach_under_level_5_is_a_supplement_and_not_a_second_order(night):
    night.reads("02:00", stage={"大橋": "3.13"})
    night.approve_all()
    night.desk.report("report.levee", "本川", "breach", CLERK)
    night.approve_all()
    assert [act for _, act, *_ in night.proposed()] == ["issue", "supplement"]
    assert [e.bulletin.case for e in night.events(Happening.APPROVED)] == ["expected", "occurred"]
    assert (night.orders(), night.desk.overview().proposals) == ([("flood", 5, "北", "南")], ())


def test_a_breach_reported_before_approval_replaces_the_proposal(night):
    night.reads("02:00", stage={"大橋": "3.13"})
    night.desk.report("report.levee", "本川", "breach", CLERK)
    assert (len(night.proposed()), night.pending.case) == (2, "occurred")


def test_a_second_hazard_is_its_own_order_and_knows_of_the_first(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.approve_all()
    night.reads("02:10", warning_landslide=4)
    night.approve_all()
    second = night.events(Happening.APPROVED)[-1].bulletin
    assert (second.act, [order.threat.river for order in second.others]) == ("issue", ["本川"])


def test_a_tsunami_goes_before_a_level_5(night):
    night.reads("02:00", stage={"大橋": "3.20"}, warning_tsunami="advisory")
    assert night.proposed() == [("02:00", "issue", 4, "浜"), ("02:00", "issue", 5, "北", "南")]


def test_a_tsunami_upgrade_is_a_supplement_and_a_downgrade_is_nothing(night):
    for clock, warning in ("02:00", "advisory"), ("02:05", "major"), ("03:00", "advisory"):
        night.reads(clock, warning_tsunami=warning)
        night.approve_all()
    assert [act for _, act, *_ in night.proposed()] == ["issue", "supplement"]


def test_long_light_rain_triggers_by_each_districts_own_threshold(night):
    for hour in range(1, 21):
        night.reads(f"{hour}:00", rain_1h={"役場": 10})
    assert night.proposed() == [("15:00", "issue", 4, "北"), ("20:00", "issue", 4, "北", "南", "浜")]


def test_a_dam_notice_proposes_at_once_when_its_time_is_brought_forward(night):
    night.waits_until("02:30")
    night.desk.report("report.dam", "本川", "release", CLERK, at=at("06:50"))
    assert night.proposed() == []
    night.waits_until("02:40")
    night.desk.report("report.dam", "本川", "release", CLERK, at=at("05:30"))
    assert night.proposed() == [("02:40", "issue", 4, "北", "南")]


def test_a_dam_notice_proposes_when_its_time_draws_near(night):
    night.desk.report("report.dam", "本川", "release", CLERK, at=at("06:50"))
    night.waits_until("03:52")
    assert night.proposed() == [("03:50", "issue", 4, "北", "南")]


def test_an_implausible_reading_still_proposes_marked_as_suspect(night):
    night.reads("02:00", stage={"大橋": "26.48"})
    assert (night.pending.level, night.pending.suspect) == (5, True)


def test_a_gauge_under_snow_keeps_one_card_for_weeks(night):
    night.now = at("00:00", 1, 2)
    for day in range(1, 21):
        for hour, level in (3, "2.20"), (9, "2.60"), (15, "1.00"), (21, "2.30"):
            night.reads(at(f"{hour}:00", day, 2), stage={"大橋": level})
    assert [level for _, _, level, *_ in night.proposed()] == [3, 4]
    assert all(event.proposal.suspect for event in night.events(Happening.PROPOSED))
    assert len(night.chases()) <= 6


def test_a_suspect_level_is_put_again_once_a_rain_warning_bears_it_out(night):
    night.now = at("00:00", 1, 2)
    night.reads(at("02:00", 1, 2), stage={"大橋": "2.60"})
    night.reads(at("02:10", 1, 2), warning_rain=3)
    assert [e.proposal.suspect for e in night.events(Happening.PROPOSED)] == [True, False]


def test_a_gauge_marked_faulty_proposes_nothing_until_cleared(night):
    night.desk.report("report.fault", "大橋", "faulty", CLERK)
    night.reads("02:00", stage={"大橋": "2.60"})
    assert night.proposed() == []
    night.desk.report("report.fault", "大橋", "none", CLERK)
    assert night.pending.level == 4


def test_a_dead_feeds_blank_does_not_wipe_out_what_staff_have_read(night):
    night.desk.report("stage", "大橋", Decimal("2.60"), CLERK)
    night.reads("00:05", stage={"大橋": None})
    assert night.desk.overview().gauges[0].level == Decimal("2.60")


def test_a_small_level_typed_for_a_gauge_that_measures_from_the_levee_top_is_not_taken_as_calm(night):
    with pytest.raises(Refused, match=r"ambiguous 3\.64"):
        night.desk.report("stage", "上橋", Decimal("0.05"), CLERK)


def test_a_map_that_comes_after_the_warning_shows_which_districts_could_be_left_out(night):
    night.reads("02:00", warning_landslide=4, risk_landslide=2)
    night.reads("02:10", risk_landslide={"北": 4})
    assert (len(night.proposed()), night.pending.eased) == (1, ("南", "浜"))
    night.approve(MAYOR, districts=["北"])
    assert night.desk.overview().proposals == ()


def test_a_tsunami_warning_that_is_eased_and_issued_again_is_news_again(night):
    night.reads("02:00", warning_tsunami="major")
    night.approve_all()
    night.reads("03:00", warning_tsunami="advisory")
    night.reads("04:00", warning_tsunami="major")
    assert night.proposed("supplement") == [("04:00", "supplement", 4, "浜")]


def test_a_tsunami_warning_that_is_read_again_after_a_long_stop_is_no_news(tmp_path):
    night = Night(town(), tmp_path / "hinan.db")
    night.reads("02:00", warning_tsunami="major")
    night.approve_all()
    night.restarts("05:30")
    night.reads("05:31", warning_tsunami="major")
    assert night.proposed("supplement") == []
