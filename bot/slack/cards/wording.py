"""Wording that several cards share."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from bot import phrases
from bot.domain.evaluation.evidence import Finding
from bot.domain.hazards import Hazard, Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import SIGNALS
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.domain.state.cards import Line, Wider
from bot.domain.state.proposals import Proposal

Matter = Proposal | Line | Wider | Bulletin | Order
"""Anything with a hazard, a level and districts."""

JMA_CREDIT = "出典：気象庁（発表内容を加工して表示）"
_SQUARES = {3: "🟥", 4: "🟪", 5: "⬛"}
_FROM_JMA = {name for name, signal in SIGNALS.items() if signal.from_jma}


def square(hazard: Hazard, level: int) -> str:
    return "🟪" if hazard is Hazard.TSUNAMI else _SQUARES[level]


def heading(about: Matter) -> str:
    """An order that ends loses its colour, so that it is never taken for one that begins."""
    act = Act.ISSUE if isinstance(about, Order | Wider) else about.act
    colour = "⬜" if act in (Act.LIFT, Act.WITHDRAW) else square(about.threat.hazard, about.level)
    name = order_name(about.threat.hazard, about.level)
    return f"{colour} {name}" if act is Act.ISSUE else f"{colour} {phrases.ACTS[act]}：{name}"


def title(about: Matter) -> str:
    return f"{heading(about)}｜{about.threat.label}"


def headline(about: Matter) -> str:
    return f"{title(about)}｜{phrases.places(about.districts)}"


def brief(about: Matter) -> str:
    """A headline short enough for a menu on a phone."""
    if about.threat.hazard is Hazard.TSUNAMI:
        return headline(about)
    return headline(about).replace(order_name(about.threat.hazard, about.level), f"レベル{about.level}", 1)


def population(pack: Pack, threat: Threat, districts: Sequence[str]) -> str:
    """（5地区・149世帯・300人）, with as much of it as is known."""
    households, people = pack.population(threat, districts)
    many = len(districts) if len(districts) > 3 else None
    counts = ((many, "地区"), (households, "世帯"), (people, "人"))
    known = [f"{count:,}{unit}" for count, unit in counts if count is not None]
    return f"（{'・'.join(known)}）" if known else ""


def named(label: str, districts: Iterable[str]) -> str:
    """The label and the names, or an empty string if there are none."""
    names = tuple(districts)
    return f"{label}：{phrases.places(names)}" if names else ""


def values(findings: Iterable[Finding], now: datetime) -> list[str]:
    """One line each, except that places which read alike share a line."""
    alike: dict[tuple[str, str], list[str]] = {}
    for found in findings:
        said = phrases.finding(found, now)
        place, _, rest = said.partition(" ") if " " in found.subject else ("", "", said)
        alike.setdefault((rest, place and "placed"), []).append(place)
    return [
        f"{phrases.places(list(dict.fromkeys(places)))} {rest}".strip() for (rest, _), places in alike.items()
    ]


def credit(readings: Iterable[Reading]) -> str:
    from_jma = any("気象庁" in each.source or each.signal in _FROM_JMA for each in readings)
    return JMA_CREDIT if from_jma else ""


def seal_of(moment: datetime) -> str:
    """Goes in a button beside a record's number, since a restored backup uses numbers again."""
    return f"{int(moment.timestamp()):x}"
