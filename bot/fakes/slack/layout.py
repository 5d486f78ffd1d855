"""Reads checked blocks into what a person sees, for the terminal, the page and the driver alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bot.fakes.slack.blockkit.checks import interactive
from bot.fakes.slack.directory import Json
from bot.fakes.slack.markup import Text, plain, read


@dataclass(frozen=True, slots=True)
class Option:
    label: str
    value: str


@dataclass(frozen=True, slots=True)
class Confirm:
    title: str
    text: str
    confirm: str
    deny: str


@dataclass(frozen=True, slots=True)
class Control:
    """A button, a menu or an input."""

    type: str
    block_id: str
    action_id: str
    label: str
    value: str
    """Only a button has this."""
    style: str
    confirm: Confirm | None
    options: tuple[Option, ...]
    initial: tuple[str, ...]
    """What it starts with: option values, or the one text."""
    required: bool
    dispatches: bool
    """Whether the app hears of each change, rather than only on submission."""
    hint: str
    element: Json = field(repr=False, hash=False)

    @property
    def many(self) -> bool:
        return self.type == "multi_static_select"


@dataclass(frozen=True, slots=True)
class Part:
    """One block."""

    kind: str
    texts: tuple[Text, ...] = ()
    controls: tuple[Control, ...] = ()
    file: str = ""
    """The id of the uploaded file that an image shows."""


def offered(element: Json) -> list[Json]:
    groups = element.get("option_groups") or [element]
    return [option for group in groups for option in group.get("options") or ()]


def lay_out(block: Json, names: Mapping[str, str]) -> Part:
    texts = block["elements"] if block["type"] == "context" else filter(None, [block.get("text")])
    return Part(
        block["type"],
        tuple(read(text, names) for text in texts),
        tuple(_control(element, block, names) for element in interactive(block)),
    )


def _control(element: Json, block: Json, names: Mapping[str, str]) -> Control:
    def words(text: Json | None) -> str:
        return plain(read(text, names)) if text else ""

    asks = element.get("confirm")
    chosen = element.get("initial_options") or filter(None, [element.get("initial_option")])
    typed = filter(None, [element.get("initial_value")])
    is_input = block["type"] == "input"
    return Control(
        type=element["type"],
        block_id=block["block_id"],
        action_id=element["action_id"],
        label=words(block.get("label") or element.get("text")),
        value=element.get("value") or "",
        style=element.get("style") or "",
        confirm=Confirm(*(words(asks[key]) for key in ("title", "text", "confirm", "deny")))
        if asks
        else None,
        options=tuple(Option(words(option["text"]), option["value"]) for option in offered(element)),
        initial=(*(option["value"] for option in chosen), *typed),
        required=is_input and not block.get("optional"),
        dispatches=not is_input,
        hint=words(block.get("hint")),
        element=element,
    )
