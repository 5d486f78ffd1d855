"""Options that several commands share."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from bot.domain.times import JST

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


class Time(click.ParamType[datetime]):
    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> datetime:
        try:
            moment = datetime.fromisoformat(str(value).replace("/", "-"))
        except ValueError:
            self.fail(f"{value!r} is not a time. Write it like 2026-07-06T18:50.", param, ctx)
        if not 1900 < moment.year < 2200:
            self.fail(f"{value!r} has an unlikely year.", param, ctx)
        return moment if moment.tzinfo else moment.replace(tzinfo=JST)


config_option: Decorator = click.option(
    "--config", "config_file", required=True, type=click.Path(path_type=Path), help="The config file."
)
municipality_option: Decorator = click.option(
    "--municipality", metavar="NAME", help="Which one, where the config has several."
)
rules_option: Decorator = click.option(
    "--rules", required=True, metavar="PACK", help="A bundled pack's name, a folder or a workbook."
)
