"""Constructed bulletins for the bundled packs."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

from bot.domain.hazards import Hazard, Threat
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin, Order, Reference
from bot.domain.times import JST
from bot.drafts import Outlet, draft
from bot.files.packs import load_pack

NOW = datetime(2026, 7, 6, 21, 5, tzinfo=JST)  # A Monday.
BEFORE = NOW - timedelta(hours=2)
SLOPES, SURGE, TSUNAMI = Threat(Hazard.LANDSLIDE), Threat(Hazard.SURGE), Threat(Hazard.TSUNAMI)
KUROSE, HEGURI = Threat(Hazard.FLOOD, "黒瀬川"), Threat(Hazard.FLOOD, "平久里川")
JAPANESE = (Outlet.RADIO, Outlet.MOBILE_BODY, Outlet.MAIL, Outlet.SNS)

pack = cache(load_pack)


def bulletin(threat, level, districts, act=Act.ISSUE, **rest):
    districts = tuple(districts.split()) if isinstance(districts, str) else tuple(districts)
    return Bulletin(
        **{"id": 7, "time": NOW, **rest}, act=act, threat=threat, level=level, districts=districts
    )


def together(*bulletins, **shared):
    return Broadcast(tuple(replace(each, id=n, **shared) for n, each in enumerate(bulletins, 7)))


def river(name):
    return Threat(Hazard.FLOOD, name)


def earlier(level, districts):
    return (Reference(3, BEFORE, level, tuple(districts.split())),)


def in_force(threat, level, districts, number=5):
    return (Order(number, threat, level, tuple(districts.split()), BEFORE),)


def drafts(town, about):
    return {made.outlet: made for made in draft(pack(town) if isinstance(town, str) else town, about)}


def texts(town, about):
    return {outlet: made.text for outlet, made in drafts(town, about).items()}


def changed(town, **fields):
    return pack(town).model_copy(update=fields)


def everywhere(town):
    return [district.name for district in pack(town).districts]
