"""hinan doctor"""

import logging
from pathlib import Path

import click

from bot.cli.commands._options import config_option
from bot.config import load_config
from bot.service.doctor import examine


@click.command()
@config_option
def command(config_file: Path) -> None:
    """Check the tokens, scopes, channel, approvers, clock and each source. Posts nothing."""
    logging.getLogger("bot").setLevel(logging.ERROR)  # Each failure is in the results.
    failed = False
    for result in examine(load_config(config_file)):
        failed |= not result.ok
        click.echo(f"{'ok  ' if result.ok else 'FAIL'}  {result.subject}: {result.said}")
    if failed:
        raise SystemExit(1)
