"""The errors that a person is shown in place of a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True, slots=True)
class Mistake:
    problem: str
    mend: str = ""
    file: str = ""
    where: str = ""
    """A line ("line 12") or a key ("criterion[3].when")."""

    def __str__(self) -> str:
        said = ": ".join(part for part in (self.file, self.where, self.problem) if part)
        return f"{said}. {self.mend}" if self.mend else said


class BadInput(Exception):
    """Carries every mistake found, so that one run is enough to mend a file."""

    def __init__(self, *mistakes: Mistake) -> None:
        super().__init__("\n".join(map(str, mistakes)))
        self.mistakes = mistakes


class StoreFailure(Exception):
    """The database could not be read or written. Nothing was recorded."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    choices = list(dict.fromkeys(known))
    # Japanese names are two or three characters long, so one wrong character halves the likeness.
    if close := get_close_matches(name, choices, n=1, cutoff=0.5):
        return f"Did you mean {close[0]}?"
    if not choices:
        return "None is defined."
    return f"Use one of: {', '.join(choices[:20])}{', ...' if len(choices) > 20 else ''}."
