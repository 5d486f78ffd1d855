"""Messages, modals and Home as they stood at one moment. A copy that is kept goes stale, as on a phone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bot.fakes.slack.blockkit.terminal import as_text
from bot.fakes.slack.directory import Json
from bot.fakes.slack.layout import Control, Part, lay_out
from bot.fakes.slack.markup import Span, Text, read


@dataclass(frozen=True, kw_only=True)
class _Surface:
    payload: Json = field(repr=False)
    """As Slack's API gives it."""
    names: Mapping[str, str] = field(repr=False)
    edits: int = 0

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(self._parts())

    def _parts(self) -> list[Part]:
        return [lay_out(block, self.names) for block in self.blocks]

    @property
    def blocks(self) -> list[Json]:
        return list(self.payload.get("blocks", ()))

    @property
    def visible(self) -> str:
        """Everything that a person can read on it."""
        return as_text(self)

    @property
    def controls(self) -> tuple[Control, ...]:
        return tuple(control for part in self.parts for control in part.controls)

    @property
    def buttons(self) -> tuple[Control, ...]:
        return tuple(control for control in self.controls if control.type == "button")

    @property
    def mentions(self) -> frozenset[str]:
        """Whom it mentions: user and group ids, "here", "channel" and "everyone"."""
        spans = (span for text in self._texts() for span in text)
        return frozenset(span.target for span in spans if span.style == "mention" and span.target)

    @property
    def links(self) -> tuple[str, ...]:
        """The addresses marked up as links. Slack also links bare addresses, which the sandbox does not."""
        return tuple(span.target for text in self._texts() for span in text if span.style == "link")

    def _texts(self) -> list[Text]:
        return [text for part in self.parts for text in part.texts]

    def control(self, name: str) -> Control:
        """The one control with this action id, label or block id."""
        for key in ("action_id", "label", "block_id"):
            found = [control for control in self.controls if getattr(control, key) == name]
            if len(found) == 1:
                return found[0]
        present = ", ".join(f"{each.label} ({each.block_id}/{each.action_id})" for each in self.controls)
        raise LookupError(f"{name!r} does not name exactly one control. There are: {present or 'none'}")


@dataclass(frozen=True, kw_only=True)
class Message(_Surface):
    channel: str
    arrived: float
    """When the post reached the sandbox, by `time.time()`."""
    only_for: str = ""
    """The one user who sees an ephemeral message."""

    def __repr__(self) -> str:
        return f"Message({self.channel}, {self.ts}, {self.visible!r})"

    @property
    def ts(self) -> str:
        return str(self.payload["ts"])

    @property
    def thread_ts(self) -> str:
        """Of the message that this replies to, if any."""
        return str(self.payload.get("thread_ts", ""))

    @property
    def in_channel(self) -> bool:
        """False for a reply that shows in its thread alone."""
        return not self.thread_ts or self.payload.get("subtype") == "thread_broadcast"

    @property
    def text(self) -> str:
        """As sent. It is what a notification shows."""
        return str(self.payload.get("text", ""))

    @property
    def files(self) -> tuple[str, ...]:
        """The ids of the uploads that it shows."""
        return tuple(part.file for part in self.parts if part.file)

    def _parts(self) -> list[Part]:
        parts = super()._parts()
        if self.text and not parts:  # Blocks hide the text.
            parts.append(Part("section", (self._notification(),)))
        for file in self.payload.get("files", ()):
            kind = "image" if file["mimetype"].startswith("image/") else "file"
            parts.append(Part(kind, ((Span(file["title"]),),), file=file["id"]))
        return parts

    def _notification(self) -> Text:
        return read({"type": "mrkdwn", "text": self.text, "verbatim": True}, self.names)

    def _texts(self) -> list[Text]:
        return super()._texts() + ([self._notification()] if self.blocks else [])


@dataclass(frozen=True, kw_only=True)
class View(_Surface):
    """A modal, or somebody's Home tab."""

    def __repr__(self) -> str:
        return f"View({self.id}, {self.title!r}, {self.visible!r})"

    @property
    def id(self) -> str:
        return str(self.payload["id"])

    @property
    def callback_id(self) -> str:
        return str(self.payload["callback_id"])

    @property
    def title(self) -> str:
        return self.caption("title")

    def caption(self, key: str) -> str:
        """The words of "title", "submit" or "close"."""
        return str((self.payload.get(key) or {}).get("text", ""))
