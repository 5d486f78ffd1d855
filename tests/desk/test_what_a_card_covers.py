"""Exactly which lines and districts a card asks for, widens to, holds and announces."""

from bot.domain.hazards import Hazard, Threat
from bot.domain.state.cards import Lane
from tests.town import CLERK, MAYOR

LANDSLIDE = Threat(Hazard.LANDSLIDE)


def test_an_order_names_as_struck_only_the_districts_whose_reports_were_seen(night):
    night.desk.report("report.landslide", "北", "occurred", CLERK)
    night.desk.issue(LANDSLIDE, 5, ["北", "南"], MAYOR)
    assert night.events("issued")[0].bulletin.occurred_in == ("北",)


def test_the_second_button_does_not_offer_what_the_card_already_asks_for(night):
    night.reads("02:00", warning_landslide=4, risk_landslide={"北": 4, "南": 4, "浜": 0})
    night.reads("02:10", risk_landslide={"南": 3})
    assert (night.card.lead.districts, night.card.wider) == (("北", "南"), ())


def test_one_line_can_be_held_and_the_others_stay_open(night):
    night.reads("02:00", warning_landslide=4, stage={"大橋": "2.15"})
    card = night.card
    night.desk.hold_card(card.id, CLERK, "確認中", card.seal, only=[card.lead.proposal])
    assert [(line.level, line.standing) for line in night.card.lines] == [(3, "open"), (4, "held")]


def test_approving_a_held_line_does_not_approve_a_lapsed_one_with_it(night):
    night.reads("02:00", warning_landslide=4, stage={"大橋": "2.15"})
    night.reads("02:01", warning_landslide=0)
    night.hold(CLERK, "確認中")
    assert [line.level for line in night.card.asked] == [3]
    night.press()
    assert night.orders() == [("flood", 3, "北", "南")]


def test_a_tsunami_comes_before_a_level_5(night):
    night.desk.issue(LANDSLIDE, 5, ["北"], MAYOR)
    night.desk.issue(Threat(Hazard.TSUNAMI), 4, ["浜"], MAYOR)
    assert night.orders() == [("tsunami", 4, "浜"), ("landslide", 5, "北")]


def test_a_press_on_a_suspect_card_counts_after_its_lapsed_level_is_reported_soundly(night):
    night.reads("01:50", stage={"大橋": "0.50"})
    night.reads("02:00", stage={"大橋": "12.00"})
    seen = night.card
    night.desk.report("report.levee", "本川", "breach", CLERK)
    night.reads("02:01", warning_landslide=4)
    assert [card.lane for card in night.desk.cards()] == [Lane.ORDERS]
    night.desk.approve_card(seen.id, MAYOR, seen.seal)
    assert night.orders() == [("flood", 5, "北", "南")]


def test_a_lifting_lists_as_staying_only_the_districts_of_its_own_hazard(night):
    night.desk.issue(Threat(Hazard.TSUNAMI), 4, ["浜"], MAYOR)
    night.reads("02:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    night.approve_all()
    night.desk.issue(LANDSLIDE, 4, ["南"], MAYOR)
    night.reads("02:10", warning_landslide=2)
    assert (night.pending.districts, night.pending.left_out) == (("南",), ("北",))  # 北 is still purple.
