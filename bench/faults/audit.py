"""Holds the script, the presses, the channel and the log against each other. It asks the bot nothing."""

import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from bench.cues import APPROVED, ASKING, Cue, shows
from bot.fakes.slack import Message

_RADIO, _CHECKLIST = "▼ 防災行政無線", "伝達の確認"


class Harm(StrEnum):
    LOST_PROPOSAL = "lost proposals"
    LOST_DECISION = "lost decisions"
    DOUBLE_ORDER = "double orders"
    UNSEEN = "orders that the approver had not seen"
    UNDECIDED = "cards that could not be approved"
    CRASH = "crashes"
    DUPLICATE = "duplicate cards and drafts"


class Damage(NamedTuple):
    harm: Harm
    detail: str


class Logged(NamedTuple):
    """An order in the log."""

    decision: int
    """Orders that one press made share this number."""
    hazard: str
    river: str | None
    level: int
    districts: tuple[str, ...]

    def answers(self, cue: Cue) -> bool:
        return (self.hazard, self.river, self.level) == (cue.hazard, cue.river, cue.level)

    def is_on(self, card: Message) -> bool:
        return shows(card, self.hazard, self.river, self.level, self.districts)


class Press(NamedTuple):
    card: Message
    """As the approver saw it, however old that copy was."""
    orders_before: int
    """How many the log then held."""


def logged_orders(database: Path) -> list[Logged]:
    """Oldest first."""
    with closing(sqlite3.connect(database)) as connection:
        rows = connection.execute("SELECT body FROM log WHERE event IN ('approved', 'issued') ORDER BY seq")
        return [_logged(body) for (body,) in rows]


def _logged(body: str) -> Logged:
    event = json.loads(body)
    order = event["bulletin"]
    hazard, river = order["threat"]
    return Logged(
        event.get("broadcast", order["id"]), hazard, river, order["level"], tuple(order["districts"])
    )


def audit(
    cues: Sequence[Cue], presses: Sequence[Press], messages: Sequence[Message], log: Sequence[Logged]
) -> Iterator[Damage]:
    """Every cue should by now have been proposed, pressed, ordered once and drafted."""
    for cue in cues:
        orders = [order for order in log if order.answers(cue)]
        yield from (Damage(harm, f"{cue.words}: {how}") for harm, how in _harms(cue, messages, orders))
    for index, order in enumerate(log):
        if not any(press.orders_before <= index and order.is_on(press.card) for press in presses):
            yield Damage(Harm.UNSEEN, f"no card that had been pressed showed {order}")
    for card in (message for message in messages if message.text.startswith(APPROVED)):
        labels = Counter(reply.partition("\n")[0] for reply in _thread(card, messages) if reply[:1] in "▼■")
        yield from (
            Damage(Harm.DUPLICATE, label) for label, count in labels.items() for _ in range(count - 1)
        )


def _harms(cue: Cue, messages: Sequence[Message], orders: list[Logged]) -> Iterator[tuple[Harm, str]]:
    cards, shown = cue.cards(messages, ASKING, APPROVED), cue.cards(messages, APPROVED)
    numbers = {number for card in shown for number in re.findall(r"決定 #(\d+)｜", card.visible)}
    if not cards and not orders:
        yield Harm.LOST_PROPOSAL, "on no card"
    elif not shown and not orders:
        yield Harm.UNDECIDED, "shown, and pressed in vain"
    if orders and not any(_drafted(card, messages) for card in shown):
        yield Harm.LOST_DECISION, "in the log, but never shown with its drafts"
    for number in numbers - {str(order.decision) for order in orders}:
        yield Harm.LOST_DECISION, f"#{number} is shown as approved, but is not in the log"
    if max(len(orders), len(numbers)) > 1:
        yield Harm.DOUBLE_ORDER, "ordered more than once"
    yield from ((Harm.DUPLICATE, "a further card") for _ in cards[1:])


def _drafted(card: Message, messages: Sequence[Message]) -> bool:
    """Whether its thread has the radio text, and the checklist that follows the last draft."""
    return all(any(words in reply for reply in _thread(card, messages)) for words in (_RADIO, _CHECKLIST))


def _thread(card: Message, messages: Sequence[Message]) -> list[str]:
    return [message.visible for message in messages if message.thread_ts == card.ts]
