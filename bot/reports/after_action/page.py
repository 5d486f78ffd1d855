"""Fills in the report's templates, which escape everything that they are given."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.hazards import LEVEL_COLOURS, ORDER_NAMES
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import is_mesh
from bot.domain.state.events import Event, Happening
from bot.domain.times import JST
from bot.reports import wording
from bot.reports.after_action import outline, steps
from bot.reports.after_action.accounts import accounts
from bot.reports.after_action.district_chart import district_chart, stretches
from bot.reports.after_action.period import Period
from bot.reports.pictures import Picture
from bot.store import Store

_OTHER_EVENTS = (
    Happening.NOTICED,
    Happening.ASKED,
    Happening.ANSWERED,
    Happening.REPORTED,
    Happening.DISMISSED,
    Happening.SHELTER_OPENED,
    Happening.SHELTER_CLOSED,
    Happening.HANDED_OVER,
    Happening.PACK_CHANGED,
)
"""What is told neither under a decision nor under an undecided proposal."""


def page(
    pack: Pack,
    store: Store,
    covering: tuple[datetime, datetime],
    sources: Mapping[str, str],
    pictures: Sequence[Picture] | None,
) -> str:
    """`sources` gives each one's label by its name. `pictures` is None if they could not be drawn."""
    period = Period(*covering)
    with store.database.reading():
        log = list(store.log.entries(pack.code))
        within = [entry for entry in log if period.start <= entry.event.time <= period.end]
        events = [entry.event for entry in within]
        decided, undecided = accounts(store, log, period)
        course = stretches([entry.event for entry in log], period)
        blind = _blind(pack, store, period, sources)
        template = _templates(pack).get_template("page.html")
        return template.render(
            pack=pack,
            period=period,
            faults=list(store.log.faults()),
            headline=outline.headline(pack, course, decided),
            hazards=list(outline.hazard_rows(pack, course)),
            speeds=list(outline.speeds(decided)),
            concerns=list(outline.concerns(decided, undecided, list(blind), period)),
            milestones=outline.milestones(pack, store, events, period),
            chart=district_chart(pack, course, period),
            pictures=pictures,
            decided=decided,
            undecided=undecided,
            blind=blind,
            others=_other_events(pack, events),
            versions=list(dict.fromkeys(entry.pack_version for entry in within)),
            head=store.log.head()[: wording.HASH_SHOWN],
        )


def _templates(pack: Pack) -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "clock": phrases.clock_time,
        "date": _with_year,
        "duration": duration,
        "base64": lambda png: b64encode(png).decode(),
        "reading": partial(phrases.reading, pack),
    }
    environment.tests["mesh"] = is_mesh
    environment.globals |= {"phrases": phrases, "wording": wording, "steps": steps}
    environment.globals |= {"colours": LEVEL_COLOURS, "order_names": ORDER_NAMES}
    return environment


def _with_year(moment: datetime) -> str:
    local = moment.astimezone(JST)
    return f"{local.year}年{local.month}月{local.day}日 {local:%H:%M}"


def _blind(pack: Pack, store: Store, period: Period, sources: Mapping[str, str]) -> dict[Period, list[str]]:
    """The sources lost in each gap. Those lost together, as when the bot was down, share a gap."""
    lost: dict[Period, list[str]] = {}
    for name, label in sources.items():
        for gap in store.uptime.gaps(pack.code, name, *period):
            to_the_minute = Period(*(moment.replace(second=0, microsecond=0) for moment in gap))
            lost.setdefault(to_the_minute, []).append(label)
    return dict(sorted(lost.items()))


def _other_events(pack: Pack, events: Sequence[Event]) -> list[steps.Step]:
    return [
        steps.Step(
            event.time,
            f"［{phrases.HAPPENINGS[event.kind]}］{phrases.subject(pack, event)}",
            phrases.person(event.by) if event.by else "",
        )
        for event in events
        if event.kind in _OTHER_EVENTS
    ]
