"""JMA's nationwide summary, applied to a starter pack for each of Japan's municipalities."""

import gc
import re
import time
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bench.figure import Figure
from bot.authoring.init.municipalities import municipalities
from bot.authoring.init.starter import starter_pack
from bot.config import Jma, Town, TownSettings
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.pack.pack import Pack
from bot.domain.state.events import Happening
from bot.domain.times import JST
from bot.fakes import telegrams
from bot.fakes.jma import SandboxJma
from bot.service.desks import Office
from bot.sources.catalogue import jma_sources
from bot.sources.jma.telegrams import Standing, read_telegram
from bot.sources.poller import Poller
from bot.store import Store

_NOON = datetime(2026, 7, 6, 12, tzinfo=JST)
_SETTINGS = {"rules": "starter", "channel": "C0", "approvers": [{"user": "U0", "title": "首長"}]}
_WARNINGS: dict[str, telegrams.Level] = {"landslide": 4, "rain": 3}
_SHARES_WARNED = {"calm": 0, "level 4 in a tenth": 0.1, "level 4 everywhere": 1}
_ITEMS_END = b"</Warning>"


def measure(quick: bool) -> Iterator[Figure]:
    japan, runs = towns(), range(1 if quick else 3)
    tenth = japan[9::10]
    for name, share in _SHARES_WARNED.items():
        few, every = (median(apply(some, share) for _ in runs) for some in (tenth, japan))
        yield Figure(f"{name}, {len(tenth)} packs", few, "s")
        yield Figure(f"{name}, {len(japan):,} packs", every, "s", 2)
        growth = every / len(japan) / (few / len(tenth))
        yield Figure(f"{name}, time per pack at {len(japan):,} / at {len(tenth)}", growth, limit=1.25)
    yield Figure("most fetches of any one telegram", most_fetches(japan), limit=1)


def towns(every: int = 1) -> list[Town]:
    settings = TownSettings.model_validate(_SETTINGS)
    return [Town(settings, Rulebook(starter_pack(town))) for town in municipalities()[::every]]


def apply(served: Sequence[Town], share_warned: float) -> float:
    """Seconds from the telegram's bytes to the last commit, at running desks that last heard of calm."""
    packs, now, warned = [town.pack for town in served], _NOON, round(share_warned * len(served))
    with TemporaryDirectory(prefix="hinan-bench-") as folder, Store(Path(folder, "hinan.db")) as store:
        office, standing = Office(served, store, lambda: now), Standing(packs)
        office.resume()
        for count in (0, warned):
            now += timedelta(minutes=10)
            data = _summary(packs[:count], packs[count:], now)
            gc.collect()
            began = time.perf_counter()
            office.deliver(standing.take([read_telegram(data, "summary.xml")], now))
            seconds = time.perf_counter() - began
        proposing = {entry.municipality for entry in store.log.entries(kinds=[Happening.PROPOSED])}
    if proposing != {pack.code for pack in packs[:warned]}:
        raise RuntimeError(f"{len(proposing)} desks proposed, where {warned} were warned")
    return seconds


def _summary(warned: Sequence[Pack], calm: Sequence[Pack], now: datetime) -> bytes:
    stormy = telegrams.summary(warned, now, _WARNINGS, since=now).data
    quiet = telegrams.summary(calm, now, since=_NOON).data
    items = b"".join(re.findall(rb"<Item>.*?</Item>", quiet, re.DOTALL))
    return stormy.replace(_ITEMS_END, items + _ITEMS_END)


def most_fetches(served: Sequence[Town]) -> int:
    """Over two rounds of every source, with a summary and one town's warning listed."""
    packs = [town.pack for town in served]
    with SandboxJma(lambda: _NOON) as jma:
        paths = [
            jma.publish(telegrams.summary(packs, _NOON)),
            jma.publish(telegrams.warning(packs[0], _NOON, "landslide", 4)),
        ]
        sources = jma_sources(packs, Jma(xml_url=jma.xml_url, web_url=jma.web_url))
        poller = Poller(sources, lambda _: None, lambda *_: None, lambda: _NOON)
        for source in 2 * poller.sources:
            poller.poll(source)
        poller.close()
        return max(len(jma.asked(path)) for path in paths)
