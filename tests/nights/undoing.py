"""Shows that the checker can fail: each safeguard is taken out of a temporary copy of the bot in turn."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]


class Undoing(NamedTuple):
    file: str
    pattern: str
    replacement: str

    def applied(self):
        """The file's text without the safeguard."""
        source = (ROOT / "bot" / self.file).read_text("utf-8")
        patched, count = re.subn(self.pattern, self.replacement, source)
        if not count:
            raise LookupError(f"bot/{self.file} has no {self.pattern}. Bring {__file__} up to date.")
        return patched


def _returns(module, function, value=""):
    """Makes a function of `bot/domain` return at once."""
    signature = rf"(?s)( *)(def {function}\(.*?\) -> [^\n]*:\n)"
    return Undoing(f"domain/{module}.py", signature, rf"\1\2\1    return {value}\n")


_HIGHEST_ONLY = "check.criterion.level == highest.overall[check.threat, check.district]"

SAFEGUARDS = {
    "1 sound and suspect levels are kept apart": _returns("review/due_orders", "_leads", _HIGHEST_ONLY),
    "1 a card that grows keeps its chase": _returns(
        "review/cards", "_with_clock", "replace(card, due=_first_reminder(turn, card))"
    ),
    "1 rain wakes a suspect card": _returns("review/reminders", "_may_be_real", "False"),
    "2 a dip keeps its proposal open": _returns("review/dips", "wavers", "False"),
    "2 so does water at the threshold": _returns("review/dips", "_near", "False"),
    "3 no lifting under JMA's level 4": _returns("review/lifting_bars", "_official", "0"),
    "3 no lifting under a high forecast": _returns("review/lifting_bars", "_forecast_levels"),
    "3 no lifting on a lost source": _returns("review/lifting_bars", "_lost", "False"),
    "3 no lifting on a suspect level": Undoing("domain/review/lifting_bars.py", r"\]\.doubt\b", "] is None"),
    "3 calm has to last": _returns("review/dips", "settled", "True"),
    "4 a jump is suspect": _returns("evaluation/jumps", "is_jump", "False"),
    "4 doubt outlasts the next reading": _returns("review/gauges/faults", "_still_faulty"),
    "4 doubt outlasts a restart": _returns("review/gauges/doubts", "restore_doubts"),
    "5 a silent gauge is told": _returns("review/gauges/silence", "tell_of_silent_gauges", "False"),
    "5 a missing town or blank map is told": _returns("review/jma_news", "_silences"),
    "5 silence ends no proposal": _returns("review/marks", "mark_if_readings_missing"),
    "6 unknown districts are kept": Undoing("domain/review/marks.py", r"risk\.high", "risk.low"),
    "6 with none known, it goes to all": Undoing(
        "domain/review/marks.py", r"or check\.criterion\.id not in narrowed\]", "or not check.narrowing]"
    ),
    "7 corrections and cancellations are told": _returns("review/jma_news", "_amendments"),
    "7 a tsunami warning's changes are told": _returns("review/jma_news", "_tsunami_change"),
    "7 a rise after an easing is told": _returns("review/notices", "_tell_reissued"),
    "8 the safety net": _returns("review/safety_net", "safety_net"),
    "8 a river that the pack lacks": _returns("review/jma_news", "_other_rivers"),
    "a press decides the card that was seen": Undoing(
        "desk/deciding.py",
        r"Press\(shown, current,",
        "Press(current, current, {**turn.situation.proposals} |",
    ),
    "orders share one card": _returns("state/cards", "slot_of", "f'{Lane.of(proposal)}/{proposal.threat}'"),
}


def first_objection(undoing, arguments, scratch):
    """Runs `python -m tests.nights` on a copy that lacks the safeguard. Returns its objection, if any."""
    for folder in ("bot", "rules", "tests/nights"):
        shutil.copytree(ROOT / folder, scratch / folder)
    (scratch / "tests/__init__.py").touch()
    (scratch / "bot" / undoing.file).write_text(undoing.applied(), "utf-8")
    command = [sys.executable, "-m", "tests.nights", "--no-shrink", *arguments]
    run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, encoding="utf-8")
    if run.stderr:
        raise RuntimeError(run.stderr)
    return run.stdout.splitlines()[-1] if run.returncode else None
