"""From a gauge's crossing to the post in Slack, beside Prometheus and Alertmanager."""

import time
from collections.abc import Iterator
from random import Random
from statistics import mean, median

from bench import prometheus
from bench.cues import CROSSINGS
from bench.figure import Figure
from bench.stage import Stage
from bench.weather import CALM


def measure(quick: bool) -> Iterator[Figure]:
    """Both sides run at once and see each crossing at the same instant. Every round starts them afresh."""
    ours, theirs, chance = list[float](), list[float](), Random(1)
    for _ in range(1 if quick else 5):
        with Stage() as stage, prometheus.running(CROSSINGS, CALM) as pair:
            stage.wait_until_live()
            # Evenly spread over the second, so that neither poller's own phase can favour it.
            for cue, slot in zip(
                CROSSINGS, chance.sample(range(len(CROSSINGS)), len(CROSSINGS)), strict=True
            ):
                time.sleep(((slot + chance.random()) / len(CROSSINGS) - time.time()) % 1)
                crossed = time.time()
                cue.happen(stage.weather, stage.now)
                if pair:
                    pair.show(stage.weather.stages)
                ours.append(cue.card(stage.slack).arrived - crossed)
                if pair:
                    theirs.append(pair.posted(cue.words) - crossed)
    yield Figure(f"hinan-bot, mean of {len(ours)}", mean(ours), "s")
    yield Figure("hinan-bot, median", median(ours), "s")
    yield Figure("hinan-bot, worst", max(ours), "s")
    if not theirs:
        yield Figure(prometheus.ABSENT, None)
        return
    yield Figure(f"Prometheus and Alertmanager, mean of {len(theirs)}", mean(theirs), "s")
    yield Figure("Prometheus and Alertmanager, median", median(theirs), "s")
    yield Figure("Prometheus and Alertmanager, worst", max(theirs), "s")
    yield Figure("ours / theirs, of the means", mean(ours) / mean(theirs), limit=0.6)
