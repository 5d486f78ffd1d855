"""What Slack sends an app when a person acts."""

import secrets
import time

from bot.fakes.slack.directory import APP, BOT_USER, DOMAIN, TEAM, Json
from bot.fakes.slack.forms import Entered, reported, state
from bot.fakes.slack.layout import Control
from bot.fakes.slack.surfaces import Message, View
from bot.fakes.slack.workspace import ReplyAddress, Trigger, Workspace, new_id

_FROM_APP = {"token": "unused", "api_app_id": APP}


def command(space: Workspace, user: str, channel: str, name: str, text: str) -> Json:
    return {
        **_FROM_APP,
        "team_id": TEAM,
        "team_domain": DOMAIN,
        "channel_id": channel,
        "channel_name": space.directory.channel(channel).name,
        "user_id": user,
        "user_name": user.lower(),
        "command": name,
        "text": text,
        "is_enterprise_install": "false",
        "response_url": _response_url(space, user, channel, clicked=""),
        "trigger_id": _trigger(space, user),
    }


def block_action(space: Workspace, user: str, on: Message | View, control: Control, entered: Entered) -> Json:
    if control.type == "button":
        action: Json = {
            key: control.element[key] for key in ("type", "text", "value", "style") if key in control.element
        }
    else:
        action = reported(control, entered[control.block_id, control.action_id])
    action |= {"block_id": control.block_id, "action_id": control.action_id, "action_ts": space.stamp()}
    payload = _interaction("block_actions", user) | {"trigger_id": _trigger(space, user), "actions": [action]}
    if isinstance(on, View):
        return payload | {"container": {"type": "view", "view_id": on.id}, "view": _filled(on, entered)}
    container = {
        "type": "message",
        "message_ts": on.ts,
        "channel_id": on.channel,
        "is_ephemeral": bool(on.only_for),
    }
    if on.thread_ts:
        container["thread_ts"] = on.thread_ts
    return payload | {
        "container": container,
        "channel": {"id": on.channel, "name": space.directory.channel(on.channel).name},
        **({} if on.only_for else {"message": on.payload}),
        "state": state(on.controls, entered),
        "response_url": _response_url(space, user, on.channel, clicked=on.ts),
    }


def submission(space: Workspace, user: str, view: View, entered: Entered) -> Json:
    form = {"trigger_id": _trigger(space, user), "view": _filled(view, entered), "response_urls": []}
    return _interaction("view_submission", user) | form


def home_opened(space: Workspace, user: str) -> Json:
    home = space.screens[user].home
    event = {
        "type": "app_home_opened",
        "user": user,
        "channel": space.directory.direct(user).id,
        "tab": "home",
    }
    installed = {"enterprise_id": None, "team_id": TEAM, "user_id": BOT_USER, "is_enterprise_install": False}
    return {
        **_FROM_APP,
        "type": "event_callback",
        "team_id": TEAM,
        "event": {**event, "event_ts": space.stamp(), **({"view": home.payload} if home else {})},
        "event_id": new_id("Ev"),
        "event_time": int(time.time()),
        "authorizations": [{**installed, "is_bot": True}],
        "is_ext_shared_channel": False,
    }


def _interaction(kind: str, user: str) -> Json:
    return {
        **_FROM_APP,
        "type": kind,
        "user": {"id": user, "username": user.lower(), "name": user.lower(), "team_id": TEAM},
        "team": {"id": TEAM, "domain": DOMAIN},
        "enterprise": None,
        "is_enterprise_install": False,
    }


def _filled(view: View, entered: Entered) -> Json:
    return view.payload | {"state": state(view.controls, entered)}


def _trigger(space: Workspace, user: str) -> str:
    trigger_id = f"{space.stamp()}.{secrets.token_hex(16)}"
    space.triggers[trigger_id] = Trigger(user, time.monotonic() + space.patience)
    return trigger_id


def _response_url(space: Workspace, user: str, channel: str, clicked: str) -> str:
    token = secrets.token_hex(16)
    space.reply_addresses[token] = ReplyAddress(user, channel, clicked)
    return f"{space.url}respond/{token}"
