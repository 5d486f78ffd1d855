"""Which language the command line speaks: the one given by --lang, or else the locale's."""

import os
from itertools import pairwise
from typing import TypeVar

import click

from bot.domain.errors import Language

C = TypeVar("C", bound=click.Command)
_KEY = "hinan.language"


def spoken(ctx: click.Context | None = None) -> Language:
    if chosen := (ctx or click.get_current_context()).meta.get(_KEY):
        return Language(chosen)
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if locale.partition(".")[0] in ("C", "POSIX"):  # These choose an encoding, not a language.
        locale = os.environ.get("LANG", "")
    return Language.JAPANESE if locale.lower().startswith("ja") else Language.ENGLISH


def accepting_language(command: C) -> C:
    """Adds --lang to the command and to any below it, so that it can stand anywhere on the line."""
    if all(parameter.name != "lang" for parameter in command.params):
        command.params.append(
            click.Option(
                ["--lang"],
                type=click.Choice([each.value for each in Language]),
                help="The language of messages. 日本語は ja。",
                is_eager=True,
                expose_value=False,
                callback=_remember,
            )
        )
    for below in command.commands.values() if isinstance(command, click.Group) else ():
        accepting_language(below)
    return command


def look_ahead(ctx: click.Context, words: list[str]) -> None:
    """Finds --lang before click does, since --help or a mistake stops click short of it."""
    for word, following in pairwise([*words, ""]):
        for language in Language:
            if word == f"--lang={language}" or (word, following) == ("--lang", language):
                ctx.meta[_KEY] = language


def _remember(ctx: click.Context, _: click.Parameter, value: str | None) -> None:
    if value:
        ctx.meta[_KEY] = value
