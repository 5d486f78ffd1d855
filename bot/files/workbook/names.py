"""The names that a workbook defines on one sheet and uses on another."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from bot.domain.pack.criteria import ReportKind
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import SIGNALS, Signal, Site

Table = dict[str, Any]


class Listed(Enum):
    """Something that has a sheet of its own: the sheet, its table in a pack, and the key that names it."""

    DISTRICT = "地区", "district", "name"
    RIVER = "河川", "river", "name"
    RIVER_CLASS = "河川", "river", "kind"
    GAUGE = "水位計", "gauge", "name"
    STATION = "雨量計・潮位計", "station", "name"
    SHELTER = "避難場所", "shelter", "name"
    CRITERION = "発令基準", "criterion", "id"
    PROMPT = "お知らせ", "prompt", "id"
    STAGE = "配備体制", "staffing", "name"

    def __init__(self, sheet: str, table: str, key: str) -> None:
        self.sheet, self.table, self.key = sheet, table, key


def listed_for(signal: Signal) -> tuple[Listed, ...]:
    """What the place of that signal can be, the likeliest first."""
    match signal.site:
        case Site.GAUGE:
            return (Listed.GAUGE,)
        case Site.RAIN | Site.TIDE:
            return (Listed.STATION,)
        case Site.RIVER:
            return (Listed.RIVER,)
        case Site.DISTRICT:
            return (Listed.DISTRICT,)
        case Site.MAP:
            return (Listed.RIVER, Listed.DISTRICT) if signal.by_river else (Listed.DISTRICT, Listed.RIVER)
    return ()


def spelt(typed: str, known: Iterable[str]) -> str | None:
    """The known name that was meant, whatever its width and spaces."""
    known = list(known)
    return typed if typed in known else next((name for name in known if plain(name) == plain(typed)), None)


class Names:
    """Of a pack's tables, which may be incomplete or wrong."""

    def __init__(self, tables: Table) -> None:
        self._tables = tables

    def of(self, *kinds: Listed) -> list[str]:
        return [each[kind.key] for kind in kinds for each in self._all(kind) if kind.key in each]

    def other_spellings(self, *kinds: Listed) -> list[str]:
        places = [each for kind in kinds for each in self._all(kind)]
        return [name for each in places for name in (*each.get("aliases", ()), *each.get("codes", ()))]

    def thresholds(self) -> list[str]:
        """The pack's own and its districts'."""
        owners = (self._tables, *self._all(Listed.DISTRICT))
        return list(dict.fromkeys(name for owner in owners for name in owner.get("thresholds", ())))

    def gauge_thresholds(self, gauge: str = "") -> list[str]:
        """Of all the gauges, unless this is the name of one."""
        gauges = self._all(Listed.GAUGE)
        gauges = [each for each in gauges if each.get("name") == gauge] or gauges
        return list(dict.fromkeys(name for each in gauges for name in each.get("thresholds", ())))

    @cached_property
    def signals(self) -> Mapping[str, Signal]:
        """By what the workbook calls them."""
        by_name = {**SIGNALS, **{signal.name: signal for signal in self._reports()}}
        labelled: dict[str, Signal] = {}
        for signal in by_name.values():
            if not signal.site.takes_any_name:
                label = f"報告：{signal.label}" if signal.reported else signal.label
                labelled[signal.name if spelt(label, labelled) else label] = signal
        return labelled

    def signal(self, typed: str) -> Signal | None:
        """By its label, a report's label alone, or its name in a condition."""
        if label := spelt(typed, self.signals) or spelt(f"報告：{typed}", self.signals):
            return self.signals[label]
        return next((signal for signal in self.signals.values() if signal.name == typed), None)

    def label(self, name: str) -> str:
        return next((label for label, signal in self.signals.items() if signal.name == name), name)

    def _all(self, kind: Listed) -> list[Table]:
        return list(self._tables.get(kind.table, ()))

    def _reports(self) -> Iterator[Signal]:
        for table in self._tables.get("report", ()):
            keys = {key: table[key] for key in ReportKind.model_fields if key in table}
            with suppress(ValidationError):  # It is reported on its own sheet.
                yield ReportKind.model_validate(keys).signal
