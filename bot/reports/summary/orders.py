"""The summary's lines on orders, open cards and the day's decisions."""

from collections.abc import Iterator, Sequence

from bot.domain.hazards import order_name
from bot.domain.state.bulletins import Order
from bot.domain.state.cards import Line
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.phrases import ACTS, HAPPENINGS, person, places
from bot.reports.decisions import Decision, decisions_among
from bot.reports.summary.day import MOST_LINES, Day
from bot.reports.wording import decision_lines, grouped, what_was_done, where

_STANDINGS = {Standing.OPEN: "未決定", Standing.HELD: "保留中", Standing.LAPSED: "未決定（基準から外れた）"}


def orders(day: Day) -> Iterator[str]:
    yield from _at_present(day)
    kinds = (*DECISIONS, Happening.HELD, Happening.DISMISSED, Happening.EXPIRED)
    events = [entry.event for entry in day.desk.store.log.entries(day.pack.code, day.start, day.end, kinds)]
    decided = decisions_among(events)
    yield from _latest(
        [
            f"{day.at(each.time)} {'／'.join(decision_lines(day.pack, each.bulletins))}{_by(each.events[0])}"
            for each in decided
        ]
    )
    yield from _latest(list(_not_approved(day, events, decided)))


def _at_present(day: Day) -> Iterator[str]:
    now = day.overview
    for same in grouped(now.orders, lambda order: (order.threat.hazard, order.level)):
        times = sorted({order.time for order in same})
        yield f"発令中：{_matter(day, same)}（{day.at(times[0])} から{'順次' if times[1:] else ''}）"
    if not now.orders:
        yield "発令中の避難情報はありません。"
    for card in now.cards:
        for lines in grouped(card.lines, lambda line: line.standing):
            yield f"{_STANDINGS[lines[0].standing]}：#{card.id} {_proposed(day, lines)}"
    yield from _latest(
        [
            f"未伝達：#{each.bulletin.id} {what_was_done(each.bulletin)}{'など' if each.joined else ''}"
            f"（{places(each.unsent)}）"
            for each in now.checklists
        ]
    )
    if now.questions:
        yield f"未回答の確認依頼：{places([f'#{asked.id}' for asked in now.questions])}"
    if now.shelters:
        yield f"開設中の避難所：{places(now.shelters)}"


def _not_approved(day: Day, events: Sequence[Event], decided: Sequence[Decision]) -> Iterator[str]:
    """Holds, dismissals and expiries. Those of one card at one time share a line."""

    def overtaken(event: Event, proposal: Proposal) -> bool:
        """It expired because somebody did what it asked by judgement, so it was not neglected."""
        same_time = (each for each in decided if each.time == event.time)
        return event.kind is Happening.EXPIRED and any(d.does_what_was_asked(proposal) for d in same_time)

    own = [(e, e.proposal) for e in events if e.proposal and not e.bulletin and not overtaken(e, e.proposal)]
    for same in grouped(own, lambda pair: (pair[0].time, pair[0].kind, pair[0].card or pair[1].id)):
        event, proposals = same[0][0], [proposal for _, proposal in same]
        what = "決定のないまま失効" if event.kind is Happening.EXPIRED else HAPPENINGS[event.kind]
        number = event.card or proposals[0].id
        yield f"{day.at(event.time)} {what}：#{number} {_proposed(day, proposals)}{_by(event)}"


def _proposed(day: Day, lines: Sequence[Line | Proposal]) -> str:
    alike = grouped(lines, lambda line: (line.act, line.threat.hazard, line.level))
    return "／".join(f"{ACTS[same[0].act]}の提案 {_matter(day, same)}" for same in alike)


def _matter(day: Day, alike: Sequence[Order | Line | Proposal]) -> str:
    return f"{order_name(alike[0].threat.hazard, alike[0].level)}｜{where(day.pack, alike)}"


def _by(event: Event) -> str:
    return f" ― {person(event.by)}" if event.by else ""


def _latest(lines: Sequence[str]) -> Iterator[str]:
    if len(lines) > MOST_LINES:
        yield f"（これより前の{len(lines) - MOST_LINES}件は記録を参照）"
    yield from lines[-MOST_LINES:]
