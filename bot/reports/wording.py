"""Words that the summary, the pictures and the report share."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import datetime
from typing import Protocol, TypeVar

from bot.domain.hazards import ORDER_NAMES, Threat
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act, Bulletin
from bot.phrases import ACTS, clock_time, places

CREDIT = "出典：気象庁（https://www.jma.go.jp/）の情報をhinan-botが加工。気象庁の発表そのものではありません。"
HASH_SHOWN = 16
"""How many characters of the log's last hash are shown, as its 照合番号."""

T = TypeVar("T")


class Located(Protocol):
    """An order, a proposal or anything else that is about a hazard in some districts."""

    @property
    def threat(self) -> Threat: ...
    @property
    def districts(self) -> tuple[str, ...]: ...


def grouped(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    """Items with the same key, in the order in which each key first appears."""
    groups: dict[Hashable, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def span(start: datetime, end: datetime) -> str:
    return f"{clock_time(start)}〜{clock_time(end)}"


def what_was_done(bulletin: Bulletin) -> str:
    """Such as 避難指示を発令."""
    order = ORDER_NAMES[bulletin.level]
    if bulletin.act in (Act.LOWER, Act.CORRECT):
        return f"{order}に{ACTS[bulletin.act]}"
    return f"{order}{'の' if bulletin.act is Act.SUPPLEMENT else 'を'}{ACTS[bulletin.act]}"


def where(pack: Pack, matters: Sequence[Located]) -> str:
    """The hazard, which they share, and their districts. Several rivers go under their districts."""
    threat, districts = matters[0].threat, pack.in_order(d for each in matters for d in each.districts)
    if all(each.threat == threat for each in matters):
        return f"{threat.label}｜{places(districts)}"

    def rivers_in(district: str) -> str:
        rivers = dict.fromkeys(each.threat.river for each in matters if district in each.districts)
        return "" if list(rivers) == [None] else f"（{'・'.join(r or 'その他' for r in rivers)}）"

    alike = ("・".join(same) + rivers_in(same[0]) for same in grouped(districts, rivers_in))
    return f"{threat.hazard.label}｜{places(list(alike))}"


def decision_lines(pack: Pack, bulletins: Iterable[Bulletin]) -> list[str]:
    """One for each act, hazard and level."""
    alike = grouped(bulletins, lambda each: (each.act, each.threat.hazard, each.level))
    return [f"{what_was_done(same[0])}｜{where(pack, same)}" for same in alike]
