from itertools import permutations

import pytest

from bot.domain.errors import BadInput
from bot.fakes import telegrams as made
from bot.sources.jma.telegrams import Standing
from tests.sources.jma.telegrams.towns import NOON, TOWN, Whiteboard, at, read, town, values

ELSEWHERE = town(tsunami=["880"])


def followed(*telegrams, complete=True):
    """The board after the telegrams have arrived one by one."""
    board, standing = Whiteboard(), Standing([TOWN])
    now = NOON
    for telegram in map(read, telegrams):
        now = max(now, telegram.time)
        board.deliver(standing.take([telegram], now, complete))
    return board


def tsunami_in_any_order(*telegrams):
    return {followed(*order).shows("warning.tsunami") for order in permutations(telegrams)}


@pytest.mark.parametrize("level", ["major", "warning", "advisory", "none"])
def test_a_tsunami_telegram_reads_the_same_alone_and_followed(level):
    telegram = made.tsunami(TOWN, NOON, level)
    assert (
        Whiteboard(telegram).shows("warning.tsunami") == followed(telegram).shows("warning.tsunami") == level
    )


@pytest.mark.parametrize(
    ("pack", "level"), [(TOWN, "forecast"), (ELSEWHERE, "forecast"), (ELSEWHERE, "none")]
)
def test_news_of_another_earthquake_releases_nothing(pack, level):
    warning, other = made.tsunami(TOWN, NOON, "warning"), made.tsunami(pack, at(9), level, event="2")
    assert tsunami_in_any_order(warning, other) == {"warning"}
    assert Whiteboard(warning, other).shows("warning.tsunami") == "warning"


def test_a_coast_that_its_own_earthquake_no_longer_lists_is_calm():
    assert tsunami_in_any_order(
        made.tsunami(TOWN, NOON, "warning"), made.tsunami(ELSEWHERE, at(9), "advisory")
    ) == {"none"}


def test_when_the_graver_of_two_tsunamis_is_released_the_other_stands():
    first, second = made.tsunami(TOWN, NOON, "advisory"), made.tsunami(TOWN, at(5), "major", event="2")
    assert tsunami_in_any_order(first, second) == {"major"}
    assert tsunami_in_any_order(first, second, made.tsunami(TOWN, at(60), "none", event="2")) == {"advisory"}
    assert tsunami_in_any_order(first, second, made.tsunami(TOWN, at(60), "none", event="1 2")) == {"none"}


def test_a_cancelled_tsunami_ends_its_own_warning_and_no_other():
    ours, theirs = made.tsunami(TOWN, NOON, "warning"), made.tsunami(ELSEWHERE, NOON, "warning")
    cancel = made.tsunami(TOWN, at(3), "warning", cancel=True)
    assert tsunami_in_any_order(ours, cancel) == {"none"}
    assert tsunami_in_any_order(theirs, cancel) == {"none"}
    assert tsunami_in_any_order(ours, cancel, made.tsunami(TOWN, at(1), "advisory", event="2")) == {
        "advisory"
    }


def test_a_drill_neither_warns_nor_releases():
    assert followed(made.tsunami(TOWN, NOON, "major", drill=True)).heard == []
    drill = made.tsunami(TOWN, at(1), "none", drill=True)
    assert tsunami_in_any_order(made.tsunami(TOWN, NOON, "warning"), drill) == {"warning"}


def test_while_history_is_missing_silence_about_a_coast_proves_nothing():
    assert followed(made.tsunami(ELSEWHERE, NOON, "advisory"), complete=False).heard == []


def test_an_odd_tsunami_telegram_is_never_calm():
    warning = made.tsunami(TOWN, NOON, "warning")
    odd = read(warning, ("<Code>51<", "<Code>54<"))
    assert (values(odd.claims(TOWN), "warning.tsunami"), len(odd.mistakes)) == ([None], 1)
    with pytest.raises(BadInput, match="lists no tsunami area"):
        read(warning, ("Forecast>", "Prediction>"))


def test_two_storms_give_the_higher_probability_for_each_slot():
    first, second = made.typhoon(TOWN, NOON, [60, 10]), made.typhoon(TOWN, at(5), [5, 40], storm=2)
    for order in permutations([first, second]):
        assert followed(*order).shows("typhoon") == ["60", "40"]
    assert followed(first, second, made.typhoon(TOWN, at(10), [0, 0])).shows("typhoon") == ["5", "40"]


def test_an_aftershock_shows_only_once_the_main_shock_has_run_out():
    board, standing = Whiteboard(), Standing([TOWN])
    shocks = made.quake(TOWN, NOON, "6-"), made.quake(TOWN, at(60), "4", event="2")
    board.deliver(standing.take(map(read, shocks), at(60)))
    assert standing.take([], at(179)) == ()
    board.deliver(standing.take([], at(180)))
    assert [(reading.value, reading.until) for reading in board.heard] == [("6-", at(180)), ("4", at(240))]
    assert board.shows("quake") == "4"


def test_one_bulletin_does_not_hide_another_and_a_cancellation_voids_its_own():
    formed = made.bulletin(TOWN, NOON, "formed", event="a")
    imminent, cancel = (
        made.bulletin(TOWN, at(5), "imminent"),
        made.bulletin(TOWN, at(9), "formed", event="a", cancel=True),
    )
    assert followed(formed, imminent).shows("rain_band") == "formed"
    assert followed(formed, imminent, cancel).shows("rain_band") == "imminent"
    assert followed(formed, cancel).shows("rain_band") is None
