"""A person using Slack. Each act returns once the app has acknowledged it, and any number may act at once."""

from collections.abc import Mapping

from bot.fakes.slack import forms, payloads
from bot.fakes.slack.directory import Json
from bot.fakes.slack.forms import Entry
from bot.fakes.slack.layout import Control
from bot.fakes.slack.refusal import Refusal
from bot.fakes.slack.sockets import Ack, Sockets
from bot.fakes.slack.surfaces import Message, View
from bot.fakes.slack.waiting import TIMEOUT, showing
from bot.fakes.slack.workspace import Workspace


class User:
    def __init__(self, user_id: str, space: Workspace, sockets: Sockets) -> None:
        self.id = user_id
        self.name = space.directory.people[user_id]
        self.dm_channel = space.directory.direct(user_id).id
        self._space = space
        self._sockets = sockets
        self._screen = space.screens[user_id]

    @property
    def dms(self) -> list[Message]:
        messages = self._space.all_messages()
        return [each for each in messages if each.channel == self.dm_channel and not each.only_for]

    @property
    def ephemerals(self) -> list[Message]:
        return [message for message in self._space.all_messages() if message.only_for == self.id]

    @property
    def modal(self) -> View | None:
        """The modal on top of the person's stack."""
        return next(reversed(self._screen.modals), None)

    @property
    def home(self) -> View | None:
        return self._screen.home

    def wait_for_dm(self, words: str = "", *, timeout: float = TIMEOUT) -> Message:
        return showing(self._space, lambda: self.dms, words, timeout, f"a direct message to {self.name}")

    def wait_for_ephemeral(self, words: str = "", *, timeout: float = TIMEOUT) -> Message:
        return showing(
            self._space, lambda: self.ephemerals, words, timeout, f"a message only for {self.name}"
        )

    def wait_for_modal(self, words: str = "", *, timeout: float = TIMEOUT) -> View:
        return showing(self._space, lambda: [self.modal], words, timeout, f"a modal for {self.name}")

    def wait_for_home(self, words: str = "", *, timeout: float = TIMEOUT) -> View:
        return showing(self._space, lambda: [self.home], words, timeout, f"the Home tab of {self.name}")

    def command(self, line: str, channel: str = "") -> Ack:
        """Types a line such as "/hinan status", by default in the first channel."""
        channel = channel or self._space.directory.channels[0].id
        name, *text = line.split(maxsplit=1) or [""]
        if not name.startswith("/"):
            raise ValueError(f"{line!r} is not a slash command")
        with self._space.changing():
            payload = payloads.command(self._space, self.id, channel, name, "".join(text))
        ack = self._sockets.deliver("slash_commands", payload, name)
        with self._space.changing():
            try:
                self._space.directory.require("commands")
                if any(ack.payload.get(key) for key in ("text", "blocks", "attachments")):
                    public = ack.payload.get("response_type") == "in_channel"
                    self._space.post(channel, ack.payload, only_for="" if public else self.id)
            except Refusal as refusal:
                self._space.object_to(name, refusal)
        return ack

    def press(self, on: Message | View, button: str | Control) -> Ack:
        """Presses a button, named by action id or label, on this very copy, and says yes to its dialog."""
        control = on.control(button) if isinstance(button, str) else button
        if control.type != "button":
            raise ValueError(f"{control.action_id} is a {control.type}, not a button. Use choose()")
        return self._act(on, control, self._entered(on))

    def choose(self, on: Message | View, name: str | Control, entry: Entry) -> Ack | None:
        """Sets a menu or an input. The app hears of it at once, unless it is a field of a form."""
        control = on.control(name) if isinstance(name, str) else name
        entered = self._entered(on)
        entered[control.block_id, control.action_id] = forms.enter(control, entry)
        return self._act(on, control, entered) if control.dispatches else None

    def submit(
        self, entries: Mapping[str, Entry] | Mapping[Control, Entry] | None = None, /, **named: Entry
    ) -> Ack:
        """Fills in the open modal, waiting for one if need be, and submits it.

        Fields go by action id, label or block id. Those left alone keep what they held.
        """
        view = self.wait_for_modal()
        if not view.caption("submit"):
            raise LookupError(f"{view.title} has no submit button")
        entered = self._entered(view)
        for name, entry in [*(entries or {}).items(), *named.items()]:
            control = view.control(name) if isinstance(name, str) else name
            entered[control.block_id, control.action_id] = forms.enter(control, entry)
        forms.require(view.controls, entered)
        with self._space.changing():
            payload = payloads.submission(self._space, self.id, view, entered)
        ack = self._sockets.deliver("interactive", payload, view.callback_id)
        with self._space.changing():
            try:
                self._follow(view, ack.payload)
            except Refusal as refusal:
                self._space.object_to(view.callback_id, refusal)
        return ack

    def cancel(self) -> None:
        """Closes the open modal without submitting it."""
        self.wait_for_modal()
        with self._space.changing():
            self._screen.modals = self._screen.modals[:-1]

    def open_home(self) -> Ack:
        """Visits the tab. `wait_for_home` gives what the app then publishes."""
        with self._space.changing():
            payload = payloads.home_opened(self._space, self.id)
        return self._sockets.deliver("events_api", payload, "app_home_opened")

    def _entered(self, on: Message | View) -> dict[tuple[str, str], tuple[str, ...]]:
        return self._screen.entered.setdefault(on.id if isinstance(on, View) else on.ts, {})

    def _act(self, on: Message | View, control: Control, entered: forms.Entered) -> Ack:
        if isinstance(on, Message) and on.only_for not in ("", self.id):
            raise LookupError(f"{self.name} cannot see a message that is only for {on.only_for}")
        with self._space.changing():
            payload = payloads.block_action(self._space, self.id, on, control, entered)
        return self._sockets.deliver("interactive", payload, control.action_id)

    def _follow(self, view: View, answer: Json) -> None:
        match answer.get("response_action"):
            case None if not answer:
                self._screen.modals = [modal for modal in self._screen.modals if modal.id != view.id]
            case "clear":
                self._screen.modals = []
            case "update":
                self._space.redraw(self.id, view, answer.get("view"))
            case "push":
                self._space.open_modal(self.id, answer.get("view"), on_top=True)
            case "errors":
                inputs = {block["block_id"] for block in view.blocks if block["type"] == "input"}
                errors = answer.get("errors")
                if not errors or not set(errors) <= inputs:
                    raise Refusal(
                        "invalid_errors", f"nobody would see {errors}: the inputs are {sorted(inputs)}"
                    )
            case _:
                raise Refusal("invalid_response_action", str(answer))
