"""A real Bolt app on the sandbox, and shorthand for Block Kit."""

import threading
from contextlib import contextmanager

from slack_bolt import App
from slack_bolt.adapter.socket_mode import SocketModeHandler
from slack_sdk import WebClient


def web_client(slack, token=None):
    return WebClient(token or slack.bot_token, base_url=slack.api_url, retry_handlers=[])


@contextmanager
def connected(slack, ping_interval=10):
    """Gives the handler; listeners are added to its `app`."""
    handler = SocketModeHandler(App(client=web_client(slack)), slack.app_token, ping_interval=ping_interval)
    before = slack.connections
    handler.connect()
    slack.wait_for_connection(before + 1)
    try:
        yield handler
    finally:
        # Closing waits a second for Bolt's idle threads, which no test needs to see.
        handler.client.auto_reconnect_enabled = False
        threading.Thread(target=handler.close, daemon=True).start()


def plain(text):
    return {"type": "plain_text", "text": text}


def section(text, **more):
    return {"type": "section", "text": {"type": "mrkdwn", "text": text}, **more}


def button(label, action_id, **more):
    return {"type": "button", "text": plain(label), "action_id": action_id, **more}


def actions(*elements, **more):
    return {"type": "actions", "elements": list(elements), **more}


def options(*labels):
    return [{"text": plain(label), "value": f"v-{label}"} for label in labels]


def field(name, kind, *, optional=False, **more):
    element = {"type": kind, "action_id": name, **more}
    return {"type": "input", "block_id": name, "label": plain(name), "element": element, "optional": optional}


def modal(*blocks, title="発令", **more):
    frame = {"type": "modal", "callback_id": "form", "title": plain(title), "submit": plain("送信")}
    return {**frame, "blocks": list(blocks), **more}
