"""Decides which gauges are not to be taken on trust."""

from collections.abc import Sequence

from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.readings.readings import Reading
from bot.domain.state.situation import Situation
from bot.domain.state.turn import Turn


def restore(evaluation: Evaluation, situation: Situation) -> None:
    """Hands the remembered doubt to an evaluation that has just been rebuilt from the database."""


def watch(turn: Turn, news: Sequence[Reading]) -> bool:
    """Looks at new readings before they are judged. Returns whether the situation has changed."""
    return False
