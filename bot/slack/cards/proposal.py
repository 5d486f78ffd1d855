"""The card that asks for a decision: every open proposal in one message, with one 承認."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.hazards import Hazard
from bot.domain.state.bulletins import Act
from bot.domain.state.cards import Card, Lane, Line
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import EVERYONE, Json, Message, clipped, small, text
from bot.slack.cards import controls, folding, reasons
from bot.slack.cards.wording import credit, population, values
from bot.slack.duty import Duty

_REMARK = 400
"""The most letters for any one remark, so that the biggest card stays within one message."""


def card(duty: Duty, shown: Card) -> Message:
    asked = proposals_of(duty, shown.asked)
    again = bool(asked) and all(each.returned for each in asked)
    kind = "実際の提案・訓練ではありません" if duty.drilling else "再提案" if again else "提案"
    doubt = "（観測値は要確認）" if any(each.suspect for each in asked) else ""
    said = f"【{kind}】{folding.summary(duty.desk.pack, shown.asked)}{doubt}"
    return Message(said, blocks(duty, shown), called(duty, shown))


def call(duty: Duty, shown: Card, lead: str, calls: Sequence[str] = ()) -> Message:
    """A reminder or an escalation: the same card and buttons, under a line that says who should act."""
    said = f"【{lead}】{folding.summary(duty.desk.pack, shown.asked)}"
    return Message(said, [*(text(f"🔔 {lead}") if shown.live else ()), *blocks(duty, shown)], calls)


def blocks(duty: Duty, shown: Card) -> list[Json]:
    """What 承認 approves comes above it. What it does not approve comes below."""
    pack, now = duty.desk.pack, duty.desk.clock()
    asked, folded = proposals_of(duty, shown.asked), folding.groups(shown.asked)
    why = [reasons.short(proposals_of(duty, group.members)) for group in folded]
    return [
        *folding.body(pack, folded, why, label=f"{duty.mark}【提案】"),
        *text(*_bounded(_cautions(asked, now))),
        *small(*_bounded(_progress(duty, shown, asked))),
        *controls.deciding(duty, shown, asked),
        *controls.settling_doubt(duty, asked),
        *controls.widening(duty, shown),
        *small(*_bounded(_not_asked(duty, shown, asked))),
        *small("｜".join(filter(None, [f"提案 #{shown.id}", credit(r for p in asked for r in p.readings)]))),
    ]


def called(duty: Duty, shown: Card) -> tuple[str, ...]:
    """People are called by name, since a workspace can forbid @channel. A held card calls nobody."""
    if not shown.live:
        return ()
    if shown.lane is not Lane.ORDERS:
        return duty.staff
    news = [line for line in shown.live if line.new] or shown.live
    urgent = any(line.level == 5 or line.threat.hazard is Hazard.TSUNAMI for line in news)
    return (EVERYONE, *duty.team) if urgent and not duty.drill else duty.team


def proposals_of(duty: Duty, lines: Iterable[Line]) -> list[Proposal]:
    return [proposal for line in lines if (proposal := duty.desk.proposal(line.proposal))]


def _cautions(asked: Sequence[Proposal], now: datetime) -> list[str]:
    """What an approver must read before pressing."""
    suspect = [found for each in asked for ground in each.grounds for found in ground.findings if found.doubt]
    checks = dict.fromkeys(line for each in asked for line in each.confirm)
    return [
        "\n".join(dict.fromkeys(filter(None, (reasons.standing(each, now) for each in asked)))),
        "⚠️ 観測値に疑いがあります。カメラや現地で確かめてください。" if suspect else "",
        "\n".join(f"・{line}" for line in values(suspect, now)),
        f"☑ 解除の前に確認：{'／'.join(checks)}" if checks else "",
    ]


def _progress(duty: Duty, shown: Card, asked: Sequence[Proposal]) -> list[str]:
    now, lead = duty.desk.clock(), shown.lead
    since = min((each.time if each.act.eases else each.since for each in asked), default=shown.time)
    waited = f"（{duration(now - since)}経過）" if now - since >= timedelta(minutes=1) else ""
    people = population(duty.desk.pack, lead.threat, lead.districts) if len(asked) == 1 else ""
    hands = dict.fromkeys(phrases.person(each.taken_by) for each in asked if each.taken_by)
    return [
        f"対象{people}" if people else "",
        f"承認待ち：{phrases.clock_time(since, now)} から{waited}" if shown.live else "",
        f"🙋 {phrases.places(list(hands))} が対応中" if hands else "",
    ]


def _not_asked(duty: Duty, shown: Card, asked: Sequence[Proposal]) -> list[str]:
    pack, now = duty.desk.pack, duty.desk.clock()
    rest = [line for line in shown.lines if line not in shown.asked]
    held = proposals_of(duty, (line for line in rest if line.standing is Standing.HELD))
    lapsed = [line for line in rest if line.standing is Standing.LAPSED]
    back = phrases.clock_time(min(each.due for each in held), now) if held else ""
    return [
        _left_out(duty, shown, asked),
        f"⏸ 保留中（{back} に再提案）：{folding.summary(pack, held)}" if held else "",
        f"↘ 基準から外れた{len(lapsed)}件は、承認に含みません。" if lapsed else "",
    ]


def _left_out(duty: Duty, shown: Card, asked: Sequence[Proposal]) -> str:
    """The districts of each hazard that the card names nowhere else."""
    covered = {
        (each.threat, d) for named in (shown.asked, shown.wider) for each in named for d in each.districts
    }
    by_hazard: dict[Hazard, set[str]] = {}
    for each in asked:
        for district in (d for d in each.left_out if (each.threat, d) not in covered):
            by_hazard.setdefault(each.threat.hazard, set()).add(district)
    said = [
        (f"{hazard.label}は" if len(asked) > 1 else "") + folding.shortened(duty.desk.pack.in_order(some))
        for hazard, some in by_hazard.items()
    ]
    label = "発令を続ける地区" if shown.lead.act is Act.LIFT else "対象外の地区"
    return f"{label}：{'／'.join(said)}" if said else ""


def _bounded(remarks: Iterable[str]) -> list[str]:
    return [clipped(remark, _REMARK) for remark in remarks]
