"""Cards, in every version that a person may have seen."""

from functools import cache

from bot.domain.state.cards import Card
from bot.store.codec import Codec
from bot.store.database import Database
from bot.store.records import LARGEST_ID


@cache
def _codec() -> Codec[Card]:
    return Codec(Card)


class Cards:
    def __init__(self, database: Database) -> None:
        self._database = database

    def put(self, municipality: str, card: Card) -> None:
        body = _codec().dump(card)
        self._database.write("REPLACE INTO cards VALUES (?, ?, ?, ?)", municipality, card.id, card.seal, body)

    def get(self, municipality: str, number: int, seal: str | None = None) -> Card | None:
        """As it was last shown with that seal; with none, as it now stands."""
        sql = "SELECT body FROM cards WHERE municipality = ? AND id = ? AND ifnull(?, seal) = seal"
        sql += " ORDER BY rowid DESC LIMIT 1"
        rows = self._database.rows(sql, municipality, number, seal) if 0 < number <= LARGEST_ID else []
        return _codec().load(rows[0][0], f"Card {number} of {municipality}") if rows else None
