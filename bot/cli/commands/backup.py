"""hinan backup"""

import os
from pathlib import Path

import click

from bot.cli.commands._options import config_option
from bot.cli.commands._record import existing_database
from bot.config import load_config
from bot.domain.errors import BadInput, Mistake
from bot.store.backup import back_up


@click.command()
@config_option
@click.argument("target", type=click.Path())
def command(config_file: Path, target: str) -> None:
    """Copy the database to TARGET, a new file or a folder. The bot may be running."""
    config = load_config(config_file)
    # A Path forgets the last slash, and the copy would take the folder's name.
    if target.endswith(("/", os.sep)) and not Path(target).is_dir():
        raise BadInput(Mistake("is not a folder", "Create it, or check that its disk is mounted.", target))
    click.echo(back_up(existing_database(config), Path(target)))
