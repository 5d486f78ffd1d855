from itertools import permutations

import pytest

from bot.fakes import telegrams as made
from bot.sources.jma.telegrams import read_telegram
from tests.sources.jma.telegrams.towns import NOON, TOWN, Whiteboard, at, read, town, values


@pytest.mark.parametrize("hazard", ["rain", "landslide", "surge"])
@pytest.mark.parametrize("level", [0, 2, 3, 4, 5])
def test_each_level_reads_as_itself_and_a_release_as_zero(hazard, level):
    for telegram in made.warning(TOWN, NOON, hazard, level), made.summary([TOWN], NOON, {hazard: level}):
        assert Whiteboard(telegram).shows(f"warning.{hazard}") == str(level)


@pytest.mark.parametrize("word", ["none", "advisory", "warning", "emergency"])
def test_wind_has_words_for_levels(word):
    assert Whiteboard(made.warning(TOWN, NOON, "wind", word)).shows("warning.wind") == word


def test_a_reading_says_when_where_and_from_whom():
    (reading,) = read(made.warning(TOWN, NOON, "rain", 3, sent=at(1))).readings(TOWN)
    assert (reading.time, reading.issued, reading.place, reading.source) == (NOON, at(1), "", "気象庁")


def test_a_downgrade_reads_as_the_new_level():
    telegram = read(made.warning(TOWN, NOON, "rain", 2), ("<Status>発表", "<Status>危険警報から注意報"))
    assert values(telegram.readings(TOWN), "warning.rain") == ["2"]


def test_sub_areas_are_told_apart_and_another_town_hears_nothing():
    split = town(areas=["9920111", "9920112"])
    north = read(made.warning(town(areas=["9920111"]), NOON, "rain", 4))
    assert [(r.place, r.value) for r in north.readings(split)] == [("9920111", 4), ("9920112", None)]
    assert north.readings(town("9820100", office="980000")) == ()


def test_a_town_missing_from_its_own_offices_telegram_is_unknown():
    others = made.warning(town("9920200"), at(5), "rain", 4)
    assert Whiteboard(made.warning(TOWN, NOON, "rain", 0), others).shows("warning.rain") is None
    assert values(read_telegram(others.data, "renamed.xml").readings(TOWN), "warning.rain") == [None]


def test_another_office_of_the_same_prefecture_need_not_list_the_town():
    sapporo, obihiro = town("0110000", office="016000"), town("0120700", office="014030")
    assert read_telegram(made.warning(sapporo, NOON, "rain", 4).data, "renamed.xml").readings(obihiro) == ()


def test_a_summary_without_the_town_is_unknown_but_hides_no_warning():
    without = made.summary([town("9920200")], at(60))
    assert Whiteboard(without).shows("warning.rain") is None
    assert Whiteboard(made.warning(TOWN, NOON, "rain", 4), without).shows("warning.rain") == "4"


def test_a_correction_wins_in_whatever_order_it_arrives():
    wrong = made.warning(TOWN, NOON, "rain", 3)
    mended = made.warning(TOWN, NOON, "rain", 4, correction=True, sent=at(2))
    assert {Whiteboard(*order).shows("warning.rain") for order in permutations([wrong, mended])} == {"4"}


def test_a_cancellation_ends_the_warning_only_for_its_own_office():
    cancel = made.warning(TOWN, at(5), "rain", 4, cancel=True)
    assert Whiteboard(made.warning(TOWN, NOON, "rain", 4), cancel).shows("warning.rain") == "0"
    assert read(cancel).readings(town("9820100", office="980000")) == ()


@pytest.mark.parametrize("status", ["訓練", "試験"])
def test_a_drill_yields_nothing(status):
    telegram = read(made.warning(TOWN, NOON, "rain", 5), ("通常", status))
    assert telegram.drill
    assert telegram.readings(TOWN) == ()


def test_a_code_that_is_not_known_is_unknown_and_reported():
    telegram = read(made.warning(TOWN, NOON, "wind", "warning"), ("<Code>05<", "<Code>45<"))
    assert values(telegram.readings(TOWN), "warning.wind") == [None]
    assert "'45' is not understood" in str(*telegram.mistakes)


def test_an_unknown_code_in_a_summary_leaves_only_what_is_in_force_known():
    telegram = read(made.summary([TOWN], NOON, {"rain": 3, "wind": "warning"}), ("<Code>05<", "<Code>45<"))
    assert [reading.value for reading in telegram.readings(TOWN)] == [3, None, None, None]


def test_thunder_alone_in_a_summary_ends_an_older_warning():
    board = Whiteboard(made.warning(TOWN, at(-120), "rain", 3))
    thunder = read(
        made.summary([TOWN], NOON, {"wind": "advisory"}, since=at(-300)), ("<Code>15<", "<Code>14<")
    )
    board.take(thunder.readings(TOWN))
    assert (board.shows("warning.rain"), thunder.mistakes) == ("0", ())


@pytest.mark.parametrize("levels", [None, {"landslide": 3}, {"rain": 2}])
@pytest.mark.parametrize("since", [-60, -1])
def test_a_summary_sent_after_a_warning_that_it_missed_lowers_nothing(levels, since):
    warning = made.warning(TOWN, at(-1), "landslide", 4, sent=at(-0.5))
    late = made.summary([TOWN], NOON, levels, since=at(since), sent=at(1))
    assert {Whiteboard(*order).shows("warning.landslide") for order in permutations([warning, late])} == {"4"}


def test_one_summary_serves_many_towns():
    towns = [town(f"99{number:03}00") for number in range(200, 260)]
    telegram = read(made.summary(towns, NOON, {"surge": 4}))
    assert [values(telegram.readings(pack), "warning.surge") for pack in towns] == [["4"]] * 60


def test_the_peak_tide_comes_with_a_surge_warning_and_goes_with_its_release():
    issue = made.warning(TOWN, NOON, "surge", 4, peak="2.6")
    (peak,) = Whiteboard(issue).board.series("tide_forecast", "港")
    assert (str(peak.value), peak.at, peak.until) == ("2.6", at(180), at(240))
    assert Whiteboard(issue, made.warning(TOWN, at(60), "surge", 0)).shows("tide_forecast", "港") == [None]
