"""What was guessed or passed over, for a person to look at."""

from collections.abc import Iterable, Iterator

from bot.authoring.geography.records import UNREADABLE
from bot.domain.errors import Bilingual


def doubt(english: str, japanese: str, names: Iterable[str]) -> Iterator[Bilingual]:
    """One line that lists the names, or none if there are no names."""
    if listed := list(dict.fromkeys(names)):
        yield Bilingual(
            f"{english} ({len(listed)}): {' '.join(listed)}",
            f"{japanese}（{len(listed)}件）：{'、'.join(listed)}",
        )


def garbled(names: Iterable[str]) -> Iterator[Bilingual]:
    return doubt(
        f"Names with a character that could not be read. Correct each {UNREADABLE}",
        f"読めない文字がある名前。{UNREADABLE}の所を直してください",
        (name for name in names if UNREADABLE in name),
    )
