"""The desk as plain text, for a night when Slack is down."""

from collections.abc import Iterator, Sequence

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.hazards import Hazard, order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.board import Cell, DistrictBoard, Row
from bot.domain.state.events import Happening
from bot.domain.state.overview import GaugeState, Overview
from bot.domain.state.proposals import Proposal, Standing
from bot.drafts import Draft
from bot.store import Entry

_STANDINGS = {Standing.OPEN: "未決", Standing.HELD: "保留中", Standing.LAPSED: "現在は基準外"}


def status(pack: Pack, now: Overview) -> Iterator[str]:
    yield f"{pack.name} {phrases.clock_time(now.time)} 現在（判断基準 {pack.version}）"
    yield from _section("地区別", [_row(now.board, row) for row in now.board.rows if now.board.hazards])
    yield from _section("発令中", [f"#{order.id} {phrases.matter(order)}" for order in now.orders], "なし")
    yield from _section("判断待ち", [_heading(proposal) for proposal in now.proposals], "なし")
    yield from _section("確認依頼", [f"#{each.id} {phrases.question(each)}" for each in now.questions])
    yield from _section(
        "未伝達", [f"#{each.bulletin.id} {phrases.places(each.unsent)}" for each in now.checklists]
    )
    yield from _section("警報等", [phrases.finding(each, now.time) for each in now.warnings], "発表なし")
    yield from _section("キキクル", [phrases.finding(each, now.time) for each in now.risks], "色なし")
    yield from _section("水位", [_gauge(each, now) for each in now.gauges])
    yield from _section("通報", [phrases.reading(pack, each) for each in now.reports])
    yield from _section("開設中の避難所", now.shelters)


def pending(now: Overview) -> Iterator[str]:
    proposals = {each.id: each for each in now.proposals}
    for card in now.cards:
        if len(card.lines) > 1:
            yield f"■ #{card.id} {len(card.asked)}件をまとめて承認：hinan approve {card.id} --as 役職"
        for line in card.lines:
            yield from proposal(proposals[line.proposal], now)
        yield from (f"  --widen で追加（地図が1段階下）：{phrases.matter(each)}" for each in card.wider)
    yield from (f"#{each.id} 確認依頼 {phrases.question(each)}" for each in now.questions)
    if not now.proposals and not now.questions:
        yield "判断待ちの提案はありません。"


def proposal(shown: Proposal, now: Overview) -> Iterator[str]:
    yield f"{_heading(shown)} 該当から{duration(now.time - shown.since)}"
    for ground in shown.grounds:
        yield f"    {phrases.ground(ground)}"
        yield from (f"      {phrases.finding(found, now.time)}" for found in ground.findings)
        yield from (f"      注：{note}" for note in ground.notes)
    yield from (f"    確認：{line}" for line in shown.confirm)
    if shown.left_out:
        yield f"    対象外：{phrases.places(shown.left_out)}"


def outcome(pack: Pack, entries: Sequence[Entry]) -> Iterator[str]:
    for entry in entries:
        yield f"{phrases.clock_time(entry.event.time)} {phrases.line(pack, entry.event)}"
    told = (entry.drafts for entry in entries if entry.event.kind is not Happening.SENT)
    for_people = (tuple(draft for draft in texts if draft.outlet.traits.for_people) for texts in told)
    for texts in dict.fromkeys(for_people):  # The entries of one decision share their texts.
        yield from drafts(texts)


def drafts(texts: Sequence[Draft]) -> Iterator[str]:
    for draft in texts:
        yield from ("", f"―― {draft.outlet.label} ――", draft.text, *(f"（{r}）" for r in draft.remarks))


def _row(board: DistrictBoard, row: Row) -> str:
    cells = zip(board.hazards, row.cells, strict=True)
    said = [f"{hazard.label} {text}" for hazard, cell in cells if (text := _cell(hazard, cell))]
    return f"{phrases.places(row.districts)}：{'／'.join(said) or 'なし'}"


def _cell(hazard: Hazard, cell: Cell) -> str:
    words = [f"{order_name(hazard, cell.in_force)} 発令中"] if cell.in_force else []
    if cell.proposed:
        words.append(f"{order_name(hazard, cell.proposed)} 提案中")
    if cell.lifting:
        words.append("解除・引き下げを提案中")
    if cell.unknown:
        words.append("不明あり")
    return "・".join(words)


def _heading(shown: Proposal) -> str:
    return f"#{shown.id} [{_STANDINGS[shown.standing]}] {phrases.ACTS[shown.act]} {phrases.matter(shown)}"


def _gauge(state: GaugeState, now: Overview) -> str:
    if state.level is None or state.reading is None:
        return f"{state.gauge.name} 不明"
    passed = f" {state.passed[0]}以上" if state.passed else ""
    margin = f" {state.next[0]}まで{state.next[1] - state.level}m" if state.next else ""
    doubt = f" ※要確認：{phrases.DOUBTS[state.doubt]}" if state.doubt else ""
    time = phrases.clock_time(state.reading.time, now.time)
    return f"{state.gauge.name} {state.level}m（{time}）{passed}{margin}{doubt}"


def _section(heading: str, lines: Sequence[str], empty: str = "") -> Iterator[str]:
    if lines or empty:
        yield f"■ {heading}"
        yield from (f"  {line}" for line in lines or [empty])
