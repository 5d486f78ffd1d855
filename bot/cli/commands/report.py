"""hinan report"""

from datetime import datetime
from pathlib import Path

import click

from bot.cli.commands._options import config_option, municipality_option
from bot.cli.commands._record import check_period, existing_store, since_option, until_option, write
from bot.config import Config, Town, load_config
from bot.domain.errors import BadInput, Mistake
from bot.domain.times import JST
from bot.reports.after_action import latest_event, page
from bot.reports.pictures import DrawingFailed, Picture, Plans, draw
from bot.sources.catalogue import described
from bot.store import Store


@click.command()
@config_option
@since_option()
@until_option()
@municipality_option
@click.option("--output", required=True, type=click.Path(path_type=Path), metavar="FILE", help="The page.")
def command(
    config_file: Path, since: datetime | None, until: datetime | None, municipality: str | None, output: Path
) -> None:
    """Write the after-action report as one printable HTML page. Without --since, of the latest event."""
    check_period(since, until)
    config = load_config(config_file)
    town = config.town(municipality)
    with existing_store(config) as store:
        start, end = _period(config, town, store, since, until)
        pictures: tuple[Picture, ...] | None = None
        try:
            pictures = draw(list(Plans(town.rulebook, store, start, end).notable()), seconds=600)
        except DrawingFailed as error:
            click.echo(f"The charts could not be drawn, and are left out: {error}", err=True)
        html = page(town.pack, store, (start, end), _labels(config, town), pictures)
    write([html.encode()], output, config)
    covered = " to ".join(f"{moment.astimezone(JST):%Y-%m-%d %H:%M}" for moment in (start, end))
    click.echo(f"Wrote {output}: {town.pack.name}, {covered} JST.")


def _period(
    config: Config, town: Town, store: Store, since: datetime | None, until: datetime | None
) -> tuple[datetime, datetime]:
    end = until or store.desks.load(town.pack.code).attended
    if since and end and since < end:
        return since, end
    if not since and end and (event := latest_event(store, town.pack.code, end)):
        return event
    problem = f"has {'nothing' if since else 'no proposal or order'} of {town.pack.name} to report on"
    raise BadInput(Mistake(problem, "Give a period with --since and --until.", str(config.database)))


def _labels(config: Config, town: Town) -> dict[str, str]:
    return {
        source.name: source.label for source in described(config) if town.pack.code in source.municipalities
    }
