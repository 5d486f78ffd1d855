"""Lets a command that edits a pack's folder be given a workbook."""

from collections.abc import Callable
from datetime import datetime
from functools import wraps
from pathlib import Path
from typing import Any

import click

from bot.cli.language import spoken
from bot.domain.errors import Bilingual, in_language
from bot.domain.times import JST
from bot.files.packs import is_workbook


def also_on_a_workbook(edit: Callable[..., None]) -> Callable[..., None]:
    @wraps(edit)
    def either(folder: Path, **options: Any) -> None:
        if not is_workbook(folder):
            edit(folder, **options)
            return
        from bot.authoring.workbook.converting import as_folder  # It loads openpyxl.

        backup = folder.with_stem(f"{folder.stem}.{datetime.now(JST):%Y%m%d-%H%M%S}")
        with as_folder(folder, backup) as unpacked:
            edit(unpacked, **options)
        told = Bilingual(
            f"Wrote {folder} anew with these. Its own formats, columns and sheets are kept in {backup}.",
            f"{folder} に入れて作り直しました。自分で足した書式、列、シートは、{backup} に残っています。",
        )
        click.echo(in_language(told, spoken()))

    return either
