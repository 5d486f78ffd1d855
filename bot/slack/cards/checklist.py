"""A broadcast's checklist of outlets, and the reminder of those not yet sent."""

from collections.abc import Sequence

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.state.bulletins import Order
from bot.slack.blocks import Json, Message, actions, button, clipped, dialog, plain, row, small, text
from bot.slack.cards import folding, order
from bot.slack.cards.wording import seal_of
from bot.slack.duty import Duty
from bot.store import Dispatch

_ROWS = 40


def checklist(duty: Duty, dispatch: Dispatch, in_force: Sequence[Order]) -> Message:
    heading = f"伝達の確認（{len(dispatch.sent)}/{len(dispatch.checklist)}）"
    waiting = bool(dispatch.unsent) and order.stands(in_force, dispatch)
    blocks = [
        *text(f"■ {heading}", order.overtaken(in_force, dispatch)),
        *_rows(duty, dispatch, pressable=waiting),
        *(_all_sent(duty, dispatch) if waiting else ()),
    ]
    # An approval is an edit, which notifies nobody. This is what tells staff to go and broadcast.
    untold = waiting and order.was_proposed(dispatch) and not dispatch.sent
    lead = "決定しました。伝達してください" if waiting else heading
    calls = order.others(duty.staff, dispatch) if untold else ()
    return Message(f"【{lead}】{_about(duty, dispatch)}", blocks, calls)


def reminder(duty: Duty, dispatch: Dispatch, in_force: Sequence[Order]) -> Message:
    """Or what is left of one, once there is nothing to do."""
    about = _about(duty, dispatch)
    if not dispatch.unsent or not order.stands(in_force, dispatch):
        said = f"【{'伝達の確認を終了' if dispatch.unsent else 'すべて伝達済み'}】{clipped(about, 60)}"
        return Message(said, small(said))
    waited, items = duration(duty.desk.clock() - dispatch.bulletin.time), phrases.places(dispatch.unsent)
    blocks = [
        *text(f"🔔 決定から{waited}、まだ伝達していない先があります", order.overtaken(in_force, dispatch)),
        *small(about, f"未伝達：{items}", "文案と、1つずつの「済にする」はスレッドにあります。"),
        *_all_sent(duty, dispatch),
    ]
    return Message(f"【未伝達】{about}｜{items}", blocks, duty.staff)


def _about(duty: Duty, dispatch: Dispatch) -> str:
    return folding.summary(duty.desk.pack, dispatch.broadcast.bulletins)


def _ticket(duty: Duty, dispatch: Dispatch, item: str = "") -> str:
    return duty.ticket(dispatch.bulletin.id, seal_of(dispatch.bulletin.time), item)


def _all_sent(duty: Duty, dispatch: Dispatch) -> list[Json]:
    asks = dialog(f"{duty.mark}すべて伝達しましたか", phrases.places(dispatch.unsent), "伝達した")
    ticket = _ticket(duty, dispatch)
    return actions(button("すべて済にする", "all_sent", ticket, style="primary", confirm=asks))


def _rows(duty: Duty, dispatch: Dispatch, *, pressable: bool) -> list[Json]:
    """Every item keeps its row, so that no button slides under a thumb that was aiming at another."""
    now = duty.desk.clock()
    lines = {item: f"⬜ {item}" for item in dispatch.checklist}
    for each in dispatch.sent:
        lines[each.item] = f"✅ {each.item}　{phrases.clock_time(each.time, now)} {phrases.person(each.by)}"
    ticks = {
        item: button("済にする", f"sent/{index}", _ticket(duty, dispatch, item))
        for index, item in enumerate(dispatch.unsent if pressable else ())
    }
    rows, rest = list(lines)[:_ROWS], list(lines)[_ROWS:]
    return [
        *(row(lines[item], ticks.get(item)) for item in rows),
        *text(*(lines[item] for item in rest)),
        *actions(*(ticks[item] | {"text": plain(f"{item} 済", 75)} for item in rest if item in ticks)),
    ]
