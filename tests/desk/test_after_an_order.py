"""What follows an order: further news, outdated checklists, and stepping down."""

from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.state.events import Happening
from tests.town import CLERK, MAYOR, PACK, Night, town

FLOOD, EVERY_RIVER = Threat(Hazard.FLOOD, "本川"), Threat(Hazard.FLOOD)


def chased(night):
    return [(each.bulletin.act, each.bulletin.case) for each in night.desk.overview().checklists]


def test_a_breach_is_news_after_a_false_report_of_one_was_dismissed_and_cleared(night):
    night.reads("02:00", stage={"大橋": "3.13"})
    night.press()
    night.desk.report("report.levee", "本川", "breach", CLERK)
    night.desk.dismiss(night.pending.id, MAYOR, night.pending.seal)
    night.waits_until("02:10")
    assert night.desk.cards() == ()
    night.desk.report("report.levee", "本川", "none", CLERK)
    night.waits_until("02:40")
    night.desk.report("report.levee", "本川", "breach", CLERK)
    assert [(card.lead.act, card.lead.case) for card in night.desk.cards()] == [("supplement", "occurred")]


def test_a_second_dam_release_under_the_same_order_is_news(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.press()
    for clock in ("02:10", "02:40"):
        night.waits_until(clock)
        night.desk.report("report.dam", "本川", "release", CLERK)
        night.approve_all()
        night.desk.report("report.dam", "本川", "none", CLERK)
    assert [time for time, *_ in night.proposed("supplement")] == ["02:10", "02:40"]


def test_staff_are_not_chased_to_broadcast_an_advisory_once_a_major_warning_is_approved(night):
    night.reads("02:00", warning_tsunami="advisory")
    night.press()
    night.reads("02:03", warning_tsunami="major")
    night.press()
    assert chased(night) == [("supplement", "tsunami_major")]


def test_staff_are_not_chased_to_broadcast_a_rivers_lifting_once_every_river_is_ordered(night):
    night.desk.issue(FLOOD, 4, ["北"], MAYOR)
    night.lift(FLOOD, ["北"], MAYOR)
    night.desk.issue(EVERY_RIVER, 4, ["北"], MAYOR)
    assert chased(night) == [("issue", "expected")]


def test_lowering_a_reservoirs_order_keeps_the_order_for_every_river_under_it(night):
    night.desk.issue(EVERY_RIVER, 4, ["北", "南"], MAYOR)
    night.desk.issue(EVERY_RIVER, 5, ["北", "南"], MAYOR, case=Case.RESERVOIR)
    night.lower(EVERY_RIVER, ["北", "南"], MAYOR)
    night.reads("02:00", stage={"大橋": "2.50"})
    assert night.proposed() == []


def test_lifting_an_order_for_every_river_settles_what_a_silent_gauge_left_open(night):
    night.desk.issue(EVERY_RIVER, 4, ["北", "南"], MAYOR)
    night.reads("02:00", stage={"大橋": "2.50"})
    night.reads("02:10", stage={"大橋": None})
    night.lift(EVERY_RIVER, ["北", "南"], MAYOR)
    assert night.proposed() == []


def test_a_lifting_that_takes_the_place_of_a_lowering_stays_on_offer(monkeypatch):
    rule = '{ hazard = "landslide", level = 3, when = "risk.landslide < 4", text = "-", cite = "4" },'
    pack = PACK.replace("warning.landslide < 4", "warning.landslide < 3")
    monkeypatch.setattr("tests.town.PACK", pack.replace("lifting = [", f"lifting = [{rule}"))
    night = Night(town())
    night.reads("00:00", warning_landslide=4, risk_landslide=4)
    night.press()
    night.stays("00:30", "01:00", warning_landslide=3, risk_landslide=2)
    night.stays("01:30", "04:00", warning_landslide=2, risk_landslide=2)
    assert [each.act for each in night.desk.overview().proposals] == ["lift"]
    assert len(night.proposed("lower")) == len(night.proposed("lift")) == 1
    assert [event.proposal.act for event in night.events(Happening.EXPIRED)] == ["lower"]
