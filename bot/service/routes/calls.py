"""Hands pages to Apprise in a child process, so that it costs no memory between them."""

import json
import logging
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from bot.service.routes.addresses import Address

log = logging.getLogger(__name__)

DEADLINE_SECONDS = 30.0
_TITLE = "防災の呼び出し"
_COMMAND = (sys.executable, "-P", str(Path(__file__).with_name("apprise_child.py")))


class Outcome(StrEnum):
    SENT = "sent"
    FAILED = "failed"
    NO_ANSWER = "no_answer"
    VALID = "valid"
    INVALID = "invalid"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Outcome.SENT: "送信済み",
    Outcome.FAILED: "送信に失敗",
    Outcome.NO_ANSWER: "応答なし",
    Outcome.VALID: "宛先の形式は正しい",
    Outcome.INVALID: "宛先の書き方に誤り",
}


@dataclass(frozen=True, slots=True)
class Call:
    address: Address
    text: str = ""
    """With none, nothing is sent, and the address is only checked."""


def place(calls: Sequence[Call], deadline: float = DEADLINE_SECONDS) -> dict[Call, Outcome]:
    """Makes the calls all at once, so that one which hangs holds up no other. Logs each result."""
    outcomes: dict[Call, Outcome] = {}
    # On its input, since any user of the machine can read a command line.
    request = json.dumps([[call.address.url, _TITLE, call.text] for call in calls]).encode()
    try:
        child = subprocess.Popen(
            _COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except OSError as error:
        log.error("the pager's process cannot be started: %s", error)
        return dict.fromkeys(calls, Outcome.FAILED)
    limit = threading.Timer(deadline, child.kill)
    limit.daemon = True
    limit.start()
    with suppress(BrokenPipeError), child:
        assert child.stdin and child.stdout
        child.stdin.write(request)
        child.stdin.close()
        for number, _, word in (
            line.decode(errors="replace").strip().partition(" ") for line in child.stdout
        ):
            with suppress(ValueError, IndexError):  # A plugin may print something of its own.
                call, outcomes[call] = calls[int(number)], Outcome(word)
                _log(call, outcomes[call])
    limit.cancel()
    for call in calls:
        if call not in outcomes:
            outcomes[call] = Outcome.NO_ANSWER
            _log(call, Outcome.NO_ANSWER)
    return outcomes


def _log(call: Call, outcome: Outcome) -> None:
    if call.text:
        level = logging.INFO if outcome is Outcome.SENT else logging.ERROR
        log.log(level, "page to %s: %s: %s", call.address.label, outcome, call.text)
