"""What has been posted to Slack, so that it can be edited, replied to, and never posted twice."""

from dataclasses import dataclass
from datetime import datetime

from bot.store.database import Database, stamp

_COLUMNS = "key, channel, attempted, ts, digest"


@dataclass(frozen=True, slots=True)
class Post:
    key: str
    channel: str
    attempted: datetime
    """When it was first tried, by the wall clock."""
    ts: str | None = None
    """None: it was sent, or about to be, and no reply came."""
    digest: str = ""
    """Of what it shows."""


class Posts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, key: str) -> Post | None:
        return next(iter(self._select("key = ?", key)), None)

    def under(self, key: str) -> list[Post]:
        """The posts whose keys begin with this key and a slash, oldest first."""
        return self._select("key > ? AND key < ? ORDER BY attempted", f"{key}/", f"{key}0")

    def put(self, post: Post) -> None:
        row = (post.key, post.channel, stamp(post.attempted), post.ts, post.digest)
        self._database.write(f"REPLACE INTO posts ({_COLUMNS}) VALUES (?,?,?,?,?)", *row)

    def forget(self, key: str) -> None:
        self._database.write("DELETE FROM posts WHERE key = ?", key)

    def _select(self, condition: str, *parameters: str) -> list[Post]:
        rows = self._database.rows(f"SELECT {_COLUMNS} FROM posts WHERE {condition}", *parameters)
        return [Post(key, to, datetime.fromisoformat(tried), *rest) for key, to, tried, *rest in rows]
