"""JMA's Atom feeds, which list telegrams newest first."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.sources.jma.telegrams.kinds import KINDS, Kind, kind_titled
from bot.sources.jma.telegrams.xml import Element, each, moment, pieces, text

NATIONWIDE = "010000"
_FILE_NAME = re.compile(r"\w[\w.-]{0,120}", re.ASCII)
_CODE_AND_OFFICE = re.compile(r"_(V[A-Z]{3}\d\d)_(\d{6})\.xml$")
_RIVER = re.compile(r"【(.{1,60}?)(?:レベル|氾濫)")


@dataclass(frozen=True, slots=True)
class Entry:
    name: str
    url: str
    time: datetime
    kind: Kind
    office: str
    series: str
    """Of the entries that share it, only the newest matters."""


@dataclass(frozen=True, slots=True)
class Feed:
    updated: datetime
    oldest: datetime | None
    newest: datetime | None
    """These two are of all its entries, wanted or not."""
    entries: tuple[Entry, ...]
    last_ashfall: datetime | None = None
    """When it last listed a scheduled ashfall forecast, which an erupting volcano has every three hours."""


def read_feed(data: bytes | memoryview, name: str, xml_url: str, wanted: Callable[[Entry], bool]) -> Feed:
    """A long feed lists thousands of telegrams, so only those `wanted` are kept."""
    updated, times, ashfalls, entries = None, [], [], []
    for element in pieces(data, name, "feed", "entry"):
        if element.tag == "entry":
            if time := moment(text(element, "updated")):
                times.append(time)
                if text(element, "title") == "降灰予報（定時）":
                    ashfalls.append(time)
            # An entry with no time of its own is no newer than its feed, whose time comes first.
            time = time or moment(text(element.ancestors[-1], "updated"))
            if time and (entry := _entry(element, time, xml_url)) and wanted(entry):
                entries.append(entry)
        else:
            updated = moment(text(element, "updated")) or max(times, default=None)
    if updated is None:
        problem = Bilingual("does not say when it was updated", "更新日時が書かれていません")
        mend = Bilingual("Check xml_url in the config", "設定の xml_url を確認してください")
        raise BadInput(Mistake(problem, mend, name))
    oldest, newest = min(times, default=None), max(times, default=None)
    return Feed(updated, oldest, newest, tuple(entries), max(ashfalls, default=None))


def _entry(element: Element, time: datetime, xml_url: str) -> Entry | None:
    link = next((link.get("href") for link in each(element, "link")), None) or text(element, "id")
    name = link.rpartition("/")[2]
    named = _CODE_AND_OFFICE.search(name)
    code, office = named.groups() if named else ("", NATIONWIDE)
    kind = next((kind for kind in KINDS if code.startswith(kind.code)), None)
    kind = kind or kind_titled(text(element, "title"))
    if kind is None or not _FILE_NAME.fullmatch(name):
        return None
    # Whatever a feed says, nothing is asked of any host but the configured one.
    origin = "/".join(xml_url.split("/")[:3]) + "/"
    url = link if link.startswith(origin) else f"{xml_url}data/{name}"
    series = f"{code}_{office}" if named and kind.replaces else name
    if kind.code == "VXKO":  # Its number may not name a river, but the entry's text does.
        river = _RIVER.match(text(element, "content"))
        series = f"{series}_{river[1]}" if river else name
    return Entry(name, url, time, kind, office, series)
