"""hinan run"""

import logging
import signal
import threading
from pathlib import Path

import click

from bot.cli.commands._options import config_option
from bot.config import load_config
from bot.drafts import compile_built_ins
from bot.service.logs import log_as_json
from bot.service.secrets import read_secrets
from bot.service.service import Service

log = logging.getLogger(__name__)


@click.command()
@config_option
def command(config_file: Path) -> None:
    """Watch the sources and work the desk in Slack, until stopped."""
    compile_built_ins()  # First, so that the packs can use the memory that compiling frees.
    config = load_config(config_file)
    secrets = read_secrets(config)
    log_as_json()
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    with Service(config, secrets) as service:
        service.schedule()
        log.info(
            "watching %s", ", ".join(f"{town.pack.name} (pack {town.pack.version})" for town in config.towns)
        )
        while not stopping.wait(1):  # Windows delivers no signal to an endless wait.
            pass
    log.info("stopped")
