"""A threaded HTTP server on 127.0.0.1 that hands every request to one function."""

import json
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

_LARGEST_BODY = 32 * 2**20


class Exchange(BaseHTTPRequestHandler):
    """One request. Returning without `send` closes the connection with no answer."""

    server: "Loopback"
    body = b""

    def do_GET(self) -> None:
        with suppress(ConnectionError):  # The client may have given up.
            length = self.headers.get("Content-Length", "0")
            if not length.isdecimal() or int(length) > _LARGEST_BODY:
                self.send(413, b"")
                return
            self.body = self.rfile.read(int(length))
            if len(self.body) == int(length):
                self.server.answer(self)

    do_POST = do_GET

    def send(
        self, status: int, body: bytes, kind: str = "text/plain", headers: Mapping[str, str] | None = None
    ) -> None:
        self.send_response(status)
        for name, value in {
            "Content-Type": kind,
            "Content-Length": str(len(body)),
            **(headers or {}),
        }.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def send_json(self, status: int, body: object, headers: Mapping[str, str] | None = None) -> None:
        self.send(status, json.dumps(body).encode(), "application/json; charset=utf-8", headers)

    def log_message(self, format: str, *args: object) -> None:
        """Logs nothing, so that requests do not break into the demo's output."""


class Loopback(ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = True
    request_queue_size = 64

    def __init__(self, answer: Callable[[Exchange], None], port: int = 0) -> None:
        super().__init__(("127.0.0.1", port), Exchange)
        self.answer = answer
        self.port = self.server_address[1]
        self.url = f"http://127.0.0.1:{self.port}/"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()
