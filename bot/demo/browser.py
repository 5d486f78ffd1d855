"""Plays the story's weather for a visitor who works the desk from the local page."""

import threading
from datetime import timedelta

from bot.demo import story
from bot.demo.stage import Stage

_SECOND = timedelta(seconds=1)
_TO_READ_DRAFTS = 45
_TO_READ_FIRST_CARD = 15


def host(stage: Stage, stopping: threading.Event, first_card: int = _TO_READ_FIRST_CARD) -> None:
    """The night runs fast, but waits in real time while a card is undecided, and for its drafts to be read.

    The first card waits only `first_card` seconds, so that the visitor sees it grow.
    """
    for moment, scene in stage.moments():
        if moment.minute % 10 and not (scene and scene.warnings):
            continue  # No weather comes: it is a scene for the scripted staff.
        stage.move_to(moment, scene)
        seconds = first_card if _undecided(stage) else 0
        while not stopping.wait(1 if seconds else 0.1):
            seconds = _TO_READ_DRAFTS if moment >= story.CARD_GROWS and _undecided(stage) else seconds - 1
            if seconds <= 0:
                break
            stage.pass_time(_SECOND)
        else:
            return
    while not stopping.wait(1):
        stage.pass_time(_SECOND)


def _undecided(stage: Stage) -> bool:
    return any(card.live for card in stage.desk.cards())
