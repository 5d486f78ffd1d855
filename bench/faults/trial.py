"""One lasting fault, on a bot of its own: how long until a person hears of it, and of a level 5."""

import json
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager

from bench.figure import Figure
from bench.stage import Stage
from bot.fakes.loopback import Exchange, Loopback
from bot.fakes.slack import Message

LEVEL_5 = "緊急安全確保"
_LONGEST_WAIT = 120.0


class Trial:
    def __init__(self, stage: Stage, pages: list[str]) -> None:
        self.stage, self.slack, self._pages = stage, stage.slack, pages
        self._began = time.monotonic()

    def begin(self) -> None:
        """Times are counted from here."""
        self._began = time.monotonic()

    def river_rises(self, metres: float = 3.20) -> None:
        """By default to level 5. Times are counted from here."""
        self.begin()
        self.stage.weather.rivers(self.stage.now, {"二河": metres})

    def time_until(self, what: str, happened: Callable[[], object], limit: float) -> Figure:
        """Infinite if it never happens."""
        try:
            self.slack.wait_until(happened, timeout=_LONGEST_WAIT)
        except TimeoutError:
            return Figure(what, math.inf, "s", limit)
        return Figure(what, time.monotonic() - self._began, "s", limit)

    def shown(self, words: str) -> list[Message]:
        """In the channel, outside any thread."""
        return [message for message in self.slack.messages() if words in message.visible]

    def proposals(self) -> list[Message]:
        """The messages that propose a level 5, and not those that only list it, such as the board."""
        return [message for message in self.shown(LEVEL_5) if "【提案】" in message.text]

    def cards(self) -> list[Message]:
        """Those of them that have their button."""
        return [message for message in self.proposals() if "[ 承認" in message.visible]

    def approve(self) -> None:
        """Times are counted from the press."""
        card = self.slack.wait_until(self.cards, timeout=_LONGEST_WAIT)[-1]
        self.begin()
        self.stage.approvers[0].press(card, "approve")

    def paged(self, words: str) -> bool:
        return any(words in page for page in self._pages)


@contextmanager
def new_trial(environment: Mapping[str, str] | None = None) -> Iterator[Trial]:
    """The bot pages a server on loopback, through real Apprise."""
    pages: list[str] = []

    def take_page(exchange: Exchange) -> None:
        pages.append(json.loads(exchange.body)["message"])
        exchange.send(200, b"")

    with closing(Loopback(take_page)) as pager:
        variables = {"HINAN_PAGER": f"json://127.0.0.1:{pager.port}/", **(environment or {})}
        with Stage(town_settings='pager_env = "HINAN_PAGER"\n', environment=variables) as stage:
            stage.wait_until_live()
            yield Trial(stage, pages)
