"""hinan hold"""

import click

from bot.cli.commands._shift import Shift, at_the_desk, by_option
from bot.domain.people import Refusal, Refused


@click.command()
@click.argument("number", type=int)
@click.argument("reason")
@by_option
@at_the_desk
def command(shift: Shift, number: int, reason: str, by: str) -> None:
    """Hold NUMBER, a proposal or a whole card, without Slack. It is put again later if it is still due."""
    card, proposal = shift.desk.card(number), shift.desk.proposal(number)
    if proposal and (proposal.pending or not card):
        shift.show(shift.desk.hold(number, shift.staff(by), reason, proposal.seal))
    elif card:
        shift.show(shift.desk.hold_card(number, shift.staff(by), reason, card.seal))
    else:
        raise Refused(Refusal.NOT_FOUND)
