import json

import pytest

from bot.demo import story
from bot.demo.script import play
from bot.demo.stage import staged
from bot.domain.state.events import Happening
from bot.reports.decisions import decisions_among
from tests.running import command


@pytest.fixture(scope="module")
def night():
    with staged(illustrated=False) as stage:
        yield stage, list(play(stage))


def proposals(stage):
    events = (entry.event for entry in stage.service.store.log.entries())
    return [event.proposal for event in events if event.kind is Happening.PROPOSED]


def test_the_night_goes_as_its_captions_say(night):
    stage, lines = night
    assert [(f"{p.time:%H:%M}", p.act, p.level, p.threat.river, *p.districts) for p in proposals(stage)] == [
        ("21:32", "issue", 3, None, "天応", "吉浦"),
        ("21:40", "issue", 3, "二河川", "中央", "昭和"),
        ("21:40", "issue", 3, "野呂川", "安浦"),
        ("23:30", "issue", 4, None, "天応"),
        ("23:30", "issue", 4, "二河川", "中央", "昭和"),
        ("23:30", "issue", 4, "野呂川", "安浦"),
        ("04:00", "lift", 4, None, "天応", "吉浦"),
        ("04:00", "lift", 4, "二河川", "中央", "昭和"),
        ("04:00", "lift", 4, "野呂川", "安浦"),
    ]
    assert [line.where for line in lines if "direct message" in line.where] == ["21:42 direct message"]
    assert any("🆕洪水" in line.text for line in lines if line.where.startswith("21:40"))
    assert (stage.desk.overview().orders, stage.slack.violations) == ((), [])


def test_three_presses_give_three_broadcasts_and_the_second_adds_a_district(night):
    stage, lines = night
    decided = decisions_among(entry.event for entry in stage.service.store.log.entries())
    assert [len(each.bulletins) for each in decided] == [3, 4, 3]
    assert [e.bulletin.districts for e in decided[1].events if e.kind is Happening.ISSUED] == [("吉浦",)]
    assert [stage.desk.dispatch(each.id).unsent for each in decided] == [(), (), ()]
    assert sum(line.text.startswith("▼ 防災行政無線") for line in lines) == 3


def test_nothing_is_posted_between_the_last_order_and_its_settled_lifting(night):
    posted = {line.where[:5] for line in night[1] if line.where.endswith("#防災")}
    assert posted == {"20:00", "21:32", "21:37", "21:40", "21:42", "23:30", "04:00", "08:30"}


def test_its_exported_readings_replay_to_the_same_proposals_at_the_same_times(night, tmp_path):
    stage, _ = night
    period = "--since", story.START.isoformat(), "--until", story.END.isoformat()
    (tmp_path / "night.csv").write_bytes(
        command("export", "--config", stage.config.file, *period).stdout_bytes
    )
    output = command("replay", "--rules", story.RULES, "--approve", "--json", tmp_path / "night.csv").stdout
    replayed = {
        (line["time"], line["kind"], line["level"], *line["districts"])
        for line in map(json.loads, output.splitlines())
        if line["kind"] in ("issue", "supplement", "lift")
    }
    live = {(p.time.isoformat(), p.act, p.level, *p.districts) for p in proposals(stage)}
    widened_that_night = (story.at(24, 20).isoformat(), "issue", 4, "吉浦")
    assert replayed == {*live, widened_that_night}
