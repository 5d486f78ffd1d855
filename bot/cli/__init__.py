"""The `hinan` command."""

import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from bot import __version__
from bot.cli import commands
from bot.cli.language import accepting_language, look_ahead, spoken
from bot.cli.usage import usage_in_japanese
from bot.domain.errors import BadInput, Language, StoreFailure, in_language, reason_of


class Commands(click.Group):
    """Imports a command only when it is called, so that `run` does not carry the others' libraries."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        modules = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name.rstrip("_") for name in modules if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = "import_" if cmd_name == "import" else cmd_name
        command: click.Command = import_module(f"{commands.__name__}.{module}").command
        return accepting_language(command)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        look_ahead(ctx, args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BadInput as error:
            problems = [each.told(spoken(ctx)) for each in error.mistakes]
        except StoreFailure as error:
            problems = [in_language(reason_of(error), spoken(ctx))]
        except click.UsageError as error:
            if spoken(ctx) is not Language.JAPANESE or isinstance(error, click.exceptions.NoArgsIsHelpError):
                raise
            problems = usage_in_japanese(error)
        click.echo("\n".join(problems), err=True)
        raise click.exceptions.Exit(2)


@accepting_language
@click.group(cls=Commands)
@click.version_option(__version__)
def hinan() -> None:
    """Hold official warnings against a municipality's evacuation manual, and propose orders in Slack."""


def main() -> None:
    # A service manager or a pipe often gives a locale that cannot write Japanese.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    hinan(prog_name="hinan")
