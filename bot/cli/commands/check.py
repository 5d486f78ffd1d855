"""hinan check"""

import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

from bot.authoring.check.published import read_publication
from bot.authoring.check.review import review
from bot.authoring.sheet.page import as_html
from bot.authoring.sheet.sheet import sheet
from bot.authoring.sheet.terminal import as_text
from bot.cli.commands._options import municipality_option
from bot.config import Town, load_config
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import BadInput, Mistake
from bot.drafts import check_templates
from bot.files.packs import BUNDLED, load_rulebook, pack_folder
from bot.sources.catalogue import described

_PATH = click.Path(path_type=Path)
_Loaded = TypeVar("_Loaded")
_Subject = tuple[Rulebook, Town | None, Path]
"""With the pack's folder."""


@click.command()
@click.option("--rules", metavar="PACK", help="A bundled pack's name, a folder or a workbook.")
@click.option(
    "--config", "config_file", type=_PATH, help="A config: its packs, with their feeds and approvers."
)
@municipality_option
@click.option(
    "--against",
    multiple=True,
    type=_PATH,
    metavar="FILE...",
    help="The river authority's thresholds: VXKO telegrams, or station lists in CSV, xlsx or JSON.",
)
@click.option(
    "--html", type=_PATH, metavar="FILE.html", help="Also write the table as a page to print and sign."
)
@click.argument("more", nargs=-1, type=_PATH, metavar="")
def command(
    rules: str | None,
    config_file: Path | None,
    municipality: str | None,
    against: tuple[Path, ...],
    html: Path | None,
    more: tuple[Path, ...],
) -> None:
    """Print a pack as a table to sign off against the manual, and what is wrong with it.

    Exits 0 with at most warnings, 1 if a check fails, and 2 if a file cannot be used. Needs no token and
    no network.
    """
    if (rules is None) == (config_file is None) or (more and not against):
        raise click.UsageError("Give either --rules PACK or --config FILE.")
    if municipality and not config_file:
        raise click.UsageError("--municipality goes with --config.")
    if html and html.suffix.lower() not in (".html", ".htm"):
        raise click.UsageError("The name after --html must end in .html.")
    mistakes: list[Mistake] = []

    def attempt(load: Callable[..., _Loaded], *arguments: object) -> _Loaded | None:
        try:
            return load(*arguments)
        except BadInput as error:
            mistakes.extend(error.mistakes)
            return None

    subjects = attempt(_towns, config_file, municipality) if config_file else attempt(_pack, rules)
    publications = [found for path in (*against, *more) if (found := attempt(read_publication, path))]
    if mistakes or not subjects:
        raise BadInput(*dict.fromkeys(mistakes))
    sheets = [
        sheet(review(rulebook, town, publications, check_templates(rulebook.pack)), _is_bundled(folder))
        for rulebook, town, folder in subjects
    ]
    if html:
        _write(html, as_html(sheets))
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else None
    click.echo("\n\n".join("\n".join(as_text(each, columns)) for each in sheets))
    failed = [each for each in sheets if each.failures]
    if failed and len(sheets) > 1:
        click.echo(f"\nChecks failed above, in: {', '.join(each.title for each in failed)}")
    if failed:
        sys.exit(1)


def _pack(rules: str) -> list[_Subject]:
    return [(load_rulebook(rules), None, pack_folder(rules))]


def _towns(file: Path, municipality: str | None) -> list[_Subject]:
    config = load_config(file)
    described(config)  # The service would refuse a feed's misspelt signal.
    towns = [config.town(municipality)] if municipality else config.towns
    return [(town.rulebook, town, pack_folder(town.settings.rules, config.folder)) for town in towns]


def _is_bundled(folder: Path) -> bool:
    return folder.resolve().parent == BUNDLED.resolve()


def _write(file: Path, page: str) -> None:
    try:
        file.write_text(page, encoding="utf-8")
    except OSError as error:
        raise BadInput(
            Mistake(f"cannot be written ({error.strerror})", "Check the path.", str(file))
        ) from None
