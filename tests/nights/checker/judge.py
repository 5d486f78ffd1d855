"""Holds each moment of a night against the properties of docs/properties.md."""

from typing import NamedTuple

from . import cards, doubt, lifting, telling
from .evidence import Evidence
from .scene import Scene


class Objection(NamedTuple):
    at: float
    property: str
    why: str


def objections(manual, moments):
    """Everything that is wrong at the first moment at which anything is.

    A moment has what the bot `said` and the `lines` of its open cards afterwards. It has a `step` of the
    night too, unless a timer made the bot speak.
    """
    scene = Scene(manual, moments)
    presses, chase, evidence, news = cards.Presses(), cards.Chase(), Evidence(), telling.News()
    for moment in moments:
        scene.move_to(moment)
        found = [
            *presses.decide_what_was_seen(scene, moment),
            *cards.one_open_card(scene),
            *cards.not_posted_again(scene),
            *chase.goes_on(scene),
        ]
        if scene.step:
            found += [
                *evidence.is_on_a_card(scene),
                *lifting.none_under_danger(scene, evidence),
                *doubt.is_remembered(scene),
                *telling.silence_is_told(scene),
                *news.is_told(scene),
                *telling.not_deaf(scene),
            ]
        if found:
            return [Objection(scene.now, *each) for each in found]
    return []
