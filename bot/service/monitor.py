"""Shows the vitals to the outside: /healthz, /metrics and a heartbeat."""

import logging
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from bot.service.vitals import Vitals
from bot.sources.source import Fetch, Unreachable

log = logging.getLogger(__name__)


@contextmanager
def serving(host: str, port: int, vitals: Callable[[], Vitals]) -> Iterator[None]:
    """A port that is taken is no reason to leave a town unwatched, so that is only logged."""

    class Page(BaseHTTPRequestHandler):
        timeout = 5

        def do_GET(self) -> None:
            if self.path not in ("/healthz", "/metrics"):
                self.send_error(404)
                return
            now, metrics = vitals(), self.path == "/metrics"
            body = (now.as_metrics() if metrics else now.as_json()).encode()
            self.send_response(503 if now.stalls and not metrics else 200)
            self.send_header("Content-Type", "text/plain; version=0.0.4" if metrics else "application/json")
            self.send_header("Content-Length", str(len(body)))
            with suppress(OSError):  # The asker may have given up.
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, format: str, *args: object) -> None:
            """A line for every scrape would bury the log."""

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

    try:
        server = Server((host, port), Page)
    except OSError as error:
        log.error("/healthz and /metrics are off: cannot listen on %s port %d (%s)", host, port, error)
        yield
        return
    threading.Thread(target=server.serve_forever, args=(0.2,), name="monitor", daemon=True).start()
    with server:
        try:
            yield
        finally:
            server.shutdown()


def beat(url: str, vitals: Vitals, fetch: Fetch) -> None:
    """Pings the watchdog, but only while healthy. Silence also covers a dead bot and a dead line."""
    if vitals.stalls:
        log.error("heartbeat withheld: %s", "; ".join(vitals.stalls))
        return
    try:
        fetch(url)
    except Unreachable as error:
        log.warning("heartbeat failed: %s", error)
