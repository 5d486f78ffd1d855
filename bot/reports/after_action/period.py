"""The period that a report covers: by default, that of the latest storm."""

from datetime import datetime, timedelta
from typing import NamedTuple

from bot.domain.state.bulletins import Act
from bot.domain.state.events import DECISIONS, Happening
from bot.store import Store

_QUIET = timedelta(hours=24)
_BEFORE, _AFTER = timedelta(hours=6), timedelta(hours=3)
_KINDS = (*DECISIONS, Happening.PROPOSED, Happening.REPLACED, Happening.EXPIRED, Happening.DISMISSED)


class Period(NamedTuple):
    start: datetime
    end: datetime


def latest_event(store: Store, municipality: str, until: datetime) -> Period | None:
    """A day with no proposal waiting and no order in force separates one event from the next."""
    first = last = None
    in_force, waiting = False, set[int]()
    for entry in store.log.entries(municipality, None, until, _KINDS):
        event = entry.event
        if not last or (event.time - last > _QUIET and not in_force and not waiting):
            first = event.time
        last = event.time
        if bulletin := event.bulletin:
            in_force = bool(bulletin.others) or bulletin.act not in (Act.LIFT, Act.WITHDRAW)
        if proposal := event.proposal:
            (waiting.add if proposal.pending else waiting.discard)(proposal.id)
    if not first or not last:
        return None
    start = (first - _BEFORE).replace(minute=0, second=0, microsecond=0)
    return Period(start, until if in_force or waiting else min(last + _AFTER, until))
