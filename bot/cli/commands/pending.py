"""hinan pending"""

import click

from bot.cli import console
from bot.cli.commands._shift import Shift, at_the_desk, say


@click.command()
@at_the_desk
def command(shift: Shift) -> None:
    """Show what awaits a decision, and why, without Slack."""
    say(console.pending(shift.desk.overview()))
