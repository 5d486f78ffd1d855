"""hinan approve"""

import click

from bot import phrases
from bot.cli.commands._shift import Shift, as_option, at_the_desk, confirm, districts_option, yes_option
from bot.domain.people import Refusal, Refused


@click.command()
@click.argument("number", type=int)
@as_option
@click.option("--level", type=click.IntRange(3, 5), help="Another level than the one proposed.")
@districts_option
@yes_option
@at_the_desk
def command(
    shift: Shift, number: int, title: str, level: int | None, districts: str | None, yes: bool
) -> None:
    """Approve proposal NUMBER without Slack, and print its drafts."""
    by, chosen, proposal = shift.approver(title), shift.districts(districts), shift.desk.proposal(number)
    if proposal is None:
        raise Refused(Refusal.NOT_FOUND)
    bulletin = shift.desk.rehearse(number, level=level, districts=chosen)
    left_out = [district for district in proposal.districts if district not in bulletin.districts]
    without = f"（除外：{phrases.places(left_out)}）" if left_out else ""
    confirm(f"{phrases.ACTS[bulletin.act]}：{phrases.matter(bulletin)}{without}", yes)
    shift.show(shift.desk.approve(number, by, proposal.seal, level=level, districts=chosen))
