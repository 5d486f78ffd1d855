"""What the shift tells itself: reports, shelters, handovers, the log and the daily summary."""

from collections.abc import Sequence
from datetime import datetime

from bot import phrases
from bot.domain.state.events import Event, Happening
from bot.reports.summary import summarise
from bot.slack.blocks import Message, actions, button, fitted, header, listed, small, text
from bot.slack.duty import Duty
from bot.slack.summaries import status

_NOISE = (Happening.REVISED, Happening.REPOSTED, Happening.REMINDED, Happening.SUMMARISED, Happening.DROPPED)


def report(duty: Duty, event: Event) -> Message:
    said, first = f"📝 {phrases.subject(duty.desk.pack, event)}", event.readings[0]
    again = button("訂正・取消", "correct_report", duty.ticket(detail=f"{first.signal} {first.place}"))
    return Message(said, [*text(said), *small(_signed(duty, event)), *actions(again)])


def shelters(duty: Duty, event: Event) -> Message:
    """One message for all that were opened, or closed, together."""
    names = phrases.places([each.event.detail for each in duty.logged([event.kind], event.time, event.time)])
    said = f"🏫 {phrases.HAPPENINGS[event.kind]}：{names}"
    return Message(said, fitted(text(said), "/hinan 状況", small(_signed(duty, event))))


def handover(duty: Duty, event: Event) -> Message:
    blocks = [header("🔁 引継"), *small(_signed(duty, event)), *text(event.detail), *status.brief(duty)]
    return Message(f"【引継】{event.detail}", fitted(blocks, "/hinan 状況"))


def pack_changed(duty: Duty, event: Event, version: str) -> Message:
    said = f"判断基準を更新しました（版 {event.detail} → {version}）。"
    return Message(said, small(f"🔧 {phrases.clock_time(event.time, duty.desk.clock())} {said}"))


def summary(duty: Duty, end: datetime) -> Message:
    day = summarise(duty.desk, duty.sources(), end)
    sections = (block for section in day.sections for block in listed(section.heading, section.lines))
    return Message(day.title, [header(duty.mark + day.title), *sections])


def log(duty: Duty, count: int) -> Message:
    desk, kinds = duty.desk, [kind for kind in Happening if kind not in _NOISE]
    events: Sequence[Event] = [entry.event for entry in desk.store.log.last(desk.pack.code, count, kinds)]
    lines = [f"{phrases.clock_time(e.time, desk.clock())} {phrases.line(desk.pack, e)}" for e in events]
    blocks = listed(f"記録（新しい順に{len(lines)}件）", lines) or text("記録はまだありません。")
    return Message(
        "記録", [*blocks, *small("催促などを含むすべての記録は、サーバーの hinan log で出力できます。")]
    )


def _signed(duty: Duty, event: Event) -> str:
    return (
        f"{phrases.clock_time(event.time, duty.desk.clock())} {phrases.person(event.by) if event.by else ''}"
    )
