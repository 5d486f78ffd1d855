"""hinan workbook"""

import os
import shlex
from pathlib import Path

import click

from bot.cli.commands._options import rules_option
from bot.cli.language import spoken
from bot.cli.usage import japanese_help
from bot.domain.errors import BadInput, Bilingual, Mistake, in_language
from bot.files.packs import is_workbook, pack_folder

_OTHER_FORMS = (".xls", ".xlsm", ".xlsb", ".ods", ".csv", ".toml")


@japanese_help(
    "パックを Excel のブック（FILE.xlsx）に書き出します。ブックは、パックの代わりにどこでも指定できます。\n"
    "--rules にブック、その後にフォルダを指定すると、TOML のパックに戻します。",
    rules="同梱のパックの名前、パックのフォルダ、またはブック。",
    force="すでにあるブックを置き換える。",
)
@click.command()
@rules_option
@click.argument("target", metavar="FILE.xlsx|FOLDER", type=click.Path(path_type=Path))
@click.option("--force", is_flag=True, help="Replace a workbook that is there already.")
def command(rules: str, target: Path, force: bool) -> None:
    """Write a pack as an Excel workbook, or a workbook back as a folder of TOML.

    A workbook can be given wherever a pack can: after --rules, and as `rules` in a config.
    """
    from bot.authoring.workbook.converting import save_folder, save_workbook  # --help does without openpyxl.

    source, quoted = pack_folder(rules), shlex.quote(str(target))
    if is_workbook(target):
        _refuse_if_there(target, force)
        save_workbook(source, target)
        wrote = Bilingual(f"Wrote {target}. Edit it in Excel.", f"{target} に書きました。Excel で直せます。")
    else:
        _refuse_if_a_file(source, target)
        save_folder(source, target)
        wrote = Bilingual(f"Wrote the pack as TOML in {target}.", f"{target} に TOML のパックを書きました。")
    then = Bilingual(
        f"To check it: hinan check --rules {quoted}\nTo run it, name it as `rules` in the config.",
        f"確かめるには：hinan check --rules {quoted}\n"
        "これで動かすには、config.toml の rules にその名前を書きます。書くまでは、元のパックのままです。",
    )
    click.echo("\n".join(in_language(line, spoken()) for line in (wrote, then)))


def _refuse_if_there(target: Path, force: bool) -> None:
    if not force and os.path.lexists(target):
        mend = Bilingual(
            "Add --force to replace it, with any edits in it.",
            "別の名前にするか、--force を付けてください。--force では、そのブックで直した所は失われます。",
        )
        raise BadInput(Mistake(Bilingual("is there already", "すでにあります"), mend, str(target)))


def _refuse_if_a_file(source: Path, target: Path) -> None:
    if not is_workbook(source) or target.suffix.lower() in _OTHER_FORMS:
        problem = Bilingual("is not a workbook's name", "ブックの名前になっていません")
        mend = Bilingual(
            "End it with .xlsx. To turn a workbook into TOML, give a folder.",
            "名前を .xlsx で終わらせてください。ブックを TOML に戻すときは、フォルダを指定します。",
        )
        raise BadInput(Mistake(problem, mend, str(target)))
