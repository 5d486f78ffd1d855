"""A pack's own cases: readings in, proposals out, through the real desk."""

from bot.authoring.cases.files import load_cases
from bot.authoring.cases.results import Results, try_cases

__all__ = ["Results", "load_cases", "try_cases"]
