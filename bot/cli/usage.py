"""What click says by itself, in Japanese: a command's help, and mistakes in a command line."""

import re
from collections.abc import Callable

import click

from bot.cli.language import spoken
from bot.domain.errors import Language, japanese


def japanese_help(text: str, **options: str) -> Callable[[click.Command], click.Command]:
    """Gives a command its Japanese --help. `options` go by the names of the function's parameters."""

    def decorate(command: click.Command) -> click.Command:
        in_english = command.format_help

        def format_help(ctx: click.Context, formatter: click.HelpFormatter) -> None:
            if spoken(ctx) is not Language.JAPANESE:
                in_english(ctx, formatter)
                return
            formatter.write(f"{_usage(ctx)}\n\n{text}\n\n")
            for parameter in command.params:
                if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                    flags, english = record
                    formatter.write(f"  {flags}\n      {options.get(parameter.name or '', english)}\n")

        command.format_help = format_help  # type: ignore[method-assign]
        return command

    return decorate


def usage_in_japanese(error: click.UsageError) -> list[str]:
    if error.ctx is None:
        return [_problem(error)]
    return [_problem(error), _usage(error.ctx), f"詳しくは {error.ctx.command_path} --help"]


def _usage(ctx: click.Context) -> str:
    return f"使い方：{ctx.command_path} {' '.join(ctx.command.collect_usage_pieces(ctx))}".rstrip()


def _problem(error: click.UsageError) -> str:
    if isinstance(error, click.BadParameter) and error.param:
        name = (
            error.param.opts[0] if isinstance(error.param, click.Option) else error.param.human_readable_name
        )
        if isinstance(error, click.MissingParameter):
            return f"{name} の指定がありません。"
        if isinstance(error.param.type, click.Choice):
            return f"{name} は次から選んでください：{'、'.join(map(str, error.param.type.choices))}"
        return f"{name} の値が正しくありません（{japanese(error.message)}）。"
    if isinstance(error, click.NoSuchOption):
        likely = f"{'、'.join(error.possibilities)} ではありませんか。" if error.possibilities else ""
        return f"{error.option_name} というオプションはありません。{likely}"
    if isinstance(error, click.BadOptionUsage):
        wrong = "には値を付けません" if "not take" in error.message else "の後に値が必要です"
        return f"{error.option_name} {wrong}。"
    # click 8.2 has no class for the next two.
    if extra := re.fullmatch(r"Got unexpected extra arguments? \((.*)\)", error.message):
        return f"余分な指定があります（{extra[1]}）。空白を含む名前は、引用符で囲んでください。"
    if unknown := re.match(r"No such command '(.*?)'", error.message):
        return f"{unknown[1]} というコマンドはありません。"
    return japanese(error.message)
