"""Holds the script, the channel and the log's rows against each other. It asks the bot nothing."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from bench.cues import Cue
from bot.fakes.slack import Message

_RADIO, _CHECKLIST = "▼ 防災行政無線", "伝達の確認"


class Harm(StrEnum):
    LOST_PROPOSAL = "lost proposals"
    LOST_DECISION = "lost decisions"
    DOUBLE_ORDER = "double orders"
    UNDECIDED = "cards that could not be approved"
    CRASH = "crashes"
    DUPLICATE = "duplicate cards and drafts"


class Damage(NamedTuple):
    harm: Harm
    detail: str


class Logged(NamedTuple):
    """An order in the log."""

    number: int
    hazard: str
    river: str | None
    level: int

    def answers(self, cue: Cue) -> bool:
        return (self.hazard, self.river, self.level) == (cue.hazard, cue.river, cue.level)


def logged_orders(database: Path) -> list[Logged]:
    sql = """SELECT json_extract(body, '$.bulletin.id'), json_extract(body, '$.bulletin.threat[0]'),
        json_extract(body, '$.bulletin.threat[1]'), json_extract(body, '$.bulletin.level')
        FROM log WHERE event IN ('approved', 'issued')"""
    with closing(sqlite3.connect(database)) as connection:
        return [Logged(*row) for row in connection.execute(sql)]


def approved(cue: Cue, messages: Sequence[Message]) -> list[Message]:
    return [card for card in cue.cards(messages) if card.text.startswith("【承認済み】")]


def drafted(card: Message, messages: Sequence[Message]) -> bool:
    """Whether its thread has the radio text, and the checklist that follows the last draft."""
    return all(any(words in reply for reply in _thread(card, messages)) for words in (_RADIO, _CHECKLIST))


def audit(cues: Sequence[Cue], messages: Sequence[Message], log: Sequence[Logged]) -> Iterator[Damage]:
    for cue in cues:
        orders = [order for order in log if order.answers(cue)]
        yield from (Damage(harm, f"{cue.words}: {how}") for harm, how in _harms(cue, messages, orders))
    for order in log:
        if not any(map(order.answers, cues)):
            yield Damage(Harm.DOUBLE_ORDER, f"nobody approved {order}")


def _harms(cue: Cue, messages: Sequence[Message], orders: list[Logged]) -> Iterator[tuple[Harm, str]]:
    cards, shown = cue.cards(messages), approved(cue, messages)
    numbers = {number for card in shown for number in re.findall(r"決定 #(\d+)", card.visible)}
    if not cards:
        yield Harm.LOST_PROPOSAL, "never shown"
    elif not shown and not orders:
        yield Harm.UNDECIDED, "shown, and pressed in vain"
    if orders and not any(drafted(card, messages) for card in shown):
        yield Harm.LOST_DECISION, "in the log, but never shown with its drafts"
    for number in numbers - {str(order.number) for order in orders}:
        yield Harm.LOST_DECISION, f"#{number} is shown as approved, but is not in the log"
    if max(len(orders), len(numbers)) > 1:
        yield Harm.DOUBLE_ORDER, "ordered more than once"
    yield from ((Harm.DUPLICATE, "a further card") for _ in cards[1:])
    for card in cards:
        labels = Counter(reply.partition("\n")[0] for reply in _thread(card, messages) if reply[:1] in "▼■")
        yield from ((Harm.DUPLICATE, label) for label, count in labels.items() for _ in range(count - 1))


def _thread(card: Message, messages: Sequence[Message]) -> list[str]:
    return [message.visible for message in messages if message.thread_ts == card.ts]
