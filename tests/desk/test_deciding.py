from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from bot.desk import Desk
from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Refused
from bot.domain.state.events import Happening
from bot.drafts import Outlet
from bot.files.packs import load_rulebook
from bot.store import Store
from tests.town import CLERK, CRITERIA, DEPUTY, MAYOR, VISITOR, Night, town

RIVER = Threat(Hazard.FLOOD, "本川")
SLOPES = Threat(Hazard.LANDSLIDE)


def test_only_an_approver_approves_and_a_refusal_leaves_the_proposal(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    for who in CLERK, VISITOR, replace(VISITOR, relaying="市長"):
        with pytest.raises(Refused, match="not_approver"):
            night.approve(who)
    with pytest.raises(Refused, match="not_staff"):
        night.hold(VISITOR, "なんとなく")
    assert (night.pending.standing, night.orders()) == ("open", [])


def test_a_decision_by_telephone_logs_both_names(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.approve(replace(CLERK, relaying="市長"))
    (approved,) = night.events(Happening.APPROVED)
    assert (approved.by.user, approved.by.relaying) == ("U3", "市長")


def test_eight_presses_through_separate_connections_make_one_order(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    shown = night.pending

    def press(_):
        with Store(night.store.database.path) as store:
            try:
                return (
                    Desk(town(), store, lambda: night.now).approve(shown.id, DEPUTY, shown.seal)[0].event.kind
                )
            except Refused as refused:
                return refused.refusal

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(press, range(8))) == ["approved", *["decided"] * 7]
    assert night.orders() == [("flood", 4, "北", "南")]


def test_an_approval_logs_the_readings_as_they_stood(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.reads("02:03", stage={"大橋": "2.58"})
    (entry, *_) = night.approve(MAYOR)
    assert ([str(r.value) for r in entry.event.readings], entry.pack_version) == (["2.58"], "first")


def test_a_proposal_to_issue_or_to_lift_cannot_be_dismissed(night):
    for clock, level, act in ("02:00", 4, "issue"), ("03:00", 2, "lift"):
        night.reads(clock, warning_landslide=level)
        with pytest.raises(Refused, match="out_of_reach"):
            night.desk.dismiss(night.pending.id, MAYOR, night.pending.seal)
        assert (night.pending.act, night.pending.standing) == (act, "open")
        night.approve_all()


def test_a_district_left_out_of_an_approval_comes_back(night):
    night.reads("10:30", stage={"大橋": "2.50"})
    night.approve(MAYOR, districts=["北"])
    assert (night.pending.standing, night.pending.districts) == ("held", ("南",))
    night.waits_until("11:00")
    assert (night.pending.standing, night.pending.districts) == ("open", ("南",))


def test_approving_a_lower_level_leaves_the_higher_to_come_back(night):
    night.reads("10:00", warning_landslide=4)
    night.approve(MAYOR, level=3)
    night.waits_until("10:30")
    assert (night.orders()[0][1], night.pending.level, night.pending.standing) == (3, 4, "open")


def test_the_drafted_districts_are_the_approved_ones(night):
    night.reads("02:00", warning_landslide=4)
    (entry, *_) = night.approve(MAYOR, districts=["南"])
    radio = next(draft.text for draft in entry.drafts if draft.outlet is Outlet.RADIO)
    assert ("南地区" in radio, "北" in radio, "浜" in radio) == (True, False, False)


def test_previewing_has_no_effect(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    before = night.events(), night.desk.overview()
    assert "避難指示" in night.desk.preview(night.pending.id)[0].text
    assert (night.events(), night.desk.overview()) == before


def test_no_lifting_is_proposed_while_the_gauge_sends_nothing(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.approve_all()
    night.waits_until("48:00")
    assert (night.orders(), night.proposed("lift")) == ([("flood", 4, "北", "南")], [])


def test_lifting_is_proposed_for_all_levels_at_once_and_waits_for_approval(night):
    for clock, level in ("02:00", "2.20"), ("02:10", "2.50"), ("02:50", "2.30"):
        night.reads(clock, stage={"大橋": level})
        night.approve_all()
    night.stays("03:30", "05:30", stage={"大橋": "1.90"})
    assert (night.proposed("lift"), len(night.orders())) == ([("05:30", "lift", 4, "北", "南")], 1)
    night.approve_all()
    assert night.orders() == []


def test_a_proposal_to_lift_dies_the_moment_that_the_river_rises(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.approve_all()
    night.stays("03:00", "05:00", stage={"大橋": "2.00"})
    lift = night.pending
    night.reads("05:10", stage={"大橋": "2.20"})
    with pytest.raises(Refused, match="outdated"):
        night.desk.approve(lift.id, MAYOR, lift.seal)


def test_a_standing_report_bars_lifting_for_its_district_alone(night):
    night.reads("02:00", warning_landslide=4)
    night.desk.report("report.landslide", "南", "occurred", CLERK)
    night.approve_all()
    night.reads("09:00", warning_landslide=0)
    assert (night.pending.districts, night.pending.left_out) == (("北", "浜"), ("南",))


def test_a_suspect_fall_does_not_propose_lifting(night):
    night.reads("02:00", stage={"大橋": "3.10"})
    night.approve_all()
    night.reads("02:10", stage={"大橋": "0.00"})
    assert night.proposed("lift") == []


def test_an_order_by_judgement_is_not_proposed_for_lifting_straight_away(night):
    night.reads("10:00", warning_landslide=0)
    night.desk.issue(SLOPES, 3, ["北"], MAYOR, "台風に備えて")
    night.waits_until("16:30")
    assert night.proposed() == [("16:00", "lift", 3, "北")]


def test_an_order_in_force_cannot_be_issued_again(night):
    night.desk.issue(RIVER, 4, ["北"], MAYOR)
    with pytest.raises(Refused, match="in_force 北"):
        night.desk.issue(RIVER, 3, ["北", "南"], MAYOR)


def test_a_tsunami_order_has_no_other_level(night):
    with pytest.raises(Refused, match="out_of_reach"):
        night.desk.issue(Threat(Hazard.TSUNAMI), 3, ["浜"], MAYOR)


def test_level_5_by_judgement_never_says_that_it_has_happened(night):
    assert night.desk.issue(RIVER, 5, ["北"], MAYOR)[0].event.bulletin.case == "expected"


def test_level_5_comes_down_to_4_in_part(night):
    night.desk.issue(RIVER, 5, ["北", "南"], MAYOR)
    night.lower(RIVER, ["南"], MAYOR)
    assert night.orders() == [("flood", 5, "北"), ("flood", 4, "南")]


@pytest.mark.parametrize("level", [3, 4])
def test_only_level_5_can_be_lowered(night, level):
    night.desk.issue(RIVER, level, ["北"], MAYOR)
    with pytest.raises(Refused, match="not_in_force 北"):
        night.lower(RIVER, ["北"], MAYOR)
    assert night.orders() == [("flood", level, "北")]


def test_lifting_is_refused_whole_if_one_district_has_no_order(night):
    night.desk.issue(RIVER, 4, ["北"], MAYOR)
    with pytest.raises(Refused, match="not_in_force 南"):
        night.lift(RIVER, ["北", "南"], MAYOR)
    assert night.orders() == [("flood", 4, "北")]


def test_lifting_the_flood_order_leaves_the_landslide_order_in_force(night):
    night.desk.issue(RIVER, 4, ["北", "南"], MAYOR)
    night.desk.issue(SLOPES, 4, ["北", "南"], MAYOR)
    night.lift(RIVER, ["北", "南"], MAYOR)
    assert night.orders() == [("landslide", 4, "北", "南")]


def test_withdrawing_a_mistake_leaves_the_order_that_it_had_raised(night):
    night.desk.issue(SLOPES, 3, ["北"], MAYOR)
    wrong = night.desk.issue(SLOPES, 4, ["北", "南"], MAYOR)[0].event.bulletin
    night.withdraw(wrong, MAYOR, "操作の誤り")
    assert night.orders() == [("landslide", 3, "北")]
    assert [event.kind for event in night.events() if event.bulletin] == ["issued", "issued", "withdrawn"]


def test_a_correction_puts_the_right_districts_in_force_and_names_the_wrong_ones(night):
    wrong = night.desk.issue(SLOPES, 4, ["北"], MAYOR)[0].event.bulletin
    right = night.correct(wrong, 4, ["南"], MAYOR, "地区の誤り")[0].event.bulletin
    assert (night.orders(), right.earlier[0].districts) == ([("landslide", 4, "南")], ("北",))


def test_a_correction_cannot_announce_level_3_where_level_4_is_in_force(night):
    night.desk.issue(SLOPES, 4, ["南"], MAYOR)
    wrong = night.desk.issue(SLOPES, 3, ["北"], MAYOR)[0].event.bulletin
    with pytest.raises(Refused, match=r"^in_force 南"):
        night.correct(wrong, 3, ["南"], MAYOR, "地区の誤り")
    assert night.orders() == [("landslide", 4, "南"), ("landslide", 3, "北")]


def test_a_refused_correction_leaves_the_order_standing(night):
    order = night.desk.issue(SLOPES, 4, ["北"], MAYOR)[0].event.bulletin
    with pytest.raises(Refused, match="no_districts"):
        night.correct(order, 4, [], MAYOR, "誤り")
    assert night.orders() == [("landslide", 4, "北")]


def test_an_edit_is_checked_against_the_limits_and_the_log_keeps_the_final_text(night):
    order = night.desk.issue(SLOPES, 4, ["北"], MAYOR)[0].event.bulletin
    with pytest.raises(Refused, match="breaks_limits"):
        night.desk.edit(order.id, Outlet.MOBILE_BODY, "あ" * 201, CLERK)
    text = "北地区に土砂災害の警戒レベル4 避難指示。今すぐ避難してください。"
    night.desk.edit(order.id, Outlet.RADIO, text, CLERK)
    (sent, *_) = night.desk.mark_sent(order.id, ["防災行政無線"], CLERK)
    assert text in [draft.text for draft in night.store.log.get(sent.seq).drafts]


def test_open_shelters_go_into_the_next_order(night):
    night.desk.shelter(["北小学校", "南公民館"], CLERK, opened=True)
    night.desk.shelter(["南　公民館"], CLERK, opened=False)
    assert night.desk.issue(SLOPES, 3, ["北"], MAYOR)[0].event.bulletin.shelters == ("北小学校",)


def test_a_changed_pack_keeps_open_proposals_and_their_buttons(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    shown = night.pending
    night.desk.change_rules(town(CRITERIA[:-1], version="second"))
    (entry, *_) = night.desk.approve(shown.id, MAYOR, shown.seal)
    assert (entry.pack_version, len(night.events(Happening.PACK_CHANGED))) == ("second", 1)


def test_a_tsunami_order_by_judgement_claims_no_shaking_and_no_warning(night):
    radio = night.desk.issue(Threat(Hazard.TSUNAMI), 4, ["浜"], MAYOR)[0].drafts[0].text
    assert [word for word in ("揺れ", "地震", "警報", "注意報") if word in radio] == []


def test_a_supplement_for_one_district_restates_the_order_for_the_others_in_cap(night):
    night.desk.issue(SLOPES, 5, ["北", "南"], MAYOR)
    night.desk.report("report.landslide", "南", "occurred", CLERK)
    drafts = {draft.outlet: draft.text for draft in night.desk.preview(night.pending.id)}
    assert ("<areaDesc>北地区" in drafts[Outlet.CAP], "北地区で" in drafts[Outlet.RADIO]) == (True, False)


def test_a_purple_map_bars_lifting_even_for_a_while_after_it_goes_dark():
    night = Night(load_rulebook("kure"))
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "天応": 4})
    night.approve_all()
    night.reads("02:30", warning_landslide=0, risk_landslide={"天応": 4})
    night.reads("02:40", risk_landslide={"天応": None})
    night.waits_until("06:00")
    assert night.proposed("lift") == [("05:40", "lift", 4, "天応")]


def test_a_crest_moving_down_to_the_next_gauge_bars_lifting():
    night = Night(load_rulebook("obanazawa"))
    night.reads("05:50", stage={"母袋": "2.50"})
    night.reads("06:00", stage={"母袋": "2.60"})
    night.approve_all()
    for step in range(1, 10):
        night.reads(f"06:{step}0", stage={"母袋": "2.50", "行沢": f"2.{step}"})
    assert (len(night.orders()), night.proposed("lift")) == (1, [])


def purple_in_one_district():
    night = Night(load_rulebook("kimobetsu"))
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "幸町第一": 4})
    night.approve_all()
    assert night.orders() == [("landslide", 4, "幸町第一")]
    return night


def test_a_warning_reaches_the_other_districts_once_the_map_goes_stale():
    night = purple_in_one_district()
    night.waits_until("07:00")
    others = {*night.desk.pack.districts_of(SLOPES)} - {"幸町第一"}
    assert (night.pending.act, night.pending.level, {*night.pending.districts}) == ("issue", 4, others)


def test_losing_the_warning_as_well_as_the_map_neither_widens_nor_lifts_the_order():
    night = purple_in_one_district()
    night.reads("02:10", warning_landslide=None)
    night.waits_until("07:00")
    assert night.proposed() == [("02:00", "issue", 4, "幸町第一")]
    assert night.orders() == [("landslide", 4, "幸町第一")]


def test_a_lifting_begun_at_level_3_does_not_end_a_level_5_issued_meanwhile(night):
    night.desk.issue(RIVER, 3, ["北"], MAYOR)
    seen = night.desk.overview().seal(RIVER)
    night.desk.issue(RIVER, 5, ["北"], DEPUTY)
    with pytest.raises(Refused, match="outdated"):
        night.desk.lift(RIVER, ["北"], MAYOR, seen)
    assert night.orders() == [("flood", 5, "北")]
