"""`python -m tests.nights`: judges generated nights, or one that was saved."""

import gc
import json
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from tests.nights.trial import Trial, as_json
from tests.nights.undoing import SAFEGUARDS, first_objection


@click.command()
@click.argument("saved", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--nights", default=5000, show_default=True, help="How many to generate.")
@click.option("--seed", default=0, show_default=True, help="That of the first night.")
@click.option("--no-shrink", is_flag=True, help="Only name a night that fails.")
@click.option("--undo", metavar="WORDS", help="Undo each safeguard whose name has these words, or 'all'.")
def main(saved, nights, seed, no_shrink, undo):
    """Stops at the first night that breaks a property, and saves it, shrunk. With SAVED, plays that again."""
    gc.set_threshold(50_000)  # A night makes much short-lived data and few cycles.
    with TemporaryDirectory() as scratch:
        trial = Trial(Path(scratch))
        if undo:
            passed = _undo(
                undo, [str(saved.resolve())] if saved else [f"--nights={nights}", f"--seed={seed}"]
            )
        elif saved:
            passed = _play_again(trial, json.loads(saved.read_text("utf-8")))
        else:
            passed = _generate(trial, range(seed, seed + nights), shrink=not no_shrink)
    sys.exit(0 if passed else 1)


def _generate(trial, seeds, *, shrink):
    counts = Counter()
    for done, seed in enumerate(seeds, 1):
        night = trial.night(seed)
        try:
            moments = trial.play(night)
        except Exception as error:
            error.add_note(f"In night {seed}.")
            raise
        if found := trial.judge(night, moments):
            click.echo(f"Night {seed} ({night['pack']}) {_described(found[0])}")
            if shrink:
                file = Path(f"night-{seed}.json")
                file.write_text(as_json(trial.shrink(night)), "utf-8")
                click.echo(f"To see it again: python -m tests.nights {file}")
            return False
        counts.update(step["do"] for step in night["steps"])
        counts.update(f"{each['kind']} {each.get('act', '')}".strip() for m in moments for each in m["said"])
        if done % 250 == 0:
            click.echo(f"{done} nights")
    click.echo(", ".join(f"{what}: {count}" for what, count in sorted(counts.items())))
    click.echo(f"{len(seeds)} nights broke no property, in {time.process_time():.0f} s of CPU.")
    return True


def _play_again(trial, night):
    moments = trial.play(night)
    found = trial.judge(night, moments)
    for moment in moments:
        if not found or moment["at"] <= found[0].at:
            click.echo(json.dumps(moment, ensure_ascii=False))
    click.echo(f"The night {_described(found[0]) if found else 'breaks no property.'}")
    return not found


def _undo(words, arguments):
    """Passes if the checker objects to the loss of each safeguard."""
    if not (names := [name for name in SAFEGUARDS if words == "all" or words in name]):
        raise click.BadParameter(f"Use words from one of: {'; '.join(SAFEGUARDS)}", param_hint="--undo")
    noticed = 0
    for name in names:
        with TemporaryDirectory() as scratch:
            objection = first_objection(SAFEGUARDS[name], arguments, Path(scratch))
        noticed += bool(objection)
        click.echo(f"Without “{name}”: {objection or 'NO OBJECTION'}")
    click.echo(f"The checker objected to {noticed} of {len(names)}.")
    return noticed == len(names)


def _described(objection):
    return f"breaks property {objection.property} at minute {objection.at:g}: {objection.why}"


if __name__ == "__main__":
    main()
