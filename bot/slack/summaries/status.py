"""The whole situation, opening with the board. It is both `/hinan 状況` and the Home tab."""

from datetime import datetime

from bot import phrases
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.state.overview import GaugeState, Overview
from bot.slack.blocks import Json, Message, actions, button, header, listed, small, text
from bot.slack.cards import folding, proposal, question
from bot.slack.cards.wording import JMA_CREDIT, named, title, values
from bot.slack.duty import Duty
from bot.slack.summaries import board

_SIGHTS = {Sight.STARTING: "⏳ 確認中", Sight.FRESH: "✅ 正常", Sight.STALE: "❌ 受信できず"}
_COMMANDS = {"通報": "通報・水位の入力", "発令": "判断で発令", "解除": "解除・訂正など", "避難所": "避難所"}


def situation(duty: Duty) -> Message:
    seen = duty.desk.overview()
    now, lost = seen.time, [each.label for each in duty.sources() if each.sight is Sight.STALE]
    heading = f"{duty.desk.pack.name}の状況（{phrases.clock_time(now)} 時点）"
    blocks = [header(duty.mark + heading), *text(_tally(seen), named("❌ 受信できていない情報", lost))]
    blocks += board.table(duty.desk.pack, seen.board)
    for card in seen.cards:
        blocks += proposal.blocks(duty, card)
    blocks += _in_force(duty, seen)
    for asked in seen.questions:
        blocks += [*text(f"❓ {phrases.question(asked)}"), *question.buttons(duty, asked)]
    offered = {line: label for line, label in _COMMANDS.items() if line != "解除" or seen.orders}
    blocks += [
        *listed("警報等", values(seen.warnings, now) or ["発表なし"]),
        *listed("キキクル", values(seen.risks, now)),
        *listed("水位", _gauges(seen)),
        *_on_the_ground(duty, seen),
        *small(*(_source(each, now) for each in duty.sources())),
        *actions(
            *(button(label, f"command/{line}", duty.ticket(detail=line)) for line, label in offered.items())
        ),
        *small(f"判断基準の版 {duty.desk.pack.version}｜{JMA_CREDIT}"),
    ]
    return Message(f"{heading}：{_tally(seen)}", blocks)


def brief(duty: Duty) -> list[Json]:
    """All that the next shift inherits."""
    seen = duty.desk.overview()
    return [
        *text(_tally(seen)),
        *listed("未決定の提案", folding.lines(duty.desk.pack, seen.proposals)),
        *_in_force(duty, seen),
        *listed("未回答の確認", (f"#{each.id} {phrases.question(each)}" for each in seen.questions)),
        *_on_the_ground(duty, seen),
        *listed("受信できていない情報", (each.label for each in duty.sources() if each.sight is Sight.STALE)),
    ]


def sources(duty: Duty) -> Message:
    now = duty.desk.clock()
    lines = [f"{_source(each, now)}\n{each.problem}".strip() for each in duty.sources()]
    return Message("受信の状況", listed("受信の状況", lines or ["受信している情報はありません。"]))


def _tally(seen: Overview) -> str:
    counts = {"未決定の提案": seen.proposals, "発令中": seen.orders, "未回答の確認": seen.questions}
    said = [f"{label} {len(items)}件" for label, items in counts.items() if items]
    staffing = [f"配備基準：{seen.staffing}"] if seen.staffing else []
    return "｜".join([*(said or ["発令中の避難情報も、未決定の提案もありません"]), *staffing])


def _in_force(duty: Duty, seen: Overview) -> list[Json]:
    unsent = (
        named(
            f"{phrases.clock_time(each.bulletin.time, seen.time)} の決定 #{each.bulletin.id}"
            f"（{title(each.bulletin)}{' など' if each.joined else ''}）",
            each.unsent,
        )
        for each in seen.checklists
    )
    return [*listed("発令中", folding.lines(duty.desk.pack, seen.orders)), *listed("未伝達", unsent)]


def _on_the_ground(duty: Duty, seen: Overview) -> list[Json]:
    pack, now = duty.desk.pack, seen.time
    return [
        *listed(
            "通報", (f"{phrases.clock_time(r.time, now)} {phrases.reading(pack, r)}" for r in seen.reports)
        ),
        *listed("開設中の避難所", [phrases.places(seen.shelters)]),
    ]


def _gauges(seen: Overview) -> list[str]:
    known = sorted((each for each in seen.gauges if each.level is not None), key=lambda each: not each.passed)
    unknown = [each for each in seen.gauges if each.level is None]
    return [
        *(_gauge(each, seen.time) for each in known),
        named("不明", (each.gauge.name for each in unknown if each.gauge.silent_below is None)),
        named(
            "受信なし（増水時だけ送る水位計）",
            (e.gauge.name for e in unknown if e.gauge.silent_below is not None),
        ),
    ]


def _gauge(state: GaugeState, now: datetime) -> str:
    said = [f"{state.gauge.name} {state.level}m"]
    if state.reading:
        said[0] += f"（{phrases.clock_time(state.reading.time, now)}）"
    if state.passed:
        said.append(f"🔺{state.passed[0]} {state.passed[1]}m に到達")
    if state.next and state.level is not None:
        said.append(f"{state.next[0]} {state.next[1]}m まで {state.next[1] - state.level}m")
    if state.doubt:
        said.append(f"※要確認：{phrases.DOUBTS[state.doubt]}")
    return " ".join(said)


def _source(health: SourceHealth, now: datetime) -> str:
    newest = f"（最新 {phrases.clock_time(health.newest, now)}）" if health.newest else ""
    return f"{_SIGHTS[health.sight]} {health.label}{newest}"
