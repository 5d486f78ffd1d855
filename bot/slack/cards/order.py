"""The card of a decision: what was put out, by whom, and whether it still stands."""

import re
from collections.abc import Sequence
from datetime import datetime

from bot import phrases
from bot.domain.hazards import order_name
from bot.domain.state.bulletins import Act, Bulletin, Order, still_true_in
from bot.domain.state.events import DECISIONS, Event
from bot.slack.blocks import Message, actions, button, clipped, mentions, small, text
from bot.slack.cards import folding, reasons
from bot.slack.cards.wording import credit, population, seal_of
from bot.slack.duty import Duty
from bot.store import Dispatch

_ORDERS = (Act.ISSUE, Act.LOWER, Act.CORRECT)
_SLACK_ID = re.compile("[UW][A-Z0-9]+")
_REMARK = 600


def stands(in_force: Sequence[Order], dispatch: Dispatch) -> bool:
    """Whether any of it is still true."""
    return any(still_true_in(in_force, each) for each in dispatch.broadcast.bulletins)


def overtaken(in_force: Sequence[Order], dispatch: Dispatch) -> str:
    """A warning, if its texts no longer say what is in force."""
    if not stands(in_force, dispatch):
        return "⛔ その後の決定で置き換わりました。この文案は使わないでください。"
    changed = dict.fromkeys(
        district
        for each in dispatch.broadcast.bulletins
        for district in _without(each.districts, still_true_in(in_force, each))
    )
    return _named("⚠️ その後の決定で変わった地区（文案は決定時のままです）", list(changed))


def signature(dispatch: Dispatch, now: datetime) -> str:
    bulletin = dispatch.bulletin
    action = "承認" if was_proposed(dispatch) else f"判断により{phrases.ACTS[bulletin.act]}"
    return f"✅ {phrases.clock_time(bulletin.time, now)} {phrases.person(dispatch.by)} が{action}しました"


def was_proposed(dispatch: Dispatch) -> bool:
    return bool(dispatch.proposal or dispatch.card)


def events_of(duty: Duty, dispatch: Dispatch) -> dict[int, Event]:
    """The decision as the log has it, by the id of each bulletin."""
    time, own = dispatch.bulletin.time, {each.id for each in dispatch.broadcast.bulletins}
    events = (entry.event for entry in duty.logged(DECISIONS, time, time))
    return {event.bulletin.id: event for event in events if event.bulletin and event.bulletin.id in own}


def card(duty: Duty, dispatch: Dispatch, in_force: Sequence[Order]) -> Message:
    pack, lead, bulletins = duty.desk.pack, dispatch.bulletin, dispatch.broadcast.bulletins
    events, folded = events_of(duty, dispatch), folding.groups(bulletins)
    proposed, standing = was_proposed(dispatch), stands(in_force, dispatch)
    why = [_reason([events[each.id] for each in group.members]) if proposed else "" for group in folded]
    remarks = [
        signature(dispatch, duty.desk.clock()),
        *_corrected(lead),
        *(_departures(duty, dispatch, list(events.values())) if proposed else ()),
        overtaken(in_force, dispatch),
    ]
    also = dict.fromkeys(words for order in in_force if order.id in events for words in order.also)
    people = "" if dispatch.joined else population(pack, lead.threat, lead.districts)
    ticket, buttons = duty.ticket(lead.id, seal_of(lead.time)), []
    if any(each.act in _ORDERS and still_true_in(in_force, each) for each in bulletins):
        buttons.append(button("解除・訂正など", "amend", ticket))
    if proposed:
        buttons.append(button("詳細", "grounds", ticket))
    blocks = [
        *folding.body(pack, folded, why, label=f"{duty.mark}【決定】"),
        *text(*(clipped(remark, _REMARK) for remark in remarks)),
        *small(
            f"対象{people}" if people else "",
            clipped(f"その後に該当した基準：{'／'.join(also)}", _REMARK) if also else "",
        ),
        *actions(*buttons),
        *small(
            f"決定 #{lead.id}" + ("｜文案と伝達の確認はスレッドにあります" if standing else ""),
            credit(r for event in events.values() if event.proposal for r in event.proposal.readings),
        ),
        *([mentions([dispatch.by.user])] if proposed and _SLACK_ID.fullmatch(dispatch.by.user) else ()),
    ]
    calls = others(duty.team, dispatch) if standing and not proposed else ()
    said = f"【{'承認済み' if proposed else '決定'}】{folding.summary(pack, bulletins)}"
    return Message(said, blocks, calls)


def others(people: Sequence[str], dispatch: Dispatch) -> tuple[str, ...]:
    """All of them but whoever decided."""
    return tuple(who for who in people if who != dispatch.by.user)


def _reason(events: Sequence[Event]) -> str:
    why = reasons.short([event.proposal for event in events if event.proposal])
    added = dict.fromkeys(d for e in events if e.bulletin and not e.proposal for d in e.bulletin.districts)
    judged = f"決裁者の判断で追加：{folding.shortened(list(added), 30)}" if added else ""
    return "／".join(filter(None, (why, judged)))


def _departures(duty: Duty, dispatch: Dispatch, events: Sequence[Event]) -> list[str]:
    """How the decision differs from what was proposed."""
    pairs = [(event.proposal, event.bulletin) for event in events if event.proposal and event.bulletin]
    closed = duty.desk.card(dispatch.card or 0)
    asked = closed.asked if closed else [proposal for proposal, _ in pairs]
    decided = {
        (each.threat, d): each.level
        for each in reversed(dispatch.broadcast.bulletins)
        for d in each.districts
    }
    needs = (
        (each.threat, d, each.level if each.act is Act.ISSUE else 1) for each in asked for d in each.districts
    )
    left = dict.fromkeys(d for threat, d, level in needs if decided.get((threat, d), 0) < level)
    added = dict.fromkeys(d for old, new in pairs for d in _without(new.districts, old.districts))
    return [
        *(
            f"提案（{order_name(old.threat.hazard, old.level)}）からレベルを変更"
            for old, new in pairs
            if new.act is Act.ISSUE and new.level != old.level
        ),
        _named("⚠️ この決定に含まれない提案のある地区", list(left)),
        _named("提案に加えた地区", list(added)),
    ]


def _corrected(bulletin: Bulletin) -> list[str]:
    wrong = bulletin.earlier if bulletin.act is Act.CORRECT else ()
    return [
        *(_named(f"訂正前：{order_name(bulletin.threat.hazard, e.level)}", e.districts) for e in wrong),
        f"理由：{bulletin.reason}" if bulletin.reason else "",
    ]


def _without(districts: Sequence[str], others: Sequence[str]) -> list[str]:
    return [district for district in districts if district not in others]


def _named(label: str, districts: Sequence[str]) -> str:
    return f"{label}：{folding.shortened(districts)}" if districts else ""
