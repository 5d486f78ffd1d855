"""One storm, from an empty database: a fault at every change of weather and at every approval."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from random import Random
from typing import TypeVar

from bench.cues import ASKING, Cue
from bench.faults.audit import Damage, Harm, Press, audit, logged_orders
from bench.faults.havoc import Fault, Havoc, deck
from bench.stage import Stage
from bot.fakes.slack import Message, Unanswered, User

T = TypeVar("T")

_PATIENCE = 45.0
"""Seconds without a fault, after which what has not appeared is lost. The first reminder comes later."""
_PRESS_AGAIN = 1.0


@dataclass(slots=True)
class Tally:
    faults: Counter[Fault] = field(default_factory=Counter)
    damage: list[Damage] = field(default_factory=list)
    due: int = 0
    orders: int = 0
    presses: int = 0
    """Those that the bot acknowledged."""
    joint: int = 0
    """Decisions that made several orders."""
    on_replaced: int = 0
    """Decisions made by pressing a card that had already been replaced."""
    pressed_again: int = 0
    """Cards on which neither approver's first press was acknowledged."""

    def count(self, harm: Harm) -> int:
        return sum(each.harm is harm for each in self.damage)


class Night:
    def __init__(self, stage: Stage, chance: Random, tally: Tally) -> None:
        self._stage, self._chance, self._tally = stage, chance, tally
        self._havoc, self._deck = Havoc(stage, chance), deck(chance)
        self._first_seen: dict[Cue, Message] = {}
        self._presses: list[Press] = []
        self._played: list[Cue] = []

    def play(self, waves: Sequence[Sequence[Cue]]) -> None:
        """A wave is audited before the next, whose higher orders rightly stop the drafts of lower ones."""
        stage, tally, damage = self._stage, self._tally, Counter[Damage]()
        stage.wait_until_live()
        for wave in waves:
            self._play(self._chance.sample(wave, len(wave)))
            damage |= self._audit()
        decisions = Counter(order.decision for order in logged_orders(stage.database))
        tally.damage += damage.elements()
        tally.faults += self._havoc.struck()
        tally.presses += len(stage.slack.acks)
        tally.due += len(self._played)
        tally.orders += decisions.total()
        tally.joint += sum(orders > 1 for orders in decisions.values())

    def _play(self, wave: list[Cue]) -> None:
        """All the weather comes first, so that most cards have been replaced before anybody presses."""
        for cue in wave:
            self._strike(next(self._deck), partial(self._happen, cue))
            if cue is wave[0] or self._chance.random() < 2 / 3:  # Or the next change overtakes this one.
                self._look_for(cue)
        self._press_old_buttons()
        self._played += wave
        for cue in wave:
            if not self._ordered(cue):
                self._approve(cue, late=cue is wave[0] or self._chance.random() < 3 / 4)
        self._within(lambda: not self._audit(), _PATIENCE)
        self._press_old_buttons()
        time.sleep(1)

    def _audit(self) -> Counter[Damage]:
        messages, log = self._stage.slack.everything(), logged_orders(self._stage.database)
        return Counter(audit(self._played, self._presses, messages, log))

    def _look_for(self, cue: Cue) -> Message | None:
        """Waits for an open card that shows it. What a press on an older card left out must be on one too."""
        if not (cards := self._within(lambda: cue.cards(self._stage.slack.messages(), ASKING), _PATIENCE)):
            self._tally.damage.append(
                Damage(Harm.LOST_PROPOSAL, f"{cue.words}: undecided, and on no open card")
            )
            return None
        self._first_seen.setdefault(cue, cards[-1])
        return cards[-1]

    def _approve(self, cue: Cue, *, late: bool) -> None:
        """`late` presses the first card on which the cue was seen, as on a phone that has not caught up."""
        if not (newest := self._look_for(cue)):
            return
        card, before = self._first_seen[cue] if late else newest, len(self._stage.slack.acks)
        fault = Fault.KILL_APPROVING if self._chance.random() < 1 / 3 else next(self._deck)
        self._strike(fault, partial(self._press, card))
        self._insist(cue, card, before)
        self._tally.on_replaced += card.ts != newest.ts and self._ordered(cue)

    def _happen(self, cue: Cue) -> None:
        cue.happen(self._stage.weather, self._stage.now)

    def _strike(self, fault: Fault, moment: Callable[[], None]) -> None:
        """Only a bot that is up can be harmed."""
        stage = self._stage
        self._within(lambda: stage.slack.connections or stage.process.poll() is not None, _PATIENCE)
        if (status := stage.process.poll()) is not None:
            last = stage.log.read_text(encoding="utf-8").splitlines()[-1:]
            self._tally.damage.append(Damage(Harm.CRASH, f"exit {status}: {last}"))
            stage.kill()
            stage.start()
        self._havoc.strike(fault, moment)

    def _insist(self, cue: Cue, card: Message, acks_before: int) -> None:
        """As a person would: only a press that Slack shows as failed is made again. Any other must count."""

        def acknowledged() -> bool:
            return len(self._stage.slack.acks) > acks_before

        give_up = time.monotonic() + _PATIENCE
        self._tally.pressed_again += not acknowledged()
        while not acknowledged() and time.monotonic() < give_up:
            time.sleep(_PRESS_AGAIN)
            self._press(card)
        if acknowledged() and not self._within(lambda: self._ordered(cue), _PATIENCE):
            self._tally.damage.append(Damage(Harm.LOST_DECISION, f"{cue.words}: acknowledged, never logged"))

    def _ordered(self, cue: Cue) -> bool:
        return any(order.answers(cue) for order in logged_orders(self._stage.database))

    def _press(self, card: Message) -> None:
        """Both approvers at once."""
        self._presses.append(Press(card, len(logged_orders(self._stage.database))))
        with ThreadPoolExecutor() as hands:
            list(hands.map(partial(_press_as, card=card), self._stage.approvers))

    def _press_old_buttons(self) -> None:
        """All that they showed is decided. They must not decide it again, nor anything newer."""
        for card in {press.card.ts: press.card for press in self._presses}.values():
            _press_as(self._stage.approvers[1], card)

    def _within(self, condition: Callable[..., T], seconds: float) -> T | None:
        with suppress(TimeoutError):
            return self._stage.slack.wait_until(condition, timeout=seconds)
        return None


def _press_as(approver: User, card: Message) -> None:
    with suppress(Unanswered):
        approver.press(card, "approve")
