"""The table of districts by hazard: what is in force, what is proposed and what is unknown."""

from bot import phrases
from bot.domain.hazards import Hazard
from bot.domain.state.board import Cell, DistrictBoard
from bot.domain.state.overview import Overview
from bot.slack.blocks import Json, Message, actions, button, fitted, header, small, text
from bot.slack.cards.wording import square
from bot.slack.duty import Duty

_CALM = "発令中の避難情報も、提案もありません。"
_UNKNOWN = "❔不明：警報・キキクル・水位のどれかを読めていません。"


def table(board: DistrictBoard) -> list[Json]:
    """Two lines of text for each row. A grid would have to be scrolled sideways on a phone."""
    if not board.hazards:
        return []
    rows = (
        f"▌{phrases.places(row.districts)}\n{'｜'.join(map(_cell, board.hazards, row.cells))}"
        for row in board.rows
    )
    unknown = any(cell.unknown for row in board.rows for cell in row.cells)
    return [*text(*rows), *small(_UNKNOWN if unknown else "")]


def message(duty: Duty, seen: Overview) -> Message:
    """The copy in the channel."""
    heading = f"{duty.desk.pack.name}の状況板"
    ending = [
        *actions(button("詳しい状況", "command", duty.ticket(detail="状況"))),
        *small(f"{phrases.clock_time(seen.time)} 時点。通知なしで更新します。ピン留めしてください。"),
    ]
    blocks = [header(duty.mark + heading), *text("" if is_busy(seen) else _CALM), *table(seen.board)]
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
    said = "→".join(steps) + ("❔不明" if cell.unknown else "")
    return f"{hazard.label} {said or '－'}"


def _level(hazard: Hazard, level: int) -> str:
    """A tsunami order has no number."""
    return square(hazard, level) + ("" if hazard is Hazard.TSUNAMI else str(level))
