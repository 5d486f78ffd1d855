"""Opening a Socket Mode socket."""

import json
import socket
from base64 import b64encode
from contextlib import suppress
from queue import Empty, SimpleQueue
from urllib.parse import unquote, urlsplit

from slack_sdk.socket_mode.builtin import SocketModeClient

from bot.slack.errors import FAILURES, error_of
from bot.slack.web import proxy_for, web_client
from bot.trust import tls_context

NO_HANDSHAKE, NO_HELLO = "websocket_refused", "no_hello"
_PING_EVERY = 2


class SocketFailure(Exception):
    def __init__(self, error: str, *, address_given: bool) -> None:
        """With `address_given`, Slack accepted the token, so the fault is in the network."""
        super().__init__(error)
        self.error, self.address_given = error, address_given


class Socket(SocketModeClient):
    """Slack's client, made to heed `NO_PROXY`, to say why it cannot connect, and to hang up at once."""

    def __init__(self, api_url: str, app_token: str) -> None:
        super().__init__(
            app_token,
            web_client=web_client(api_url, None),
            auto_reconnect_enabled=False,
            ping_interval=_PING_EVERY,
            concurrency=32,
        )
        self.web_client.ssl = tls_context()  # Given none, the library reads the roots for each socket.
        self._cause = NO_HANDSHAKE
        self.on_error_listeners.append(self._note_cause)
        self.on_message_listeners.append(self._hurry_refresh)

    def dial(self) -> None:
        """Raises SocketFailure."""
        self._cause = NO_HANDSHAKE
        try:
            self.connect_to_new_endpoint(force=True)
        except FAILURES as failure:
            raise SocketFailure(error_of(failure), address_given=False) from failure
        if not self.is_connected():  # A refused handshake raises nothing.
            raise SocketFailure(self._cause, address_given=True)

    def hang_up(self) -> None:
        """Wakes the reader, which would hold up the next socket for seconds."""
        session = self.current_session
        self.current_session_state.terminated = True
        if session and (sock := session.sock):
            with suppress(OSError):
                sock.shutdown(socket.SHUT_RDWR)
            session.close()

    def issue_new_wss_url(self) -> str:
        # The library's own method sleeps through a rate limit and calls itself, for as long as that lasts.
        url = str(self.web_client.apps_connections_open(app_token=self.app_token)["url"])
        self._use_proxy(proxy_for(url))
        return url

    def _use_proxy(self, proxy: str | None) -> None:
        """The password goes in a header, since the library logs the address of a proxy that refuses."""
        self.proxy, self.proxy_headers = None, None
        if proxy:
            parts = urlsplit(proxy)
            login, _, host = parts.netloc.rpartition("@")
            self.proxy = f"{parts.scheme}://{host}"
            if login:
                token = b64encode(unquote(login).encode()).decode()
                self.proxy_headers = {"Proxy-Authorization": f"Basic {token}"}

    def _note_cause(self, failure: Exception) -> None:
        self._cause = error_of(failure)

    def _hurry_refresh(self, raw: str) -> None:
        """The library reads a new socket only once its read of the old one times out, which costs a click."""
        session = self.current_session
        if '"disconnect"' in raw and '"envelope_id"' not in raw and session and (sock := session.sock):
            with suppress(OSError):
                sock.settimeout(0.2)


def try_socket(api_url: str, app_token: str, timeout: float = 5) -> int:
    """Opens a socket, waits for `hello` and closes it. Gives how many others the app has open.

    Raises SocketFailure. A press that Slack deals to this socket is not acknowledged, and Slack says so.
    """
    frames: SimpleQueue[str] = SimpleQueue()
    client = Socket(api_url, app_token)
    client.on_message_listeners.append(frames.put)
    try:
        client.dial()
        while (frame := json.loads(frames.get(timeout=timeout))).get("type") != "hello":
            pass
    except (Empty, ValueError):
        raise SocketFailure(NO_HELLO, address_given=True) from None
    finally:
        client.hang_up()
        client.close()
    return int(frame.get("num_connections", 1)) - 1
