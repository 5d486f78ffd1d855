"""Each criterion for a place: met, not met and by how much, or unknown."""

from datetime import datetime
from itertools import groupby

from bot import phrases
from bot.domain.evaluation.evidence import Finding
from bot.domain.hazards import order_name
from bot.domain.state.overview import Verdict
from bot.slack.blocks import Message, header, listed, small, text
from bot.slack.cards.wording import JMA_CREDIT, named
from bot.slack.duty import Duty

_MARKS = {True: "🔴 該当", False: "⚪ 非該当", None: "❔ 不明"}


def explained(duty: Duty, place: str | None) -> Message:
    """With no place, only what is met: every criterion everywhere would run to hundreds."""
    now, verdicts = duty.desk.clock(), [each for each in duty.desk.why(place) if place or each.holds]
    verdicts.sort(
        key=lambda v: (v.threat.hazard != "tsunami", v.threat.label, not v.holds, -v.criterion.level)
    )
    threats = [list(same) for _, same in groupby(verdicts, key=lambda each: each.threat)]
    threats.sort(key=lambda same: not any(each.holds for each in same))
    heading = f"{place}の判断基準" if place else "いま該当している基準"
    blocks = [header(duty.mark + heading), *text("" if verdicts else "該当する基準はありません。")]
    for same in threats:
        blocks += listed(same[0].threat.label, (line for each in same for line in _lines(each, duty, place)))
    hint = "" if place else "地区や河川ごとの全基準は /hinan 根拠 地区名 で表示します。"
    footing = f"{phrases.clock_time(now)} 時点｜判断基準の版 {duty.desk.pack.version}｜{JMA_CREDIT}"
    return Message(heading, [*blocks, *small(hint, footing)])


def _lines(verdict: Verdict, duty: Duty, place: str | None) -> list[str]:
    criterion, now = verdict.criterion, duty.desk.clock()
    obvious = place and verdict.districts in ((place,), duty.desk.pack.districts_of(verdict.threat))
    mark = "❔ 職員の判断待ち" if criterion.ask and verdict.holds is None else _MARKS[verdict.holds]
    details = [
        *(_against(found, now) for found in verdict.findings),
        named("地区", () if obvious else verdict.districts),
        "キキクルがほかの地区を示しているため、提案の対象外です。" if verdict.narrowed_out else "",
    ]
    return [
        f"{mark}｜{order_name(criterion.hazard, criterion.level)}｜{criterion.text}〔{criterion.cite}〕",
        *(f"　・{line}" for line in details if line),
    ]


def _against(found: Finding, now: datetime) -> str:
    short = found.holds is False and found.margin is not None and found.relation in (">=", ">")
    return phrases.finding(found, now) + (f" あと {abs(found.margin or 0)}{found.unit}" if short else "")
