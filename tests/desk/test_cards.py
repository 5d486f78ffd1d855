"""One card, one decision, one broadcast."""

import pytest

from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.people import Refused
from bot.domain.state.cards import Choice, Lane
from bot.domain.state.events import Happening
from bot.drafts import Outlet
from tests.town import CLERK, DEPUTY, MAYOR

FLOOD, LANDSLIDE = Threat(Hazard.FLOOD, "本川"), Threat(Hazard.LANDSLIDE)


def asked(card):
    return [(line.threat.hazard, line.level, *line.districts) for line in card.asked]


def flood_then_landslide(night):
    night.reads("02:00", stage={"大橋": "2.15"})
    first = night.card
    night.reads("02:03", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    return first, night.card


def test_a_later_proposal_joins_the_open_card_which_is_posted_anew_with_the_news_marked(night):
    first, second = flood_then_landslide(night)
    assert night.desk.cards() == (second,)
    assert asked(second) == [("landslide", 4, "北"), ("flood", 3, "北", "南")]
    assert [line.new for line in second.lines] == [("北",), ()]
    assert (second.replaces, night.desk.card(first.id).replaced_by) == (first.id, second.id)


def test_a_tsunami_a_lifting_and_a_suspect_reading_have_cards_of_their_own(night):
    night.reads("00:00", warning_landslide=4)
    night.approve_all()
    night.reads("01:00", warning_landslide=0, warning_tsunami="major", stage={"大橋": "0.50"})
    night.reads("01:10", stage={"大橋": "12.00"}, report_dam={"本川": "release"})
    assert [(card.lane, card.lead.threat.hazard) for card in night.desk.cards()] == [
        (Lane.ORDERS, "tsunami"),
        (Lane.ORDERS, "flood"),
        (Lane.SUSPECT, "flood"),
        (Lane.LIFTING, "landslide"),
    ]


def test_a_card_is_chased_once_however_many_lines_it_has(night):
    night.reads("02:00", stage={"大橋": "2.50"}, warning_landslide=4)
    night.waits_until("02:12")
    assert night.chases() == [("02:05", "reminded", None), ("02:10", "escalated", 0)]


def test_a_line_that_joins_does_not_restart_the_chase(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.reads("02:08", warning_landslide=4)
    night.waits_until("02:16")
    assert night.chases()[1:] == [("02:10", "escalated", 0), ("02:15", "escalated", 1)]


def test_a_line_that_joins_a_long_ignored_card_reaches_the_approvers_within_ten_minutes(night):
    night.reads("02:00", warning_landslide=4)
    night.reads("03:16", stage={"大橋": "2.15"})
    night.waits_until("03:30")
    assert night.chases()[-2:] == [("03:15", "escalated", None), ("03:26", "escalated", None)]


def test_a_higher_level_calls_the_approvers_afresh(night):
    night.reads("02:00", stage={"大橋": "2.15"})
    night.reads("02:30", warning_landslide=4)
    night.waits_until("02:41")
    assert night.chases()[-2:] == [("02:35", "reminded", None), ("02:40", "escalated", 0)]


def test_one_press_gives_one_broadcast_and_a_record_of_each_order(night):
    _, card = flood_then_landslide(night)
    entries = [e for e in night.desk.approve_card(card.id, MAYOR, card.seal) if e.event.bulletin]
    assert night.orders() == [("landslide", 4, "北"), ("flood", 3, "北", "南")]
    texts = [{draft.outlet: draft.text for draft in entry.drafts} for entry in entries]
    assert texts[0][Outlet.RADIO] == texts[1][Outlet.RADIO]
    assert "避難指示" in texts[0][Outlet.RADIO] and "高齢者等避難" in texts[0][Outlet.RADIO]
    assert texts[0][Outlet.CAP] != texts[1][Outlet.CAP]
    (checklist,) = night.desk.overview().checklists
    night.desk.mark_sent(entries[1].event.bulletin.id, checklist.unsent, CLERK)
    assert (night.desk.overview().checklists, night.desk.cards()) == ((), ())
    sent = [(event.bulletin.threat, event.detail) for event in night.events(Happening.SENT)]
    assert sent == [(threat, item) for threat in (LANDSLIDE, FLOOD) for item in checklist.unsent]
    assert night.desk.card(card.id).decision == entries[0].event.bulletin.id


def test_a_checklist_is_chased_until_all_that_it_says_is_outdated(night):
    flood_then_landslide(night)
    night.press()
    night.reads("02:05", stage={"大橋": "2.50"})
    night.press()
    assert len(night.desk.overview().checklists) == 2
    night.desk.issue(LANDSLIDE, 5, ["北"], MAYOR)
    assert [each.bulletin.level for each in night.desk.overview().checklists] == [4, 5]


def test_a_press_on_a_replaced_card_decides_what_it_showed_and_the_rest_stays_open(night):
    first, second = flood_then_landslide(night)
    night.restarts("02:04")
    night.desk.approve_card(first.id, MAYOR, first.seal)
    assert night.orders() == [("flood", 3, "北", "南")]
    assert asked(night.card) == [("landslide", 4, "北")]
    with pytest.raises(Refused, match="decided"):
        night.desk.approve_card(first.id, DEPUTY, first.seal)
    night.waits_until("02:05")
    assert night.chases() == [("02:05", "reminded", None)]
    night.desk.approve_card(second.id, DEPUTY, second.seal)
    assert night.orders() == [("landslide", 4, "北"), ("flood", 3, "北", "南")]


def test_a_press_orders_no_district_and_no_level_that_came_after_it_was_drawn(night):
    night.reads("02:00", warning_landslide=3, risk_landslide={"": 0, "北": 3})
    seen = night.card
    night.reads("02:01", warning_landslide=4, risk_landslide={"北": 4, "南": 3})
    night.desk.approve_card(seen.id, MAYOR, seen.seal)
    assert night.orders() == [("landslide", 3, "北")]
    assert asked(night.card) == [("landslide", 4, "北"), ("landslide", 3, "南")]


def test_a_disaster_reported_after_the_card_was_drawn_is_not_announced_by_it_and_not_lost(night):
    night.reads("02:00", stage={"大橋": "3.13"})
    seen = night.card
    night.desk.report("report.levee", "本川", "breach", CLERK)
    (entry, *_) = night.desk.approve_card(seen.id, MAYOR, seen.seal)
    assert (entry.event.bulletin.case, night.card.lead.act, night.card.lead.case) == (
        "expected",
        "supplement",
        "occurred",
    )


def test_a_line_whose_warning_was_released_is_not_approved_with_the_rest(night):
    _, card = flood_then_landslide(night)
    night.reads("02:04", warning_landslide=0)
    night.desk.approve_card(card.id, MAYOR, card.seal)
    assert (night.orders(), night.desk.cards()) == ([("flood", 3, "北", "南")], ())


def test_a_button_from_an_earlier_storm_decides_nothing_in_this_one(night):
    night.reads("02:00", warning_landslide=4)
    old = night.card
    night.reads("03:00", warning_landslide=0)
    night.reads("09:00", warning_landslide=4)
    for seal in (old.seal, "forged"):
        with pytest.raises(Refused, match="outdated"):
            night.desk.approve_card(old.id, MAYOR, seal)
    assert night.orders() == []


def test_only_an_approver_decides_a_card(night):
    night.reads("02:00", warning_landslide=4)
    with pytest.raises(Refused, match="not_approver"):
        night.press(CLERK)


def test_a_line_left_out_is_held_and_comes_back(night):
    _, card = flood_then_landslide(night)
    night.press(only=frozenset([card.lead.proposal]))
    assert (night.orders(), night.card.live) == ([("landslide", 4, "北")], ())
    night.waits_until("02:33")
    assert [line.threat for line in night.card.live] == [FLOOD]


def test_a_district_left_out_is_held(night):
    flood_then_landslide(night)
    night.press(without=frozenset(["南"]))
    assert night.orders() == [("landslide", 4, "北"), ("flood", 3, "北")]
    assert (asked(night.card), night.card.live) == ([("flood", 3, "南")], ())


def test_a_hold_covers_only_what_was_seen(night):
    first, _ = flood_then_landslide(night)
    night.desk.hold_card(first.id, CLERK, "確認中", first.seal)
    assert asked(night.card) == [("landslide", 4, "北")]
    seen = night.card
    night.reads("02:04", risk_landslide={"南": 4})
    with pytest.raises(Refused, match="outdated"):
        night.desk.hold_card(seen.id, CLERK, "確認中", seen.seal)


def test_the_second_button_orders_the_districts_one_colour_below_as_a_judgement(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"北": 4, "南": 3, "浜": 2})
    assert [(each.level, *each.districts) for each in night.card.wider] == [(4, "南"), (3, "浜")]
    night.press(widen=True)
    decided = night.events(Happening.APPROVED, Happening.ISSUED)
    assert [(e.kind, e.bulletin.level, *e.bulletin.districts) for e in decided] == [
        ("approved", 4, "北"),
        ("issued", 4, "南"),
        ("issued", 3, "浜"),
    ]
    assert "決裁者の判断" in decided[1].detail
    assert (len(night.desk.overview().checklists), night.desk.cards()) == (1, ())


def test_the_second_button_adds_only_the_districts_that_it_named(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"北": 4, "南": 0, "浜": 0})
    seen = night.card
    night.reads("02:01", risk_landslide={"南": 3})
    night.desk.approve_card(seen.id, MAYOR, seen.seal, Choice(widen=True))
    assert night.orders() == [("landslide", 4, "北")]


def test_a_further_criterion_at_the_level_in_force_is_logged_and_asks_for_nothing(night):
    night.desk.issue(LANDSLIDE, 4, ["北", "南", "浜"], MAYOR)
    night.reads("02:00", warning_landslide=4)
    night.reads("02:10", warning_landslide=4)
    assert (night.proposed(), night.desk.overview().orders[0].also) == ([], ("基準L4",))
    assert [event.detail for event in night.events(Happening.ALSO_MET)] == ["基準L4"]


def test_a_flood_order_with_no_river_covers_every_river_at_that_level_and_below(night):
    night.desk.issue(Threat(Hazard.FLOOD), 4, ["北"], MAYOR)
    night.reads("02:00", stage={"大橋": "2.50"})
    night.reads("02:40", stage={"大橋": "3.13"})
    assert night.proposed() == [("02:00", "issue", 4, "南"), ("02:40", "issue", 5, "北", "南")]


def test_a_breach_is_still_news_under_an_order_for_every_river(night):
    night.desk.issue(Threat(Hazard.FLOOD), 5, ["北", "南"], MAYOR)
    night.desk.report("report.levee", "本川", "breach", CLERK)
    assert (night.card.lead.act, night.card.lead.case) == ("supplement", "occurred")
    night.press()
    assert night.desk.cards() == ()


def test_the_board_folds_districts_that_are_alike(night):
    night.reads(
        "02:00", stage={"大橋": "2.15"}, warning_landslide=0, risk_landslide=0, warning_tsunami="none"
    )
    night.press()
    night.reads("02:10", stage={"大橋": "2.50"}, warning_tsunami=None)
    board = night.desk.overview().board
    rows = [(row.districts, [(c.in_force, c.proposed, c.unknown) for c in row.cells]) for row in board.rows]
    assert board.hazards == ("tsunami", "flood")
    assert rows == [
        (("北", "南"), [(0, 0, False), (3, 4, False)]),
        (("浜",), [(0, 0, True), (0, 0, False)]),
    ]


def test_a_question_is_not_put_again_for_each_further_district(night):
    night.reads("17:10", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    night.desk.issue(LANDSLIDE, 4, ["北"], MAYOR)
    night.reads("17:20", warning_landslide=2)
    night.lift(LANDSLIDE, ["北"], MAYOR)
    (question,) = night.desk.overview().questions
    assert (question.districts, len(night.events(Happening.ASKED))) == (("北", "南", "浜"), 1)


def test_each_proposal_is_logged_with_its_own_card(night):
    entries = night.reads("02:00", warning_tsunami="major", warning_landslide=4)
    posted = [entry.event for entry in entries if entry.event.kind is Happening.PROPOSED]
    assert [(e.card, e.proposal.id) for e in posted] == [(c.id, c.lead.proposal) for c in night.desk.cards()]


def test_what_a_late_press_leaves_open_is_posted_again(night):
    first, _ = flood_then_landslide(night)
    night.desk.approve_card(first.id, MAYOR, first.seal)
    assert [event.card for event in night.events(Happening.REPOSTED)] == [night.card.id]


def test_an_order_by_judgement_keeps_the_case_that_the_approver_gave(night):
    night.desk.issue(Threat(Hazard.TSUNAMI), 4, ["浜"], MAYOR, case=Case.SHAKING)
    assert night.desk.orders()[0].case is Case.SHAKING


def test_an_order_by_judgement_is_worded_for_the_gravest_criterion_met(night):
    night.reads("02:00", warning_tsunami="major")
    night.desk.issue(Threat(Hazard.TSUNAMI), 4, ["浜"], MAYOR)
    assert night.desk.orders()[0].case is Case.TSUNAMI_MAJOR


def test_an_outlet_can_be_marked_as_sent_after_its_checklist_is_outdated(night):
    (first, *_) = night.desk.issue(LANDSLIDE, 3, ["北"], MAYOR)
    night.desk.issue(LANDSLIDE, 4, ["北"], MAYOR)
    night.desk.mark_sent(first.event.bulletin.id, ["県"], CLERK)
    assert [each.item for each in night.desk.dispatch(first.event.bulletin.id).sent] == ["県"]
