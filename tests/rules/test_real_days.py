"""Real telegrams and gauge series, through the readers and the desk."""

from datetime import datetime

import pytest

from bot.desk.replay import replay
from bot.domain.state.cards import AS_SHOWN
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Topic
from bot.domain.times import JST
from bot.files.packs import load_rulebook
from bot.sources.recordings import read_files

KOTO_RIVER = """
name = "試験市"
code = "9999900"
latitude = 34
longitude = 131
manual = "constructed"
jma = { office = "999999", areas = ["9999900"] }
district = [{ name = "川沿い", hazards = [] }]
river = [{ name = "厚東川", kind = "A", gauge = "持世寺", districts = ["川沿い"] }]
gauge = [{ name = "持世寺" }]
criterion = [
    { id = "3", hazard = "flood", level = 3, rivers = ["A"], when = "stage >= 5.10", text = "3", cite = "3" },
    { id = "4", hazard = "flood", level = 4, rivers = ["A"], when = "stage >= 5.50", text = "4", cite = "4" },
]
"""


@pytest.fixture
def play(shared):
    def events(rules, pattern, **options):
        rulebook = load_rulebook(rules)
        arrivals = read_files(sorted(shared.glob(pattern)), rulebook.pack).arrivals
        assert any(arrival.readings for arrival in arrivals)
        return [step.entry.event for step in replay(rulebook, arrivals, **options)]

    return events


def proposals(events):
    return [event.proposal for event in events if event.kind is Happening.PROPOSED]


def test_chibas_rain_warning_gives_tateyama_level_3_for_floods(play):
    proposed = proposals(play("tateyama", "jma-xml/real_2026/VPWW55_chiba.xml"))
    assert {(p.act, p.threat.hazard, p.level) for p in proposed} == {("issue", "flood", 3)}
    assert {p.threat.river for p in proposed} == {"平久里川", "汐入川", None}


def test_the_tsunami_of_october_2023_gives_tateyama_one_order_and_one_lifting(play):
    evening = datetime(2023, 10, 9, 18, tzinfo=JST)
    events = play("tateyama", "jma-xml/real_tsunami_20231009/*.xml", approve=AS_SHOWN, until=evening)
    assert [(f"{p.time.astimezone(JST):%H:%M}", p.act, p.threat.hazard) for p in proposals(events)] == [
        ("07:51", "issue", "tsunami"),
        ("12:00", "lift", "tsunami"),
    ]


def test_a_flood_further_down_the_mogami_is_a_notice_for_obanazawa(play):
    events = play("obanazawa", "jma-xml/samples_new/flood_mogami_202407/16_11_01_*.xml")
    notices = [event.notice for event in events if event.notice and event.notice.topic is Topic.SAFETY_NET]
    assert [(notice.threat.river, notice.level) for notice in notices] == [("最上川", 5)]
    assert proposals(events) == []


def test_the_koto_river_flood_proposes_as_it_crosses_each_level(play, tmp_path):
    (tmp_path / "pack.toml").write_text(KOTO_RIVER, encoding="utf-8")
    proposed = proposals(play(tmp_path, "observations/series/kotogawa_*.csv", approve=AS_SHOWN))
    assert [(f"{p.time.astimezone(JST):%F %H:%M}", p.level) for p in proposed] == [
        ("2023-07-01 01:10", 3),
        ("2023-07-01 01:20", 4),
    ]


def test_kures_gauges_on_a_wet_day_propose_nothing(play):
    assert proposals(play("kure", "observations/series/kure_stage_*.csv")) == []
