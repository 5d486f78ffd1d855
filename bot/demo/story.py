"""The night in Kure. Every figure and every decision in it is constructed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot.domain.times import JST

RULES = "kure"
MAYOR, DEPUTY, CLERK, VISITOR = "市長", "副市長", "当直職員", "他課の職員"


def at(hour: int, minute: int = 0) -> datetime:
    """Hours run on past 24."""
    return datetime(2026, 7, 10, tzinfo=JST) + timedelta(hours=hour, minutes=minute)


@dataclass(frozen=True, slots=True)
class Presses:
    """On the newest message in the channel that has the button."""

    who: str
    button: str = "approve"


@dataclass(frozen=True, slots=True)
class Sends:
    """Marks every outlet of the newest checklist as sent."""

    who: str


@dataclass(frozen=True, slots=True)
class Answers:
    """Says no to every open question."""

    who: str


@dataclass(frozen=True, slots=True)
class Types:
    who: str
    text: str


Act = Presses | Sends | Answers | Types


@dataclass(frozen=True, slots=True)
class Scene:
    time: datetime
    caption: str
    """For the terminal. A scene with none passes without a word."""
    warnings: Mapping[str, int] = field(default_factory=dict)
    landslide: Mapping[str, int] | None = None
    """キキクル by district, from now on."""
    acts: tuple[Act, ...] = ()


START, END = at(20), at(32, 30)
CARD_GROWS = at(21, 40)
"""Until then, the night does not wait for a visitor's decision."""
STAGES = {
    "二河": {
        START: "0.90",
        at(21, 30): "1.98",
        at(21, 40): "2.16",
        at(23, 20): "2.44",
        at(23, 30): "2.52",
        at(25): "2.80",
        at(25, 40): "2.30",
        at(26): "2.10",
        END: "1.10",
    },
    "藤浪": {
        START: "0.20",
        at(21, 30): "0.78",
        at(21, 40): "0.86",
        at(23, 20): "1.06",
        at(23, 30): "1.12",
        at(25): "1.30",
        at(25, 40): "0.95",
        at(26): "0.80",
        END: "0.30",
    },
    "町田": {START: "0.80", at(25): "1.90", END: "1.00"},
    "松ヶ瀬": {START: "0.40", at(25): "1.60", END: "0.60"},
}
"""Metres, with straight lines between."""
RAIN = {START: "2.0", at(21, 30): "4.0", at(23, 30): "7.0", at(25, 30): "0.0", END: "0.0"}
"""Millimetres in ten minutes."""

SCENES = (
    Scene(
        START,
        "JMA issues level 2 advisories. The bot calls out the first staff.",
        {"rain": 2, "landslide": 2},
    ),
    Scene(at(21, 30), "", landslide={"天応": 3, "吉浦": 3}),
    Scene(
        at(21, 32),
        "The risk map is red in two districts, and JMA issues a level 3 landslide warning. "
        "The bot proposes 高齢者等避難: the elderly should leave.",
        {"landslide": 3},
    ),
    Scene(
        at(21, 33),
        "Someone from another section presses 承認 (approve), and is refused in private.",
        acts=(Presses(VISITOR),),
    ),
    Scene(at(21, 37), "The phones are ringing and nobody decides. The bot reminds them."),
    Scene(
        CARD_GROWS,
        "Two rivers pass their thresholds and join the same card, marked 🆕. "
        "Where the manual calls for judgement, the bot asks.",
        {"rain": 3},
    ),
    Scene(at(21, 42), "The card has waited ten minutes, so the mayor is called by direct message."),
    Scene(
        at(21, 43),
        "One press approves all of it. Residents get one broadcast, whose radio text is in the thread.",
        acts=(Presses(MAYOR),),
    ),
    Scene(
        at(21, 46),
        "Staff send it out, complete the checklist with one press, and answer the questions.",
        acts=(Sends(CLERK), Answers(CLERK)),
    ),
    Scene(
        at(23, 30),
        "The bot proposes level 4 (避難指示: everyone should leave) for both rivers and for 天応, "
        "where the map is purple. 吉浦 is one colour behind, so the card has a second button.",
        {"landslide": 4},
        {"天応": 4, "吉浦": 3},
    ),
    Scene(
        at(23, 32),
        "The deputy mayor presses the second button, to get ahead of the storm.",
        acts=(Presses(DEPUTY, "widen"),),
    ),
    Scene(at(23, 35), "", acts=(Sends(CLERK),)),
    Scene(
        at(24, 20),
        "吉浦 turns purple. It already has its order, so nobody is disturbed.",
        landslide={"天応": 4, "吉浦": 4},
    ),
    Scene(at(24, 25), "The duty officer asks how things stand.", acts=(Types(CLERK, "/hinan 状況"),)),
    Scene(at(24, 40), "", {"rain": 2}),
    Scene(at(26), "The rivers fall below their thresholds, and the map clears.", landslide={}),
    Scene(
        at(27),
        "JMA releases the warnings. Lifting waits until gauges and maps have been calm for two hours.",
        {"rain": 0, "landslide": 0},
    ),
    Scene(at(28), "They have been. One card proposes lifting every order; the bot lifts nothing itself."),
    Scene(at(28, 4), "The slopes are checked, and the mayor approves.", acts=(Presses(MAYOR),)),
    Scene(at(28, 7), "", acts=(Sends(CLERK),)),
    Scene(END, "The daily summary."),
)
