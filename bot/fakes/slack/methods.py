"""The Web API's methods, as far as the bot calls them."""

import mimetypes
import time
from collections.abc import Callable
from decimal import Decimal

from bot.fakes.slack.directory import BOT, BOT_NAME, BOT_USER, DOMAIN, TEAM, Json
from bot.fakes.slack.refusal import Refusal
from bot.fakes.slack.surfaces import Message
from bot.fakes.slack.workspace import Upload, Workspace, is_on, new_id

_EDIT_BYTES = 4000


def _auth_test(space: Workspace, _: Json) -> Json:
    return {
        "url": space.url,
        "team": DOMAIN,
        "team_id": TEAM,
        "user": BOT_NAME,
        "user_id": BOT_USER,
        "bot_id": BOT,
    }


def _post_message(space: Workspace, given: Json) -> Json:
    directory, to = space.directory, given["channel"]
    channel = directory.direct(to) if to in directory.people else directory.joined(to)
    message = space.post(channel.id, given)
    return {"channel": channel.id, "ts": message.ts, "message": message.payload}


def _post_ephemeral(space: Workspace, given: Json) -> Json:
    channel = space.directory.joined(given["channel"])
    if given["user"] not in space.directory.members(channel):
        raise Refusal("user_not_in_channel", given["user"])
    return {"message_ts": space.post(channel.id, given, only_for=given["user"]).ts}


def _update(space: Workspace, given: Json) -> Json:
    message = space.find(space.directory.joined(given["channel"]).id, given["ts"])
    if (size := len(given.get("text", "").encode())) > _EDIT_BYTES:
        raise Refusal("msg_too_long", f"the text is {size} bytes, and the limit of an edit is {_EDIT_BYTES}")
    changes: Json = {key: given[key] for key in ("text", "blocks", "attachments", "metadata") if key in given}
    if "text" in changes:  # Slack keeps what an update leaves out, except the blocks under a new text.
        changes.setdefault("blocks", [])
    edited = space.edit(message, changes)
    return {"channel": edited.channel, "ts": edited.ts, "text": edited.text, "message": edited.payload}


def _history(space: Workspace, given: Json) -> Json:
    posted = _readable(space, given["channel"])
    return _listed([message for message in reversed(posted) if message.in_channel], posted, given)


def _replies(space: Workspace, given: Json) -> Json:
    posted = _readable(space, given["channel"])
    asked = space.find(given["channel"], given["ts"], "thread_not_found")
    thread = [each for each in posted if (asked.thread_ts or asked.ts) in (each.ts, each.thread_ts)]
    return _listed(thread, posted, given)


def _readable(space: Workspace, channel_id: str) -> list[Message]:
    channel = space.directory.joined(channel_id)
    kind = "im" if channel.direct else "groups" if channel.private else "channels"
    space.directory.require(f"{kind}:history")
    return [each for each in space.messages.values() if each.channel == channel_id and not each.only_for]


def _listed(messages: list[Message], posted: list[Message], given: Json) -> Json:
    oldest, latest = Decimal(str(given.get("oldest") or 0)), Decimal(str(given.get("latest") or "Infinity"))
    ends = (oldest, latest) if is_on(given.get("inclusive")) else ()
    within = [each for each in messages if oldest < Decimal(each.ts) < latest or Decimal(each.ts) in ends]
    page, rest = _page(within, given)
    payloads = []
    for message in page:
        payload = dict(message.payload)
        if not is_on(given.get("include_all_metadata")):
            payload.pop("metadata", None)
        if replies := [each.ts for each in posted if each.thread_ts == message.ts]:
            payload |= {"thread_ts": message.ts, "reply_count": len(replies), "latest_reply": replies[-1]}
        payloads.append(payload)
    return {"messages": payloads, "has_more": bool(rest["next_cursor"]), "response_metadata": rest}


def _page(messages: list[Message], given: Json) -> tuple[list[Message], Json]:
    """The cursor names the next message, so that a post between two pages moves nothing."""
    keys = [message.ts for message in messages]
    if given.get("cursor") and given["cursor"] not in keys:
        raise Refusal("invalid_cursor", given["cursor"])
    start = keys.index(given["cursor"]) if given.get("cursor") else 0
    end = start + min(int(given.get("limit") or 100), 999)
    return messages[start:end], {"next_cursor": keys[end] if end < len(keys) else ""}


def _user_info(space: Workspace, given: Json) -> Json:
    user = given["user"]
    name = BOT_NAME if user == BOT_USER else space.directory.people[_person(space, user)]
    profile = {"real_name": name, "display_name": name}
    facts = {
        "is_bot": user == BOT_USER,
        "deleted": user in space.directory.deactivated,
        "tz": "Asia/Tokyo",
        "team_id": TEAM,
    }
    return {"user": {"id": user, "name": user.lower(), "real_name": name, "profile": profile, **facts}}


def _person(space: Workspace, user: str) -> str:
    if user not in space.directory.people:
        raise Refusal("user_not_found", user)
    return user


def _group_members(space: Workspace, given: Json) -> Json:
    for group in space.directory.groups:
        if group.id == given["usergroup"]:
            return {"users": group.members}
    raise Refusal("no_such_subteam", given["usergroup"])


def _open_view(space: Workspace, given: Json) -> Json:
    return {
        "view": space.open_modal(_exchange(space, given["trigger_id"]), given["view"], on_top=False).payload
    }


def _exchange(space: Workspace, trigger_id: str) -> str:
    """Uses up a trigger, and gives the user who caused it."""
    trigger = space.triggers.get(trigger_id)
    if not trigger:
        raise Refusal("invalid_trigger_id", trigger_id)
    if trigger.used:
        raise Refusal("exchanged_trigger_id", "a trigger_id works once")
    if time.monotonic() > trigger.expires:
        raise Refusal("expired_trigger_id", f"a trigger_id lives {space.patience:g} s")
    trigger.used = True
    return trigger.user


def _publish(space: Workspace, given: Json) -> Json:
    user = _person(space, given["user_id"])
    return {"view": space.publish(user, given["view"]).payload}


def _upload_url(space: Workspace, given: Json) -> Json:
    file_id = new_id("F")
    space.uploads[file_id] = Upload(given["filename"], int(given["length"]))
    return {"file_id": file_id, "upload_url": f"{space.url}upload/{file_id}"}


def receive_upload(space: Workspace, file_id: str, content: bytes) -> None:
    upload = space.uploads.get(file_id)
    if not upload:
        raise Refusal("file_not_found", file_id)
    if len(content) != upload.length:
        raise Refusal("invalid_arguments", f"{len(content)} bytes came, not the {upload.length} announced")
    upload.content = content


def _complete_upload(space: Workspace, given: Json) -> Json:
    files = []
    for file in given["files"]:
        upload = space.uploads.get(file["id"])
        if not upload or upload.content is None or upload.completed:
            raise Refusal("file_not_found", f"{file['id']} is not an upload that waits to be completed")
        upload.completed = True
        kind = mimetypes.guess_type(upload.name)[0] or "application/octet-stream"
        title = file.get("title") or upload.name
        files.append({"id": file["id"], "name": upload.name, "title": title, "mimetype": kind})
    if channel := given.get("channel_id") or given.get("channels"):
        content = {"text": given.get("initial_comment"), "thread_ts": given.get("thread_ts")}
        space.post(space.directory.joined(channel).id, content, files=files)
    return {"files": files}


def respond(space: Workspace, token: str, given: Json) -> None:
    """A post to a response_url."""
    address = space.reply_addresses.get(token)
    if not address or time.monotonic() > address.expires:
        raise Refusal("expired_url", "a response_url lives 30 minutes")
    if not address.uses_left:
        raise Refusal("used_url", "a response_url works five times")
    address.uses_left -= 1
    clicked = space.messages.get(address.clicked)
    if clicked and given.get("delete_original"):
        del space.messages[clicked.ts]
    elif clicked and given.get("replace_original", True):
        blank: Json = {"text": "", "blocks": []}
        space.edit(clicked, {key: given.get(key, nothing) for key, nothing in blank.items()})
    else:
        public = given.get("response_type") == "in_channel"
        space.post(address.channel, given, only_for="" if public else address.user)


METHODS: dict[str, tuple[Callable[[Workspace, Json], Json], str]] = {
    "auth.test": (_auth_test, ""),
    "chat.postEphemeral": (_post_ephemeral, "chat:write"),
    "chat.postMessage": (_post_message, "chat:write"),
    "chat.update": (_update, "chat:write"),
    "conversations.history": (_history, ""),
    "conversations.replies": (_replies, ""),
    "files.completeUploadExternal": (_complete_upload, "files:write"),
    "files.getUploadURLExternal": (_upload_url, "files:write"),
    "usergroups.users.list": (_group_members, "usergroups:read"),
    "users.info": (_user_info, "users:read"),
    "views.open": (_open_view, ""),
    "views.publish": (_publish, ""),
}
"""Each with the scope that it needs, unless that depends on the kind of conversation."""
