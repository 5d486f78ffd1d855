"""hinan replay"""

import json
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import click

from bot.cli.commands._options import Time, rules_option
from bot.cli.language import spoken
from bot.desk.replay import Step, replay
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import in_language
from bot.domain.hazards import order_name
from bot.domain.state.cards import Choice
from bot.domain.times import JST
from bot.files.packs import load_rulebook
from bot.phrases import clock_time, places
from bot.reports import replay_lines
from bot.reports.comparison import Difference, compare
from bot.sources.recordings import read_files


@click.command()
@rules_option
@click.option("--approve", is_flag=True, help="Approve each card as it appears.")
@click.option(
    "--widen", is_flag=True, help="With --approve, also order districts one colour below on the map."
)
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
@click.option("--until", type=Time(), help="Run to this time (JST unless it says), not to the last input.")
@click.option("--compare", "other", metavar="OTHER_PACK", help="Show how another pack's orders would differ.")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
def command(
    rules: str,
    approve: bool,
    widen: bool,
    as_json: bool,
    until: datetime | None,
    other: str | None,
    files: tuple[Path, ...],
) -> None:
    """Run the desk over tables of readings and JMA telegrams, on their own clock."""
    if widen and not approve:
        raise click.UsageError("--widen needs --approve.")

    def play(rulebook: Rulebook) -> Iterator[Step]:
        recording = read_files(files, rulebook.pack)
        for remark in recording.remarks:
            click.echo(in_language(remark, spoken()), err=True)
        return replay(rulebook, recording.arrivals, approve=Choice(widen) if approve else None, until=until)

    rulebook = load_rulebook(rules)
    if other:
        differences = compare(play(rulebook), play(load_rulebook(other)))
        lines = (_json(each) if as_json else _text(each, rules, other) for each in differences)
    else:
        write = replay_lines.as_json if as_json else replay_lines.as_text
        lines = (line for step in play(rulebook) for line in write(rulebook.pack, step))
    quiet = True
    for line in lines:
        quiet = False
        click.echo(line)
    if quiet and not as_json:
        click.echo("Nothing would have been proposed.")


def _text(each: Difference, rules: str, other: str) -> str:
    times = (
        f"{name} {clock_time(time) if time else '-'}"
        for name, time in ((rules, each.time), (other, each.other_time))
    )
    change = f"{abs(each.minutes)} min {each.change}" if each.minutes else each.change
    order = f"{order_name(each.threat.hazard, each.level)}｜{each.threat.label}｜{places(each.districts)}"
    return f"{change:>16}  {order}  ({', '.join(times)})"


def _json(each: Difference) -> str:
    time, other_time = (time and time.astimezone(JST).isoformat() for time in (each.time, each.other_time))
    line = {"change": each.change, "minutes": each.minutes, "time": time, "other_time": other_time}
    about = {"hazard": each.threat.hazard, "river": each.threat.river, "level": each.level}
    return json.dumps({**line, **about, "districts": each.districts}, ensure_ascii=False)
