"""Fills in the report's page. The template escapes everything that it is given."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from bot import phrases
from bot.domain.hazards import LEVEL_COLOURS
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import is_mesh
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.times import JST
from bot.reports import wording
from bot.reports.after_action import steps
from bot.reports.after_action.accounts import accounts
from bot.reports.pictures import Picture
from bot.store import Store

Gap = tuple[datetime, datetime]
_LEFT_OUT = (
    Happening.REMINDED,
    Happening.REVISED,
    Happening.REPLACED,
    Happening.DROPPED,
    Happening.SUMMARISED,
    Happening.SENT,
    Happening.EDITED,
)
"""From the timeline. The last two are under their order."""


def page(
    pack: Pack, store: Store, period: Gap, sources: Mapping[str, str], pictures: Sequence[Picture] | None
) -> str:
    """`sources` gives each one's label by its name. `pictures` is None if they could not be drawn."""
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "clock": phrases.clock_time,
        "date": _dated,
        "base64": lambda png: b64encode(png).decode(),
        "subject": partial(phrases.subject, pack),
        "reading": partial(phrases.reading, pack),
    }
    environment.tests["mesh"] = is_mesh
    with store.database.reading():
        faults = list(store.log.faults())
        decided, undecided = accounts(store, pack.code, *period)
        entries = list(store.log.entries(pack.code, *period))
        return environment.get_template("page.html").render(
            pack=pack,
            period=period,
            decided=decided,
            undecided=undecided,
            blind=_blind(pack, store, period, sources),
            pictures=pictures,
            timeline=_timeline([entry.event for entry in entries]),
            versions=list(dict.fromkeys(entry.pack_version for entry in entries)),
            head=store.log.head()[: wording.ANCHOR_LENGTH],
            faults=faults,
            colours=LEVEL_COLOURS,
            decisions=DECISIONS,
            phrases=phrases,
            wording=wording,
            steps=steps,
        )


def _dated(moment: datetime) -> str:
    local = moment.astimezone(JST)
    return f"{local.year}年{local.month}月{local.day}日 {local:%H:%M}"


def _blind(pack: Pack, store: Store, period: Gap, sources: Mapping[str, str]) -> list[tuple[Gap, list[str]]]:
    """Sources lost together, as when the bot was down, share a line."""
    lost: dict[Gap, list[str]] = {}
    for name, label in sources.items():
        for gap in store.uptime.gaps(pack.code, name, *period):
            begin, end = (moment.replace(second=0, microsecond=0) for moment in gap)
            lost.setdefault((begin, end), []).append(label)
    return sorted(lost.items())


def _timeline(events: Sequence[Event]) -> list[Event]:
    """Of a proposal's escalations, only the first: they go on for as long as it waits."""
    shown, escalated = [], set[int]()
    for event in events:
        if event.kind is Happening.ESCALATED and event.proposal:
            if event.proposal.id in escalated:
                continue
            escalated.add(event.proposal.id)
        if event.kind not in _LEFT_OUT:
            shown.append(event)
    return shown
