"""What every format is turned into."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.domain.errors import Bilingual

Row = tuple[int, list[str] | None]
"""Its number and its cells; None where a quotation mark is never closed."""


@dataclass(frozen=True, slots=True)
class Sheet:
    rows: Iterable[Row]
    """They can be gone through only once, and may raise BadInput on the way."""
    height: int
    """There are no more rows than this."""
    counted_as: str = "line"
    in_japanese: str = "{}行目"
    title: str = ""
    """A worksheet's name."""
    open_line: int = 0
    """The number of the last line, if no line break ends it."""

    def where(self, number: int) -> Bilingual:
        sheet = f"シート「{self.title}」の" if self.title else ""
        return Bilingual(f"{self.counted_as} {number}", sheet + self.in_japanese.format(number))
