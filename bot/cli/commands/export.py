"""hinan export"""

from contextlib import closing
from datetime import datetime
from itertools import chain, islice
from pathlib import Path

import click

from bot.cli.commands._options import config_option, municipality_option
from bot.cli.commands._record import (
    check_period,
    existing_store,
    output_option,
    since_option,
    until_option,
    write,
)
from bot.config import load_config
from bot.domain.errors import BadInput, Mistake
from bot.reports.export import export


@click.command()
@config_option
@since_option(required=True)
@until_option(required=True)
@municipality_option
@output_option
def command(
    config_file: Path, since: datetime, until: datetime, municipality: str | None, output: Path | None
) -> None:
    """Write a period's readings as CSV for `hinan replay`, with what stood at its start."""
    check_period(since, until)
    config = load_config(config_file)
    town = config.town(municipality)
    with existing_store(config) as store, closing(export(town.rulebook, store, since, until)) as lines:
        first = list(islice(lines, 2))
        if len(first) < 2:
            problem = f"has no readings of {town.pack.name} up to the end of that period"
            raise BadInput(Mistake(problem, "Check --since and --until.", str(config.database)))
        write(chain(first, lines), output, config)
