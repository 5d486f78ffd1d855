"""hinan approve"""

from collections.abc import Sequence

import click

from bot import phrases
from bot.cli.commands._shift import Shift, as_option, at_the_desk, confirm, districts_option, yes_option
from bot.domain.errors import BadInput, Mistake
from bot.domain.people import Person, Refusal, Refused
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.cards import Card, Choice, Line, Wider


@click.command()
@click.argument("number", type=int)
@as_option
@click.option("--level", type=click.IntRange(3, 5), help="Another level than the one proposed.")
@districts_option
@click.option("--widen", is_flag=True, help="Also order the districts one colour below on the map.")
@yes_option
@at_the_desk
def command(
    shift: Shift, number: int, title: str, level: int | None, districts: str | None, widen: bool, yes: bool
) -> None:
    """Approve NUMBER, a proposal or a whole card, without Slack, and print its drafts."""
    by, chosen = shift.approver(title), shift.districts(districts)
    card, proposal = shift.desk.card(number), shift.desk.proposal(number)
    # A proposal and its first card can share a number. It means the proposal while that is pending.
    alone = proposal and (level or chosen is not None or (proposal.pending and not widen))
    if card and not alone:
        if level:
            raise BadInput(
                Mistake(f"{number} is a whole card", "Give one proposal's number.", where="--level")
            )
        _approve_card(shift, card, by, chosen, widen, yes)
    elif not proposal:
        raise Refused(Refusal.NOT_FOUND)
    elif widen:
        raise BadInput(Mistake("it widens a whole card", "Give only the card's number.", where="--widen"))
    else:
        bulletin = shift.desk.rehearse(number, level=level, districts=chosen)
        _confirm([bulletin], [name for name in proposal.districts if name not in bulletin.districts], yes)
        shift.show(shift.desk.approve(number, by, proposal.seal, level=level, districts=chosen))


def _approve_card(
    shift: Shift, card: Card, by: Person, chosen: tuple[str, ...] | None, widen: bool, yes: bool
) -> None:
    parts: list[Line | Wider] = [*card.asked, *(card.wider if widen else ())]
    shown = shift.desk.pack.in_order(name for part in parts for name in part.districts)
    if strange := [name for name in chosen or () if name not in shown]:
        raise BadInput(
            Mistake(f"{'、'.join(strange)} is not on the card", "See `hinan pending`.", where="--districts")
        )
    left_out = [] if chosen is None else [name for name in shown if name not in chosen]
    choice = Choice(widen, without=frozenset(left_out))
    _confirm(shift.desk.rehearse_card(card.id, card.seal, choice).bulletins, left_out, yes)
    shift.show(shift.desk.approve_card(card.id, by, card.seal, choice))


def _confirm(bulletins: Sequence[Bulletin], left_out: list[str], yes: bool) -> None:
    lines = "\n".join(f"{phrases.ACTS[each.act]}：{phrases.matter(each)}" for each in bulletins)
    confirm(f"{lines}（除外：{phrases.places(left_out)}）" if left_out else lines, yes)
