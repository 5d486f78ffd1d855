"""The mapping in the config, for a file that does not explain itself."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from bot.domain.pack.schema import Name, Table

_Flag = Annotated[str, BeforeValidator(lambda flag: str(flag) if isinstance(flag, int) else flag)]


class Columns(Table):
    """Whatever is left out is told from the headings."""

    time: Name | None = None
    date: Name | None = None
    """Where the date has a column of its own."""
    place: Name | None = None
    value: Name | None = None
    flag: Name | None = None
    good: tuple[_Flag, ...] = ("", "0", "ok", "正常")
    """The flags under which a value counts. Any other makes it unknown."""
    signal: Name | None = None
    """What the values are, where no column says."""
    fixed_place: Name | None = None
    """The one place that the whole file is about."""
    unit: Literal["m", "cm", "mm"] | None = None
    """Of stages and tides."""
    from_levee_top: bool = False
    """Stages are measured from the levee top, so a positive one is water over it."""
    records: Name | None = None
    """In JSON, the dotted path to the list of records."""
