"""What the page shows one person, and what that person does on it."""

from contextlib import suppress
from dataclasses import asdict
from typing import Literal

from pydantic import BaseModel

from bot.fakes.slack import BadEntry, Control, Message, SandboxSlack, Unanswered, User, View
from bot.fakes.slack.directory import Json

_UNANSWERED = "アプリから応答がありません。もう一度お試しください。"
_CLOSED = "このフォームはすでに閉じられたか、更新されています。"


class Act(BaseModel):
    """A control is named by its place on its surface."""

    user: str
    verb: Literal["command", "use", "submit", "cancel", "home"]
    line: str = ""
    channel: str = ""
    surface: str = ""
    control: int = 0
    entries: dict[int, list[str]] = {}


class Window:
    def __init__(self, slack: SandboxSlack) -> None:
        self._slack = slack
        # A press acts on the copy that was on screen, though it be edited while a dialog is open.
        self._shown: dict[str, tuple[Message | View, Json]] = {}

    def state(self, who: str) -> Json:
        version, directory = self._slack.version, self._slack.directory
        user = self._slack.user(who or next(iter(directory.people)))
        places = {
            each.id: f"# {each.name}" for each in directory.channels if user.id in directory.members(each)
        }
        places[user.dm_channel] = "DM"
        modal, home = user.modal, user.home
        return {
            "version": version,
            "user": user.id,
            "people": [{"value": user_id, "label": name} for user_id, name in directory.people.items()],
            "places": [{"value": channel, "label": name} for channel, name in places.items()],
            "messages": [
                self._drawn(message)
                for message in self._slack.everything()
                if message.channel in places and message.only_for in ("", user.id)
            ],
            "modal": modal and self._drawn(modal),
            "home": home and self._drawn(home),
        }

    def act(self, act: Act) -> Json:
        """Gives the objections to show: `errors` by block id, or one `notice`."""
        try:
            return self._carry_out(self._slack.user(act.user), act)
        except BadEntry as entry:
            return {"errors": {entry.block_id: entry.complaint}}
        except Unanswered:
            return {"notice": _UNANSWERED}

    def _carry_out(self, user: User, act: Act) -> Json:
        if act.verb == "command":
            user.command(act.line, act.channel)
            return {}
        if act.verb == "home":
            user.open_home()
            return {}
        surface, _ = self._shown[act.surface]
        entries = {surface.controls[place]: entry for place, entry in act.entries.items()}
        if act.verb == "use":
            _use(user, surface, surface.controls[act.control], entries)
        elif surface is not user.modal:
            return {"notice": _CLOSED}
        elif act.verb == "submit":
            return {"errors": user.submit(entries).errors}
        else:
            user.cancel()
        return {}

    def _drawn(self, surface: Message | View) -> Json:
        if isinstance(surface, Message):
            facts = {key: getattr(surface, key) for key in ("channel", "thread_ts", "in_channel", "only_for")}
            facts["id"] = surface.ts
        else:
            facts = {"id": surface.id, **{key: surface.caption(key) for key in ("title", "submit", "close")}}
        key = f"{facts['id']}/{surface.edits}"
        if key not in self._shown:
            self._shown[key] = (
                surface,
                {"key": key, **facts, "parts": [asdict(part) for part in surface.parts]},
            )
        return self._shown[key][1]


def _use(user: User, surface: Message | View, control: Control, entries: dict[Control, list[str]]) -> None:
    for field, entry in entries.items():
        if not field.dispatches:
            with suppress(BadEntry):  # A half-typed field is objected to only on submission.
                user.choose(surface, field, entry)
    if control.type == "button":
        user.press(surface, control)
    else:
        user.choose(surface, control, entries[control])
