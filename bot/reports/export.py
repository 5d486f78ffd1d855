"""A period's readings, in the form that `hinan replay` takes."""

from collections.abc import Generator, Iterator
from datetime import datetime
from decimal import Decimal

from bot.domain.conditions.rulebook import Rulebook
from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Site, Value
from bot.files.tables.levee import MOST_OVER_TOP
from bot.reports.spreadsheet import Cell, csv_lines
from bot.store import Store
from bot.store.database import stamp

_HEADINGS = ("time", "signal", "place", "value", "source", "at", "until", "issued", "note", "received")


def export(rulebook: Rulebook, store: Store, start: datetime, end: datetime) -> Generator[bytes, None, None]:
    pack, memory = rulebook.pack, Evaluation(rulebook, start).memory
    with store.database.reading():
        resumed = store.desks.load(pack.code).resumed

        def arrivals() -> Iterator[tuple[datetime, Reading]]:
            return store.readings.arrivals(
                pack, memory, start, end, resumed if resumed and resumed <= start else None
            )

        tops = {gauge.name: gauge.levee_top for gauge in pack.gauges if gauge.levee_top is not None}
        # A height of 0 or less would be read back as a depth, so such a gauge is all written in depths.
        low = {
            r.place
            for _, r in (arrivals() if tops else ())
            if (level := _level(pack, r)) is not None and level <= 0
        }

        def value(reading: Reading) -> Value:
            level, top = _level(pack, reading), tops.get(reading.place)
            if level is None or top is None or reading.place not in low or level - top >= MOST_OVER_TOP:
                return reading.value
            return level - top

        yield from csv_lines(_HEADINGS, (_row(r, value(r), received) for received, r in arrivals()))


def _level(pack: Pack, reading: Reading) -> Decimal | None:
    on_a_gauge = pack.signals[reading.signal].site is Site.GAUGE
    return reading.value if on_a_gauge and isinstance(reading.value, Decimal) else None


def _row(r: Reading, value: Value, received: datetime) -> list[Cell]:
    times = [stamp(time) for time in (r.at, r.until, r.issued)]
    source, note = (" ".join(text.splitlines()) for text in (r.source, r.note))
    return [stamp(r.time), r.signal, r.place, value, source, *times, note, stamp(received)]
