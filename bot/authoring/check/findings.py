"""What a check finds."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Finding:
    failed: bool
    """Otherwise it is a warning, which a working town can have."""
    problem: str
    mend: str

    @property
    def grade(self) -> str:
        return "FAILED" if self.failed else "warning"

    def __str__(self) -> str:
        return f"{self.problem}. {self.mend}".rstrip()


def failure(problem: str, mend: str) -> Finding:
    return Finding(True, problem, mend)


def warning(problem: str, mend: str) -> Finding:
    return Finding(False, problem, mend)


def listed(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))
