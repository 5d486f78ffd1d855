"""Values to and from the JSON in which they are stored."""

from typing import Any, Generic, NewType, TypeVar, cast

from pydantic import ConfigDict, TypeAdapter, ValidationError

from bot.domain.errors import StoreFailure

T = TypeVar("T")
_UNKNOWN_KEY = ("unexpected_keyword_argument", "extra_forbidden")


class Codec(Generic[T]):
    """Refuses an unknown key at any depth. Otherwise a renamed field would silently take its default."""

    def __init__(self, kind: type[T]) -> None:
        # Pydantic takes no config for a bare dataclass. Given for a wrapper, it reaches all that are inside.
        wrapped = cast(Any, NewType)("Stored", kind)
        self._adapter: TypeAdapter[T] = TypeAdapter(wrapped, config=ConfigDict(extra="forbid"))

    def dump(self, value: T, *, exclude_defaults: bool = False) -> str:
        return self._adapter.serializer.to_json(value, exclude_defaults=exclude_defaults).decode()

    def load(
        self, text: str, subject: str, mend: str = "Run the hinan-bot that wrote it, or restore a backup."
    ) -> T:
        """`subject` and `mend` begin and end the message of the StoreFailure."""
        try:
            return self._adapter.validate_json(text)
        except ValidationError as error:
            raise StoreFailure(f"{subject} cannot be read: {_fault(error)} {mend}") from None


def _fault(error: ValidationError) -> str:
    faults = [(".".join(map(str, each["loc"])), each) for each in error.errors()]
    if unknown := [path for path, fault in faults if fault["type"] in _UNKNOWN_KEY]:
        keys = ", ".join(f"`{path}`" for path in unknown[:5])
        return f"unknown key {keys}."
    path, fault = faults[0]
    return f"`{path}`: {fault['msg']}." if path else f"{fault['msg']}."
