"""Proposals, cards, questions and bulletins as they now stand, and what each desk remembers."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, Generic, TypeVar

from bot.domain.people import Person
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.cards import Card
from bot.domain.state.outlets import Draft
from bot.domain.state.situation import Situation
from bot.store.codec import Codec
from bot.store.database import Database, moment, stamp

T = TypeVar("T")
_SITUATION = Codec(Situation)
_LARGEST_ID = 2**63 - 1
_codec_of: Callable[[type], Codec[Any]] = cache(Codec)  # Slower to build than a scratch store.


@dataclass(frozen=True, slots=True)
class Sent:
    item: str
    by: Person
    time: datetime


@dataclass(frozen=True, slots=True)
class Dispatch:
    """A broadcast on its way to residents. It is kept under the id of its first bulletin."""

    bulletin: Bulletin
    by: Person
    proposal: int | None
    drafts: tuple[Draft, ...]
    """As last edited."""
    checklist: tuple[str, ...]
    sent: tuple[Sent, ...] = ()
    joined: tuple[Bulletin, ...] = ()
    """The other bulletins of the same decision."""
    card: int | None = None
    """The card that the decision closed."""
    part_of: int | None = None
    """Set only on the pointer that is kept under the id of each joined bulletin."""

    @property
    def broadcast(self) -> Broadcast:
        return Broadcast((self.bulletin, *self.joined))

    @property
    def unsent(self) -> tuple[str, ...]:
        return tuple(item for item in self.checklist if all(item != sent.item for sent in self.sent))


class Records(Generic[T]):
    def __init__(self, database: Database, table: str, kind: type[T]) -> None:
        self._database, self._table = database, table
        self._codec: Codec[T] = _codec_of(kind)

    def put(self, municipality: str, number: int, record: T) -> None:
        body = self._codec.dump(record)
        self._database.write(f"REPLACE INTO {self._table} VALUES (?, ?, ?)", municipality, number, body)

    def get(self, municipality: str, number: int) -> T | None:
        sql = f"SELECT body FROM {self._table} WHERE municipality = ? AND id = ?"
        rows = self._database.rows(sql, municipality, number) if 0 < number <= _LARGEST_ID else []
        subject = f"Number {number} of the {self._table} of {municipality}"
        return self._codec.load(rows[0][0], subject) if rows else None


class Cards:
    """Each card in every version that a person may have seen."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._codec: Codec[Card] = _codec_of(Card)

    def put(self, municipality: str, card: Card) -> None:
        body = self._codec.dump(card)
        self._database.write("REPLACE INTO cards VALUES (?, ?, ?, ?)", municipality, card.id, card.seal, body)

    def get(self, municipality: str, number: int, seal: str | None = None) -> Card | None:
        """As it was last shown with that seal; with none, as it now stands."""
        sql = "SELECT body FROM cards WHERE municipality = ? AND id = ? AND ifnull(?, seal) = seal"
        sql += " ORDER BY rowid DESC LIMIT 1"
        rows = self._database.rows(sql, municipality, number, seal) if 0 < number <= _LARGEST_ID else []
        return self._codec.load(rows[0][0], f"Card {number} of {municipality}") if rows else None


@dataclass(frozen=True, slots=True)
class Remembered:
    situation: Situation
    attended: datetime | None = None
    """When a running bot last had the desk in hand."""
    resumed: datetime | None = None
    """When it last came back from a long stop."""


class Desks:
    def __init__(self, database: Database) -> None:
        self._database = database

    def revision(self, municipality: str) -> str:
        """Changes with every write, so that a desk can tell when another process has been at it."""
        rows = self._database.rows("SELECT revision FROM desks WHERE municipality = ?", municipality)
        return str(rows[0][0]) if rows else ""

    def load(self, municipality: str) -> Remembered:
        sql = "SELECT situation, attended, resumed FROM desks WHERE municipality = ?"
        for situation, attended, resumed in self._database.rows(sql, municipality):
            subject = f"The situation of {municipality}"
            return Remembered(_SITUATION.load(situation, subject), moment(attended), moment(resumed))
        return Remembered(Situation())

    def save(self, municipality: str, now: datetime, situation: Situation | None) -> str:
        """Gives the new revision. With no situation, the stored one stands."""
        revision = secrets.token_hex(8)
        self._database.write(
            "INSERT INTO desks (municipality, revision, attended, situation)"
            " VALUES (?1, ?2, ?3, ifnull(?4, '{}'))"
            " ON CONFLICT DO UPDATE SET revision = ?2, attended = ?3, situation = ifnull(?4, situation)",
            *(municipality, revision, stamp(now), situation and _SITUATION.dump(situation)),
        )
        return revision

    def workload(self) -> tuple[int, int]:
        """Pending proposals and standing orders, over every municipality."""
        proposals, orders = self._database.rows(
            "SELECT total((SELECT count(*) FROM json_each(situation, '$.proposals'))),"
            " total(json_array_length(situation, '$.orders')) FROM desks"
        )[0]
        return int(proposals), int(orders)

    def resume(self, municipality: str, now: datetime) -> None:
        sql = "UPDATE desks SET resumed = ?, revision = ? WHERE municipality = ?"
        self._database.write(sql, stamp(now), secrets.token_hex(8), municipality)
