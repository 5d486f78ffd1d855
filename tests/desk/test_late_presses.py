"""Presses that come after the card has moved on, and what a decision holds."""

import pytest

from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Refused
from bot.domain.state.cards import Choice, Lane
from tests.town import CLERK, CRITERIA, DEPUTY, MAYOR, Night, town

FLOOD, LANDSLIDE = Threat(Hazard.FLOOD, "本川"), Threat(Hazard.LANDSLIDE)


def lines(card):
    return [(line.standing, line.threat.hazard, line.level, *line.districts) for line in card.lines]


def press(night, card, by=MAYOR, **choice):
    return night.desk.approve_card(card.id, by, card.seal, Choice(**choice))


def test_two_approvers_on_two_old_cards_give_one_order_and_the_second_is_told_so(night):
    night.reads("02:00", warning_landslide=3, risk_landslide={"": 0, "北": 3})
    first = night.card
    night.reads("02:01", risk_landslide={"南": 3})
    second = night.card
    night.reads("02:02", warning_landslide=4, risk_landslide={"北": 4, "南": 4})
    press(night, second)
    with pytest.raises(Refused, match="decided"):
        press(night, first, DEPUTY)
    assert night.orders() == [("landslide", 3, "北", "南")]


def test_a_press_made_before_a_false_report_was_cleared_orders_nothing(night):
    night.reads("02:00", stage={"大橋": "0.50"})
    night.desk.report("report.levee", "本川", "breach", CLERK)
    seen = night.card
    night.desk.report("report.levee", "本川", "none", CLERK)
    with pytest.raises(Refused, match="outdated"):
        press(night, seen)
    night.press()  # The card now says that it has lapsed.
    assert night.orders() == [("flood", 5, "北", "南")]


def test_a_press_on_a_suspect_card_counts_after_a_report_has_overtaken_it(night):
    night.reads("02:00", stage={"大橋": "0.01"})
    night.reads("02:10", stage={"大橋": "3.10"})
    seen = night.card
    assert (seen.lane, seen.lead.level) == (Lane.SUSPECT, 4)
    night.desk.report("report.levee", "本川", "breach", CLERK)
    press(night, seen)
    assert (night.orders(), night.card.lead.level) == ([("flood", 4, "北", "南")], 5)


def test_the_second_button_does_not_widen_a_line_whose_warning_was_released(night):
    night.reads(
        "02:00", stage={"大橋": "2.15"}, warning_landslide=4, risk_landslide={"北": 4, "南": 3, "浜": 0}
    )
    seen = night.card
    night.reads("02:01", warning_landslide=0, risk_landslide={"北": 0, "南": 0})
    press(night, seen, widen=True)
    assert night.orders() == [("flood", 3, "北", "南")]


def test_the_second_button_still_widens_a_line_that_another_approver_has_just_approved(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"北": 4, "南": 3, "浜": 0})
    first = night.card
    night.reads("02:01", stage={"大橋": "2.15"})
    second = night.card
    press(night, first)
    press(night, second, DEPUTY, widen=True)
    assert night.orders() == [("landslide", 4, "北"), ("landslide", 4, "南"), ("flood", 3, "北", "南")]


def test_a_supplement_does_not_spoil_a_press_that_widens_a_higher_level_over_it():
    night = Night(
        town([*CRITERIA, ("L4slip", "landslide", 4, "report.landslide == precursor", 'case = "occurred"')])
    )
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "北": 4, "南": 4})
    night.press()
    night.desk.report("report.landslide", "南", "precursor", CLERK)
    night.desk.report("report.landslide", "北", "occurred", CLERK)
    assert [line.act for line in night.card.asked] == ["issue", "supplement"]
    night.press(widen=True)
    assert night.orders() == [("landslide", 5, "北"), ("landslide", 5, "南")]


def test_a_line_whose_only_district_is_left_out_is_held(night):
    night.reads("02:00", stage={"大橋": "2.15"}, warning_landslide=4, risk_landslide={"": 0, "浜": 4})
    night.press(without=frozenset(["浜"]))
    assert lines(night.card) == [("held", "landslide", 4, "浜")]


def test_withdrawing_an_order_does_not_hold_a_lower_one_that_nobody_has_seen(night):
    night.desk.issue(FLOOD, 5, ["北", "南"], MAYOR)
    night.reads("02:00", stage={"大橋": "2.50"})
    night.withdraw(night.desk.orders()[0], MAYOR, "誤発令")
    assert lines(night.card) == [("open", "flood", 4, "北", "南")]


def test_withdrawing_an_order_holds_the_same_order(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.press()
    night.withdraw(night.desk.orders()[0], MAYOR, "誤発令")
    assert lines(night.card) == [("held", "flood", 4, "北", "南")]


def test_lifting_one_district_does_not_hold_the_open_proposal_for_another(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    night.press()
    night.reads("02:10", risk_landslide={"南": 4})
    night.lift(LANDSLIDE, ["北"], MAYOR)
    assert lines(night.card) == [("open", "landslide", 4, "北", "南")]


def test_a_card_that_has_a_proposals_number_never_shows_another_proposal(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.press()
    night.reads("02:10", warning_landslide=4)
    number = night.pending.id
    night.withdraw(night.desk.orders()[0], MAYOR, "誤発令")
    assert ([line.proposal for line in night.desk.card(number).lines], len(night.card.lines)) == ([number], 2)
