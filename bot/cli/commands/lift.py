"""hinan lift"""

import click

from bot import phrases
from bot.cli.commands import _shift
from bot.domain.errors import BadInput, Mistake, did_you_mean
from bot.domain.hazards import Hazard, Threat, order_name
from bot.domain.people import Refusal, Refused


@click.command()
@_shift.hazard_argument
@_shift.river_option
@_shift.districts_option
@_shift.as_option
@click.option("--to", type=click.IntRange(3, 4), help="Lower the orders to this level instead.")
@click.option("--reason", default="", help="For the log.")
@_shift.yes_option
@_shift.at_the_desk
def command(
    shift: _shift.Shift,
    hazard: str,
    river: str | None,
    districts: str | None,
    title: str,
    to: int | None,
    reason: str,
    yes: bool,
) -> None:
    """Lift the orders for a hazard without Slack, and print the drafts."""
    threat, by, seen = Threat(Hazard(hazard), river), shift.approver(title), shift.desk.overview()
    # An order keeps the names that it was given under, even if the pack has since changed them.
    if all(each.threat != threat for each in seen.orders):
        threat = shift.threat(hazard, river)
    ordered = {d: each.level for each in seen.orders if each.threat == threat for d in each.districts}
    chosen = shift.districts(districts, also=ordered)
    if not ordered:
        rivers = [each.threat.river for each in seen.orders if each.threat.hazard is threat.hazard]
        if rivers and not river:
            raise BadInput(
                Mistake("say which river", did_you_mean("", filter(None, rivers)), where="--river")
            )
        raise Refused(Refusal.NOT_IN_FORCE)
    chosen = tuple(d for d in ordered if ordered[d] > (to or 0)) if chosen is None else chosen
    if to:
        _shift.confirm(
            f"引き下げ：{order_name(threat.hazard, to)}｜{threat.label}｜{phrases.places(chosen)}", yes
        )
        shift.show(shift.desk.lower(threat, chosen, by, seen.seal(threat), reason, to))
        return
    level = max((ordered[d] for d in chosen if d in ordered), default=max(ordered.values()))
    _shift.confirm(f"解除：{order_name(threat.hazard, level)}｜{threat.label}｜{phrases.places(chosen)}", yes)
    shift.show(shift.desk.lift(threat, chosen, by, seen.seal(threat), reason))
