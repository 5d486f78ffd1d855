"""Block Kit's pieces, kept inside its limits.

Words are always plain text, so that nothing from a person, a feed or a pack can become markup.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, TypeVar

Json = dict[str, Any]
T = TypeVar("T")

EVERYONE = "channel"
_SECTION, _TEXT = 3000, 3600
_BLOCKS, _LETTERS = 46, 10_000
"""Of one message, leaving room for a banner. Slack's limit on letters is unpublished, near 13,000."""


@dataclass(frozen=True, slots=True)
class Message:
    summary: str
    """What a notification shows."""
    blocks: Sequence[Json]
    calls: Sequence[str] = ()
    """Whom it notifies: users, user groups or EVERYONE."""

    def payload(self) -> Json:
        calling = [mentions(self.calls)] if self.calls else []
        return {"text": self._text(self.summary), "blocks": [*self.blocks, *calling]}

    def plain_payload(self) -> Json:
        """For when Slack refuses the blocks."""
        words = "\n".join(dict.fromkeys([self.summary, *_words(self.blocks)]))
        pressable = any(block["type"] == "actions" or "accessory" in block for block in self.blocks)
        text = self._text(words, "\nボタンを表示できません。操作は /hinan 状況 から。" if pressable else "")
        return {"text": text, "blocks": []}

    def _text(self, words: str, ending: str = "") -> str:
        ending += f" {_markup(self.calls[:20])}" if self.calls else ""
        room = _TEXT + 400 - len(ending)
        while len(text := escape(words, quote=False)) > room:
            words = clipped(words, len(words) * room // len(text))
        return text + ending


def clipped(words: str, limit: int) -> str:
    return words if len(words) <= limit else f"{words[: limit - 1]}…"


def batches(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def plain(words: str, limit: int = _SECTION) -> Json:
    return {"type": "plain_text", "text": clipped(words, limit), "emoji": False}


def header(words: str) -> Json:
    return {"type": "header", "text": plain(words, 150)}


def text(*lines: str) -> list[Json]:
    """As many sections as the lines need. Empty lines are left out."""
    return [{"type": "section", "text": plain(piece), "expand": True} for piece in pieces(_joined(lines))]


def row(words: str, beside: Json | None) -> Json:
    return {"type": "section", "text": plain(words), **({"accessory": beside} if beside else {})}


def small(*lines: str) -> list[Json]:
    return [{"type": "context", "elements": [plain(piece)]} for piece in pieces(_joined(lines))]


def listed(heading: str, lines: Iterable[str]) -> list[Json]:
    """A heading and its lines, or no block if there are no lines."""
    body = _joined(lines)
    return text(f"■ {heading}", body) if body else []


def mentions(ids: Sequence[str]) -> Json:
    elements = [{"type": "mrkdwn", "text": _markup(some), "verbatim": True} for some in batches(ids, 80)]
    return {"type": "context", "elements": elements}


def button(label: str, action: str, value: str, *, style: str = "", confirm: Json | None = None) -> Json:
    extras = {key: extra for key, extra in (("style", style), ("confirm", confirm)) if extra}
    return {"type": "button", "text": plain(label, 75), "action_id": action, "value": value, **extras}


def dialog(title: str, body: str, yes: str) -> Json:
    return {
        "title": plain(title, 100),
        "text": plain(body, 300),
        "confirm": plain(yes),
        "deny": plain("戻る"),
    }


def option(label: str, value: str) -> Json:
    return {"text": plain(label, 75), "value": value}


def actions(*elements: Json) -> list[Json]:
    return [{"type": "actions", "elements": list(some)} for some in batches(elements, 25)]


def pieces(words: str, limit: int = _SECTION) -> Iterator[str]:
    """Breaks at the end of a line where it can."""
    while len(words) > limit:
        end = words.rfind("\n", 1, limit + 1)
        end = end if end > 0 else limit
        yield words[:end]
        words = words[end:].lstrip("\n")
    if words.strip():
        yield words


def pages(blocks: Sequence[Json]) -> list[list[Json]]:
    """Splits the blocks into lists that each fit one message."""
    split: list[list[Json]] = [[]]
    letters = 0
    for block in blocks:
        size = sum(map(len, _words([block]))) + 100 * len(block.get("elements", ()))
        if len(split[-1]) == _BLOCKS or letters + size > _LETTERS:
            split.append([])
            letters = 0
        split[-1].append(block)
        letters += size
    return split


def fitted(blocks: Sequence[Json], rest: str, ending: Sequence[Json] = ()) -> list[Json]:
    """What fits one message before the ending. If that is not all, it says where the rest is."""
    first, *more = pages([*ending, *blocks])
    return [
        *first[len(ending) :],
        *(small(f"長いため以下を省略しました。続きは {rest}") if more else ()),
        *ending,
    ]


def fitted_view(blocks: Sequence[Json], rest: str) -> list[Json]:
    """The same for a modal, which holds two messages' worth."""
    first, *more = pages(blocks)
    return [*first, *fitted([block for page in more for block in page], rest)]


def _joined(lines: Iterable[str]) -> str:
    return "\n".join(filter(None, lines))


def _markup(ids: Sequence[str]) -> str:
    def mention(who: str) -> str:
        return "<!channel>" if who == EVERYONE else f"<!subteam^{who}>" if who[0] == "S" else f"<@{who}>"

    return " ".join(map(mention, ids))


def _words(blocks: Sequence[Json]) -> Iterator[str]:
    for block in blocks:
        for part in (block.get("text"), *block.get("elements", ())):
            if part and part["type"] == "plain_text":
                yield part["text"]
