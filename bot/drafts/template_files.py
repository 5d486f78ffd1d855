"""Finds and renders templates: the built-in ones, and a pack's own."""

import re
from functools import cache, lru_cache
from itertools import accumulate

from jinja2 import PackageLoader, StrictUndefined, Template
from jinja2.sandbox import ImmutableSandboxedEnvironment

from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.outlets import Outlet
from bot.drafts.variables import Variables

SUFFIX = ".txt"

_JINJA = ImmutableSandboxedEnvironment(
    loader=PackageLoader("bot.drafts"), undefined=StrictUndefined, auto_reload=False
)
_LAYOUT = re.compile(r"\s*\n\s*")


def file_names(outlet: Outlet, bulletin: Bulletin, case: object) -> list[str]:
    """Most particular first. Each names the act, so that an order's words never announce a lifting."""
    steps = (f"{outlet}.{bulletin.act}", f".{bulletin.threat.hazard}", f".{bulletin.level}", f".{case}")
    return [stem + SUFFIX for stem in accumulate(steps)][::-1]


def own_file(pack: Pack, outlet: Outlet, bulletin: Bulletin, case: object) -> str | None:
    return next((name for name in file_names(outlet, bulletin, case) if name in pack.templates), None)


@cache
def built_in(name: str) -> Template:
    return _JINJA.get_template(name + SUFFIX)


@lru_cache(maxsize=512)
def compiled(source: str) -> Template:
    return _JINJA.from_string(source)


def with_sentences(facts: Variables) -> Variables:
    """The facts, and the Japanese sentences that the outlets share."""
    said = vars(built_in("sentences").make_module(facts))
    return facts | {name: _LAYOUT.sub("", text).strip() for name, text in said.items() if name[0] != "_"}


def lines(template: Template, given: Variables) -> list[str]:
    """Indentation and empty lines are only the template's layout."""
    stripped = (line.strip() for line in template.render(given).splitlines())
    return [line for line in stripped if line.lstrip("?")]
