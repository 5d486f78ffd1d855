"""hinan init"""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from bot.authoring.init.folder import write_folder
from bot.authoring.init.municipalities import (
    Coast,
    ForecastArea,
    Municipality,
    find_municipality,
    find_tsunami_area,
    named,
)
from bot.authoring.init.starter import starter_files


@click.command()
@click.argument("code")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--tsunami",
    multiple=True,
    metavar="AREA",
    help="A 津波予報区 to watch, by code or name, in place of those that JMA lists. May be repeated.",
)
def command(code: str, folder: Path, tsunami: tuple[str, ...]) -> None:
    """Write a first pack and config for a municipality, from the national example criteria.

    CODE is its code (5 digits, 6 with the check digit, or JMA's 7) or its name, with the prefecture in front
    where there are namesakes. No file is ever overwritten.
    """
    town = find_municipality(code)
    chosen = tuple(dict.fromkeys(find_tsunami_area(written, town) for written in tsunami))
    write_folder(folder, starter_files(town, chosen))
    click.echo(f"Wrote a pack and config for {town.full_name} ({town.code}) in {folder}.\n")
    click.echo("\n".join((*_watched(town, chosen), "", *_next_steps(folder))))


def _watched(town: Municipality, chosen: Sequence[ForecastArea]) -> Iterator[str]:
    yield f"Warnings  {named(*town.areas)}"
    yield f"Tsunami   {named(*(chosen or town.tsunami)) or 'NOT WATCHED: JMA lists no coast here.'}"
    if chosen:
        if dropped := [area for area in town.tsunami if area not in chosen]:
            yield f"          NOT WATCHED, though JMA lists it: {named(*dropped)}"
    elif not town.tsunami:
        yield "          If the hazard map has a tsunami zone, start again with --tsunami AREA."
    elif town.coast is Coast.LOW:
        yield "          CHECK THIS: JMA lists no coast here, but the land is low enough for"
        yield "          storm surge warnings. pack.toml says how to take tsunami out."
    if town.rivers:
        yield f"Rivers    NOT WATCHED until you add them: {named(*town.rivers)}"


def _next_steps(folder: Path) -> Iterator[str]:
    config = shlex.quote(str(folder / "config.toml"))
    yield "The criteria are the national examples, transcribed by a model. They need the"
    yield "municipality's own figures and sign-off. Next:"
    yield "  1. Put your Slack ids in config.toml."
    yield "  2. Add districts, meshes and gauges: places.toml shows where."
    yield f"  3. hinan check --config {config}"
    yield f"  4. hinan test --rules {shlex.quote(str(folder))}"
    yield f"  5. hinan run --config {config}"
