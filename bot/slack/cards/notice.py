"""What staff should know although there is nothing to approve."""

from collections.abc import Sequence

from bot import phrases
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.state.proposals import Notice, Topic
from bot.slack import outages
from bot.slack.blocks import EVERYONE, actions, button
from bot.slack.cards.notes import Note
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


def note(duty: Duty, notice: Notice, *, drafted: bool = False) -> Note:
    said = phrases.notice(notice)
    blinded = _in_words(duty.desk.pack, notice.criteria)
    details = [
        notice.text if notice.text not in said else "",
        *values(notice.findings, duty.desk.clock()),
        f"〔{notice.cite}〕" if notice.cite else "",
        "住民向けの文案はスレッドにあります。" if drafted else "",
        *(["■ 判定できなくなった基準", *blinded] if blinded else ()),
    ]
    label, line = _COMMANDS.get(notice.topic, ("", ""))
    return Note(
        said,
        [f"{_SIGNS[notice.topic]} {said}"],
        details,
        actions(button(label, "command", duty.ticket(detail=line))) if line else [],
        _called(duty, notice),
        credit(each for found in notice.findings for each in found.readings),
    )


def is_for_approvers(notice: Notice) -> bool:
    """JMA is at level 4 or 5, or warns of a tsunami, and no proposal will call the approvers."""
    return notice.topic is Topic.SAFETY_NET and (_is_tsunami(notice) or (notice.level or 0) >= 4)


def _is_tsunami(notice: Notice) -> bool:
    return bool(notice.threat and notice.threat.hazard is Hazard.TSUNAMI)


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
        urgent = (notice.level == 5 or _is_tsunami(notice)) and not duty.drill
        return (EVERYONE, *duty.team) if urgent else duty.team
    quiet = (
        notice.topic is Topic.BAD_ROWS
        or outages.is_recovery(notice)
        or (duty.drill and notice.topic is Topic.SERVICE)
    )
    return () if quiet else duty.staff
