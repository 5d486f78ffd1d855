"""What JMA has said that staff must hear, whether or not a criterion reads it."""

from collections.abc import Iterable, Iterator

from bot.domain.conditions.facts import Term, Way
from bot.domain.evaluation.evidence import finding
from bot.domain.readings.readings import Reading
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.turn import Turn


def jma_news(turn: Turn) -> Iterator[Notice]:
    """All that is true now. Staff are told each notice once, by its key."""
    for signal in ("record_rain", "rain_band"):
        fact = turn.evaluation.value(signal)
        if fact.low > 0:
            found = (finding(turn.evaluation, Term(Way.NOW, signal)),)
            yield Notice(Topic.RELAY, findings=found, key=f"{signal}/{fact.readings[0].time.timestamp():.0f}")


def may_be_news(turn: Turn, readings: Iterable[Reading]) -> bool:
    """Whether these call for a review even if they change no value."""
    return any(reading.note or turn.pack.signals[reading.signal].relayed for reading in readings)
