"""Texts, buttons, menus and inputs."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


def once_each(what: str, ids: Iterable[str | None]) -> None:
    if repeated := [key for key, count in Counter(ids).items() if key and count > 1]:
        raise ValueError(f"{what} {repeated[0]!r} is used more than once")


class Plain(Strict):
    type: Literal["plain_text"]
    text: str = Field(min_length=1)
    emoji: bool = True


class Mrkdwn(Strict):
    type: Literal["mrkdwn"]
    text: str = Field(min_length=1)
    verbatim: bool = False


def at_most(limit: int) -> AfterValidator:
    def check(text: object) -> object:
        if isinstance(text, Plain | Mrkdwn) and len(text.text) > limit:
            raise ValueError(f"{len(text.text)} characters, and the limit is {limit}")
        return text

    return AfterValidator(check)


BY_TYPE = Field(discriminator="type")
Text = Annotated[Plain | Mrkdwn, BY_TYPE]
Id = Annotated[str, Field(min_length=1, max_length=255)]
_Style = Literal["primary", "danger"]


class _Confirm(Strict):
    title: Annotated[Plain, at_most(100)]
    text: Annotated[Text, at_most(300)]
    confirm: Annotated[Plain, at_most(30)]
    deny: Annotated[Plain, at_most(30)]
    style: _Style | None = None


class _Option(Strict):
    text: Annotated[Text, at_most(75)]
    value: str = Field(min_length=1, max_length=150)


class _MenuOption(_Option):
    text: Annotated[Plain, at_most(75)]


class _OptionGroup(Strict):
    label: Annotated[Plain, at_most(75)]
    options: list[_MenuOption] = Field(min_length=1, max_length=100)


class _Element(Strict):
    action_id: Id | None = None
    confirm: _Confirm | None = None


class Button(_Element):
    type: Literal["button"]
    text: Annotated[Plain, at_most(75)]
    value: str | None = Field(None, min_length=1, max_length=2000)
    style: _Style | None = None


class Overflow(_Element):
    type: Literal["overflow"]
    options: list[_MenuOption] = Field(min_length=1, max_length=5)


class _Choice(_Element):
    type: str
    initial_option: _Option | None = None
    initial_options: list[_Option] | None = Field(None, min_length=1)

    def _offered(self) -> list[_Option]:
        raise NotImplementedError

    @model_validator(mode="after")
    def _starts_on_its_own_options(self) -> Self:
        many = self.type == "multi_static_select"
        if self.initial_option if many else self.initial_options:
            raise ValueError(f"{self.type} takes {'initial_options' if many else 'initial_option'}")
        once_each("option value", (option.value for option in self._offered()))
        offered = [option.model_dump() for option in self._offered()]
        for option in self.initial_options or filter(None, [self.initial_option]):
            if option.model_dump() not in offered:
                raise ValueError(f"initial option {option.value!r} is not exactly one of the options")
        return self


class _Radios(_Choice):
    type: Literal["radio_buttons"]
    options: list[_Option] = Field(min_length=1, max_length=10)

    def _offered(self) -> list[_Option]:
        return self.options


class _Select(_Choice):
    type: Literal["static_select", "multi_static_select"]
    options: list[_MenuOption] | None = Field(None, min_length=1, max_length=100)
    option_groups: list[_OptionGroup] | None = Field(None, min_length=1, max_length=100)

    def _offered(self) -> list[_Option]:
        if bool(self.options) == bool(self.option_groups):
            raise ValueError("give either options or option_groups")
        return [*(self.options or (option for group in self.option_groups or () for option in group.options))]

    @model_validator(mode="after")
    def _starts_within_one_group(self) -> Self:
        initial = {option.value for option in self.initial_options or ()}
        if (
            sum(any(each.value in initial for each in group.options) for group in self.option_groups or ())
            > 1
        ):
            raise ValueError("the initial options are from more than one group")
        return self


class TextInput(_Element):
    type: Literal["plain_text_input"]
    initial_value: str | None = Field(None, max_length=3000)
    multiline: bool = False
    max_length: int | None = Field(None, ge=1, le=3000)


Picker = _Radios | _Select
