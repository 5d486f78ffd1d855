"""Tries everything that the bot depends on, and says how to mend what fails. It posts nothing."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import timedelta
from email.utils import parsedate_to_datetime
from http.client import HTTPException
from typing import Any

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.clock import wall_clock
from bot.config import Config, Town
from bot.domain.errors import BadInput, StoreFailure
from bot.domain.readings.health import Sight
from bot.service.secrets import Secrets, read_secrets
from bot.slack.manifest import scopes
from bot.slack.web import error_of
from bot.sources.catalogue import sources_for
from bot.sources.poller import Poller
from bot.store import Store

_DRIFT = timedelta(seconds=30)
_LEAST_FREE = 500 * 2**20


@dataclass(frozen=True, slots=True)
class Result:
    subject: str
    ok: bool
    said: str
    """What was found or, on a failure, the cause and the mend."""


def examine(config: Config) -> Iterator[Result]:
    yield _database(config)
    try:
        yield from _slack(config, read_secrets(config))
    except BadInput as error:
        yield from (Result("environment", False, str(mistake)) for mistake in error.mistakes)
    except (OSError, HTTPException) as error:
        yield Result("Slack", False, f"cannot be reached ({error}). Allow HTTPS out to slack.com.")
    try:
        yield from _sources(config)
    except BadInput as error:
        yield from (Result("feeds", False, str(mistake)) for mistake in error.mistakes)


def _database(config: Config) -> Result:
    folder = config.database.parent
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        return Result("database", False, f"{folder} cannot be written. Create it, or change `database`.")
    if (free := shutil.disk_usage(folder).free) < _LEAST_FREE:
        return Result("database", False, f"only {free // 2**20} MiB are free. Free some space.")
    if not config.database.exists():
        return Result("database", True, "will be created")
    try:
        with Store(config.database) as store:
            fault = next(store.log.faults(), None)
    except StoreFailure as error:
        return Result("database", False, str(error))
    return Result(
        "database", not fault, f"{fault}. See `hinan log --verify`." if fault else "the log is whole"
    )


def _slack(config: Config, secrets: Secrets) -> Iterator[Result]:
    client = WebClient(secrets.bot_token, config.settings.slack.api_url, timeout=10, retry_handlers=[])
    try:
        client.apps_connections_open(app_token=secrets.app_token)  # The socket is not opened.
        yield Result("app token", True, "may open a socket")
    except SlackApiError as error:
        mend = "Turn on Socket Mode, and make an app-level token with connections:write."
        yield Result("app token", False, f"{_cause(error)}. {mend}")
    try:
        answer = client.auth_test()
    except SlackApiError as error:
        yield Result("bot token", False, f"{_cause(error)}. Install the app and copy its bot token again.")
        return
    yield Result("bot token", True, f"belongs to {answer['team']}")
    headers = {name.lower(): str(value) for name, value in answer.headers.items()}
    missing = ", ".join(
        sorted(set(scopes()) - {s.strip() for s in headers.get("x-oauth-scopes", "").split(",")})
    )
    mend = f"{missing} missing. Paste in `hinan manifest`, and install the app again."
    yield Result("scopes", not missing, mend if missing else "all granted")
    if "date" in headers:
        drift = abs(wall_clock() - parsedate_to_datetime(headers["date"]))
        said = f"{drift.total_seconds():.0f} s from Slack's"
        yield Result("clock", drift < _DRIFT, said if drift < _DRIFT else f"{said}. Turn on NTP.")
    for town in config.towns:
        yield from _people(client, town)


def _people(client: WebClient, town: Town) -> Iterator[Result]:
    subject, channel = f"{town.pack.name} channel", town.settings.channel
    try:
        client.conversations_history(channel=channel, limit=1)  # Only a member may read it.
    except SlackApiError as error:
        unscoped = error_of(error) == "missing_scope"
        mend = "Mend the scopes first" if unscoped else f"Check the id {channel}, and /invite the bot there"
        yield Result(subject, False, f"{_cause(error)}. {mend}.")
    else:
        yield Result(subject, True, f"the bot is in {channel}")
    roles = [(approver.title, approver.user) for approver in town.settings.approvers]
    for role, member in [*roles, *(("staff", member) for member in town.settings.staff)]:
        subject = f"{town.pack.name} {role}"
        try:
            users = client.usergroups_users_list(usergroup=member)["users"] if member[0] == "S" else [member]
            people = [client.users_info(user=user)["user"] for user in users]
        except SlackApiError as error:
            yield Result(subject, False, f"{member}: {_cause(error)}. Copy the id again from Slack.")
            continue
        absent = [_name(person) for person in people if person.get("deleted")]
        if absent or not people:
            yield Result(subject, False, f"{', '.join(absent) or member}: no active account. Name another.")
        else:
            yield Result(subject, True, ", ".join(map(_name, people)))


def _sources(config: Config) -> Iterator[Result]:
    poller = Poller(sources_for(config), lambda _: None, lambda *_: None, wall_clock)
    with ThreadPoolExecutor(len(poller.sources)) as pool:
        for health in pool.map(poller.poll, poller.sources):
            newest = (
                f"its newest content is of {health.newest:%Y-%m-%d %H:%M %z}" if health.newest else "no data"
            )
            ok = health.sight is Sight.FRESH and not health.problem
            mend = "" if ok else ". Check its address in the config, and that this machine may reach it."
            yield Result(health.name, ok, f"{health.problem or newest}{mend}")
    poller.close()


def _cause(error: SlackApiError) -> str:
    data = getattr(error.response, "data", None)
    return f"Slack says {data.get('error')}" if isinstance(data, dict) else "the answer was not Slack's"


def _name(person: dict[str, Any]) -> str:
    return str(person.get("real_name") or person.get("name") or person["id"])
