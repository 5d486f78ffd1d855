"""A few generated nights, and tests of the checker itself. `make nights` plays thousands."""

import ast
import json
import sys
from pathlib import Path

import pytest

from tests.nights import generator
from tests.nights.trial import Trial, as_json
from tests.nights.undoing import SAFEGUARDS


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    return Trial(tmp_path_factory.mktemp("nights"))


@pytest.mark.parametrize("seed", range(3 * len(generator.PACKS)))
def test_a_generated_night_breaks_no_property(trial, seed):
    assert trial.judge(trial.night(seed)) == []


def test_a_seed_gives_the_same_night_and_a_saved_night_plays_alike(trial):
    saved = json.loads(as_json(trial.night(4)))
    assert json.dumps(trial.play(saved)) == json.dumps(trial.play(trial.night(4)))


def test_the_checker_imports_only_itself_and_the_standard_library():
    imported = set()
    for file in (Path(__file__).parent / "checker").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                imported.add("." * node.level + (node.module or ""))
    assert "tomllib" in imported
    assert imported <= sys.stdlib_module_names - {"importlib"}


@pytest.mark.parametrize("name", SAFEGUARDS)
def test_each_safeguard_can_still_be_undone(name):
    assert ast.parse(SAFEGUARDS[name].applied()).body


def test_a_night_that_fails_is_shrunk_to_its_cause(trial, monkeypatch):
    monkeypatch.setattr("bot.domain.review.notices.safety_net", lambda turn, reached: ())
    calm = {"signal": "warning.landslide", "value": "2"}
    danger = {"signal": "warning.rain", "value": "4"}  # Kure's manual has no criterion for it.
    steps = [
        {"at": 0, "do": "read", "readings": [calm]},
        {"at": 5, "do": "restart", "down": 0},
        {"at": 10, "do": "read", "readings": [calm, danger]},
        {"at": 13, "do": "approve"},
    ]
    night = {"pack": "kure", "start": "2026-07-06T02:00+09:00", "steps": steps}
    assert [each[:2] for each in trial.judge(night)] == [(10, "8")]
    assert trial.shrink(night)["steps"] == [{"at": 10, "do": "read", "readings": [danger]}]
