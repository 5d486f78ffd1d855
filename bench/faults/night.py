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

from bench.cues import Cue
from bench.faults.audit import Damage, Harm, approved, audit, drafted, logged_orders
from bench.faults.havoc import Fault, Havoc, deck
from bench.stage import Stage
from bot.fakes.slack import Message, Unanswered, User

T = TypeVar("T")

_PATIENCE = 45.0
"""Seconds without a fault, after which what has not appeared is lost. The first reminder comes later."""
_PRESS_AGAIN = 2.0


@dataclass(slots=True)
class Tally:
    faults: Counter[Fault] = field(default_factory=Counter)
    damage: list[Damage] = field(default_factory=list)
    due: int = 0
    orders: int = 0
    presses: int = 0
    """Those that the bot acknowledged."""
    pressed_again: int = 0
    """Cards whose press was acknowledged, but died with the bot before anything was logged or shown."""

    def count(self, harm: Harm) -> int:
        return sum(each.harm is harm for each in self.damage)


class Night:
    def __init__(self, stage: Stage, chance: Random, tally: Tally) -> None:
        self._stage, self._chance, self._tally = stage, chance, tally
        self._havoc, self._deck = Havoc(stage, chance), deck(chance)
        self._first_seen: dict[Cue, Message] = {}
        self._acknowledged: set[Cue] = set()

    def play(self, waves: Sequence[Sequence[Cue]]) -> None:
        """A wave is audited before the next, whose higher orders rightly stop the drafts of lower ones."""
        stage, tally, played = self._stage, self._tally, list[Cue]()
        damage: list[Damage] = []
        stage.wait_until_live()
        for wave in waves:
            self._play(self._chance.sample(wave, len(wave)))
            played += wave
            found = audit(played, stage.slack.everything(), logged_orders(stage.database))
            damage += (Counter(found) - Counter(damage)).elements()
        tally.damage += damage
        tally.faults += self._havoc.struck()
        tally.presses += len(stage.slack.acks)
        tally.due += len(played)
        tally.orders += len(logged_orders(stage.database))

    def _play(self, wave: list[Cue]) -> None:
        stage, everything = self._stage, self._stage.slack.everything
        for cue in wave:
            self._strike(next(self._deck), partial(self._happen, cue))
        for cue in wave:
            fault = Fault.KILL_APPROVING if self._chance.random() < 1 / 3 else next(self._deck)
            if cards := self._within(lambda cue=cue: cue.cards(everything()), _PATIENCE):
                self._first_seen[cue] = cards[0]
                self._strike(fault, partial(self._press, cue))
        for cue in (cue for cue in wave if cue in self._first_seen):
            self._insist(cue)
        self._within(
            lambda: all(drafted(card, everything()) for cue in wave for card in approved(cue, everything())),
            _PATIENCE,
        )
        for cue in self._first_seen:  # Old buttons, as on a phone that has not caught up.
            self._press_as(stage.approvers[1], cue)
        time.sleep(1)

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

    def _insist(self, cue: Cue) -> None:
        """As a person would: a card that still asks for approval is pressed again."""
        give_up, again = time.monotonic() + _PATIENCE, False
        while not self._within(lambda: approved(cue, self._stage.slack.everything()), _PRESS_AGAIN):
            if time.monotonic() > give_up:
                break
            decided = any(order.answers(cue) for order in logged_orders(self._stage.database))
            again |= cue in self._acknowledged and not decided
            self._press(cue)
        self._tally.pressed_again += again

    def _press(self, cue: Cue) -> None:
        """Both approvers at once."""
        with ThreadPoolExecutor() as hands:
            list(hands.map(partial(self._press_as, cue=cue), self._stage.approvers))

    def _press_as(self, approver: User, cue: Cue) -> None:
        with suppress(Unanswered):
            approver.press(self._first_seen[cue], "approve")
            self._acknowledged.add(cue)

    def _within(self, condition: Callable[..., T], seconds: float) -> T | None:
        with suppress(TimeoutError):
            return self._stage.slack.wait_until(condition, timeout=seconds)
        return None
