"""Clients for Slack's Web API, through the town hall's proxy and with the system's trust store."""

import logging
from collections.abc import Iterable, Sequence
from urllib.parse import urlsplit
from urllib.request import proxy_bypass

from slack_sdk import WebClient, WebhookClient
from slack_sdk.proxy_env_variable_loader import load_http_proxy_from_env

from bot.config import TownSettings
from bot.slack.blocks import Json, Message, text
from bot.slack.errors import FAILURES, Remedy, error_of, rule_for
from bot.trust import tls_context

__all__ = ["FAILURES", "error_of"]

log = logging.getLogger(__name__)

AS_TEXT: Json = {"parse": "none", "link_names": False}
QUIETLY: Json = {**AS_TEXT, "mrkdwn": False, "unfurl_links": False, "unfurl_media": False}
_TIMEOUT = 5


def web_client(api_url: str, token: str | None) -> WebClient:
    # The default retry handler sends again after a dropped connection, and so posts twice.
    client = WebClient(token, base_url=api_url, timeout=_TIMEOUT, retry_handlers=[])
    if _encrypted(api_url):
        client.ssl = tls_context()
    client.proxy = proxy_for(api_url)
    return client


def reply_client(response_url: str) -> WebhookClient:
    client = WebhookClient(response_url, timeout=_TIMEOUT, retry_handlers=[])
    if _encrypted(response_url):
        client.ssl = tls_context()
    client.proxy = proxy_for(response_url)
    return client


def proxy_for(url: str) -> str | None:
    """`HTTPS_PROXY`, unless `NO_PROXY` lists the host. Slack's library would use it for every address."""
    proxy = load_http_proxy_from_env()
    if not proxy or not _encrypted(url) or proxy_bypass(urlsplit(url).netloc):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def tell(client: WebClient, channel: str, words: str, calls: Sequence[str] = ()) -> bool:
    """Posts at once, with no database or outbox. `channel` may be a user. True if Slack took it."""
    message = Message(words, text(words), calls)
    for content in (message.payload(), message.plain_payload(), Message(words, []).plain_payload()):
        try:
            client.chat_postMessage(channel=channel, **content, **QUIETLY)
        except FAILURES as failure:
            log.warning("a warning could not be posted to %s: %s", channel, error_of(failure))
            if rule_for(error_of(failure)).remedy is not Remedy.ANOTHER_WAY:
                break
        else:
            return True
    return False


def shout(client: WebClient, towns: Iterable[TownSettings], words: str) -> bool:
    """Tells each town's channel, calling its approvers and staff. True if every channel took it."""
    told = [
        tell(
            client,
            town.channel,
            words,
            tuple(dict.fromkeys((*(a.user for a in town.approvers), *town.staff))),
        )
        for town in towns
    ]
    return all(told)


def _encrypted(url: str) -> bool:
    return urlsplit(url).scheme in ("https", "wss")
