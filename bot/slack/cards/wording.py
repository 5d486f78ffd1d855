"""Turns of phrase that several cards share."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from bot import phrases
from bot.domain.evaluation.evidence import Finding
from bot.domain.hazards import Hazard, Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import SIGNALS
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.domain.state.proposals import Proposal

JMA_CREDIT = "出典：気象庁（発表内容を加工して表示）"
_SQUARES = {3: "🟥", 4: "🟪", 5: "⬛"}
_FROM_JMA = {name for name, signal in SIGNALS.items() if signal.from_jma}


def title(about: Proposal | Bulletin | Order) -> str:
    """An order that ends loses its colour, so that it is never taken for one that begins."""
    act = Act.ISSUE if isinstance(about, Order) else about.act
    name = f"{order_name(about.threat.hazard, about.level)}｜{about.threat.label}"
    if act in (Act.LIFT, Act.WITHDRAW):
        return f"⬜ {phrases.ACTS[act]}：{name}"
    square = "🟪" if about.threat.hazard is Hazard.TSUNAMI else _SQUARES[about.level]
    return f"{square} {name}" if act is Act.ISSUE else f"{square} {phrases.ACTS[act]}：{name}"


def headline(about: Proposal | Bulletin | Order) -> str:
    return f"{title(about)}｜{phrases.places(about.districts)}"


def reach(pack: Pack, threat: Threat, districts: Sequence[str]) -> str:
    households, people = pack.population(threat, districts)
    counts = [
        f"{count:,}{unit}" for count, unit in ((households, "世帯"), (people, "人")) if count is not None
    ]
    counts = [f"{len(districts)}地区"] * (len(districts) > 3) + counts
    return f"対象：{phrases.places(districts)}" + (f"（{'・'.join(counts)}）" if counts else "")


def named(label: str, districts: Iterable[str]) -> str:
    """Nothing, if there are none."""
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
    """Numbers are used again after a restored backup. A number with its time is not."""
    return f"{int(moment.timestamp()):x}"
