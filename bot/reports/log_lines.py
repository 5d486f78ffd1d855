"""The log's public form, as docs/record.md describes it. Keys may be added, but never renamed."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from bot import phrases
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.state.events import DECISIONS, Happening
from bot.drafts import Outlet
from bot.reports.spreadsheet import Cell, csv_lines
from bot.store import Entry
from bot.store.database import stamp

_TEXTS = [f"text_{outlet.value}" for outlet in Outlet]


@dataclass(slots=True)
class _Line:
    time: str
    event: str
    user: str | None
    user_name: str | None
    decided_by: str | None
    by_telephone: bool
    municipality: str
    summary: str | None
    act: str | None = None
    hazard: str | None = None
    level: int | None = None
    river: str | None = None
    districts: tuple[str, ...] = ()
    criteria: tuple[str, ...] = ()
    met_since: str | None = None
    readings: list[Reading] = field(default_factory=list)
    suspect: bool = False
    proposal: int | None = None
    bulletin: int | None = None
    question: int | None = None
    answer: bool | None = None
    topic: str | None = None
    detail: str | None = None
    pack_version: str = ""
    seq: int = 0
    hash: str = ""
    card: int | None = None
    broadcast: int | None = None


_ADDED = ["card", "broadcast"]
_KEYS = [*(key.name for key in fields(_Line) if key.name not in _ADDED), *_TEXTS, *_ADDED]
"""Keys added after the first release go last, so that no column of the CSV moves."""


def as_jsonl(packs: Mapping[str, Pack], entries: Iterable[Entry]) -> Iterator[bytes]:
    for entry in entries:
        values = _values(packs, entry)
        values["readings"] = [_reading(each) for each in values["readings"]]
        text = json.dumps(values, ensure_ascii=False)
        # Some readers end a line at these too.
        yield text.translate({mark: f"\\u{mark:04x}" for mark in (0x85, 0x2028, 0x2029)}).encode() + b"\n"


def as_csv(packs: Mapping[str, Pack], entries: Iterable[Entry]) -> Iterator[bytes]:
    return csv_lines(_KEYS, ([*map(_cell, _values(packs, entry).values())] for entry in entries))


def _values(packs: Mapping[str, Pack], entry: Entry) -> dict[str, Any]:
    line = _line(packs.get(entry.municipality), entry)
    texts = {f"text_{draft.outlet.value}": draft.text for draft in entry.drafts}
    return {key: texts.get(key) if key in _TEXTS else getattr(line, key) for key in _KEYS}


def _line(pack: Pack | None, entry: Entry) -> _Line:
    """There is no pack for a municipality that has been taken out of the config."""
    event, by = entry.event, entry.event.by
    decided = by and (event.kind in DECISIONS or event.kind is Happening.DISMISSED)
    line = _Line(
        stamp(event.time),
        event.kind.value,
        by.user if by else None,
        (by.name or None) if by else None,
        (by.relaying or by.name or by.user) if by and decided else None,
        bool(by and decided and by.relaying),
        pack.name if pack else entry.municipality,
        phrases.line(pack, event) if pack else None,
        readings=list(event.readings),
        detail=str(event.detail) or None,
        pack_version=entry.pack_version,
        seq=entry.seq,
        hash=entry.hash,
        card=event.card,
    )
    if about := event.bulletin or event.proposal:
        line.act, line.level, line.districts = about.act.value, about.level, about.districts
        line.hazard, line.river = about.threat.hazard.value, about.threat.river
    if bulletin := event.bulletin:
        line.bulletin, line.broadcast = bulletin.id, event.broadcast or bulletin.id
    if order := event.order:
        line.bulletin, line.level, line.districts = order.id, order.level, order.districts
        line.hazard, line.river = order.threat.hazard.value, order.threat.river
    if proposal := event.proposal:
        line.proposal, line.criteria, line.suspect = proposal.id, proposal.criteria, proposal.suspect
        line.met_since, line.readings = stamp(proposal.since), line.readings or list(proposal.readings)
        line.detail = proposal.reason if event.kind is Happening.HELD else line.detail
    if asked := event.question:
        line.question, line.answer, line.criteria = asked.id, asked.answer, asked.criteria
        line.hazard, line.level, line.districts = asked.hazard.value, asked.level, asked.districts
        line.river = asked.rivers[0] if len(asked.rivers) == 1 else None
    if notice := event.notice:
        line.topic, line.level, line.criteria = notice.topic.value, notice.level, notice.criteria
        line.detail = notice.subject or None
        if notice.threat:
            line.hazard, line.river = notice.threat.hazard.value, notice.threat.river
    if shown := event.question or event.notice:
        line.readings = list(dict.fromkeys(r for found in shown.findings for r in found.readings))
    return line


def _reading(reading: Reading) -> dict[str, str | None]:
    return {
        "time": stamp(reading.time),
        "signal": reading.signal,
        "place": reading.place,
        "value": None if reading.value is None else str(reading.value),
        "source": reading.source,
        "at": stamp(reading.at) or None,
        "note": reading.note,
    }


def _cell(value: Cell | tuple[str, ...] | list[Reading]) -> Cell:
    match value:
        case bool():
            return str(value).lower()
        case tuple():
            return phrases.places(value)
        case list():
            shown = (
                _reading(each) | {"value": str(each.value) if each.value is not None else "不明"}
                for each in value
            )
            return "\n".join(" ".join(filter(None, each.values())) for each in shown)
    return value
