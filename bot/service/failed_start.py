"""Raises the alarm when the database of a bot that has run before will not open."""

import time
from contextlib import suppress
from pathlib import Path

from bot.config import Config
from bot.domain.errors import StoreFailure, japanese, reason_of
from bot.service.alarm import NOT_STARTED, Channels
from bot.service.routes import pages
from bot.service.routes.calls import Call, place
from bot.service.secrets import Secrets
from bot.slack.web import web_client
from bot.store.bookmark import bookmark_file

_QUIET_SECONDS = 30 * 60
"""A service manager starts the bot again every few seconds."""


def tell_of_failed_start(config: Config, secrets: Secrets, failure: StoreFailure) -> None:
    if not bookmark_file(config.database).exists():  # Somebody is setting it up, and sees the error.
        return
    if not _done_lately(told := _marker(config, "told")):
        channels = Channels(web_client(config.settings.slack.api_url, secrets.bot_token), config.towns)
        if channels.warn(NOT_STARTED, japanese(reason_of(failure))):
            _mark(told)
    if secrets.pagers and not _done_lately(paged := _marker(config, "paged")):
        _mark(paged)
        place(
            [
                Call(address, pages.unhealthy(town.pack, "データベースを開けません"))
                for town in config.towns
                if (book := secrets.pagers.get(town.pack.code))
                for address in book.for_faults
            ]
        )


def forget_failed_starts(config: Config) -> None:
    for deed in ("told", "paged"):
        with suppress(OSError):
            _marker(config, deed).unlink()


def _marker(config: Config, deed: str) -> Path:
    return config.database.with_name(f"{config.database.name}-{deed}")


def _mark(marker: Path) -> None:
    with suppress(OSError):
        marker.touch()


def _done_lately(marker: Path) -> bool:
    return marker.exists() and abs(time.time() - marker.stat().st_mtime) < _QUIET_SECONDS
