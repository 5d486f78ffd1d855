"""The table of districts by hazard: what is in force, what is proposed and what is unknown."""

from bot import phrases
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.state.board import Cell, DistrictBoard
from bot.domain.state.overview import Overview
from bot.slack.blocks import Json, Message, actions, button, fitted, header, small, text
from bot.slack.cards.folding import shortened
from bot.slack.cards.wording import square
from bot.slack.duty import Duty

_CALM = "発令中の避難情報も、提案もありません。"
_UNKNOWN = "❓不明：警報・キキクル・水位のどれかを読めていません。"
_MOST_BLOCKS = 20


def table(pack: Pack, board: DistrictBoard) -> list[Json]:
    """Each row is its districts and, below them, its cells. A grid would scroll sideways on a phone.

    A hazard with nothing in force or proposed gets no column, only a line that says where it is unknown.
    """
    columns = {hazard: [row.cells[n] for row in board.rows] for n, hazard in enumerate(board.hazards)}
    active = [hazard for hazard, cells in columns.items() if any(c.in_force or c.proposed for c in cells)]
    alike: dict[str, list[str]] = {}
    for n, row in enumerate(board.rows if active else ()):
        alike.setdefault("｜".join(_cell(each, columns[each][n]) for each in active), []).extend(
            row.districts
        )
    rows = [f"{phrases.places(pack.in_order(districts))}\n└ {cells}" for cells, districts in alike.items()]
    unknown = {
        hazard: [
            d for row, cell in zip(board.rows, cells, strict=True) if cell.unknown for d in row.districts
        ]
        for hazard, cells in columns.items()
    }
    elsewhere = (
        f"・{hazard.label}：{shortened(pack.in_order(districts), 14)}"
        for hazard, districts in unknown.items()
        if hazard not in active
    )
    blocks = text(*rows) if len(rows) > _MOST_BLOCKS else [block for row in rows for block in text(row)]
    return [*blocks, *(small(_UNKNOWN, *elsewhere) if any(unknown.values()) else ())]


def message(duty: Duty, seen: Overview) -> Message:
    """The copy in the channel."""
    heading = f"{duty.desk.pack.name}の状況板"
    ending = [
        *actions(button("詳しい状況", "command", duty.ticket(detail="状況"))),
        *small(f"{phrases.clock_time(seen.time)} 時点｜通知なしで更新｜ピン留め推奨"),
    ]
    blocks = [
        header(duty.mark + heading),
        *text("" if is_busy(seen) else _CALM),
        *table(duty.desk.pack, seen.board),
    ]
    return Message(heading, fitted(blocks, "/hinan 状況", ending))


def is_busy(seen: Overview) -> bool:
    return bool(seen.orders or seen.proposals)


def _cell(hazard: Hazard, cell: Cell) -> str:
    steps = []
    if cell.in_force:
        steps.append(f"{_level(hazard, cell.in_force)}発令中")
    if cell.proposed:
        steps.append(f"{_level(hazard, cell.proposed)}提案")
    elif cell.lifting:
        steps.append("解除・引下げ提案")
    said = "→".join(steps) + ("❓不明" if cell.unknown else "")
    return f"{hazard.label} {said or '－'}"


def _level(hazard: Hazard, level: int) -> str:
    """A tsunami order has no number."""
    return square(hazard, level) + ("" if hazard is Hazard.TSUNAMI else str(level))
