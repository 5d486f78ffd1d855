"""hinan answer"""

import click

from bot.cli.commands._shift import Shift, at_the_desk, by_option


@click.command()
@click.argument("number", type=int)
@click.argument("answer", type=click.Choice(["yes", "no"]))
@by_option
@at_the_desk
def command(shift: Shift, number: int, answer: str, by: str) -> None:
    """Answer question NUMBER without Slack."""
    shift.show(shift.desk.answer(number, shift.staff(by), answer == "yes"))
