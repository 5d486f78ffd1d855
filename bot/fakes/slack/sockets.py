"""Slack's end of Socket Mode.

It uses the websockets library's protocol layer rather than its server, which answers every ping and closes
politely: the faults need a peer that does neither.
"""

import json
import secrets
import select
import socket
import struct
import threading
import time
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from websockets.frames import Frame, Opcode
from websockets.http11 import Request
from websockets.protocol import State
from websockets.server import ServerProtocol

from bot.fakes.loopback import Exchange
from bot.fakes.slack.directory import APP, Json
from bot.fakes.slack.refusal import Refusal
from bot.fakes.slack.workspace import Workspace

_BEAT_SECONDS = 0.1


class Unanswered(Exception):
    """The app did not acknowledge in time, or was not connected. Slack shows the person an error."""


@dataclass(frozen=True, slots=True)
class Ack:
    of: str
    """The command, action id, callback id or event."""
    seconds: float
    payload: Json

    @property
    def errors(self) -> Mapping[str, str]:
        """The app's objections to a form, by block id."""
        return dict(self.payload.get("errors", {}))


class _Link:
    """One connection."""

    def __init__(self, sock: socket.socket) -> None:
        self.sock = sock
        self.protocol = ServerProtocol()
        self.silent = False
        self.retiring = False
        self.waiting: dict[str, SimpleQueue[tuple[float, Json] | None]] = {}
        self._lock = threading.Lock()

    def step(self, act: Callable[[ServerProtocol], object]) -> list[Frame | Request]:
        """Moves the protocol on, sends what that produced, and gives what it received."""
        with self._lock, suppress(OSError):
            if self.protocol.state is not State.CLOSED and not self.protocol.close_sent:
                act(self.protocol)
            output = b"".join(self.protocol.data_to_send())
            events = self.protocol.events_received()
            if not self.silent:
                self.sock.sendall(output)
                return [event for event in events if isinstance(event, Frame | Request)]
        return []

    def say(self, message: Json) -> None:
        self.step(lambda protocol: protocol.send_text(json.dumps(message).encode()))

    def cut(self, *, reset: bool) -> None:
        self.silent = True
        with suppress(OSError):
            if reset:
                self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.sock.shutdown(socket.SHUT_RD)  # This wakes the link's own thread, which closes it.


class Sockets:
    def __init__(self, space: Workspace) -> None:
        self.acks: list[Ack] = []
        self._space = space
        self._links: list[_Link] = []
        self._tickets: set[str] = set()
        self._turn = 0
        self.is_down = False
        self.ghosts = 0

    @property
    def healthy(self) -> int:
        return sum(not (link.silent or link.retiring) for link in list(self._links))

    def new_url(self) -> str:
        ticket = f"/link/?ticket={secrets.token_hex(16)}"
        self._tickets.add(ticket)
        return "ws" + self._space.url.removeprefix("http").rstrip("/") + ticket

    def serve(self, exchange: Exchange) -> None:
        """Holds the request's thread for as long as the connection lasts."""
        if exchange.path not in self._tickets:
            raise Refusal("invalid_ticket", "the address did not come from apps.connections.open")
        link = _Link(exchange.connection)
        link.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        head = [
            exchange.requestline,
            *(f"{name}: {value}" for name, value in exchange.headers.items()),
            "",
            "",
        ]
        requests = link.step(lambda protocol: protocol.receive_data("\r\n".join(head).encode("latin-1")))
        if requests and isinstance(request := requests[0], Request):
            link.step(lambda protocol: protocol.send_response(protocol.accept(request)))
        if link.protocol.state is not State.OPEN:
            return
        with self._space.changing():
            self._links.append(link)
            link.say(
                {
                    "type": "hello",
                    "num_connections": len(self._links) + self.ghosts,
                    "connection_info": {"app_id": APP},
                }
            )
        if self.is_down:  # Slack went down during the handshake.
            link.cut(reset=True)
        try:
            self._listen(link)
        finally:
            with self._space.changing():
                self._links.remove(link)
                for waiter in list(link.waiting.values()):
                    waiter.put(None)
            exchange.rfile.close()  # It would keep the socket open, and a reset would become a plain close.
            link.sock.close()

    def _listen(self, link: _Link) -> None:
        while link.protocol.state is State.OPEN:
            if not select.select([link.sock], [], [], _BEAT_SECONDS)[0]:
                # Bolt's client cannot close while it waits in a read, which takes 3 s on an idle socket.
                # A retiring socket is left idle, since an app has to cope with that.
                if not link.retiring:
                    link.step(lambda protocol: protocol.send_pong(b"beat"))
                continue
            if not (data := link.sock.recv(65536)):
                return
            for frame in link.step(lambda protocol: protocol.receive_data(data)):
                if isinstance(frame, Frame) and frame.opcode is Opcode.TEXT:
                    self._take_ack(link, bytes(frame.data))

    def _take_ack(self, link: _Link, text: bytes) -> None:
        arrived = time.perf_counter()
        ack = json.loads(text)
        # After a refresh, the ack may come back over the new connection.
        for each in (link, *self._links):
            if waiter := each.waiting.get(ack.get("envelope_id")):
                waiter.put((arrived, ack.get("payload") or {}))
                return

    def deliver(self, kind: str, payload: Json, name: str) -> Ack:
        """Sends an envelope down one connection, each in turn, and waits for its ack."""
        envelope = {
            "envelope_id": (envelope_id := str(uuid.uuid4())),
            "type": kind,
            "payload": payload,
            "accepts_response_payload": kind == "slash_commands" or payload["type"] == "view_submission",
            **({"retry_attempt": 0, "retry_reason": ""} if kind == "events_api" else {}),
        }
        with self._space.changing():
            links = [link for link in self._links if not link.retiring] or self._links
            if not links:
                raise Unanswered(f"{name}: the app is not connected")
            self._turn += 1
            link = links[self._turn % len(links)]
            waiter = link.waiting[envelope_id] = SimpleQueue()
        sent = time.perf_counter()
        link.say(envelope)
        try:
            answer = waiter.get(timeout=self._space.patience)
        except Empty:
            refusal = Refusal("no_ack", f"not acknowledged within {self._space.patience:g} s")
            if not link.silent:
                self._space.object_to(name, refusal)
            raise Unanswered(f"{name}: {refusal.detail}") from None
        finally:
            del link.waiting[envelope_id]
        if answer is None:
            raise Unanswered(f"{name}: the connection was lost")
        ack = Ack(name, answer[0] - sent, answer[1])
        if ack.payload and not envelope["accepts_response_payload"]:
            self._space.object_to(name, Refusal("ignored_ack_payload", "nobody would see it"))
        self.acks.append(ack)
        return ack

    def silence(self) -> None:
        for link in list(self._links):
            link.silent = True

    def cut(self, *, reset: bool) -> None:
        for link in list(self._links):
            link.cut(reset=reset)

    def refresh(self, reason: str) -> None:
        for link in list(self._links):
            link.retiring = True
            link.say({"type": "disconnect", "reason": reason})
