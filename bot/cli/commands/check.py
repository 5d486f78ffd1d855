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
from bot.cli.language import spoken
from bot.cli.usage import japanese_help
from bot.config import Town, load_config
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import BadInput, Bilingual, Mistake, in_language, listed
from bot.drafts.worst_case import check_templates
from bot.files.packs import BUNDLED, is_workbook, load_rulebook, locator, pack_folder
from bot.sources.catalogue import described

_PATH = click.Path(path_type=Path)
_Loaded = TypeVar("_Loaded")
_Subject = tuple[Rulebook, Town | None, Path]
"""With the pack's folder."""


@japanese_help(
    "マニュアルと照らすための表と、パックの誤りを示します。トークンも通信も要りません。\n"
    "終了コードは、注意までなら 0、要修正があれば 1、読めないファイルがあれば 2 です。",
    rules="パックのフォルダーかブック、または同梱のパックの名前。",
    config_file="設定ファイル。パックのほか、取得元と決裁者も点検します。",
    municipality="設定ファイルに複数あるとき、点検する市町村の名前かコード。",
    against="河川管理者の基準水位と比べます。指定河川洪水予報（VXKO）か、観測所の一覧（CSV、xlsx、JSON）。",
    html="印刷して押印するためのページも書き出します。",
)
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
        raise _misuse(
            "Give either --rules PACK or --config FILE.", "--rules か --config の一方を指定してください。"
        )
    if municipality and not config_file:
        raise _misuse("--municipality goes with --config.", "--municipality は --config と一緒に使います。")
    if html and html.suffix.lower() not in (".html", ".htm"):
        raise _misuse("The name after --html must end in .html.", "--html の名前は .html で終えてください。")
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
        sheet(
            review(rulebook, town, publications, check_templates(rulebook.pack), locator(folder)),
            _is_bundled(folder),
            formulas=not is_workbook(folder),
        )
        for rulebook, town, folder in subjects
    ]
    if html:
        _write(html, as_html(sheets))
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() or "COLUMNS" in os.environ else None
    click.echo("\n\n".join("\n".join(as_text(each, columns, spoken())) for each in sheets))
    failed = [each for each in sheets if each.failures]
    if failed and len(sheets) > 1:
        said = Bilingual("\nChecks failed above, in: {}", "\n要修正があるのは次の表です：{}")
        click.echo(in_language(said.format(listed(each.title for each in failed)), spoken()))
    if failed:
        sys.exit(1)


def _misuse(english: str, japanese: str) -> click.UsageError:
    return click.UsageError(Bilingual(english, japanese))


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
        problem = Bilingual(f"cannot be written ({error.strerror})", f"書き込めません（{error.strerror}）")
        mend = Bilingual("Check the path.", "場所を確かめてください。")
        raise BadInput(Mistake(problem, mend, str(file))) from None
