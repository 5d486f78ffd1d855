"""A decision's card, and its checklist of outlets."""

import re
from collections.abc import Sequence
from datetime import datetime

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.hazards import order_name
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.proposals import Proposal
from bot.slack.blocks import Json, Message, actions, button, fitted, header, mentions, plain, row, small, text
from bot.slack.cards.wording import credit, headline, named, reach, seal_of, title
from bot.slack.duty import Duty
from bot.store import Dispatch

_ORDERS = (Act.ISSUE, Act.LOWER, Act.CORRECT)
_ROWS = 40
_SLACK_ID = re.compile("[UW][A-Z0-9]+")


def still_true_in(duty: Duty, bulletin: Bulletin) -> tuple[str, ...]:
    """Those of its districts about which nothing else has been decided since."""
    orders = [order for order in duty.desk.overview().orders if order.threat == bulletin.threat]
    if bulletin.act in (Act.LIFT, Act.WITHDRAW):
        since = {d for order in orders if order.id > bulletin.id for d in order.districts}
        return tuple(d for d in bulletin.districts if d not in since)
    own = {each.id for each in bulletin.earlier} if bulletin.act is Act.SUPPLEMENT else {bulletin.id}
    standing = {d for order in orders if order.id in own for d in order.districts}
    return tuple(d for d in bulletin.districts if d in standing)


def overtaken(duty: Duty, bulletin: Bulletin) -> str:
    """A warning, if its texts no longer say what is in force."""
    standing = still_true_in(duty, bulletin)
    if not standing:
        return "⛔ その後の決定で置き換わりました。この文案は使わないでください。"
    changed = [district for district in bulletin.districts if district not in standing]
    return named("⚠️ その後の決定で変わった地区（文案は決定時のままです）", changed)


def signature(dispatch: Dispatch, now: datetime) -> str:
    bulletin = dispatch.bulletin
    action = "承認" if dispatch.proposal else f"判断により{phrases.ACTS[bulletin.act]}"
    return f"✅ {phrases.clock_time(bulletin.time, now)} {phrases.person(dispatch.by)} が{action}しました"


def card(
    duty: Duty, dispatch: Dispatch, proposal: Proposal | None = None, why: Sequence[Json] = ()
) -> Message:
    bulletin, now, standing = dispatch.bulletin, duty.desk.clock(), still_true_in(duty, dispatch.bulletin)
    blocks = [
        header(duty.mark + title(bulletin)),
        *text(
            reach(duty.desk.pack, bulletin.threat, bulletin.districts),
            signature(dispatch, now),
            *(_changes(proposal, bulletin) if proposal else _replaced(bulletin)),
            overtaken(duty, bulletin),
        ),
        *why,
    ]
    footing = [f"決定 #{bulletin.id}", "文案と伝達の確認はスレッドにあります" * bool(standing)]
    if proposal:
        footing[1:1] = [f"提案 #{proposal.id}", f"判断基準の版 {proposal.pack_version}"]
    amend = button("解除・訂正など", "amend", duty.ticket(bulletin.id, seal_of(bulletin.time)))
    ending = [
        *(actions(amend) if standing and bulletin.act in _ORDERS else ()),
        *small("｜".join(filter(None, footing)), credit(proposal.readings if proposal else ())),
        *([mentions([dispatch.by.user])] if proposal and _SLACK_ID.fullmatch(dispatch.by.user) else ()),
    ]
    said = "承認済み" if proposal else "決定"
    calls = () if proposal or not standing else _others(duty.team, dispatch)
    return Message(f"【{said}】{headline(bulletin)}", fitted(blocks, "/hinan 根拠", ending), calls)


def checklist(duty: Duty, dispatch: Dispatch) -> Message:
    bulletin, sent = dispatch.bulletin, dispatch.sent
    heading = f"伝達の確認（{len(sent)}/{len(dispatch.checklist)}）"
    waiting = bool(dispatch.unsent and still_true_in(duty, bulletin))
    blocks = [*text(f"■ {heading}", overtaken(duty, bulletin)), *_rows(duty, dispatch, pressable=waiting)]
    # An approval is an edit, which notifies nobody. This is what tells staff to go and broadcast.
    calls = _others(duty.staff, dispatch) if waiting and dispatch.proposal and not sent else ()
    lead = "決定しました。伝達してください" if waiting else heading
    return Message(f"【{lead}】{headline(bulletin)}", blocks, calls)


def unsent(duty: Duty, dispatch: Dispatch) -> Message:
    """The reminder, and what is left of it once there is nothing to do."""
    bulletin = dispatch.bulletin
    if not dispatch.unsent or not still_true_in(duty, bulletin):
        said = f"【{'伝達の確認を終了' if dispatch.unsent else 'すべて伝達済み'}】{phrases.matter(bulletin)}"
        return Message(said, small(said))
    waited, items = duration(duty.desk.clock() - bulletin.time), phrases.places(dispatch.unsent)
    blocks = text(
        f"🔔 決定から{waited}、まだ伝達していない先があります", headline(bulletin), overtaken(duty, bulletin)
    )
    return Message(
        f"【未伝達】{headline(bulletin)}｜{items}",
        [*blocks, *_rows(duty, dispatch, pressable=True)],
        duty.staff,
    )


def _rows(duty: Duty, dispatch: Dispatch, *, pressable: bool) -> list[Json]:
    """Every item keeps its row, so that no button slides under a thumb that was aiming at another."""
    bulletin, now = dispatch.bulletin, duty.desk.clock()
    lines = {item: f"⬜ {item}" for item in dispatch.checklist}
    for each in dispatch.sent:
        lines[each.item] = f"✅ {each.item}　{phrases.clock_time(each.time, now)} {phrases.person(each.by)}"
    ticks = {
        item: button("済にする", f"sent/{index}", duty.ticket(bulletin.id, seal_of(bulletin.time), item))
        for index, item in enumerate(dispatch.unsent if pressable else ())
    }
    rows, rest = list(lines)[:_ROWS], list(lines)[_ROWS:]
    return [
        *(row(lines[item], ticks.get(item)) for item in rows),
        *text(*(lines[item] for item in rest)),
        *actions(*(ticks[item] | {"text": plain(f"{item} 済")} for item in rest if item in ticks)),
    ]


def _changes(proposal: Proposal, bulletin: Bulletin) -> list[str]:
    proposed = order_name(proposal.threat.hazard, proposal.level)
    return [
        f"提案（{proposed}）からレベルを変更"
        * (bulletin.level != proposal.level and bulletin.act is Act.ISSUE),
        named("⚠️ 提案から外した地区", (d for d in proposal.districts if d not in bulletin.districts)),
        named("提案に加えた地区", (d for d in bulletin.districts if d not in proposal.districts)),
    ]


def _replaced(bulletin: Bulletin) -> list[str]:
    wrong = bulletin.earlier if bulletin.act is Act.CORRECT else ()
    return [
        *(named(f"訂正前：{order_name(bulletin.threat.hazard, e.level)}", e.districts) for e in wrong),
        f"理由：{bulletin.reason}" * bool(bulletin.reason),
    ]


def _others(people: Sequence[str], dispatch: Dispatch) -> tuple[str, ...]:
    return tuple(who for who in people if who != dispatch.by.user)
