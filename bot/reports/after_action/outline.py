"""The report's first page: what was ordered, how fast, and what to look into. Its length is bounded."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median_high

from bot.domain.conditions.facts import Term, Way
from bot.domain.evaluation.evidence import duration
from bot.domain.hazards import ORDER_NAMES, Hazard, Threat
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Topic
from bot.phrases import clock_time, places
from bot.reports.after_action.accounts import Account
from bot.reports.after_action.district_chart import Stretch
from bot.reports.after_action.period import Period
from bot.reports.after_action.steps import Step, between, elapsed
from bot.reports.after_action.waits import Wait
from bot.reports.series import series
from bot.reports.wording import span, what_was_done
from bot.store import Store

_SLOW = timedelta(minutes=10)
"""By default, the approvers are called and unsent outlets are chased after this long."""
_MOST_NAMED = 3
_WARNINGS = {"warning.landslide": 3, "warning.rain": 3, "warning.surge": 3, "warning.tsunami": 1}
"""The least that is worth a line."""


@dataclass(frozen=True, slots=True)
class HazardRow:
    hazard: Hazard
    levels: Mapping[int, tuple[datetime, int]]
    """When each was first in force, and in how many districts it ever was."""
    people: int | None
    """In all the districts that had an order."""
    ended: datetime | None
    """None if an order still stood at the end of the period."""


@dataclass(frozen=True, slots=True)
class Speed:
    what: str
    count: int
    median: str
    longest: str


def headline(pack: Pack, course: Sequence[Stretch], decided: Sequence[Account]) -> str:
    ordered = [each for each in course if each.orders]
    if not ordered:
        return "この期間に発令した避難情報はありません。"
    orders = [order for each in ordered for order in each.orders]
    top = max(order.level for order in orders)
    districts = {district for order in orders for district in order.districts}
    gravest = {district for order in orders if order.level == top for district in order.districts}
    some = "" if len(districts) == len(pack.districts) else f"のうち{len(districts)}地区"
    said = f"{clock_time(ordered[0].start)} から、全{len(pack.districts)}地区{some}に避難情報を出しました。"
    if course[0].orders:
        said += "期間の初めにすでに発令中だったものを含みます。"
    said += f"最も高かったのは{ORDER_NAMES[top]}（{len(gravest)}地区）です。"
    if course[-1].orders:
        said += "期間の終わりの時点で、発令中のものがあります。"
    else:
        said += f"{clock_time(ordered[-1].end)} にすべて終了しました。"
    return f"{said}この間の決定は{len(decided)}回です。"


def hazard_rows(pack: Pack, course: Sequence[Stretch]) -> Iterator[HazardRow]:
    for hazard in Hazard:
        own = [(each, order) for each in course for order in each.orders if order.threat.hazard is hazard]
        if not own:
            continue
        levels = {}
        for level in {order.level for _, order in own}:
            at_level = [(each, order) for each, order in own if order.level == level]
            levels[level] = at_level[0][0].start, len({d for _, order in at_level for d in order.districts})
        _, people = pack.population(Threat(hazard), {d for _, order in own for d in order.districts})
        last = own[-1][0]
        yield HazardRow(hazard, levels, people, None if last is course[-1] else last.end)


def speeds(decided: Sequence[Account]) -> Iterator[Speed]:
    """Of orders and supplements. A lifting is meant to wait until the ground has been checked."""
    measures: dict[str, list[tuple[datetime | None, datetime | None]]] = {
        "提案から決定まで": [(each.proposed, each.decision.time) for each in _orders(decided)],
        "決定から最初の伝達まで": [(each.decision.time, each.first_sent) for each in _orders(decided)],
        "基準到達から最初の伝達まで": [(each.met, each.first_sent) for each in _orders(decided)],
    }
    for what, pairs in measures.items():
        if lengths := [elapsed(start, end) for start, end in pairs if start and end]:
            yield Speed(what, len(lengths), duration(median_high(lengths)), duration(max(lengths)))


def milestones(pack: Pack, store: Store, events: Sequence[Event], period: Period) -> list[Step]:
    """JMA's highest warnings, and the first of each thing that a mayor will be asked about."""
    steps = []
    for name, least in _WARNINGS.items():
        peak, signal = series(store, pack, Term(Way.NOW, name), *period).peak, pack.signals[name]
        if peak and peak.value and peak.value >= least:
            steps.append(Step(peak.time, f"{signal.label}：{signal.shown(peak.value)}（期間中の最高）"))
    firsts: dict[object, Step] = {}
    for event in events:
        if event.notice and event.notice.topic is Topic.STAFFING:
            what = f"「{event.notice.subject}」の配備基準に到達"
            firsts.setdefault(what, Step(event.time, what))
        elif event.kind is Happening.SHELTER_OPENED:
            firsts.setdefault(event.kind, Step(event.time, "最初の避難所を開設"))
        elif (bulletin := event.bulletin) and bulletin.act in (Act.ISSUE, Act.SUPPLEMENT):
            where = f"{bulletin.threat.label}｜{_few(bulletin.occurred_in or bulletin.districts, '地区')}"
            if bulletin.occurred_in:
                firsts.setdefault("occurred", Step(event.time, f"災害の発生を伝える最初の決定（{where}）"))
            if bulletin.act is Act.ISSUE:
                what = f"最初の{what_was_done(bulletin)}（{where}）"
                firsts.setdefault(bulletin.level, Step(event.time, what))
    return sorted([*steps, *firsts.values()], key=lambda step: step.time)


def concerns(
    decided: Sequence[Account], undecided: Sequence[Wait], blind: Sequence[Period], period: Period
) -> Iterator[str]:
    """What the record shows to have been missed or slow, gravest first."""
    yield from _missed(undecided, period)
    orders = _orders(decided)
    yield from _slow("提案から決定まで", [(each, each.proposed, each.decision.time) for each in orders])
    yield from _slow(
        "決定から最初の伝達まで", [(each, each.decision.time, each.first_sent) for each in orders]
    )
    mistakes = (Act.CORRECT, Act.WITHDRAW)
    for what, own in {
        "伝達の記録がない決定": [each for each in decided if each.unsent and not each.first_sent],
        "一部の手段で伝達の記録がない決定": [each for each in decided if each.unsent and each.first_sent],
        "発令の訂正・取消": [each for each in decided if each.decision.bulletins[0].act in mistakes],
    }.items():
        if own:
            yield f"{what}が{len(own)}回あります（{_few([f'#{a.decision.id}' for a in own], '回')}）。"
    if blind:
        longest = max(blind, key=lambda gap: gap.end - gap.start)
        yield (
            f"情報を受信できなかった時間帯が{len(blind)}件あります。"
            f"最長は{between(*longest)}（{span(*longest)}）です。"
        )


def _missed(undecided: Sequence[Wait], period: Period) -> Iterator[str]:
    """A proposal that gave way to a higher one within minutes was not missed."""
    lengths = [(elapsed(wait.first.time, wait.ended or period.end), wait) for wait in undecided]
    missed = [
        (length, w) for length, w in lengths if not w.last.act.eases and (length > _SLOW or not w.ended)
    ]
    if missed:
        length, wait = max(missed, key=lambda each: (each[1].last.level, each[0]))
        worst = wait.last
        yield (
            f"決定されないままだった発令の提案が{len(missed)}件あります。"
            f"最も重いのは {clock_time(wait.first.time)} の{ORDER_NAMES[worst.level]}"
            f"（{worst.threat.label}｜{_few(worst.districts, '地区')}）で、"
            f"{duration(length)}にわたり決定がありませんでした。"
        )


def _slow(what: str, timed: list[tuple[Account, datetime | None, datetime | None]]) -> Iterator[str]:
    lengths = [(elapsed(start, end), account.decision) for account, start, end in timed if start and end]
    if slow := [each for each in lengths if each[0] > _SLOW]:
        length, decision = max(slow, key=lambda each: each[0])
        yield (
            f"{what}{duration(_SLOW)}を超えた発令が{len(slow)}回あります。最長は{duration(length)}"
            f"（#{decision.id} {clock_time(decision.time)} {what_was_done(decision.bulletins[0])}）です。"
        )


def _orders(decided: Sequence[Account]) -> list[Account]:
    return [each for each in decided if each.decision.bulletins[0].act in (Act.ISSUE, Act.SUPPLEMENT)]


def _few(names: Sequence[str], unit: str) -> str:
    rest = len(names) - _MOST_NAMED
    return places(names[:_MOST_NAMED]) + (f" ほか{rest}{unit}" if rest > 0 else "")
