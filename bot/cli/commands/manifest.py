"""hinan manifest"""

import click

from bot.slack.manifest import manifest


@click.command()
def command() -> None:
    """Print the manifest from which to create the Slack app."""
    click.echo(manifest(), nl=False)
