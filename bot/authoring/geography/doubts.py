"""What was guessed or passed over, for a person to look at."""

from collections.abc import Iterable, Iterator

from bot.domain.errors import Bilingual


def doubt(english: str, japanese: str, names: Iterable[str]) -> Iterator[Bilingual]:
    """One line that lists the names, or none if there are no names."""
    if listed := list(dict.fromkeys(names)):
        yield Bilingual(
            f"{english} ({len(listed)}): {' '.join(listed)}",
            f"{japanese}（{len(listed)}件）：{'、'.join(listed)}",
        )
