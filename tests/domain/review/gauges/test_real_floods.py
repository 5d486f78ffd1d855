"""Doubt must not cost a real flood: measured series, with no word of rain to excuse a rise."""

import csv
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.readings.readings import Arrival, Reading
from bot.domain.review.gauges.doubts import watch_gauges
from bot.domain.state.situation import Situation
from bot.domain.state.turn import Timers, Turn
from bot.domain.times import JST
from bot.files.packs import load_rulebook
from bot.sources.recordings import read_files

KOTOGAWA = """
name = "試験市"
code = "9999900"
latitude = 34.0
longitude = 131.3
manual = "constructed, with the gauge's own thresholds"
jma = { office = "999999", areas = ["9999900"] }
district = [{ name = "川辺", hazards = [] }]
river = [{ name = "厚東川", kind = "A", gauge = "持世寺", districts = ["川辺"] }]
gauge = [{ name = "持世寺", thresholds = { "待機" = 3.80, "注意" = 5.00, "判断" = 5.10, "危険" = 5.50 } }]
criterion = [
  { id = "4", hazard = "flood", level = 4, rivers = ["A"], when = "stage >= 危険", text = "4", cite = "4" },
]
"""


def doubts(rulebook, arrivals):
    """The doubt about each water level, as it arrived."""
    evaluation, situation, found = Evaluation(rulebook, arrivals[0].time), Situation(), []
    for arrival in arrivals:
        news = evaluation.take(arrival.readings)
        watch_gauges(Turn(evaluation, situation, arrival.time, Timers(), 3, False), news)
        evaluation.advance(arrival.time)
        levels = (each for each in news if each.signal in ("stage", "tide") and each.value is not None)
        found += [evaluation.value(each.signal, each.place).doubt for each in levels]
    return found


def arrival(time, levels):
    known = ((gauge, Decimal(level)) for gauge, level in levels.items() if level.strip())
    return Arrival(time, [Reading(time, "stage", gauge, level, "試験") for gauge, level in known])


@pytest.mark.parametrize("every", [1, 3, 6], ids=["10 minutes", "30 minutes", "hourly"])
def test_the_flood_of_2023_on_the_kotogawa_is_never_suspect(shared, tmp_path, every):
    (file,) = shared.glob("observations/series/kotogawa_*.csv")
    arrivals = []
    for stamp, level, *_ in csv.reader(file.read_text("cp932").splitlines()):
        if stamp.strip().startswith("2023/"):
            day, clock = stamp.split()
            hours, minutes = map(int, clock.split(":"))
            time = datetime.strptime(f"{day}+0900", "%Y/%m/%d%z") + timedelta(hours=hours, minutes=minutes)
            arrivals.append(arrival(time, {"持世寺": level}))
    (tmp_path / "pack.toml").write_text(KOTOGAWA, "utf-8")
    found = doubts(load_rulebook(tmp_path), arrivals[::every])
    assert len(found) > 800 / every
    assert set(found) == {None}


def test_kures_rivers_in_june_2026_are_never_suspect(shared):
    (file,) = shared.glob("observations/series/kure_stage_*.csv")
    rows = csv.DictReader(file.read_text("utf-8").splitlines())
    arrivals = [
        arrival(datetime.strptime(row.pop("time_jst"), "%Y%m%d %H:%M").replace(tzinfo=JST), row)
        for row in rows
    ]
    found = doubts(load_rulebook("kure"), arrivals)
    assert len(found) > 1000
    assert set(found) == {None}


@pytest.mark.parametrize(("pack", "storm"), [("kure", "kure-two-days"), ("tateyama", "tateyama-typhoon")])
def test_a_constructed_storm_has_no_suspect_level(shared, pack, storm):
    rulebook = load_rulebook(pack)
    found = doubts(rulebook, read_files([shared.parent / "storms" / f"{storm}.csv"], rulebook.pack).arrivals)
    assert len(found) > 1000
    assert set(found) == {None}
