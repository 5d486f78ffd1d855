from dataclasses import replace
from datetime import datetime, timedelta

from bench.storms import measure_file
from bench.storms.costs import when_approved, when_ignored
from bench.storms.outlines import TYPHOON, Course
from bench.storms.readings import write_storm
from bot.domain.times import JST

SQUALL = replace(TYPHOON, hours=16, rain=Course((0, 2), (3, 4.4), (6, 0.5)), sea=None)


def test_a_short_storm_is_workable(tmp_path):
    write_storm(SQUALL, 1, storm := tmp_path / "squall.csv")
    figures = list(measure_file("tateyama", storm, TYPHOON.most_cards, TYPHOON.most_cards_widened))
    assert [str(figure) for figure in figures if figure.missed or figure.value is None] == []
    approved, widened = (figure.value for figure in figures if figure.what.endswith(": cards"))
    assert 2 <= widened < approved


def test_a_seed_always_gives_the_same_storm(tmp_path):
    def storm(seed):
        write_storm(SQUALL, seed, tmp_path / "storm.csv")
        return (tmp_path / "storm.csv").read_bytes()

    assert storm(1) == storm(1) != storm(2)


def line(minute, kind, card=None, district="那古", radio=0):
    about = {"hazard": "landslide", "river": None, "districts": [district]}
    time = datetime(2027, 9, 19, tzinfo=JST) + timedelta(minutes=minute)
    return {"time": time, "kind": kind, "card": card, "broadcast": {"radio": "あ" * radio}, **about}


def test_a_card_is_counted_and_read_out_once_however_many_lines_it_has():
    lines = [
        line(0, "issue", 1, radio=400),
        line(0, "issue", 1, "北条", radio=400),
        line(9, "lift", 2, radio=200),
        line(10, "question"),
        line(60, "issue", 3, radio=40),
    ]
    cards, in_force, ordered_again, longest, worst = when_approved(lines, 3)
    assert (cards.value, in_force.value, ordered_again.value, longest.value, worst.value) == (
        3,
        2,
        1,
        100,
        150,
    )
    assert str(in_force).endswith("MISSED")


def test_notifications_are_counted_and_a_card_that_calls_nobody_misses():
    lines = [
        line(0, "issue", 1),
        line(0, "issue", 1),
        line(0, "notice"),
        line(0, "notice"),
        line(10, "remind", 1),
    ]
    assert [
        each.value for each in when_ignored([*lines, line(15, "escalate", 1)], timedelta(minutes=100))
    ] == [5, 0.5, 3, 15]
    assert list(when_ignored(lines, timedelta(minutes=100)))[-1].missed
