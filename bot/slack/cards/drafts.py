"""The texts for residents, one to a message, so that each can be copied on its own."""

from collections.abc import Iterator, Sequence

from bot import phrases
from bot.domain.state.events import Event
from bot.drafts import Draft, Outlet
from bot.slack.blocks import Json, Message, actions, button, listed, pieces, small, text

_SPARE = "この文案は、修正により不要になりました。使わないでください。"
SPARE = Message(_SPARE, small(_SPARE))


def for_people(drafts: Sequence[Draft]) -> list[Draft]:
    """The radio first. CAP is for machines, and stays in the log."""
    read = (each for each in drafts if each.outlet.traits.for_people)
    return sorted(read, key=lambda each: not each.outlet.traits.spoken)


def messages(draft: Draft, ticket: str = "", about: str = "") -> Iterator[Message]:
    """The message's own text is the bare draft, with no label to strip. With a ticket, it can be edited."""
    for index, part in enumerate(draft.parts):
        number = f"（{index + 1}/{len(draft.parts)}通目）" if len(draft.parts) > 1 else ""
        for piece_index, piece in enumerate(pieces(part)):
            label = f"▼ {draft.outlet.label}{number}{'（続き）' if piece_index else ''}"
            first = not index and not piece_index
            edit = actions(button("修正", "edit", ticket)) if ticket and first else []
            yield Message(
                piece, [*small(label, about, *(draft.remarks if first else ())), *text(piece), *edit]
            )


def edited(event: Event) -> Message:
    who = phrases.person(event.by) if event.by else ""
    said = f"✏️ {who} が{Outlet(event.detail).label}の文案を修正しました。上の文案が最新です。"
    return Message(said, small(said))


def preview(about: str, drafts: Sequence[Draft]) -> list[Json]:
    blocks = text("⚠️ 未承認の文案です。まだ配信しないでください。", about)
    for draft in for_people(drafts):
        blocks += [*listed(f"{draft.outlet.label}（未承認）", draft.parts), *small(*draft.remarks)]
    return blocks
