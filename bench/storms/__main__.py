"""python -m bench.storms"""

from pathlib import Path

import click

from bench.figure import show
from bench.storms import measure, measure_file
from bot.domain.errors import BadInput


@click.command()
@click.option("--seed", default=1, help="Deals other showers within the same three outlines.")
@click.option("--rules", help="The pack for FILES.")
@click.argument("files", nargs=-1, type=click.Path(exists=True, path_type=Path))
def main(seed: int, rules: str | None, files: tuple[Path, ...]) -> None:
    """Measure the constructed storms, or each of FILES as a storm. Exits with 1 if a target is missed."""
    if bool(files) != bool(rules):
        raise click.UsageError("FILES and --rules go together.")
    if not rules:
        raise SystemExit(show(measure(quick=False, seed=seed)))
    try:
        raise SystemExit(show(figure for file in files for figure in measure_file(rules, file)))
    except BadInput as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
