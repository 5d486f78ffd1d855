"""Plays and judges nights, and shrinks one that fails."""

import json
import re
from functools import cache

from tests.nights import driver, generator
from tests.nights.checker.judge import objections
from tests.nights.checker.manual import Manual

_manual = cache(Manual)


class Trial:
    def __init__(self, scratch):
        """`scratch` is a folder in which to make a new town's pack."""
        self._scratch = scratch

    def night(self, seed):
        return generator.night(seed, _manual(self._folder(generator.pack_of(seed))))

    def play(self, night):
        return driver.play(night, self._folder(night["pack"]))

    def judge(self, night, moments=None):
        return objections(_manual(self._folder(night["pack"])), moments or self.play(night))

    def shrink(self, night):
        """The night, less every step and reading that it can lose and still fail in the same way."""
        first = self.judge(night)[0]

        def still_fails(steps):
            return any(_kind(each) == _kind(first) for each in self.judge(night | {"steps": steps}))

        steps = [step for step in night["steps"] if step["at"] <= first.at + 60]
        for signal in sorted({each["signal"] for step in steps for each in step.get("readings", ())}):
            if still_fails(fewer := _without_readings(steps, lambda _, each, s=signal: each["signal"] == s)):
                steps = fewer
        for step in reversed(steps):
            if still_fails(fewer := [each for each in steps if each is not step]):
                steps = fewer
        for at, reading in [(step["at"], each) for step in steps for each in step.get("readings", ())]:
            if still_fails(fewer := _without_readings(steps, lambda *each, it=(at, reading): each == it)):
                steps = fewer
        return night | {"steps": steps}

    def _folder(self, pack):
        return driver.folder_of(pack, self._scratch)


def _kind(objection):
    return objection.property, re.sub(r"[\d.]+", "", objection.why)


def _without_readings(steps, unwanted):
    """A report with nothing left in it goes too. An empty poll stays, as a moment at which to judge."""
    kept = []
    for step in steps:
        if "readings" in step:
            step = step | {"readings": [each for each in step["readings"] if not unwanted(step["at"], each)]}
        if step["do"] != "report" or step["readings"]:
            kept.append(step)
    return kept


def as_json(night):
    """A line for each step."""
    head = json.dumps({key: value for key, value in night.items() if key != "steps"})
    steps = ",\n".join(json.dumps(step, ensure_ascii=False) for step in night["steps"])
    return f'{head[:-1]}, "steps": [\n{steps}\n]}}\n'
