"""A message or a view as plain text, the way staff would read it."""

from collections.abc import Iterator
from typing import Protocol

from bot.fakes.slack.layout import Control, Part
from bot.fakes.slack.markup import plain


class _LaidOut(Protocol):
    @property
    def parts(self) -> tuple[Part, ...]: ...


def as_text(shown: _LaidOut) -> str:
    """Mentions become names, and buttons read [ 承認 ]."""
    return "\n".join(line for part in shown.parts for line in _lines(part))


def _lines(part: Part) -> Iterator[str]:
    if part.kind in ("image", "file"):
        yield f"[{part.kind}: {plain(part.texts[0])}]"
    elif part.texts:
        yield "  ".join(map(plain, part.texts))
    if part.kind == "input":
        (control,) = part.controls
        yield from filter(None, [control.label, _control(control, ""), control.hint])
    elif part.controls:
        yield " ".join(_control(control, control.label) for control in part.controls)


def _control(control: Control, label: str) -> str:
    if control.type == "radio_buttons":
        return "\n".join(
            f"({'*' if option.value in control.initial else ' '}) {option.label}"
            for option in control.options
        )
    if control.options:
        chosen = "、".join(option.label for option in control.options if option.value in control.initial)
        return f"[ {chosen or label or '…'} ▾ ]"
    return f"[ {''.join(control.initial) or label} ]"
