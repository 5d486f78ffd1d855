"""A measured value beside its target."""

from collections.abc import Iterable
from dataclasses import dataclass

import click


@dataclass(frozen=True, slots=True)
class Figure:
    what: str
    value: float | None
    """None where it could not be measured."""
    unit: str = ""
    limit: float | None = None
    """The most that meets the target. None for a figure that only explains another."""

    @property
    def missed(self) -> bool:
        return self.value is not None and self.limit is not None and self.value > self.limit

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.what}: skipped"
        shown = f"{self.value:9}" if isinstance(self.value, int) else f"{self.value:9.2f}"
        line = f"{self.what:<72}{shown} {self.unit:<4}"
        if self.limit is None:
            return line.rstrip()
        verdict = "met"
        if self.missed:
            verdict = f"MISSED by {self.value / self.limit - 1:.0%}" if self.limit else "MISSED"
        return f"{line} target {f'{self.limit:g} {self.unit}':<8} {verdict}"


def show(figures: Iterable[Figure]) -> bool:
    """Prints each as it comes. Returns whether any missed its target."""
    missed = False
    for figure in figures:
        click.echo(f"  {figure}")
        missed |= figure.missed
    return missed
