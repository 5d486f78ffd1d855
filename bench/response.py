"""From the bytes of a reading to its post, and from a click to its ack."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

from bench.cues import CROSSINGS, WAVES, Cue
from bench.figure import Figure
from bench.stage import Stage
from bot.fakes.slack import Message
from bot.fakes.web import Request

_REGULAR, _REGULAR_EVERY = "xml/feed/regular.xml", 3


def measure(quick: bool) -> Iterator[Figure]:
    posts, acks = zip(*_at_rest(WAVES[:1] if quick else WAVES), strict=True)
    yield Figure(f"bytes to post, median of {len(posts)}", 1000 * median(posts), "ms", 50)
    yield Figure(f"click to ack, median of {len(acks)}", 1000 * median(acks), "ms", 50)
    yield Figure("bytes to post, worst", 1000 * max(posts), "ms")
    posts, acks = zip(*_during_a_poll(CROSSINGS[:4] if quick else CROSSINGS), strict=True)
    yield Figure(
        f"bytes to post during a nationwide poll, worst of {len(posts)}", 1000 * max(posts), "ms", 300
    )
    yield Figure(f"click to ack during a nationwide poll, worst of {len(acks)}", 1000 * max(acks), "ms", 300)


def _at_rest(waves: Sequence[Sequence[Cue]]) -> Iterator[tuple[float, float]]:
    """Gauges and telegrams alike, each card approved as it appears."""
    with Stage() as stage:
        stage.wait_until_live()
        for cue in (cue for wave in waves for cue in wave):
            card, seconds = _posted(stage, cue)
            ack = stage.approvers[0].press(card, "approve")
            stage.slack.wait_for_reply(card, "伝達の確認")
            yield seconds, ack.seconds


def _during_a_poll(cues: Sequence[Cue]) -> Iterator[tuple[float, float]]:
    """The sources tick together, so a crossing put out just before a summary's turn is fetched with it."""
    with Stage() as stage:
        stage.wait_until_live()
        for cue in cues:
            summary = _new_summary(stage)
            card, seconds = _posted(stage, cue)
            fetched = stage.slack.wait_until(partial(stage.jma.asked, summary))[0].arrived
            together = abs(card.arrived - seconds - fetched) < 0.2
            _next_request(stage, _new_summary(stage))
            ack = stage.approvers[0].press(card, "approve")
            if together:
                yield seconds, ack.seconds


def _new_summary(stage: Stage) -> str:
    """Returns within the last second before the bot will ask for it."""
    polled = _next_request(stage, _REGULAR).arrived
    path = stage.weather.summary(
        stage.now, {"rain": 2, "landslide": 2, "surge": 2, "wind": "advisory"}, nationwide=True
    )
    time.sleep(max(polled + _REGULAR_EVERY - 0.5 - time.time(), 0))
    return path


def _posted(stage: Stage, cue: Cue) -> tuple[Message, float]:
    """Timed from the moment that the server begins to send the news."""
    before = time.time()
    path = cue.happen(stage.weather, stage.now)
    card = cue.card(stage.slack)
    sent = next(each for each in stage.jma.asked(path) if each.arrived > before and each.status == 200)
    return card, card.arrived - sent.arrived


def _next_request(stage: Stage, path: str) -> Request:
    asked = len(stage.jma.asked(path))
    return stage.slack.wait_until(lambda: stage.jma.asked(path)[asked:])[0]
