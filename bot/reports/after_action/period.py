"""Where an event begins and ends."""

from datetime import datetime, timedelta

from bot.domain.state.bulletins import Act
from bot.domain.state.events import DECISIONS, Happening
from bot.store import Store

_QUIET = timedelta(hours=24)
_BEFORE, _AFTER = timedelta(hours=6), timedelta(hours=3)
_KINDS = (*DECISIONS, Happening.PROPOSED, Happening.REPLACED, Happening.EXPIRED, Happening.DISMISSED)


def latest_event(store: Store, municipality: str, until: datetime) -> tuple[datetime, datetime] | None:
    """A day with no proposal waiting and no order in force parts one event from the next."""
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
    return start, until if in_force or waiting else min(last + _AFTER, until)
