import pytest

from bot.fakes import telegrams as made
from tests.sources.jma.telegrams.towns import NOON, TOWN, Whiteboard, at, read, town, values


@pytest.mark.parametrize("level", [0, 2, 3, 4, 5])
def test_the_short_form_gives_the_level_of_the_river_alone(level):
    board = Whiteboard(made.river(TOWN, NOON, "本川", level))
    assert board.shows("warning.flood", "本川") == str(level)
    assert board.shows("warning.gauge", "本町") == (None if level else "0")
    assert board.shows("stage", "本町") == "nothing"


def test_each_gauge_takes_the_level_of_its_own_stretch():
    gauges = ["上", "中", "下"]
    river = {"name": "本川", "forecast_area": "990001000100"}
    reaches = [{**river, "name": f"本川{gauge}流", "gauge": gauge} for gauge in gauges]
    pack = town(rivers=reaches, gauges=[{"name": gauge} for gauge in gauges])
    stages = {gauge: ["1.00"] for gauge in gauges}
    board = Whiteboard(made.river(pack, NOON, "本川上流", 5, stages, stretches={"上": 2, "下": 5}), pack=pack)
    assert [board.shows("warning.gauge", gauge) for gauge in gauges] == ["2", "0", "5"]
    unstated = Whiteboard(made.river(pack, NOON, "本川上流", 4, stages), pack=pack)
    assert [unstated.shows("warning.gauge", gauge) for gauge in gauges] == [None] * 3


def test_a_rivers_only_gauge_has_the_rivers_level():
    assert (
        Whiteboard(made.river(TOWN, NOON, "本川", 4, {"本町": ["3.00"]})).shows("warning.gauge", "本町")
        == "4"
    )


def test_a_flood_stands_until_the_river_leaves_level_5():
    flood = made.river(TOWN, NOON, "本川", 5, places=["広", "郷原"], flooded=True)
    still_high = made.river(TOWN, at(30), "本川", 5, places=["広", "郷原", "阿賀"])
    (overflow,) = Whiteboard(flood, still_high).board.series("overflow", "本川")
    assert (overflow.value, overflow.note) == ("occurred", "広、郷原")
    assert Whiteboard(flood, made.river(TOWN, at(60), "本川", 4)).shows("overflow", "本川") == "none"
    assert Whiteboard(flood, pack=town("9920200")).shows("overflow", "本川") == "nothing"


def test_code_41_continues_level_4():
    telegram = read(made.river(TOWN, NOON, "本川", 4), ("<Code>40<", "<Code>41<"))
    assert values(telegram.readings(TOWN), "warning.flood") == ["4"]


def test_code_53_which_forecasts_the_floodwater_is_level_5():
    telegram = read(made.river(TOWN, NOON, "本川", 5), ("<Code>51<", "<Code>53<"))
    assert values(telegram.readings(TOWN), "warning.flood") == ["5"]


def test_the_observation_keeps_its_own_time_and_lasts_an_hour_from_sending():
    readings = read(made.river(TOWN, NOON, "本川", 3, {"本町": ["-0.10"]}, sent=at(24))).readings(TOWN)
    (stage,) = (reading for reading in readings if reading.signal == "stage")
    assert (str(stage.value), stage.time, stage.until) == ("-0.10", at(-10), at(84))


def test_missing_forecasts_are_left_out_and_a_missing_observation_is_unknown():
    readings = read(made.river(TOWN, NOON, "本川", 3, {"本町": [None, "2.10", None, "2.40"]})).readings(TOWN)
    assert values(readings, "stage") == [None]
    slots = [(str(r.value), r.time, r.at) for r in readings if r.signal == "stage_forecast"]
    assert slots == [("2.10", NOON, at(50)), ("2.40", NOON, at(170))]


def test_a_telegram_with_no_forecast_ends_the_last_one():
    first = made.river(TOWN, NOON, "本川", 3, {"本町": ["2.00", "3.00"]})
    second = made.river(TOWN, at(30), "本川", 3, {"本町": ["2.10", None]})
    assert Whiteboard(first, second).shows("stage_forecast", "本町") == [None]


def test_a_namesake_gauge_on_another_river_is_not_ours_but_our_code_is():
    other = town(rivers=[{"name": "他川", "gauge": "本町", "forecast_area": "880001000100"}])
    telegram = read(made.river(other, NOON, "他川", 4, {"本町": ["9.00"]}))
    assert telegram.readings(TOWN) == ()
    coded = town(gauges=[{"name": "本町"}, {"name": "橋", "codes": ["88000100010000000"]}])
    assert [(r.place, str(r.value)) for r in telegram.readings(coded) if r.signal == "stage"] == [
        ("橋", "9.00")
    ]


def test_a_cancellation_ends_the_warning_and_makes_the_gauges_unknown():
    issue = made.river(TOWN, NOON, "本川", 4, {"本町": ["3.00", "3.20"]})
    board = Whiteboard(made.river(TOWN, at(5), "本川", 4, cancel=True), issue)
    assert board.shows("warning.flood", "本川") == board.shows("warning.gauge", "本町") == "0"
    assert board.shows("stage", "本町") is None
    assert board.shows("stage_forecast", "本町") == [None]


@pytest.mark.parametrize(
    ("swap", "signal"),
    [(("<Code>40<", "<Code>60<"), "warning.flood"), (("3.00", "NaN"), "stage"), (('"m"', '"cm"'), "stage")],
)
def test_what_is_not_understood_is_unknown_and_reported(swap, signal):
    telegram = read(made.river(TOWN, NOON, "本川", 4, {"本町": ["3.00"]}), swap)
    assert values(telegram.readings(TOWN), signal) == [None]
    assert len(telegram.mistakes) == 1
