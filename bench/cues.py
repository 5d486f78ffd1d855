"""The script of a constructed storm over Kure: what happens, and what the city's manual then calls for."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from bench.weather import Weather
from bot.fakes.slack import Message, SandboxSlack

_ORDERS = {3: "警戒レベル3 高齢者等避難", 4: "警戒レベル4 避難指示", 5: "警戒レベル5 緊急安全確保"}
_RIVERS = (  # The gauge, a district on the river, and the stages for levels 3, 4 and 5.
    ("黒瀬川", "町田", "阿賀", (2.75, 3.45, 4.35)),
    ("黒瀬川上流", "松ヶ瀬", "郷原", (2.10, 2.65, 3.88)),
    ("二河川", "二河", "昭和", (2.15, 2.50, 3.13)),
    ("野呂川", "藤浪", "安浦", (0.85, 1.10, 1.71)),
)


@dataclass(frozen=True, slots=True)
class Cue:
    """One change in the weather, and the one proposal that is due for it."""

    hazard: str
    level: int
    words: str
    """The order and hazard, as the card must name them."""
    district: str
    river: str | None = None
    gauge: str = ""
    stage: float = 0

    def happen(self, weather: Weather, now: datetime) -> str:
        """Gives the path of the file that tells of it."""
        if self.gauge:
            return weather.rivers(now, {self.gauge: self.stage})
        return weather.warn(now, self.hazard, "warning" if self.hazard == "tsunami" else self.level)

    def cards(self, channel: Sequence[Message]) -> list[Message]:
        """Its proposal, decided or not. A supplement or a reminder is worded otherwise."""
        return [
            message
            for message in channel
            if not message.only_for
            and message.text.startswith(("【提案】", "【承認済み】"))
            and message.text.partition(" ")[2].startswith(f"{self.words}｜")
            and self.district in message.text.rpartition("｜")[2]
        ]

    def card(self, slack: SandboxSlack) -> Message:
        """Waits for it."""
        return slack.wait_until(lambda: self.cards(slack.messages()))[0]


def crossings(level: int) -> tuple[Cue, ...]:
    return tuple(
        Cue("flood", level, f"{_ORDERS[level]}｜洪水（{river}）", district, river, gauge, stages[level - 3])
        for river, gauge, district, stages in _RIVERS
    )


def _warning(hazard: str, label: str, level: int) -> Cue:
    return Cue(hazard, level, f"{_ORDERS[level]}｜{label}", "天応")


CROSSINGS = (*crossings(3), *crossings(4), *crossings(5))
WAVES = (
    (*crossings(3), _warning("surge", "高潮", 3)),
    (*crossings(4), _warning("surge", "高潮", 4), _warning("landslide", "土砂災害", 4)),
    (*crossings(5), _warning("landslide", "土砂災害", 5), Cue("tsunami", 4, "避難指示｜津波", "天応")),
)
"""The cues of one wave concern different hazards or rivers, so that none replaces another's card."""
