"""The sheets as one HTML page, to print on A4 and stamp. It loads nothing from elsewhere."""

from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from bot.authoring.geography.map import district_map
from bot.authoring.sheet.sheet import Sheet


def as_html(sheets: Sequence[Sheet]) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = (files("bot.authoring.sheet") / "page.html.j2").read_text(encoding="utf-8")
    return environment.from_string(template).render(sheets=sheets, district_map=district_map)
