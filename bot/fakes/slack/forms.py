"""What a person enters, checked as Slack's client checks it and written as Slack reports it."""

from collections.abc import Mapping, Sequence

from bot.fakes.slack.directory import Json
from bot.fakes.slack.layout import Control, offered

Entry = str | Sequence[str] | None
"""Text, or options by value or label. None clears."""

Entered = Mapping[tuple[str, str], tuple[str, ...]]
"""What was entered so far, by block id and action id."""


class BadEntry(ValueError):
    """Slack's own client would not have sent this, so the app never hears of it."""

    def __init__(self, control: Control, complaint: str) -> None:
        super().__init__(f"{control.label or control.action_id}: {complaint}")
        self.block_id = control.block_id
        self.complaint = complaint


def enter(control: Control, entry: Entry) -> tuple[str, ...]:
    given = [entry] if isinstance(entry, str) else entry or ()
    values = tuple(_option(control, value) if control.options else value for value in given if value)
    if len(values) > 1 and not control.many:
        raise BadEntry(control, "選べるのは1件までです。")
    if values and len(values[0]) > (most := control.element.get("max_length") or 3000):
        raise BadEntry(control, f"1〜{most}文字で入力してください。")
    return values


def _option(control: Control, name: str) -> str:
    values = {option.label: option.value for option in control.options}
    values |= {option.value: option.value for option in control.options}
    if name not in values:
        raise BadEntry(control, f"「{name}」は選択肢にありません（{'、'.join(values)}）。")
    return values[name]


def held(control: Control, entered: Entered) -> tuple[str, ...]:
    values = entered.get((control.block_id, control.action_id), control.initial)
    if control.options:  # An update may have taken away an option that was chosen.
        return tuple(value for value in values if any(value == option.value for option in control.options))
    return values


def require(controls: Sequence[Control], entered: Entered) -> None:
    for control in controls:
        if control.required and not "".join(held(control, entered)).strip():
            raise BadEntry(control, "この項目は必須です。")


def reported(control: Control, values: tuple[str, ...]) -> Json:
    if control.type == "plain_text_input":
        return {"type": control.type, "value": next(iter(values), None)}
    options = {option["value"]: option for option in offered(control.element)}
    chosen = [options[value] for value in values]
    if control.many:
        return {"type": control.type, "selected_options": chosen}
    return {"type": control.type, "selected_option": next(iter(chosen), None)}


def state(controls: Sequence[Control], entered: Entered) -> Json:
    values: Json = {}
    for control in controls:
        if control.type not in ("button", "overflow"):
            values.setdefault(control.block_id, {})[control.action_id] = reported(
                control, held(control, entered)
            )
    return {"values": values}
