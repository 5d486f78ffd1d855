"""hinan issue"""

import click

from bot import phrases
from bot.cli.commands import _shift
from bot.domain.errors import BadInput, Mistake
from bot.domain.hazards import Hazard, Threat, order_name


@click.command()
@_shift.hazard_argument
@click.argument("level", type=click.IntRange(3, 5))
@_shift.river_option
@_shift.districts_option
@_shift.as_option
@click.option("--reason", required=True, help="For the log.")
@_shift.yes_option
@_shift.at_the_desk
def command(
    shift: _shift.Shift,
    hazard: str,
    level: int,
    river: str | None,
    districts: str | None,
    title: str,
    reason: str,
    yes: bool,
) -> None:
    """Issue an order by judgement without Slack, and print its drafts.

    A flood order with no --river covers every river in its districts.
    """
    threat, by, chosen = shift.threat(hazard, river), shift.approver(title), shift.districts(districts)
    pack, every_river = shift.desk.pack, threat == Threat(Hazard.FLOOD)
    if chosen is None:
        chosen = pack.districts_of(threat)
        if every_river and pack.rivers and not chosen:
            mend = "Give --river, or --districts for an order that covers every river in them."
            raise BadInput(Mistake("say which river", mend, where="--river"))
    _shift.confirm(f"発令：{order_name(threat.hazard, level)}｜{threat.label}｜{phrases.places(chosen)}", yes)
    shift.show(shift.desk.issue(threat, level, chosen, by, reason))
