"""One line of the doctor's findings."""

from collections.abc import Iterator
from dataclasses import dataclass

from bot.domain.errors import BadInput, Bilingual, Language


@dataclass(frozen=True, slots=True)
class Result:
    """Its texts may be `Bilingual`."""

    subject: str
    ok: bool
    said: str
    """What was found or, on a failure, the cause and the mend."""


def passed(subject: str, english: str, japanese: str) -> Result:
    return Result(subject, True, Bilingual(english, japanese))


def failed(subject: str, english: str, japanese: str) -> Result:
    return Result(subject, False, Bilingual(english, japanese))


def each_mistake(subject: str, error: BadInput) -> Iterator[Result]:
    for mistake in error.mistakes:
        yield failed(subject, str(mistake), mistake.told(Language.JAPANESE))
