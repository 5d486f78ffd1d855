import json

import pytest

from bot.demo import story
from bot.demo.script import play
from bot.demo.stage import staged
from bot.domain.state.events import Happening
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
    assert [(f"{p.time:%H:%M}", p.act, p.level, *p.districts) for p in proposals(stage)] == [
        ("21:30", "issue", 3, "天応", "吉浦"),
        ("23:30", "issue", 4, "天応"),
        ("00:40", "issue", 4, "中央", "昭和"),
        ("05:00", "lift", 4, "中央", "昭和"),
        ("06:00", "lift", 4, "天応", "吉浦"),
    ]
    assert [line.where for line in lines if "direct message" in line.where] == [
        "23:40 direct message",
        "23:45 direct message",
    ]
    assert (stage.service.office.desks["3420200"].overview().orders, stage.slack.violations) == ((), [])


def test_the_night_is_quiet_enough_to_follow(night):
    """Five proposals, three staffing stages, a reminder, two escalations and the summary."""
    assert len(night[0].slack.messages()) == 12


def test_its_exported_readings_replay_to_the_same_proposals_at_the_same_times(night, tmp_path):
    stage, _ = night
    period = "--since", story.START.isoformat(), "--until", story.END.isoformat()
    (tmp_path / "night.csv").write_bytes(
        command("export", "--config", stage.config.file, *period).stdout_bytes
    )
    output = command("replay", "--rules", story.RULES, "--approve", "--json", tmp_path / "night.csv").stdout
    replayed = [
        line
        for line in map(json.loads, output.splitlines())
        if line["kind"] in ("issue", "supplement", "lift")
    ]
    assert [(line["time"], line["kind"], line["level"], tuple(line["districts"])) for line in replayed] == [
        (p.time.isoformat(), p.act, p.level, p.districts) for p in proposals(stage)
    ]
