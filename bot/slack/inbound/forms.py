"""Modals: their fields, what was entered in them, and what is to be done with it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from bot.slack.blocks import Json, batches, option, plain

_OPTIONS = 100
_CHOSEN = "選択済み"
_REQUIRED = "#required"
"""Ends the name of a field that may be left empty only if another part of the same menu is not."""


class InputError(Exception):
    """A complaint about what was typed or chosen. In a form, it is shown under the field."""

    def __init__(self, complaint: str, field: str = "") -> None:
        super().__init__(complaint)
        self.complaint, self.field = complaint, field


class Answers:
    def __init__(self, view: Json) -> None:
        self._fields: Mapping[str, Json] = {
            name: state for block in view["state"]["values"].values() for name, state in block.items()
        }

    def one(self, name: str) -> str:
        """What was typed or chosen, or nothing."""
        state = self._fields.get(name, {})
        chosen = (state.get("selected_option") or {}).get("value")
        return str(chosen or state.get("value") or "").strip()

    def many(self, name: str) -> tuple[str, ...]:
        parts = {key: state for key, state in self._fields.items() if key.partition("#")[0] == name}
        chosen = tuple(
            each["value"] for part in parts.values() for each in part.get("selected_options") or ()
        )
        if not chosen and any(key.endswith(_REQUIRED) for key in parts):
            raise InputError("1つ以上選んでください。", name)
        return chosen


Action = Callable[[], object]


@dataclass(frozen=True, slots=True)
class Form:
    title: str
    blocks: Sequence[Json]
    submit: str = ""
    read: "Callable[[Answers], Form | Action] | None" = None
    """Gives the next form, or the action. It runs before the ack, so it must not touch the database."""


def modal(form: Form, token: str = "") -> Json:
    return {
        "type": "modal",
        "callback_id": "form",
        "private_metadata": token,
        "title": plain(form.title, 24),
        "close": plain("戻る" if form.submit else "閉じる"),
        **({"submit": plain(form.submit, 24)} if form.submit else {}),
        "blocks": list(form.blocks),
    }


def typed(
    name: str, label: str, initial: str = "", *, optional: bool = False, hint: str = "", limit: int = 200
) -> Json:
    element = {"type": "plain_text_input", "multiline": limit > 200, "max_length": limit}
    return _field(name, label, element | ({"initial_value": initial} if initial else {}), optional, hint)


def choice(
    name: str, label: str, options: Mapping[str, str], initial: str = "", *, optional: bool = False
) -> Json:
    """`options` are labels by value."""
    few = len(options) <= 6
    element = {"type": "radio_buttons" if few else "static_select", **_options({label: options})}
    if initial in options:
        element["initial_option"] = option(options[initial], initial)
    return _field(name, label, element, optional, "")


def choices(
    name: str,
    label: str,
    groups: Mapping[str, Mapping[str, str]],
    initial: Iterable[str] = (),
    *,
    optional: bool = False,
    hint: str = "",
) -> list[Json]:
    """`groups` are options under their headings. `Answers.many` reads the fields as one.

    Slack refuses preselected options from more than one group. So in a long menu they are a group of their
    own, and more than a hundred take a field for each hundred.
    """
    labels = {value: words for options in groups.values() for value, words in options.items()}
    chosen = {value: labels[value] for value in initial if value in labels}
    if len(labels) <= _OPTIONS or not chosen:
        return [_field(name, label, _menu(groups, chosen), optional, hint)]
    *full, last = map(dict, batches(list(chosen.items()), _OPTIONS))
    others = {
        heading: {value: words for value, words in options.items() if value not in chosen}
        for heading, options in groups.items()
    }
    menus = [*(_menu({_CHOSEN: some}, some) for some in full), _menu({_CHOSEN: last, **others}, last)]
    if not full:
        return [_field(name, label, menus[0], optional, hint)]
    names = [name, *(f"{name}#{n}{'' if optional else _REQUIRED}" for n in range(2, len(menus) + 1))]
    return [
        _field(each, f"{label}（{n}/{len(menus)}）", menu, True, hint)
        for n, (each, menu) in enumerate(zip(names, menus, strict=True), 1)
    ]


def as_options(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def _menu(groups: Mapping[str, Mapping[str, str]], chosen: Mapping[str, str]) -> Json:
    element = {"type": "multi_static_select", **_options(groups)}
    if chosen:
        element["initial_options"] = [option(words, value) for value, words in chosen.items()]
    return element


def _options(groups: Mapping[str, Mapping[str, str]]) -> Json:
    """A menu holds a hundred options, or a hundred groups of a hundred."""
    offered = {
        heading: [option(words, value) for value, words in some.items()] for heading, some in groups.items()
    }
    everything = [each for some in offered.values() for each in some]
    if len(everything) <= _OPTIONS:
        return {"options": everything}
    grouped = [(heading, batch) for heading, some in offered.items() for batch in batches(some, _OPTIONS)]
    if len(grouped) > _OPTIONS:
        grouped = [(batch[0]["text"]["text"] + " ほか", batch) for batch in batches(everything, _OPTIONS)]
    return {"option_groups": [{"label": plain(heading, 75), "options": batch} for heading, batch in grouped]}


def _field(name: str, label: str, element: Json, optional: bool, hint: str) -> Json:
    block = {"type": "input", "block_id": name, "label": plain(label, 2000), "optional": optional}
    return {
        **block,
        "element": {**element, "action_id": name},
        **({"hint": plain(hint, 2000)} if hint else {}),
    }
