"""The errors that a person is shown in place of a traceback."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum
from typing import Self


class Language(StrEnum):
    ENGLISH = "en"
    JAPANESE = "ja"


class Bilingual(str):
    """An English text that carries its Japanese. Putting it into another string keeps only the English."""

    japanese: str

    def __new__(cls, english: str, japanese: str = "") -> Self:
        text = super().__new__(cls, english)
        text.japanese = japanese or english
        return text

    def format(self, *values: object, **named: object) -> "Bilingual":
        """Fills in both texts, each with its own language of any bilingual value."""

        def filled(language: Language) -> str:
            def told(value: object) -> object:
                return in_language(value, language) if isinstance(value, str) else value

            fields = {name: told(value) for name, value in named.items()}
            return in_language(self, language).format(*map(told, values), **fields)

        return Bilingual(filled(Language.ENGLISH), filled(Language.JAPANESE))


def in_language(text: str, language: Language) -> str:
    return text.japanese if language is Language.JAPANESE and isinstance(text, Bilingual) else str(text)


def japanese(text: str) -> str:
    return in_language(text, Language.JAPANESE)


def listed(texts: Iterable[str]) -> Bilingual:
    """Without repeats, and with each language's comma."""
    unique = dict.fromkeys(texts)
    return Bilingual(", ".join(unique), "、".join(map(japanese, unique)))


def reason_of(error: Exception) -> str:
    """The error's message, still bilingual if it was raised so."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], str) else str(error)


@dataclass(frozen=True, slots=True)
class Mistake:
    """Each of its texts may be `Bilingual`."""

    problem: str
    mend: str = ""
    file: str = ""
    where: str = ""
    """A line ("line 12") or a key ("criterion[3].when")."""
    keys: tuple[str | int, ...] = field(default=(), compare=False)
    """In a pack, the way down its tables: ("criterion", 3, "when"). It stays when `where` is reworded."""

    def __str__(self) -> str:
        return self.told(Language.ENGLISH)

    def told(self, language: Language) -> str:
        parts = (in_language(part, language) for part in (self.file, self.where, self.problem) if part)
        said, stop = ": ".join(parts), "。" if language is Language.JAPANESE else ". "
        return f"{said}{stop}{in_language(self.mend, language)}" if self.mend else said


def keys_in(where: str) -> tuple[str | int, ...]:
    """The path of keys that a text such as "criterion[3].when" spells."""
    return tuple(int(index) if index else key for index, key in re.findall(r"\[(\d+)\]|([^.\[\]]+)", where))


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
        return Bilingual(f"Did you mean {close[0]}?", f"「{close[0]}」ではありませんか。")
    if not choices:
        return Bilingual("None is defined.", "定義されているものがありません。")
    shown = [*choices[:20], "..."] if len(choices) > 20 else choices
    return Bilingual("Use one of: {}.", "次から選んでください：{}").format(listed(shown))
