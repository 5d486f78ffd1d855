"""hinan status"""

import click

from bot.cli import console
from bot.cli.commands._shift import Shift, at_the_desk, say


@click.command()
@at_the_desk
def command(shift: Shift) -> None:
    """Show orders in force, open proposals, warnings and gauges, without Slack."""
    say(console.status(shift.desk.pack, shift.desk.overview()))
