"""hinan issue"""

import click

from bot import phrases
from bot.cli.commands import _shift
from bot.domain.hazards import order_name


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
    """Issue an order by judgement without Slack, and print its drafts."""
    threat, by, chosen = shift.threat(hazard, river), shift.approver(title), shift.districts(districts)
    chosen = shift.desk.pack.districts_of(threat) if chosen is None else chosen
    _shift.confirm(f"発令：{order_name(threat.hazard, level)}｜{threat.label}｜{phrases.places(chosen)}", yes)
    shift.show(shift.desk.issue(threat, level, chosen, by, reason))
