"""What the commands that read the record share."""

import os
import sys
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

import click

from bot.cli.commands._options import Decorator, Time
from bot.config import Config
from bot.domain.errors import BadInput, Mistake
from bot.store import Store

output_option: Decorator = click.option(
    "--output", type=click.Path(path_type=Path), metavar="FILE", help="Write here, not to standard output."
)


def since_option(*, required: bool = False) -> Decorator:
    return click.option(
        "--since", type=Time(), required=required, help="From this time (JST unless it says)."
    )


def until_option(*, required: bool = False) -> Decorator:
    return click.option(
        "--until", type=Time(), required=required, help="To this time. A date alone is its 00:00."
    )


def check_period(since: datetime | None, until: datetime | None) -> None:
    if since and until and until <= since:
        raise BadInput(Mistake("is not after --since", "A date alone means its 00:00.", where="--until"))


def existing_store(config: Config) -> Store:
    return Store(existing_database(config))


def existing_database(config: Config) -> Path:
    """Opening a missing database would make an empty one, which would pass for a record of nothing."""
    if not config.database.is_file() or not config.database.stat().st_size:
        mend = "`hinan run` makes it. If the bot has run, check `database` in the config."
        raise BadInput(Mistake("there is no database yet", mend, str(config.database)))
    return config.database


def write(chunks: Iterable[bytes], output: Path | None, config: Config) -> None:
    """As bytes, so that no platform changes the line ends. A file is replaced only by a whole one."""
    if output is None:
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
        return
    database = os.path.realpath(config.database)
    if os.path.realpath(output) in (
        os.path.realpath(config.file),
        database,
        f"{database}-wal",
        f"{database}-shm",
    ):
        raise BadInput(Mistake("is the bot's own database or config", "Give another name.", str(output)))
    if output.exists() and not output.is_file():
        raise BadInput(Mistake("is not a file", "Give a file's name.", str(output)))
    partial = output.with_name(f"{output.name}.partial")
    try:
        with partial.open("wb") as file:
            file.writelines(chunks)
        partial.replace(output)
    except OSError as error:
        mend = "Check that its folder exists and can be written, and that the file is not open."
        raise BadInput(Mistake(f"cannot be written ({error.strerror})", mend, str(output))) from None
    finally:
        if partial.is_file():
            partial.unlink()
