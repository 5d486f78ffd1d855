"""What the poller asks of a source, and what it gets back."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Protocol

from bot.domain.errors import Mistake
from bot.domain.readings.readings import Reading


class Unreachable(Exception):
    """A fetch failed or ran past its deadline. The message names the cause and holds no secret."""


class Fetch(Protocol):
    def __call__(
        self,
        url: str,
        *,
        if_changed: bool = False,
        headers: Mapping[str, str] | None = None,
        seconds: float | None = None,
    ) -> memoryview | None:
        """The body; None only when `if_changed` is set and the server says that it has not.

        It is a view, so that a telegram of megabytes can be read without being copied.
        `seconds` shortens the deadline of this one fetch.
        """


@dataclass(frozen=True, slots=True)
class Delivery:
    municipality: str
    """The code of the pack that the readings are for."""
    readings: tuple[Reading, ...]


@dataclass(frozen=True, slots=True)
class Haul:
    deliveries: tuple[Delivery, ...] = ()
    newest: datetime | None = None
    """The latest time that the content itself vouches for. A frozen file answers 200 but not this."""
    mistakes: tuple[Mistake, ...] = ()
    """Rows or files that could not be read. They do not cost the rest."""


class Source(Protocol):
    name: str
    """Short, ASCII and unique, such as jma-tsunami."""
    label: str
    """As staff see it."""
    every: timedelta
    stale_after: timedelta
    """How old `Haul.newest` may grow before the source counts as lost."""
    municipalities: tuple[str, ...]
    signals: tuple[str, ...]
    """What it feeds, so that staff can be told which criteria its loss blinds."""

    def poll(self, fetch: Fetch, now: datetime) -> Haul:
        """Raises Unreachable or BadInput when nothing could be read."""
