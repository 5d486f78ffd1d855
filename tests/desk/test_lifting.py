"""Lifting settles, and is never proposed under known danger."""

from datetime import timedelta
from decimal import Decimal

import pytest

from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Refused
from bot.domain.readings.readings import Reading
from bot.domain.state.bulletins import seal_of_all_orders
from bot.domain.state.turn import Timers
from tests.town import CLERK, MAYOR, PACK, Night, at, town

FLOOD = Threat(Hazard.FLOOD, "本川")


def flood_order(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.approve_all()


def recedes(night, until, start="02:30", **also):
    """Under 避難判断水位 from the start, and falling a centimetre every half hour."""
    time, level = at(start), Decimal("2.00")
    while time <= at(until):
        night.reads(time, stage={"大橋": level}, **also)
        time, level = time + timedelta(minutes=30), level - Decimal("0.01")


def test_lifting_waits_until_the_river_has_been_calm_for_two_hours(night):
    flood_order(night)
    recedes(night, "05:00")
    assert night.proposed("lift") == [("04:30", "lift", 4, "北", "南")]


def test_a_town_can_set_the_wait():
    night = Night(town(), timers=Timers(settle="1h"))
    flood_order(night)
    recedes(night, "05:00")
    assert night.proposed("lift") == [("03:30", "lift", 4, "北", "南")]


def test_the_wait_begins_again_when_a_lower_criterion_is_met_and_survives_a_restart(night):
    flood_order(night)
    recedes(night, "03:00")
    night.reads("03:30", stage={"大橋": "2.15"})
    recedes(night, "04:30", start="04:00")
    night.restarts("04:40")
    recedes(night, "07:00", start="05:00")
    assert night.proposed("lift") == [("06:00", "lift", 4, "北", "南")]


def test_a_released_warning_needs_no_wait(night):
    night.reads("02:00", warning_landslide=4)
    night.approve_all()
    night.reads("02:10", warning_landslide=2)
    assert night.proposed("lift") == [("02:10", "lift", 4, "北", "南", "浜")]


def reports_cleared_in_turn(night, last_cleared):
    for district in ("北", "南", "浜"):
        night.desk.report("report.landslide", district, "occurred", CLERK)
    night.reads("00:01", warning_landslide=0)
    night.approve_all()
    for clock, district in [("01:00", "北"), ("01:30", "南"), (last_cleared, "浜")]:
        while night.desk.due() < at(clock):
            night.waits_until(night.desk.due())
            night.approve_all()
        night.waits_until(clock)
        night.desk.report("report.landslide", district, "none", CLERK)
        night.approve_all()
    return [(time, *districts) for time, _, _, *districts in night.proposed("lift")]


def test_liftings_are_offered_at_most_every_three_hours(night):
    assert reports_cleared_in_turn(night, "09:00") == [("01:00", "北"), ("04:00", "南"), ("09:00", "浜")]


def test_a_lifting_that_ends_every_order_does_not_wait(night):
    assert reports_cleared_in_turn(night, "02:00") == [("01:00", "北"), ("02:00", "南", "浜")]


@pytest.mark.parametrize("signal", ["warning_rain", "warning_flood", "risk_flood"])
def test_no_lifting_while_jma_has_the_river_at_level_4(night, signal):
    flood_order(night)
    place = "" if signal == "warning_rain" else "本川"
    recedes(night, "06:00", **{signal: {place: 4}})
    assert night.proposed("lift") == []
    night.reads("06:10", **{signal: {place: 3}})
    assert night.proposed("lift") == [("06:10", "lift", 4, "北", "南")]


def test_a_level_4_that_becomes_unknown_still_bars_lifting_for_three_hours(night):
    flood_order(night)
    recedes(night, "05:00", warning_rain=4)
    recedes(night, "09:00", start="05:30", warning_rain=None)
    assert night.proposed("lift") == [("08:30", "lift", 4, "北", "南")]


@pytest.mark.parametrize(("forecast", "liftings"), [("2.15", 0), ("2.14", 1)])
def test_no_lifting_under_a_forecast_that_would_give_an_order(night, forecast, liftings):
    flood_order(night)
    recedes(night, "04:00")
    night.desk.take([Reading(night.now, "stage_forecast", "大橋", Decimal(forecast), "試験", at=at("06:30"))])
    recedes(night, "05:00", start="04:30")
    assert len(night.proposed("lift")) == liftings


def test_no_lifting_on_the_last_word_of_a_lost_source(night):
    night.reads("01:00", warning_tsunami="none")
    night.desk.lose_source("地震・津波", ["warning.tsunami"])
    night.desk.issue(Threat(Hazard.TSUNAMI), 4, ["浜"], MAYOR)
    night.waits_until("09:00")
    assert night.proposed("lift") == []
    night.desk.report("warning.tsunami", "", "none", CLERK)
    assert night.proposed("lift") == [("09:00", "lift", 4, "浜")]


def test_an_open_lifting_is_taken_back_when_its_source_is_lost(night):
    night.reads("02:00", warning_landslide=4)
    night.approve_all()
    night.reads("02:10", warning_landslide=2)
    seen = night.card
    night.desk.lose_source("警報", ["warning.landslide"])
    with pytest.raises(Refused, match="outdated"):
        night.desk.approve_card(seen.id, MAYOR, seen.seal)


def test_an_order_for_every_river_is_lifted_only_when_each_is_calm(night):
    night.reads("02:00", stage={"大橋": "2.50"})
    night.desk.issue(Threat(Hazard.FLOOD), 4, ["北", "南"], MAYOR)
    recedes(night, "05:00")
    assert night.proposed("lift") == [("04:30", "lift", 4, "北", "南")]
    night.press()
    assert night.orders() == []


def test_a_pack_can_propose_a_step_down_from_4_to_3(monkeypatch):
    rule = '{ hazard = "flood", rivers = ["周知"], level = 3, when = "stage < 2.5", text = "-", cite = "4" },'
    monkeypatch.setattr("tests.town.PACK", PACK.replace("lifting = [", f"lifting = [{rule}"))
    night = Night(town())
    flood_order(night)
    for step in range(1, 6):
        night.reads(at("02:00") + step * timedelta(minutes=30), stage={"大橋": f"2.4{9 - step}"})
    assert night.proposed("lower") == [("04:30", "lower", 3, "北", "南")]
    night.press()
    assert (night.orders(), night.desk.cards()) == ([("flood", 3, "北", "南")], ())


def test_an_approver_can_lower_4_to_3_but_not_3_to_3(night):
    night.desk.issue(FLOOD, 4, ["北"], MAYOR)
    night.desk.lower(FLOOD, ["北"], MAYOR, night.desk.overview().seal(FLOOD), to=3)
    assert night.orders() == [("flood", 3, "北")]
    with pytest.raises(Refused, match="not_in_force"):
        night.desk.lower(FLOOD, ["北"], MAYOR, night.desk.overview().seal(FLOOD), to=3)


def test_a_step_down_goes_only_to_the_level_whose_condition_holds(monkeypatch):
    rule = '{ hazard = "flood", rivers = ["周知"], level = 4, when = "stage < 3", text = "-", cite = "4" },'
    monkeypatch.setattr("tests.town.PACK", PACK.replace("lifting = [", f"lifting = [{rule}"))
    night = Night(town([("F5", "flood", 5, "stage >= 3.13", "")]))
    night.reads("02:00", stage={"大橋": "3.13"})
    night.approve_all()
    for step in range(1, 6):
        night.reads(at("02:00") + step * timedelta(minutes=30), stage={"大橋": f"2.9{9 - step}"})
    assert night.proposed()[1:] == [("04:30", "lower", 4, "北", "南")]
    assert [cell.lifting for row in night.desk.overview().board.rows for cell in row.cells] == [True, False]


def test_orders_lifted_together_are_one_broadcast_and_only_as_they_were_seen(night):
    landslide = Threat(Hazard.LANDSLIDE)
    night.desk.issue(FLOOD, 4, ["北", "南"], MAYOR)
    night.desk.issue(landslide, 3, ["北"], MAYOR)
    places, seen = {FLOOD: ["北"], landslide: ["北"]}, seal_of_all_orders(night.desk.orders())
    night.desk.issue(landslide, 4, ["北"], MAYOR)
    with pytest.raises(Refused, match="outdated"):
        night.desk.lift_together(places, MAYOR, seen)
    first, second = night.desk.lift_together(places, MAYOR, seal_of_all_orders(night.desk.orders()))[:2]
    assert night.orders() == [("flood", 4, "南")]
    assert first.event.broadcast == second.event.broadcast == first.event.bulletin.id
    assert first.drafts[0] == second.drafts[0]


def test_a_forecast_is_held_against_the_packs_own_figure_too():
    night = Night(town([("F", "flood", 4, "stage >= 2.05", "")]))
    flood_order(night)
    recedes(night, "04:00")
    night.desk.take([Reading(night.now, "stage_forecast", "大橋", Decimal("2.05"), "試験", at=at("06:30"))])
    recedes(night, "05:00", start="04:30")
    assert night.proposed("lift") == []


def test_a_gauge_that_fell_silent_while_high_bars_a_lifting_that_does_not_read_it(monkeypatch):
    monkeypatch.setattr("tests.town.PACK", PACK.replace("stage < 避難判断水位", "warning.rain < 3"))
    night = Night(town())
    flood_order(night)
    night.reads("02:10", warning_rain=0)
    night.waits_until("12:00")
    assert night.proposed("lift") == []


def test_an_order_given_ahead_of_the_weather_stays_while_its_map_is_one_colour_below(night):
    night.desk.issue(Threat(Hazard.LANDSLIDE), 3, ["北", "南"], MAYOR)
    night.stays("00:30", "07:00", warning_landslide=2, risk_landslide={"北": 2, "南": 0})
    assert night.proposed("lift") == [("06:00", "lift", 3, "南")]
    night.stays("07:30", "09:00", risk_landslide={"北": 0, "南": 0})
    assert night.proposed("lift")[1:] == [("07:30", "lift", 3, "北", "南")]


def test_a_step_down_to_4_is_not_taken_for_a_step_down_to_3(monkeypatch):
    rules = (
        '{ hazard = "landslide", level = 4, when = "warning.landslide < 5", text = "-", cite = "4" },'
        '{ hazard = "landslide", level = 3, when = "warning.landslide < 4", text = "-", cite = "4" },'
    )
    lifting = PACK.replace("warning.landslide < 4", "warning.landslide < 2")
    monkeypatch.setattr("tests.town.PACK", lifting.replace("lifting = [", f"lifting = [{rules}"))
    night = Night(town([("L5", "landslide", 5, "warning.landslide >= 5", "")]))
    night.reads("02:00", warning_landslide=5)
    night.approve_all()
    night.reads("03:00", warning_landslide=3)
    assert night.proposed()[1:] == [("03:00", "lower", 3, "北", "南", "浜")]


def test_a_lost_source_bars_no_lifting_that_does_not_rest_on_it(night):
    night.reads("02:00", warning_landslide=4)
    night.approve_all()
    night.reads("02:10", warning_landslide=2)
    night.desk.lose_source("潮位", ["tide"])
    assert night.card.lead.act == "lift"


def test_a_lifting_that_the_water_took_back_settles_again(monkeypatch):
    monkeypatch.setattr("tests.town.PACK", PACK.replace("stage < 避難判断水位", "stage <= 2"))
    night = Night(town())
    flood_order(night)
    recedes(night, "04:30")
    night.reads("04:40", stage={"大橋": "2.05"})
    recedes(night, "07:00", start="05:00")
    assert [time for time, *_ in night.proposed("lift")] == ["04:30", "06:40"]


def test_a_silent_gauge_bars_lifting_even_beside_a_forecast_that_has_run_out(monkeypatch):
    monkeypatch.setattr("tests.town.PACK", PACK.replace("stage < 避難判断水位", "warning.rain < 3"))
    night = Night(town([("F", "flood", 4, "stage >= 2.5 or stage_forecast >= 3", "")]))
    flood_order(night)
    night.reads("02:10", warning_rain=0)
    night.waits_until("12:00")
    assert night.proposed("lift") == []


def test_the_wait_between_two_liftings_follows_a_jump_of_the_clock(night):
    for district in ("北", "南", "浜"):
        night.desk.report("report.landslide", district, "occurred", CLERK)
    night.reads("00:01", warning_landslide=0)
    night.approve_all()
    night.desk.report("report.landslide", "北", "none", CLERK)
    night.approve_all()
    night.desk.report("report.landslide", "南", "none", CLERK)
    night.now = at("05:01")
    night.desk.shift_timers(timedelta(hours=5))
    night.waits_until("09:00")
    assert [time for time, *_ in night.proposed("lift")] == ["00:01", "08:01"]
