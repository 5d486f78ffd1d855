"""hinan demo"""

import logging
import os
import signal
import threading

import click

from bot.demo.browser import host
from bot.demo.script import play
from bot.demo.stage import Stage, staged
from bot.fakes.page import SandboxPage


@click.command()
@click.option("--browser", is_flag=True, help="Work the desk yourself, on a local page that is not Slack.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="For --browser. By default, any free one."
)
def command(browser: bool, port: int) -> None:
    """Play a constructed night of rain. Needs no account and no network."""
    # Slack's socket client sends even loopback traffic through a proxy, whatever NO_PROXY says.
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    logging.basicConfig(level=logging.ERROR)
    with staged(illustrated=browser) as stage:
        if browser:
            _serve(stage, port)
        else:
            _print(stage)


def _print(stage: Stage) -> None:
    click.echo(
        f"A constructed night of rain in {stage.config.towns[0].pack.english}, with scripted staff.\n"
        "The poller, desk, Bolt client and database are real; Slack and JMA are played on this machine."
    )
    for line in play(stage):
        if line.kind == "caption":
            click.secho(f"\n{line.where}  {line.text}".replace("\n  ", "\n"), fg="cyan", bold=True)
        elif line.kind == "message":
            click.echo("\n│ ".join([f"╭─ {line.where}", *line.text.splitlines()]) + "\n╰─")
        else:
            click.echo(f"{line.where} {line.text}")


def _serve(stage: Stage, port: int) -> None:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    try:
        page = SandboxPage(stage.slack, port=port)
    except OSError as error:
        raise click.BadParameter(f"cannot listen there: {error.strerror}", param_hint="--port") from None
    with page:
        click.echo(f"Open {page.url}\nIt is not Slack, and the night is constructed. Ctrl-C ends it.")
        host(stage, stopping)
