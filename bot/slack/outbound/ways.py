"""The ways in which one message can be sent: whole, or without the parts that Slack may object to."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from bot.slack.blocks import EVERYONE, Json, Message
from bot.slack.errors import Part

Way = frozenset[Part]
"""The parts that are left out."""

WHOLE: Way = frozenset()
PLAIN: Way = frozenset(Part) - {Part.MENTIONS}
_BY_LOSS: Sequence[Way] = (
    frozenset({Part.METADATA}),
    frozenset({Part.METADATA, Part.EVERYONE}),
    frozenset({Part.METADATA, Part.EVERYONE, Part.THREAD}),
    frozenset({Part.METADATA, Part.BLOCKS}),
    PLAIN,
    frozenset(Part) - {Part.BLOCKS},
    frozenset(Part),
)
"""The order of trying. Mentions are dropped last: `/hinan 状況` has the buttons, but wakes nobody."""
_EDIT_BYTES = 4000
"""The limit of `text` in an edit. Slack's reference says characters, but chat.update counts bytes."""
_CUT = "…（以下略）"


@dataclass(frozen=True, slots=True)
class Envelope:
    """A message with its address: a new post, or an edit of the one at `ts`."""

    key: str
    channel: str
    message: Message
    team: Sequence[str]
    """Those to call by name in place of the whole channel."""
    ts: str = ""
    thread: Json = field(default_factory=dict)
    metadata: Json = field(default_factory=dict)

    @property
    def parts(self) -> Way:
        present = {
            Part.METADATA: self.metadata,
            Part.EVERYONE: EVERYONE in self.message.calls,
            Part.THREAD: self.thread,
            Part.BLOCKS: self.message.blocks,
            Part.MENTIONS: self.message.calls,
        }
        return frozenset(part for part, there in present.items() if there)

    def next_way(self, last: Way, suspects: Sequence[Part], tried: Collection[Way]) -> Way | None:
        ways = (way & self.parts for way in (*(last | {part} for part in suspects), *_BY_LOSS))
        return next((way for way in ways if way not in tried), None)

    def arguments(self, without: Way) -> Json:
        arguments = {"channel": self.channel, **self._content(without)}
        if self.ts:
            arguments["ts"] = self.ts
        if self.metadata and Part.METADATA not in without:
            arguments["metadata"] = self.metadata
        return arguments if Part.THREAD in without else arguments | self.thread

    def _content(self, without: Way) -> Json:
        message = self.message
        if Part.MENTIONS in without:
            message = replace(message, calls=())
        elif Part.EVERYONE in without & self.parts:
            named = (who for who in (*message.calls, *self.team) if who != EVERYONE)
            message = replace(message, calls=tuple(dict.fromkeys(named)))
        if Part.BLOCKS in without:
            return message.plain_payload()
        return _for_an_edit(message) if self.ts else message.payload()


def _for_an_edit(message: Message) -> Json:
    """The blocks keep every word. `text` says that it is cut, in case somebody copies a draft from it."""
    payload, kept = message.payload(), len(message.summary)
    while kept and (excess := len(payload["text"].encode()) - _EDIT_BYTES) > 0:
        kept = max(kept - excess // 3 - 1, 0)
        payload = replace(message, summary=message.summary[:kept] + _CUT).payload()
    return payload
