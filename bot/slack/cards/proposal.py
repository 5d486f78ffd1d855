"""A proposal's card, and the calls that chase it."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.state.bulletins import Act
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import (
    EVERYONE,
    Json,
    Message,
    actions,
    button,
    clipped,
    dialog,
    fitted,
    header,
    option,
    small,
    text,
)
from bot.slack.cards import order
from bot.slack.cards.wording import credit, headline, named, reach, title, values
from bot.slack.duty import Duty

_ENDINGS = {Standing.REPLACED: "差し替え済み", Standing.EXPIRED: "失効", Standing.DISMISSED: "見送り"}


def card(duty: Duty, proposal: Proposal) -> Message:
    now = duty.desk.clock()
    if dispatch := duty.desk.dispatch(proposal.bulletin or 0):
        return order.card(duty, dispatch, proposal, _why(proposal, now))
    if not proposal.pending:
        return call(duty, proposal)
    kind = "実際の提案・訓練ではありません" if duty.drilling else "再提案" if proposal.returned else "提案"
    left_out = "発令を続ける地区" if proposal.act is Act.LIFT else "対象外の地区"
    blocks = [
        header(duty.mark + title(proposal)),
        *text(reach(duty.desk.pack, proposal.threat, proposal.districts), *_standing(proposal, now)),
        *_why(proposal, now),
        *text(*(f"☑ 解除の前に確認：{line}" for line in proposal.confirm)),
        *small(
            named(left_out, proposal.left_out),
            named("いまは基準を下回っている地区", proposal.eased),
            "地区はメッシュからの推定です。境界付近は地図で確かめてください。" * proposal.approximate,
            *dict.fromkeys(f"注：{note}" for ground in proposal.grounds for note in ground.notes),
        ),
    ]
    replaces = f"（#{proposal.replaces} を差し替え）" if proposal.replaces else ""
    footing = f"提案 #{proposal.id}{replaces}｜判断基準の版 {proposal.pack_version}"
    ending = [*buttons(duty, proposal), *small(footing, credit(proposal.readings))]
    doubt = "（観測値は要確認）" * proposal.suspect
    return Message(
        f"【{kind}】{headline(proposal)}{doubt}",
        fitted(blocks, "/hinan 根拠", ending),
        _called(duty, proposal),
    )


def call(duty: Duty, proposal: Proposal, lead: str = "", calls: Sequence[str] = ()) -> Message:
    """The card in brief: a reminder, an escalation, and what is left of either once it is settled."""
    now = duty.desk.clock()
    if dispatch := duty.desk.dispatch(proposal.bulletin or 0):
        said = f"{order.signature(dispatch, now)}\n{headline(dispatch.bulletin)}"
        return Message(said, small(said, "文案はチャンネルの提案のスレッドにあります。"))
    if not proposal.pending:
        by = f"（{_settled(proposal, now)}）" if proposal.standing is Standing.DISMISSED else ""
        said = f"【{_ENDINGS[proposal.standing]}】提案 #{proposal.id}{by}｜{phrases.matter(proposal)}"
        return Message(said, small(said))
    lead = lead or "未決定"
    found = [each for ground in proposal.grounds for each in ground.findings]
    blocks = [
        *text(f"🔔 {lead}", headline(proposal), *_standing(proposal, now)),
        *small(*(phrases.ground(ground) for ground in proposal.grounds), *values(found, now)),
    ]
    ending = [*buttons(duty, proposal), *small(credit(proposal.readings))]
    return Message(f"【{lead}】{headline(proposal)}", fitted(blocks, f"提案 #{proposal.id}", ending), calls)


def buttons(duty: Duty, proposal: Proposal) -> list[Json]:
    ticket = duty.ticket(proposal.id, proposal.seal)
    lapsed = proposal.standing is Standing.LAPSED
    cautions = ["⚠️ いまは基準から外れています。"] * lapsed + ["⚠️ 観測値に疑いがあります。"] * proposal.suspect
    effect = "承認すると記録され、文案ができます。放送や配信は人が行います。"
    asks = dialog(
        f"{duty.mark}{phrases.ACTS[proposal.act]}を承認しますか",
        "\n".join([*cautions, clipped(headline(proposal), 220), effect]),
        "承認する",
    )
    more = {
        "change": "地区・レベルを変えて承認" if proposal.act is Act.ISSUE else "地区を変えて承認",
        "together": "ほかの川の提案もまとめて承認"
        * (bool(proposal.threat.river) and proposal.act is not Act.SUPPLEMENT),
        "preview": "文案を見る（何も起きません）",
        "take": "対応中にする",
        "dismiss": "見送る" * (proposal.act is Act.SUPPLEMENT),
        "telephone": "電話での決裁を記録" * duty.settings.telephone_decisions,
    }
    options = [
        option(label, duty.ticket(proposal.id, proposal.seal, act)) for act, label in more.items() if label
    ]
    return actions(
        button("承認", "approve", ticket, style="" if lapsed else "primary", confirm=asks),
        *([button("保留", "hold", ticket)] if proposal.standing is Standing.OPEN else []),
        {"type": "overflow", "action_id": "more", "options": options},
    )


def standing(proposal: Proposal, now: datetime) -> str:
    if proposal.standing is Standing.HELD:
        reason = proposal.reason or "直前の決定で対象から外れたため"
        back = phrases.clock_time(proposal.due, now)
        return f"⏸ 保留中（{_settled(proposal, now)}）：{reason}。{back} か、悪化した時点で再提案します。"
    if proposal.standing is Standing.LAPSED:
        return f"↘ いまは基準から外れています。{phrases.clock_time(proposal.due, now)} に失効します。"
    waited = f"（{duration(now - proposal.since)}経過）" * (now - proposal.since >= timedelta(minutes=1))
    return f"承認待ち：{phrases.clock_time(proposal.since, now)} に基準に該当{waited}"


def _standing(proposal: Proposal, now: datetime) -> list[str]:
    return [
        standing(proposal, now),
        f"🙋 {phrases.person(proposal.taken_by)} が対応中" if proposal.taken_by else "",
        "⚠️ 観測値に疑いがあります。カメラや現地で確かめてください。" * proposal.suspect,
    ]


def _settled(proposal: Proposal, now: datetime) -> str:
    who = phrases.person(proposal.settled_by) if proposal.settled_by else ""
    return f"{phrases.clock_time(proposal.settled_at or now, now)} {who}"


def _why(proposal: Proposal, now: datetime) -> list[Json]:
    """One criterion is enough to decide on. The others follow in small print, with no value said twice."""
    said: set[str] = set()
    paragraphs = []
    for ground in sorted(proposal.grounds, key=lambda each: -each.case.gravity):
        fresh = [line for line in values(ground.findings, now) if line not in said]
        said.update(fresh)
        if set(ground.districts) != set(proposal.districts):
            fresh.append(named("該当する地区", ground.districts))
        paragraphs.append("\n".join([f"根拠：{phrases.ground(ground)}", *(f"・{line}" for line in fresh)]))
    return [*text(*paragraphs[:1]), *small(*paragraphs[1:])]


def _called(duty: Duty, proposal: Proposal) -> tuple[str, ...]:
    """By name, since a workspace can forbid @channel. What a decision has just left out calls nobody."""
    if proposal.standing is not Standing.OPEN:
        return ()
    if proposal.urgent and not proposal.doubtful and not duty.drill:
        return (EVERYONE, *duty.team)
    return duty.team if proposal.act is Act.ISSUE and not proposal.doubtful else duty.staff
