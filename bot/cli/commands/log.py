"""hinan log"""

import re
from datetime import datetime
from pathlib import Path

import click

from bot.cli.commands._options import config_option
from bot.cli.commands._record import (
    check_period,
    existing_store,
    output_option,
    since_option,
    until_option,
    write,
)
from bot.config import load_config
from bot.domain.errors import BadInput, Mistake
from bot.domain.times import JST, NEVER
from bot.reports.log_lines import as_csv, as_jsonl
from bot.store.log import Log

_FORMATS = {"jsonl": as_jsonl, "csv": as_csv}


@click.command()
@config_option
@click.option("--format", "form", type=click.Choice(list(_FORMATS)), default="jsonl", show_default=True)
@since_option()
@until_option()
@click.option("--municipality", metavar="NAME", help="Only this one.")
@output_option
@click.option("--verify", is_flag=True, help="Check the whole log's hash chain, in place of printing it.")
@click.argument("anchors", nargs=-1, metavar="[HASH]...")
def command(
    config_file: Path,
    form: str,
    since: datetime | None,
    until: datetime | None,
    municipality: str | None,
    output: Path | None,
    verify: bool,
    anchors: tuple[str, ...],
) -> None:
    """Print the decision log, or verify it.

    With --verify, each HASH (照合番号 in a daily summary or a report) must still be in the chain.
    """
    check_period(since, until)
    for anchor in anchors:
        if not verify or not re.fullmatch(r"[0-9a-fA-F]{12,64}", anchor):
            mend = "Write --verify, then the whole 照合番号 of a daily summary."
            raise BadInput(Mistake(f"{anchor!r} is not a hash to verify", mend))
    config = load_config(config_file)
    code = config.town(municipality).pack.code if municipality else None
    with existing_store(config) as store, store.database.reading():
        if verify:
            _verify(store.log, anchors)
        else:
            packs = {town.pack.code: town.pack for town in config.towns}
            write(_FORMATS[form](packs, store.log.entries(code, since, until or NEVER)), output, config)


def _verify(log: Log, anchors: tuple[str, ...]) -> None:
    if faults := list(log.faults()):
        raise click.ClickException("\n".join(["The log is not as it was written:", *faults]))
    for anchor in anchors:
        if not (entry := log.find(anchor.lower())):
            raise click.ClickException(
                f"No entry has the hash {anchor}. Unless it is mistyped or from another database, "
                "the log has been rewritten, cut short or restored from an older backup."
            )
        time = entry.event.time.astimezone(JST)
        click.echo(f"{anchor} is entry {entry.seq}, of {time:%Y-%m-%d %H:%M}. Nothing up to it has changed.")
    click.echo(f"The chain is whole. Its last hash is {log.head()}." if log.head() else "The log is empty.")
