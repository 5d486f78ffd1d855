"""The limits on a whole message or view."""

import json
import secrets
from collections.abc import Iterator
from copy import deepcopy
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from bot.fakes.slack.blockkit.blocks import Blocks
from bot.fakes.slack.blockkit.elements import Plain, Strict, at_most, once_each
from bot.fakes.slack.directory import Json
from bot.fakes.slack.refusal import Refusal

_VIEW_BYTES = 250_000
_MESSAGE_ERRORS = {
    "text": "msg_too_long",
    "attachments": "invalid_attachments",
    "metadata": "invalid_metadata_format",
}


def _fit(blocks: Blocks, limit: int) -> None:
    if len(blocks) > limit:
        raise ValueError(f"{len(blocks)} blocks, and the limit is {limit}")
    once_each("block_id", (block.block_id for block in blocks))


class _Metadata(Strict):
    # Slack only warns of a type with a dot in it, and drops the metadata.
    event_type: str = Field(pattern=r"^[A-Za-z0-9_-]+$")
    event_payload: dict[str, Any]


class _Message(Strict):
    text: str = Field("", max_length=4000)
    blocks: Blocks = Field(default_factory=list)
    attachments: list[Any] = Field(
        default_factory=list, max_length=0
    )  # Refused, lest they be dropped unseen.
    metadata: _Metadata | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        _fit(self.blocks, 50)
        return self


class _View(Strict):
    blocks: Blocks
    callback_id: str = Field("", max_length=255)
    private_metadata: str = Field("", max_length=3000)


class _Home(_View):
    type: Literal["home"]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        _fit(self.blocks, 100)
        return self


class _Modal(_View):
    type: Literal["modal"]
    title: Annotated[Plain, at_most(24)]
    submit: Annotated[Plain, at_most(24)] | None = None
    close: Annotated[Plain, at_most(24)] | None = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        _fit(self.blocks, 100)
        if not self.submit and any(block.type == "input" for block in self.blocks):
            raise ValueError("a modal with inputs needs submit")
        return self


def checked_message(given: Json) -> Json:
    """The content of a message as Slack would keep it, with the ids that Slack fills in."""
    content = {key: deepcopy(given[key]) for key in _Message.model_fields if given.get(key) is not None}
    try:
        _Message.model_validate(content)
    except ValidationError as error:
        key = str(next(iter(error.errors()[0]["loc"]), ""))
        raise Refusal(_MESSAGE_ERRORS.get(key, "invalid_blocks"), _explained(error)) from None
    if not content.get("text") and not content.get("blocks"):
        raise Refusal("no_text")
    _fill_ids(content.get("blocks", []))
    return content


def checked_view(given: Any, kind: Literal["modal", "home"]) -> Json:
    try:
        (_Modal if kind == "modal" else _Home).model_validate(given)
    except ValidationError as error:
        raise Refusal("invalid_arguments", _explained(error)) from None
    if (size := len(json.dumps(given, ensure_ascii=False).encode())) > _VIEW_BYTES:
        raise Refusal("view_too_large", f"{size} bytes, and the limit is {_VIEW_BYTES}")
    view: Json = deepcopy(given)
    _fill_ids(view["blocks"])
    return view


def interactive(block: Json) -> Iterator[Json]:
    """The elements of a block that can be pressed or filled in."""
    if block["type"] == "actions":
        yield from block["elements"]
    elif element := block.get("element") or block.get("accessory"):
        yield element


def _fill_ids(blocks: list[Json]) -> None:
    for block in blocks:
        block["block_id"] = block.get("block_id") or secrets.token_urlsafe(4)
        for element in interactive(block):
            element["action_id"] = element.get("action_id") or secrets.token_urlsafe(4)


def _explained(error: ValidationError) -> str:
    return "; ".join(
        f"/{'/'.join(map(str, each['loc']))}: {each['msg'].removeprefix('Value error, ')}"
        for each in error.errors()
    )
