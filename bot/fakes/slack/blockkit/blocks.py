"""The blocks that a message or a view is laid out in."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bot.fakes.slack.blockkit.elements import (
    BY_TYPE,
    Button,
    Id,
    Overflow,
    Picker,
    Plain,
    Strict,
    Text,
    TextInput,
    at_most,
    once_each,
)


class _Block(Strict):
    block_id: Id | None = None


class _Section(_Block):
    type: Literal["section"]
    text: Annotated[Text, at_most(3000)]
    accessory: Annotated[Button | Overflow | Picker, BY_TYPE] | None = None
    expand: bool = False


class _Header(_Block):
    type: Literal["header"]
    text: Annotated[Plain, at_most(150)]


class _Context(_Block):
    type: Literal["context"]
    elements: list[Annotated[Text, at_most(3000)]] = Field(min_length=1, max_length=10)


class _Actions(_Block):
    type: Literal["actions"]
    elements: list[Annotated[Button | Overflow | Picker, BY_TYPE]] = Field(min_length=1, max_length=25)

    @model_validator(mode="after")
    def _tells_its_actions_apart(self) -> Self:
        once_each("action_id", (element.action_id for element in self.elements))
        return self


class _Input(_Block):
    type: Literal["input"]
    label: Annotated[Plain, at_most(2000)]
    element: Annotated[Picker | TextInput, BY_TYPE]
    hint: Annotated[Plain, at_most(2000)] | None = None
    optional: bool = False


Blocks = list[Annotated[_Section | _Header | _Context | _Actions | _Input, BY_TYPE]]
