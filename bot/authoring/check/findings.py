"""What a check finds."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from bot.domain.errors import Bilingual, Language, Mistake, in_language, keys_in

_GRADES = {True: Bilingual("FAILED", "要修正"), False: Bilingual("warning", "注意")}


@dataclass(frozen=True, slots=True)
class Finding:
    """Each of its texts may be `Bilingual`."""

    failed: bool
    """Otherwise it is a warning, which a working town can have."""
    problem: str
    mend: str
    where: str = ""
    """The key to mend, such as "criterion[3].when". Empty if it is not in the pack."""
    file: str = ""

    @property
    def grade(self) -> Bilingual:
        return _GRADES[self.failed]

    @property
    def japanese(self) -> str:
        return self.told(Language.JAPANESE)

    def __str__(self) -> str:
        return self.told(Language.ENGLISH)

    def told(self, language: Language) -> str:
        said = Mistake(self.problem, self.mend).told(language)
        place = ": ".join(in_language(part, language) for part in (self.file, self.where) if part)
        if not place:
            return said
        return f"{said}（{place}）" if language is Language.JAPANESE else f"{said} ({place})"

    def located(self, locate: Callable[[Mistake], Mistake]) -> "Finding":
        """With its key, and its words, as the pack's author would look for them."""
        found = locate(Mistake(self.problem, self.mend, where=self.where, keys=keys_in(self.where)))
        worded = replace(self, problem=found.problem, mend=found.mend)
        if self.file or not self.where:
            return worded
        return replace(worded, where=found.where, file=Path(found.file).name)


def failure(problem: str, mend: str, where: str = "") -> Finding:
    return Finding(True, problem, mend, where)


def warning(problem: str, mend: str, where: str = "") -> Finding:
    return Finding(False, problem, mend, where)
