"""Whether Slack can be reached, takes the tokens, and knows the channel and the people."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from email.utils import parsedate_to_datetime
from typing import Any

from slack_sdk import WebClient
from slack_sdk.errors import SlackApiError

from bot.clock import wall_clock
from bot.config import Config, Town
from bot.domain.errors import Bilingual
from bot.service.doctor.result import Result, failed, passed
from bot.slack.errors import FAILURES, PROXY_REFUSED, UNREACHABLE, UNTRUSTED, error_of
from bot.slack.manifest import scopes
from bot.slack.sockets import SocketFailure, try_socket
from bot.slack.web import web_client

_DRIFT = timedelta(seconds=30)
_APP_TOKEN, _BOT_TOKEN = (
    Bilingual("app token", "アプリのトークン"),
    Bilingual("bot token", "ボットのトークン"),
)
_SOCKET, _SCOPES = Bilingual("socket", "ボタンの受信"), Bilingual("scopes", "権限")
_NETWORK_FAULTS = {
    UNREACHABLE: Bilingual(
        "cannot be reached. Allow HTTPS out to slack.com, or set HTTPS_PROXY.",
        "接続できません。slack.com への HTTPS を許可するか、HTTPS_PROXY を設定してください。",
    ),
    UNTRUSTED: Bilingual(
        "its certificate is not trusted. Behind an inspecting proxy, install its root.",
        "証明書を信頼できません。通信を検査するプロキシがあれば、そのルート証明書をOSに登録してください。",
    ),
    PROXY_REFUSED: Bilingual(
        "the proxy refused the connection. Check HTTPS_PROXY, and have it allow *.slack.com.",
        "プロキシが接続を拒みました。HTTPS_PROXY を確かめ、*.slack.com を許可してください。",
    ),
}


def examine_slack(config: Config, bot_token: str, app_token: str) -> Iterator[Result]:
    api_url = config.settings.slack.api_url
    client = web_client(api_url, bot_token)
    try:
        yield from _bot_token(client, config)
    except FAILURES as failure:
        yield Result("Slack", False, _NETWORK_FAULTS.get(error_of(failure), _NETWORK_FAULTS[UNREACHABLE]))
    else:
        yield from _socket(api_url, app_token)


def _bot_token(client: WebClient, config: Config) -> Iterator[Result]:
    try:
        answer = client.auth_test()
    except SlackApiError as error:
        if error_of(error) in _NETWORK_FAULTS:
            raise
        yield _refused(
            _BOT_TOKEN,
            error_of(error),
            "Install the app and copy its bot token again.",
            "アプリをインストールし、ボットのトークンを写し直してください。",
        )
        return
    yield passed(_BOT_TOKEN, f"belongs to {answer['team']}", f"ワークスペースは {answer['team']} です")
    headers = {name.lower(): str(value) for name, value in answer.headers.items()}
    yield _scopes(headers)
    if "date" in headers:
        yield _clock(abs(wall_clock() - parsedate_to_datetime(headers["date"])))
    for town in config.towns:
        yield _channel(client, town)
        for approver in town.settings.approvers:
            yield _member(client, f"{town.pack.name} {approver.title}", approver.user)
        for member in town.settings.staff:
            yield _member(client, Bilingual(f"{town.pack.name} staff", f"{town.pack.name} 職員"), member)


def _socket(api_url: str, app_token: str) -> Iterator[Result]:
    try:
        others = try_socket(api_url, app_token)
    except SocketFailure as failure:
        if not failure.address_given and failure.error not in _NETWORK_FAULTS:
            yield _refused(
                _APP_TOKEN,
                failure.error,
                "Turn on Socket Mode, and make an app-level token with connections:write.",
                "Socket Mode を有効にし、connections:write のトークンを作ってください。",
            )
            return
        blocked = Bilingual(
            f"no WebSocket opens ({failure.error}), so no button will work. Allow them to *.slack.com.",
            f"WebSocket を開けず（{failure.error}）、ボタンが効きません。*.slack.com を許可してください。",
        )
        known = failure.error in (UNTRUSTED, PROXY_REFUSED)
        yield Result(_SOCKET, False, _NETWORK_FAULTS[failure.error] if known else blocked)
        return
    yield passed(_APP_TOKEN, "accepted", "有効です")
    if others:
        yield passed(
            _SOCKET,
            f"Slack said hello. The app has {others} more open: a running bot holds one",
            f"接続できました。このアプリの接続が、ほかに{others}本あります（稼働中のボットは1本使います）",
        )
    else:
        yield passed(_SOCKET, "Slack said hello", "接続できました")


def _scopes(headers: Mapping[str, str]) -> Result:
    granted = {scope.strip() for scope in headers.get("x-oauth-scopes", "").split(",")}
    if missing := ", ".join(sorted(set(scopes()) - granted)):
        return failed(
            _SCOPES,
            f"{missing} missing. Paste in `hinan manifest`, and install the app again.",
            f"{missing} がありません。hinan manifest の出力を貼り付け、アプリを入れ直してください。",
        )
    return passed(_SCOPES, "all granted", "すべてあります")


def _clock(drift: timedelta) -> Result:
    subject, seconds = Bilingual("clock", "時計"), round(drift.total_seconds())
    english, in_japanese = f"{seconds} s from Slack's", f"Slack との差は{seconds}秒です"
    if drift < _DRIFT:
        return passed(subject, english, in_japanese)
    return failed(subject, f"{english}. Turn on NTP.", f"{in_japanese}。NTP を有効にしてください。")


def _channel(client: WebClient, town: Town) -> Result:
    subject = Bilingual(f"{town.pack.name} channel", f"{town.pack.name} チャンネル")
    channel = town.settings.channel
    try:
        client.conversations_history(channel=channel, limit=1)  # Only a member may read it.
    except SlackApiError as error:
        if (cause := error_of(error)) == "missing_scope":
            return _refused(subject, cause, "Mend the scopes first.", "先に権限を直してください。")
        return _refused(
            subject,
            cause,
            f"Check the id {channel}, and /invite the bot there.",
            f"ID（{channel}）を確かめ、そのチャンネルで /invite してください。",
        )
    return passed(subject, f"the bot is in {channel}", f"ボットは {channel} に参加しています")


def _member(client: WebClient, subject: str, member: str) -> Result:
    try:
        users = client.usergroups_users_list(usergroup=member)["users"] if member[0] == "S" else [member]
        people = [client.users_info(user=user)["user"] for user in users]
    except SlackApiError as error:
        return _refused(
            subject,
            error_of(error),
            f"Copy the id {member} again from Slack.",
            f"ID（{member}）を写し直してください。",
        )
    absent = [_name(person) for person in people if person.get("deleted")]
    if absent or not people:
        who = ", ".join(absent) or member
        return failed(
            subject,
            f"{who}: no active account. Name another.",
            f"{who}：有効なアカウントがありません。別の人を指定してください。",
        )
    return Result(subject, True, ", ".join(map(_name, people)))


def _refused(subject: str, error: str, mend: str, mend_in_japanese: str) -> Result:
    return failed(subject, f"Slack says {error}. {mend}", f"Slack の応答は {error} です。{mend_in_japanese}")


def _name(person: dict[str, Any]) -> str:
    return str(person.get("real_name") or person.get("name") or person["id"])
