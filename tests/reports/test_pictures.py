import io
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from PIL import Image

from bot.domain.hazards import Hazard, Threat
from bot.domain.readings.readings import Reading
from bot.reports.pictures import DrawingFailed, Plans, draw, pictures
from tests.reports.stories import calm, flood, two_rivers
from tests.town import MAYOR, Night, at, town

PURPLE, RED, UNKNOWN, DRILL = (170, 0, 170), (255, 40, 0), (180, 180, 180), (0, 110, 60)


def plans(night):
    return Plans(night.desk.rulebook, night.store, at("00:00"), night.now, ahead=True)


def areas(picture):
    """How many pixels there are of each colour."""
    image = Image.open(io.BytesIO(picture.png)).convert("RGB")
    return {colour: count for count, colour in image.getcolors(2**24)}


def test_a_drills_pictures_are_drawn_in_jmas_colours_with_no_home_to_write_in(monkeypatch, caplog):
    monkeypatch.setenv("HOME", "/dev/null")
    night = Night(town(), drill=True)
    flood(night)
    night.reads("04:10", risk_landslide={"": 0, "51322400": 4, "51322401": 3, "51322402": None})
    mesh_map, hydrograph = pictures(night.desk, place="北")
    night.store.close()
    assert (mesh_map.title, hydrograph.title) == ("【訓練】試験市 土砂キキクル", "【訓練】大橋の水位（本川）")
    assert all(areas(mesh_map)[colour] > 10_000 for colour in (PURPLE, RED, UNKNOWN))
    assert all(areas(hydrograph)[colour] > 1000 for colour in (PURPLE, RED, DRILL))
    assert caplog.text == ""  # No character is missing from the font.


def test_a_decision_is_marked_once_on_a_gauge_that_two_rivers_share():
    night = Night(two_rivers())
    night.reads("01:00", stage={"大橋": "2.50"})
    night.press()
    assert [mark.text for mark in plans(night).stage("大橋").decisions] == [
        "7/6 01:00 避難指示を発令（本川、支川）"
    ]


def test_a_flood_order_for_every_river_is_marked_on_their_gauges(night):
    night.reads("01:00", stage={"大橋": "2.00"})
    night.desk.issue(Threat(Hazard.FLOOD), 4, ["南"], MAYOR)
    night.waits_until("02:00")
    night.lift(Threat(Hazard.FLOOD), ["南"], MAYOR)
    assert [mark.level for mark in plans(night).stage("大橋").decisions] == [4, None]


def test_the_service_never_imports_matplotlib():
    script = "import sys, bot.reports.pictures, bot.reports.summary; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_calm_day_a_tsunami_and_an_unknown_place_have_no_picture(night):
    calm(night, 0, 3)
    assert pictures(night.desk) == ()
    assert pictures(night.desk, threat=Threat(Hazard.TSUNAMI)) == ()
    assert pictures(night.desk, place="どこか") == ()


def test_the_summary_shows_the_gravest_of_the_day_though_it_has_passed(night):
    night.reads("01:00", stage={"大橋": "2.00"}, risk_landslide={"南": 4, "北": 0}, risk_inundation=2)
    calm(night, 2, 5)
    mesh_map, hydrograph = plans(night).notable()
    assert dict(mesh_map.levels) == {"51322400": 0, "51322401": 0, "51322402": 4, "51322403": 0}
    assert hydrograph.subtitle == "現在 0.80m（7/6 05:00）　最高 2.00m（7/6 01:00）"


def test_a_gap_stays_a_gap(night):
    for minute in (0, 10, 20, 30, 70, 80, 90, 100):
        night.reads(f"1:{minute}", stage={"大橋": None if minute == 90 else "1.00"})
    graph = plans(night).stage("大橋")
    assert [len(run) for run in graph.runs] == [4, 2, 1]
    assert graph.gaps == ((at("0:00"), at("1:00")), (at("1:30"), at("2:10")), (at("2:20"), at("2:40")))


def test_a_hydrograph_has_the_thresholds_the_latest_forecast_and_the_decisions(night):
    flood(night)
    for issued, level in (("03:00", "2.90"), ("04:00", "1.50")):
        night.desk.take([Reading(at(issued), "stage_forecast", "大橋", Decimal(level), at=at("05:00"))])
    graph = plans(night).stage("大橋")
    assert graph.thresholds == ((Decimal("2.15"), "避難判断水位", 3), (Decimal("2.50"), "氾濫危険水位", 4))
    assert graph.forecast == ((at("05:00"), Decimal("1.50")),)
    assert [each.text for each in graph.decisions] == ["7/6 02:40 避難指示を発令", "7/6 04:00 避難指示を解除"]


def test_a_later_frame_clears_a_mesh_and_a_stale_map_is_not_drawn(night):
    night.reads("01:00", risk_landslide={"": 0, "51322400": 4})
    night.reads("01:10", risk_landslide={"": 0, "51322401": 3})
    levels = plans(night).map_now("risk.landslide", None, if_coloured=False).levels
    assert [level for _, level in levels] == [0, 3, 0, 0]
    night.waits_until("02:30")
    assert plans(night).map_now("risk.landslide", None, if_coloured=False) is None


def test_approximate_meshes_are_said_to_be():
    rulebook = town()
    meshes = rulebook.pack.meshes.model_copy(update={"approximate": True})
    night = Night(type(rulebook)(rulebook.pack.model_copy(update={"meshes": meshes})))
    night.reads("01:00", risk_landslide=3)
    notes = plans(night).map_now("risk.landslide", None, if_coloured=True).notes
    night.store.close()
    assert "概略" in notes[0]


def test_drawing_that_hangs_or_breaks_is_given_up(night):
    flood(night)
    graph = plans(night).stage("大橋")
    with pytest.raises(DrawingFailed, match="timed out"):
        draw([graph], seconds=0)
    with pytest.raises(DrawingFailed, match="exit 1"):
        draw([replace(graph, runs=None)])


def test_a_failure_is_logged_and_gives_no_pictures(night, caplog):
    night.store.close()
    assert pictures(night.desk) == ()
    assert "could not draw" in caplog.text
