import pytest

from bot.fakes import telegrams as made
from tests.sources.jma.telegrams.towns import NOON, TOWN, Whiteboard, at, read, town, values


def test_an_outlook_is_slots_that_share_one_time():
    levels = {"landslide": [0, 3, 4], "rain": [2], "surge": [5], "wind": ["none", "warning"]}
    telegram = made.outlook(TOWN, NOON, levels, rain_1h=[30, None], rain_24h=[200], tide=["1.9", "2.4"])
    board = Whiteboard(telegram)
    assert [board.shows(f"outlook.{hazard}") for hazard in levels] == [
        list(map(str, v)) for v in levels.values()
    ]
    assert (board.shows("rain_forecast_1h"), board.shows("tide_forecast", "港")) == (
        ["30", None],
        ["1.9", "2.4"],
    )
    assert {reading.time for reading in board.heard} == {NOON}
    # Each block numbers its own slots, so slot 1 is three hours in one and a day in the other.
    first_slots = [board.board.series(signal, "")[0] for signal in ("rain_forecast_1h", "rain_forecast_24h")]
    assert [(slot.at, slot.until) for slot in first_slots] == [(at(60), at(240)), (at(60), at(1500))]


def test_an_outlook_with_no_value_is_unknown_and_an_odd_code_is_reported_too():
    swaps = ("<Code>11<", "<Code>00<"), ("<Code>31<", "<Code>61<")
    telegram = read(made.outlook(TOWN, NOON, {"rain": [0, 3]}), *swaps)
    assert values(telegram.readings(TOWN), "outlook.rain") == [None, None]
    assert "'61'" in str(*telegram.mistakes)


def test_a_town_in_two_primary_areas_takes_the_higher_chance():
    wide = town(primary=["990010", "990020"])
    south = made.chance(town(primary=["990020"]), NOON, {"rain": ["none", "high"], "wind": ["medium"]})
    board = Whiteboard(south, pack=wide)
    assert (board.shows("chance.rain"), board.shows("chance.wind")) == (["none", "high"], ["medium"])
    assert read(south).readings(TOWN) == ()


def test_read_alone_a_distant_storm_does_not_hide_a_near_one():
    near, far = made.typhoon(TOWN, NOON, [10, 80]), made.typhoon(TOWN, at(5), [0, 0], storm=2)
    assert Whiteboard(near, far).shows("typhoon") == ["10", "80"]


def test_record_rain_is_for_its_town_and_a_rain_band_for_the_whole_area():
    neighbour = town("9920200", name="隣町")
    rain, band = (made.bulletin(TOWN, NOON, news) for news in ("record_rain", "imminent"))
    assert Whiteboard(rain).shows("record_rain") == "issued"
    board = Whiteboard(rain, band, pack=neighbour)
    assert (board.shows("record_rain"), board.shows("rain_band")) == ("nothing", "imminent")


def test_record_rain_at_a_rain_gauge_goes_by_the_town_that_the_headline_names():
    at_gauge = ("<Area><Name></Name><Code>9920100</Code></Area>", "<Station><Name>山</Name></Station>")
    telegram = read(
        made.bulletin(TOWN, NOON, "record_rain"), at_gauge, ("架空の電文", "架空市で記録的短時間大雨")
    )
    assert values(telegram.readings(TOWN), "record_rain") == ["issued"]
    assert telegram.readings(town("9920200", name="隣町")) == ()


def test_a_town_takes_its_own_intensity_and_not_its_regions():
    telegram = read(made.quake(TOWN, NOON, "5+"))
    assert values(telegram.readings(TOWN), "quake") == ["5+"]
    assert telegram.readings(town("9920200")) == ()


@pytest.mark.parametrize(("city", "felt"), [("9910000", "3"), ("9913000", "4"), ("9915000", None)])
def test_a_city_of_wards_takes_the_highest_of_its_own_wards(city, felt):
    wards = {"9910100": 2, "9911800": 3, "9913100": 4, "9914000": 1}
    listed = "".join(f"<City><Code>{code}</Code><MaxInt>{n}</MaxInt></City>" for code, n in wards.items())
    telegram = read(made.quake(TOWN, NOON, "5+"), ("<City>", f"{listed}<City>"))
    assert values(telegram.readings(town(city)), "quake") == ([felt] if felt else [])


@pytest.mark.parametrize(
    ("headline", "named"),
    [
        ("架空県上架空市で記録的短時間大雨。上架空市松島で115ミリ。", False),
        ("架空県架空市で記録的短時間大雨。", True),
        ("上架空市松島で115ミリ\n架空市本渡で110ミリ", True),
        ("上架空市と架空市で記録的短時間大雨。", True),
    ],
)
def test_a_rain_gauges_record_is_only_for_the_town_that_is_named(headline, named):
    gauge = ("<Area><Name></Name><Code>9920100</Code></Area>", "<Station><Name>松島</Name></Station>")
    telegram = read(made.bulletin(TOWN, NOON, "record_rain"), gauge, ("架空の電文です。", headline))
    assert bool(telegram.readings(TOWN)) is named


def test_a_silent_meter_counts_as_the_shaking_that_jma_believes():
    silent = ("<MaxInt>4</MaxInt></City>", "<Condition>震度５弱以上未入電</Condition></City>")
    assert values(read(made.quake(TOWN, NOON, "4"), silent).readings(TOWN), "quake") == ["5-"]


def test_a_distant_earthquake_is_news_only_on_a_coast():
    for effect in "studying", "possible", "none":
        telegram = read(made.distant_quake(NOON, effect))
        assert values(telegram.readings(TOWN), "distant_quake") == [effect]
        assert telegram.readings(town(tsunami=[])) == ()
