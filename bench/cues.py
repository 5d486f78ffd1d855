"""The script of a constructed storm over Kure: what happens, and what the city's manual then calls for."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from bench.weather import Weather
from bot.fakes.slack import Message, SandboxSlack

ASKING, APPROVED = "【提案】", "【承認済み】"
"""How a card's text begins. A reminder, or a card that has been replaced, begins otherwise."""
_ORDERS = {3: "警戒レベル3 高齢者等避難", 4: "警戒レベル4 避難指示", 5: "警戒レベル5 緊急安全確保"}
_HAZARDS = {"flood": "洪水", "landslide": "土砂災害", "surge": "高潮", "tsunami": "津波"}
_RIVERS = (  # The gauge, a district on the river, and the stages for levels 3, 4 and 5.
    ("黒瀬川", "町田", "阿賀", (2.75, 3.45, 4.35)),
    ("黒瀬川上流", "松ヶ瀬", "郷原", (2.10, 2.65, 3.88)),
    ("二河川", "二河", "昭和", (2.15, 2.50, 3.13)),
    ("野呂川", "藤浪", "安浦", (0.85, 1.10, 1.71)),
)


def shows(card: Message, hazard: str, river: str | None, level: int, districts: Iterable[str]) -> bool:
    """Whether one line of the card's text names them all, under the heading of that level."""
    order, wanted = "避難指示" if hazard == "tsunami" else _ORDERS[level], {_HAZARDS[hazard], *districts}
    if river:
        wanted.add(river)
    for section in card.text.partition("】")[2].split("　"):
        heading, _, lines = section.partition("｜")
        names = (set(re.split("[｜：、・（）🆕 ]", line)) for line in lines.split("／"))
        if heading.partition(" ")[2] == order and any(wanted <= each for each in names):
            return True
    return False


@dataclass(frozen=True, slots=True)
class Cue:
    """One change in the weather, and the one proposal that is due for it."""

    hazard: str
    level: int
    district: str
    river: str | None = None
    gauge: str = ""
    stage: float = 0

    @property
    def words(self) -> str:
        return f"レベル{self.level} {self.river or _HAZARDS[self.hazard]}"

    def happen(self, weather: Weather, now: datetime) -> str:
        """Gives the path of the file that tells of it."""
        if self.gauge:
            return weather.rivers(now, {self.gauge: self.stage})
        return weather.warn(now, self.hazard, "warning" if self.hazard == "tsunami" else self.level)

    def cards(self, channel: Sequence[Message], *states: str) -> list[Message]:
        """The cards in any of these states that show its proposal, alone or among others."""
        return [
            message
            for message in channel
            if not message.only_for
            and message.text.startswith(states)
            and shows(message, self.hazard, self.river, self.level, [self.district])
        ]

    def card(self, slack: SandboxSlack) -> Message:
        """Waits for a card that asks for it."""
        return slack.wait_until(lambda: self.cards(slack.messages(), ASKING))[0]


def crossings(level: int) -> tuple[Cue, ...]:
    return tuple(
        Cue("flood", level, district, river, gauge, stages[level - 3])
        for river, gauge, district, stages in _RIVERS
    )


CROSSINGS = (*crossings(3), *crossings(4), *crossings(5))
WAVES = (
    (*crossings(3), Cue("surge", 3, "天応")),
    (*crossings(4), Cue("surge", 4, "天応"), Cue("landslide", 4, "天応")),
    (*crossings(5), Cue("landslide", 5, "天応"), Cue("tsunami", 4, "天応")),
)
"""The cues of one wave concern different hazards or rivers. All but the tsunami join one card."""
