"""Questions and notices that arise together, in one message."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.slack.blocks import Json, Message, clipped, small, text

MOST = 12
"""Notes in one message. Each takes up to three of Slack's 50 blocks, and more if it is long."""
_LETTERS = 8000


@dataclass(frozen=True, slots=True)
class Note:
    """One question or notice, ready to be shown."""

    summary: str
    lines: Sequence[str] = ()
    details: Sequence[str] = ()
    """In small print."""
    buttons: Sequence[Json] = ()
    calls: Sequence[str] = ()
    credit: str = ""
    over: bool = False
    """It has been answered or is no longer true, and only its summary is shown."""


def message(notes: Sequence[Note]) -> Message:
    room, blocks = _LETTERS // len(notes), []
    for note in notes:
        if note.over:
            blocks += small(clipped(note.summary, room))
            continue
        lines = clipped("\n".join(filter(None, note.lines)), room)
        details = clipped("\n".join(filter(None, note.details)), max(room - len(lines), 1))
        blocks += [*text(lines), *small(details), *note.buttons]
    live = [note for note in notes if not note.over] or notes
    summary = "\n".join(clipped(note.summary, 1200 // len(live)) for note in live)
    calls = tuple(dict.fromkeys(who for note in notes for who in note.calls))
    return Message(summary, [*blocks, *small(*dict.fromkeys(note.credit for note in notes))], calls)
