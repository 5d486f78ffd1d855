"""What staff should know although there is nothing to approve."""

from collections.abc import Sequence

from bot import phrases
from bot.domain.pack.pack import Pack
from bot.domain.state.proposals import Notice, Topic
from bot.slack import outages
from bot.slack.blocks import Message, actions, button, fitted, listed, small, text
from bot.slack.cards.wording import credit, values
from bot.slack.duty import Duty

_SIGNS = {
    Topic.SAFETY_NET: "⚠️",
    Topic.ADVANCE: "🕒",
    Topic.RELAY: "⚡",
    Topic.JMA: "📣",
    Topic.GAUGE: "📏",
    Topic.STAFFING: "👥",
    Topic.PROMPT: "📋",
    Topic.BLIND: "📡",
    Topic.SIGHTED: "✅",
    Topic.BAD_ROWS: "📄",
    Topic.SERVICE: "🔧",
}
_COMMANDS = {Topic.SAFETY_NET: ("判断で発令", "発令"), Topic.BLIND: ("確認した値を入力", "通報")}


def card(duty: Duty, notice: Notice, *, drafted: bool = False) -> Message:
    said = phrases.notice(notice)
    blocks = [
        *text(f"{_SIGNS[notice.topic]} {said}"),
        *small(
            notice.text if notice.text not in said else "",
            *values(notice.findings, duty.desk.clock()),
            f"〔{notice.cite}〕" * bool(notice.cite),
            "住民向けの文案はスレッドにあります。" * drafted,
            credit(each for found in notice.findings for each in found.readings),
        ),
        *listed("判定できなくなった基準", _in_words(duty.desk.pack, notice.criteria)),
    ]
    label, line = _COMMANDS.get(notice.topic, ("", ""))
    ending = actions(button(label, "command", duty.ticket(detail=line))) if line else []
    return Message(said, fitted(blocks, "/hinan 根拠", ending), _called(duty, notice))


def _in_words(pack: Pack, ids: Sequence[str]) -> list[str]:
    levels: dict[tuple[str, str], set[int]] = {}
    for criterion in sorted(
        pack.criteria, key=lambda each: (each.hazard != "tsunami", each.hazard, -each.level)
    ):
        if criterion.id in ids:
            levels.setdefault((criterion.hazard.label, criterion.text), set()).add(criterion.level)
    return [
        f"・{hazard} レベル{'・'.join(map(str, sorted(at)))}：{words}"
        for (hazard, words), at in levels.items()
    ]


def _called(duty: Duty, notice: Notice) -> tuple[str, ...]:
    if notice.topic is Topic.STAFFING:
        stages = [stage.name for stage in duty.desk.pack.staffing]
        reached = stages[: stages.index(notice.subject) + 1] if notice.subject in stages else ()
        called = (who for stage in reached for who in duty.settings.staffing.get(stage, ()))
        # Those on call-out lists have not agreed to a drill.
        return tuple(dict.fromkeys((*duty.staff, *(() if duty.drill else called))))
    if notice.topic is Topic.SAFETY_NET:
        return duty.team
    quiet = (
        notice.topic is Topic.BAD_ROWS
        or outages.is_recovery(notice)
        or (duty.drill and notice.topic is Topic.SERVICE)
    )
    return () if quiet else duty.staff
