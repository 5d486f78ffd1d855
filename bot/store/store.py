"""Every table, behind one connection."""

from pathlib import Path
from typing import Self

from bot.domain.state.proposals import Proposal, Question
from bot.store.database import Database
from bot.store.log import Log
from bot.store.outbox import Outbox
from bot.store.posts import Posts
from bot.store.readings import Readings
from bot.store.records import Cards, Desks, Dispatch, Records
from bot.store.uptime import Uptime


class Store:
    def __init__(self, path: Path | None, patience: float = 5) -> None:
        """With no path, a scratch store for a replay or a drill. `patience` is seconds to wait for a lock."""
        self.database = Database(path, patience)
        self.readings = Readings(self.database)
        self.desks = Desks(self.database)
        self.proposals = Records(self.database, "proposals", Proposal)
        self.cards = Cards(self.database)
        self.questions = Records(self.database, "questions", Question)
        self.dispatches = Records(self.database, "dispatches", Dispatch)
        self.log = Log(self.database)
        self.outbox = Outbox(self.database, self.log)
        self.posts = Posts(self.database)
        self.uptime = Uptime(self.database)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
