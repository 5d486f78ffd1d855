"""Plays the story's weather for a visitor who works the desk from the local page."""

import threading
from datetime import timedelta

from bot.demo.stage import Stage
from bot.domain.state.bulletins import Act
from bot.domain.state.proposals import Standing

_SECOND = timedelta(seconds=1)
_LOOK = 45
"""Seconds to read the drafts after a decision, before the weather moves on."""


def host(stage: Stage, stopping: threading.Event, look: int = _LOOK) -> None:
    """The night runs fast, but waits in real time for as long as an order is undecided."""
    (desk,) = stage.service.office.desks.values()
    for moment, scene in stage.moments():
        stage.move_to(moment, scene)
        patience = 0
        while not stopping.wait(1 if patience else 0.1):
            proposals = desk.overview().proposals
            waiting = any(p.standing is Standing.OPEN and p.act is not Act.SUPPLEMENT for p in proposals)
            patience = look if waiting else patience - 1
            if patience <= 0:
                break
            stage.pass_time(_SECOND)
        else:
            return
    while not stopping.wait(1):
        stage.pass_time(_SECOND)
