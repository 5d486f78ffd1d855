"""What a table's titles and footnotes say of its values: unit, time zone, ▲, forecasts and the like."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone
from decimal import Decimal

from bot.domain.errors import Bilingual, listed
from bot.domain.readings.signals import Signal, Site
from bot.domain.times import JST
from bot.files.tables import complaints
from bot.files.tables.cells import POWERS, Triangle, tidy
from bot.files.tables.complaints import quoted
from bot.files.tables.headings import FORECAST, QUANTITY, RAIN

_UNIT_WORDS = {
    **{unit: unit for unit in (*POWERS, "ft")},
    **dict.fromkeys(("メ-トル", "meter", "meters", "metre", "metres"), "m"),  # `tidy` turns ー into -.
    **dict.fromkeys(("センチ", "センチメ-トル", "centimeters", "centimetres"), "cm"),
    **dict.fromkeys(("ミリ", "ミリメ-トル", "millimeters", "millimetres"), "mm"),
    **dict.fromkeys(("feet", "フィ-ト"), "ft"),
}
_UNIT = "|".join(sorted(_UNIT_WORDS, key=len, reverse=True))
_SUBJECT = rf"{QUANTITY.pattern}|標高|零点|天端|距離|延長"
_SUBJECT_OR_UNIT = re.compile(
    rf"(?P<subject>{_SUBJECT})"
    rf"|(?:単位|units?) ?[:=は]? ?\(?(?P<scaled>[×x]? ?\d[\d./]* ?(?:{_UNIT})(?![a-z\d/]))"
    rf"|(?<![a-z\dァ-ヶ-])(?<!\d )(?P<unit>{_UNIT})(?![a-z\d/ァ-ヶ])(?: ?\((?P<of>{_SUBJECT})\))?"
)
_SITES = dict.fromkeys(("水位", "level", "stage"), Site.GAUGE) | dict.fromkeys(("潮位", "tide"), Site.TIDE)
_OFFSET = r"(?P<sign>[+-]) ?(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?"
_ZONE = re.compile(
    rf"(?<![a-z])(?:(?:utc|gmt|(?:協定)?世界(?:標準)?時|グリニッジ標準時)(?: ?{_OFFSET})?"
    r"|(?P<japan>jst|asia/tokyo|japan standard time|日本(?:標準)?時間?)"
    r"|(?P<foreign>[ecmp][sd]t|cest|cet|kst|(?:america|europe|asia|australia|pacific)/[a-z_]+))(?![a-z])"
)
_ZONE_LABEL = re.compile(r"(?:タイムゾ-ン|time ?_?zone|時差) ?[:=は]? ?(\S+)")
_TIME_WITH_ITS_ZONE = re.compile(r"\d:\d\d ?\(?(?:utc|gmt|jst)")
_TRIANGLE = re.compile(r"[▲△]([^▲△▼▽、。,;]*)")
_NO_FORECAST = re.compile(
    r"システム|system|含ま(?:ない|ず|れ(?:ない|ません|ていません))|含みません|除く|ではありません"
)
_FILLER = r"(?<![\d./-])(?<!\d:)(-\d{1,9}(?:\.\d+)?|99+(?:\.\d+)?|9\.99+|0(?:\.0+)?)(?![\d./:件回個時分%])"
_FILLERS = re.compile(
    rf"{_FILLER}」? ?[は=] ?(?:欠測|閉局|missing)"
    rf"|(?:欠測|閉局|missing)(?:値|時| values?)? ?[は:=] ?「?{_FILLER}"
)
_CHART_DATUM = re.compile(r"観測基準面|潮位表基準面|最低水面|(?<![a-z])c?\.?d\.?l(?![a-z])")


@dataclass(frozen=True, slots=True)
class Legend:
    units: frozenset[tuple[Site | None, str]] = frozenset()
    """Of heights, each with what it is said of: None where it is said of the whole table."""
    speaks_of_rain: bool = False
    zones: frozenset[str] = frozenset()
    triangle: Triangle | None = None
    forecast: str = ""
    """The words that speak of forecasts."""
    datum: str = ""
    """The words that measure tides from something other than T.P."""
    fillers: frozenset[Decimal] = frozenset()
    """Numbers that stand for a missing value."""

    @property
    def matters(self) -> bool:
        return bool(self.units or self.zones or self.triangle or self.forecast or self.datum or self.fillers)

    def unit_of(self, signal: Signal, *, beside_rain: bool) -> str:
        """Millimetres that are said of nothing in particular belong to the rain, if the table has any."""
        if signal.unit != "m":
            return ""
        units = {unit for site, unit in self.units if site is signal.site}
        doubtful = False
        if not units:
            units = {unit for site, unit in self.units if not site and not (beside_rain and unit == "mm")}
            doubtful = self.speaks_of_rain and "mm" in units
        if doubtful or len(units) > 1 or not units <= POWERS.keys():
            raise complaints.UNCLEAR_UNIT(Bilingual(signal.name, signal.label), listed(sorted(units)))
        return next(iter(units), "")

    def zone(self) -> timezone | None:
        zones = set(map(read_zone, self.zones))
        if len(zones) > 1:
            raise complaints.UNCLEAR_ZONE(listed(sorted(self.zones)))
        return next(iter(zones), None)

    def after(self, earlier: "Legend") -> "Legend":
        """For a table that continues another: what it does not say again still holds."""
        return Legend(
            self.units or earlier.units,
            self.speaks_of_rain,
            self.zones or earlier.zones,
            self.triangle or earlier.triangle,
            self.forecast,
            self.datum or earlier.datum,
            self.fillers or earlier.fillers,
        )


def read_legend(rows: Iterable[Sequence[str]]) -> Legend:
    lines = [tidy(" ".join(row)[:1000]).lower() for row in rows]
    triangles = {_triangle(meaning) for line in lines for meaning in _triangle_meanings(line)}
    return Legend(
        frozenset(found for line in lines for found in _units(line)),
        any(map(RAIN.search, lines)),
        frozenset(zone for line in lines for zone in _zones(line)),
        Triangle.UNCLEAR if len(triangles) > 1 else next(iter(triangles), None),
        next((line for line in lines if FORECAST.search(line) and not _NO_FORECAST.search(line)), ""),
        next((line for line in lines if _CHART_DATUM.search(line) and "t.p" not in line), ""),
        frozenset(filler for line in lines for filler in _fillers(line)),
    )


def unit_named(cell: str) -> str:
    """The unit, if the cell holds nothing else."""
    return _UNIT_WORDS.get(re.sub(r"[()\[\] ]|^\W*単位:?|t\.?p\.?", "", tidy(cell[:40]).lower()), "")


def is_zone(cell: str) -> bool:
    return _ZONE.fullmatch(tidy(cell[:40]).lower().strip("()[]")) is not None


def read_zone(cell: str) -> timezone:
    text = tidy(cell[:40]).lower().strip("()[]").removeprefix("etc/")
    text = "utc" if text == "z" else re.sub(r"^(?=\d)", "+", text)
    found = _ZONE.fullmatch(f"utc{text}" if text.startswith(("+", "-")) else text)
    if not found or found["foreign"] or int(found["hours"] or 0) > 14:
        raise complaints.UNCLEAR_ZONE(quoted(cell))
    if found["japan"]:
        return JST
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    return timezone(-offset if found["sign"] == "-" else offset)


def _fillers(line: str) -> list[Decimal]:
    explains_flags = re.search("フラグ|flag|正常", line)
    return [] if explains_flags else [Decimal("".join(found)) for found in _FILLERS.findall(line)]


def _zones(line: str) -> list[str]:
    line = _TIME_WITH_ITS_ZONE.sub("", line)  # That of the time of printing, which is not the table's.
    return [found[0] for found in _ZONE.finditer(line)] or _ZONE_LABEL.findall(line)


def _units(line: str) -> Iterator[tuple[Site | None, str]]:
    """A unit is said of the subjects named since the last unit."""
    subjects: set[str] = set()
    for found in _SUBJECT_OR_UNIT.finditer(line):
        if found["subject"]:
            subjects.add(found["subject"])
            continue
        unit = found["scaled"] or _UNIT_WORDS[found["unit"]]
        subjects = {found["of"]} if found["of"] else subjects
        if not (unit.endswith("mm") and any(map(RAIN.search, subjects))):
            sites = [_SITES[subject] for subject in subjects if subject in _SITES]
            yield from ((site, unit) for site in (sites if subjects else [None]))
        subjects = set()


def _triangle_meanings(line: str) -> list[str]:
    """As in ▲は上昇中, or 上昇:▲. A triangle before a number is a value, not an explanation."""
    return [after.strip(" )") or line for after in _TRIANGLE.findall(line) if not re.match(r" ?\d", after)]


def _triangle(meaning: str) -> Triangle:
    minus = re.search(r"マイナス|負|minus|negative", meaning)
    trend = re.search(r"上昇|増水|増加|超過|ris(?:e|ing)|\bup\b", meaning)
    if bool(minus) == bool(trend):
        return Triangle.UNCLEAR
    return Triangle.MINUS if minus else Triangle.TREND
