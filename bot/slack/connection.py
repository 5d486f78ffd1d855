"""Keeps open the socket by which buttons and commands arrive. It is alive while pongs come back."""

import logging
import threading
import time
from collections.abc import Callable

from slack_bolt import App
from slack_bolt.adapter.socket_mode.internals import run_bolt_app, send_response
from slack_sdk.socket_mode.request import SocketModeRequest

from bot.slack.blocks import Json
from bot.slack.sockets import Socket, SocketFailure

log = logging.getLogger(__name__)

_REDIAL_AFTER, _TELL_AFTER = 7, 12
"""Seconds with no pong."""
_TRIES_UNTIL_DOWN = 3


class Connection:
    def __init__(
        self,
        app: App,
        api_url: str,
        app_token: str,
        on_change: Callable[[bool], None],
        on_other_sockets: Callable[[int], None],
    ) -> None:
        """`on_change` hears whether buttons work; `on_other_sockets`, of sockets that are not ours."""
        self._app, self._client = app, Socket(api_url, app_token)
        self._client.message_listeners.append(self._hello)
        self._client.socket_mode_request_listeners.append(self._dispatch)
        self._on_change, self._on_other_sockets = on_change, on_other_sockets
        self._heard, self._pong = time.monotonic(), None
        self._failures, self._dial_at, self._others_told = 0, 0.0, False
        self._dialling = threading.Lock()
        self.connections = 0
        self.last_error = ""

    @property
    def alive(self) -> bool:
        return self.connections > 0 and self._client.is_connected() and self._silence() < _REDIAL_AFTER

    def keep_up(self, stopping: threading.Event) -> None:
        working: bool | None = None
        self._heard = time.monotonic()
        while not stopping.is_set():
            self._listen_for_pong()
            if self.alive:
                self._failures = 0
            elif time.monotonic() >= self._dial_at and self._dialling.acquire(blocking=False):
                # In its own thread, so that a hanging dial cannot delay telling staff of dead buttons.
                threading.Thread(target=self._dial, name="slack-dial", daemon=True).start()
            down = self._failures >= _TRIES_UNTIL_DOWN or self._silence() > _TELL_AFTER
            if (self.alive or down) and working != self.alive:
                try:
                    self._on_change(now := self.alive)
                    working = now
                except Exception:
                    log.exception("the state of the buttons could not be announced")
            stopping.wait(0.25)
        self.hang_up()
        self._client.close()

    def hang_up(self) -> None:
        self._client.hang_up()

    def _dispatch(self, _client: object, request: SocketModeRequest) -> None:
        began = time.time()
        send_response(self._client, request, run_bolt_app(self._app, request), began)

    def _silence(self) -> float:
        return time.monotonic() - self._heard

    def _listen_for_pong(self) -> None:
        session = self._client.current_session
        if session and session.last_ping_pong_time not in (None, self._pong):
            self._heard, self._pong = time.monotonic(), session.last_ping_pong_time  # type: ignore[assignment]

    def _dial(self) -> None:
        try:
            # While that lock is held, a refresh that Slack asked for is under way.
            if not self._client.connect_operation_lock.locked():
                self.hang_up()
                self._client.dial()
        except SocketFailure as failure:
            self._failures += 1
            self.last_error = f"{'socket' if failure.address_given else 'apps.connections.open'}: {failure}"
            log.warning("cannot connect to Slack: %s", self.last_error)
        finally:
            self._dial_at = time.monotonic() + min(max(self._failures, 1), 5)
            self._dialling.release()

    def _hello(self, _client: object, message: Json, _raw: str | None) -> None:
        if message.get("type") != "hello":
            return
        self._heard = time.monotonic()
        ours = 2 if self.connections else 1  # Slack may still count the one that this replaces.
        self.connections += 1
        others = message.get("num_connections", 1) - ours
        if others > 0 and not self._others_told:
            self._on_other_sockets(others)
        self._others_told = others > 0
