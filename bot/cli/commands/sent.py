"""hinan sent"""

import click

from bot.cli.commands._shift import Shift, at_the_desk, by_option
from bot.domain.errors import BadInput, Mistake, did_you_mean
from bot.domain.people import Refusal, Refused


@click.command()
@click.argument("number", type=int)
@click.argument("outlets", nargs=-1, required=True)
@by_option
@at_the_desk
def command(shift: Shift, number: int, outlets: tuple[str, ...], by: str) -> None:
    """Mark order NUMBER as sent by these OUTLETS, without Slack."""
    dispatch = shift.desk.dispatch(number)
    if dispatch is None:
        raise Refused(Refusal.NOT_FOUND)
    if strange := [name for name in outlets if name not in dispatch.checklist]:
        raise BadInput(
            *(Mistake(f"{n} is not on the checklist", did_you_mean(n, dispatch.checklist)) for n in strange)
        )
    shift.show(shift.desk.mark_sent(number, outlets, shift.staff(by)))
