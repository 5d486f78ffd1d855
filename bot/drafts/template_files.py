"""Finds and renders templates: the built-in ones, and a pack's own."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import accumulate

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from jinja2.sandbox import ImmutableSandboxedEnvironment

from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.outlets import Outlet
from bot.drafts.names import Names
from bot.drafts.sections import Section, case_of
from bot.drafts.variables import Variables, variables

SUFFIX = ".txt"

_LOADER = PackageLoader("bot.drafts")
_SANDBOX = ImmutableSandboxedEnvironment(loader=_LOADER, undefined=StrictUndefined, auto_reload=False)
_TRUSTED = Environment(loader=_LOADER, undefined=StrictUndefined, auto_reload=False)  # Faster.
_LAYOUT = re.compile(r"\s*\n\s*")


def file_names(outlet: Outlet, broadcast: Broadcast) -> list[str]:
    """Most particular first. Each names the act, so that an order's words never announce a lifting."""
    lead = broadcast.lead
    if len(broadcast.bulletins) > 1:
        return [f"{outlet}.joint.{Section.whole(broadcast).act}{SUFFIX}"]
    steps = (f"{outlet}.{lead.act}", f".{lead.threat.hazard}", f".{lead.level}", f".{case_of(lead)}")
    return [stem + SUFFIX for stem in accumulate(steps)][::-1]


def own_file(pack: Pack, outlet: Outlet, broadcast: Broadcast) -> str | None:
    return next((name for name in file_names(outlet, broadcast) if name in pack.templates), None)


@cache
def built_in(name: str) -> Template:
    return _TRUSTED.get_template(name + SUFFIX)


def compile_built_ins() -> None:
    """Ahead of the first draft, which would otherwise wait for it."""
    for name in _LOADER.list_templates():
        _TRUSTED.get_template(name)


@lru_cache(maxsize=512)
def compiled(source: str) -> Template:
    return _SANDBOX.from_string(source)


def given(names: Names, sections: Sequence[Section], *, sentences: bool = True) -> Variables:
    """The variables of the sections taken together, and under `sections` those of each."""

    def of(section: Section) -> Variables:
        facts = variables(names, section)
        return _with_sentences(facts) if sentences else facts

    each = [of(section) for section in sections]
    together = each[0] if len(each) == 1 else of(Section.joining(sections))
    return together | {"sections": each}


def lines(template: Template, values: Variables) -> list[str]:
    """Indentation and empty lines are only the template's layout."""
    stripped = (line.strip() for line in template.render(values).splitlines())
    return [line for line in stripped if line.lstrip("?")]


def _with_sentences(facts: Variables) -> Variables:
    """The facts, and the Japanese sentences that the outlets share."""
    for file in ("sentences/order", "sentences/advice", "sentences/other_orders"):
        said = vars(built_in(file).make_module(facts))
        facts = facts | {name: _LAYOUT.sub("", text).strip() for name, text in said.items() if name[0] != "_"}
    return facts
