"""JMA's real grid of 2018, and a real gauge under snow, from the source to the proposal."""

import csv
from datetime import datetime, timedelta

from bot.desk.replay import replay
from bot.domain.readings.readings import Arrival
from bot.domain.state.events import Happening
from bot.domain.times import JST
from bot.fakes.tiles import SandboxTiles
from bot.fakes.web import SandboxWeb
from bot.files.packs import load_rulebook
from bot.reports.replay_lines import kind
from bot.sources.fetch import HttpFetch
from bot.sources.jma.kikikuru import kikikuru_source
from bot.sources.recordings import read_files
from tests.town import readings

FRAME = datetime(2018, 7, 6, 18, 50, tzinfo=JST)
TODAYS_LEVEL = {"1": 2, "2": 3, "3": 4, "4": 4}
"""The grid's values, on the scale used before 2022."""
SNOW = """
name = "試験市"
code = "9999900"
latitude = 38.6
longitude = 140.4
manual = "constructed, with the gauge's published levels"
jma = { office = "999999", areas = ["9999900"] }
district = [{ name = "銀山", hazards = [] }]
river = [{ name = "銀山川", kind = "A", gauge = "白銀橋", districts = ["銀山"] }]
criterion = [
  { id = "4", hazard = "flood", level = 4, rivers = ["A"], when = "stage >= 危険", text = "4", cite = "4" },
  { id = "5", hazard = "flood", level = 5, rivers = ["A"], when = "stage >= 氾濫", text = "5", cite = "5" },
]

[[gauge]]
name = "白銀橋"
codes = ["0600000063"]
silent_below = 231.13
snow_months = [12, 1, 2, 3]
thresholds = { "危険" = 231.80, "氾濫" = 232.40 }
"""


def test_kures_grid_of_2018_proposes_level_4_for_exactly_the_districts_with_a_purple_mesh(shared):
    rulebook = load_rulebook("kure")
    pack = rulebook.pack
    (file,) = shared.glob("observations/kikikuru/landslide_mesh_*.csv")
    rows = [
        row for row in csv.DictReader(file.read_text("utf-8").splitlines()) if row["city_code"] == "34202"
    ]
    grid = {row["mesh3"]: TODAYS_LEVEL.get(row["anal_value"], 0) for row in rows}
    purple = {mesh for mesh, level in grid.items() if level == 4}
    with SandboxWeb() as web:
        SandboxTiles(web, pack.all_meshes).publish(FRAME, grid)
        now = FRAME + timedelta(minutes=12)
        (delivery,) = kikikuru_source([pack], web.url).poll(HttpFetch(), now).deliveries
    arrival = Arrival(now, [*delivery.readings, *readings(pack, now, warning_landslide=4)])
    proposed = [step.entry.event.proposal for step in replay(rulebook, [arrival])]
    (order,) = [proposal for proposal in proposed if proposal and proposal.level == 4]
    assert (len(grid), len(purple)) == (521, 68)
    assert {*order.districts} == {
        name for name, meshes in pack.meshes.districts.items() if purple & {*meshes}
    }
    assert order.left_out


def test_a_gauge_under_snow_for_twenty_days_is_suspect_and_does_not_flood_the_channel(shared, tmp_path):
    (tmp_path / "pack.toml").write_text(SNOW, "utf-8")
    rulebook = load_rulebook(tmp_path)
    year = read_files(list(shared.glob("observations/series/crisis_gauges_*.csv")), rulebook.pack).arrivals
    february = [arrival for arrival in year if f"{arrival.time:%Y-%m}" == "2026-02"]
    steps = list(replay(rulebook, february))
    events = [step.entry.event for step in steps]
    proposed = [event.proposal for event in events if event.kind is Happening.PROPOSED]
    assert proposed and all(proposal.suspect for proposal in proposed)
    notified = [step for step in steps if kind(step) not in (None, "summary")]
    assert len(notified) <= 20  # No more than one a day, with nobody answering.
