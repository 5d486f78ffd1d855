"""python -m bench.faults"""

from itertools import count
from random import Random

import click

from bench.cues import WAVES
from bench.faults import machine_trials, slack_trials
from bench.faults.audit import Harm
from bench.faults.havoc import Fault
from bench.faults.night import Night, Tally
from bench.figure import show
from bench.stage import Stage

_PARTS = ("storms", "slack", "machine")


@click.command()
@click.option("--seed", default=1, show_default=True, help="Picks the faults, their order and their delays.")
@click.option("--faults", default=200, show_default=True, help="Play storms until this many have struck.")
@click.argument("parts", nargs=-1, type=click.Choice(_PARTS))
def main(seed: int, faults: int, parts: tuple[str, ...]) -> None:
    """Play storms under passing faults, then lasting faults of Slack and of the machine, one at a time.

    Exits with 1 on any harm worse than a duplicate message, or on a fault that is told late or never.
    """
    passes = {
        "storms": lambda: _play_storms(seed, faults),
        "slack": lambda: not show(slack_trials.measure()),
        "machine": lambda: not show(machine_trials.measure()),
    }
    failed = [part for part in parts or _PARTS if not passes[part]()]
    raise SystemExit(bool(failed))


def _play_storms(seed: int, faults: int) -> bool:
    """Whether they did no harm."""
    tally = Tally()
    for storm in count(1):
        with Stage() as stage:
            Night(stage, Random(f"{seed}/{storm}"), tally).play(WAVES)
        click.echo(f"storm {storm}: {tally.faults.total()} faults so far", err=True)
        if tally.faults.total() >= faults:
            break
    lines = [
        (tally.faults.total(), f"faults, from seed {seed}"),
        *((tally.faults[fault], f"  {fault}") for fault in Fault),
        (tally.due, "proposals due by the script"),
        (tally.orders, f"orders, from {tally.presses} presses"),
        (tally.joint, "decisions that made several orders"),
        (tally.on_replaced, "decisions by a press on a replaced card"),
        (tally.pressed_again, "cards pressed again, since no press had been acknowledged"),
        *((tally.count(harm), harm) for harm in Harm),
    ]
    for number, what in lines:
        click.echo(f"{number:5}  {what}")
    for damage in tally.damage:
        click.echo(f"{damage.harm}: {damage.detail}")
    return all(damage.harm is Harm.DUPLICATE for damage in tally.damage)


if __name__ == "__main__":
    main()
