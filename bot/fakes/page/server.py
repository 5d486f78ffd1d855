"""Serves the page to a browser on this machine, and to nothing else."""

from importlib.resources import files
from typing import Self
from urllib.parse import parse_qsl, urlsplit

from bot.fakes.loopback import Exchange, Loopback
from bot.fakes.page.window import Act, Window
from bot.fakes.slack import SandboxSlack
from bot.fakes.slack.refusal import Refusal

_STATIC = {
    "/": ("index.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
    "/draw.js": ("draw.js", "text/javascript"),
}
_IMAGES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class SandboxPage:
    """Serves at `url` from the moment it is made. Port 0 takes any free one."""

    def __init__(self, slack: SandboxSlack, port: int = 0) -> None:
        self._slack = slack
        self._window = Window(slack)
        self._server: Loopback = Loopback(self._answer, port)
        self.url = self._server.url

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._server.close()

    def _answer(self, exchange: Exchange) -> None:
        if not self._is_our_page(exchange):
            exchange.send(403, f"Open {self.url} in a browser on this machine.".encode(), headers=_HEADERS)
            return
        try:
            self._route(exchange)
        except (LookupError, Refusal):
            exchange.send(404, b"Not found", headers=_HEADERS)
        except ValueError:
            exchange.send(400, b"Bad request", headers=_HEADERS)

    def _is_our_page(self, exchange: Exchange) -> bool:
        """Another site can reach loopback from the browser: directly, or by pointing its own name here."""
        host, origin = exchange.headers.get("Host"), exchange.headers.get("Origin")
        ours = host in (f"127.0.0.1:{self._server.port}", f"localhost:{self._server.port}")
        return ours and (origin == f"http://{host}" or (origin is None and exchange.command == "GET"))

    def _route(self, exchange: Exchange) -> None:
        address = urlsplit(exchange.path)
        query = dict(parse_qsl(address.query))
        match exchange.command, address.path:
            case "POST", "/act":
                exchange.send_json(200, self._window.act(Act.model_validate_json(exchange.body)), _HEADERS)
            case "GET", "/state" if query.get("version") == str(self._slack.version):
                exchange.send(204, b"", headers=_HEADERS)
            case "GET", "/state":
                exchange.send_json(200, self._window.state(query.get("user", "")), _HEADERS)
            case "GET", "/file":
                content = self._slack.file(query["id"])
                kinds = (kind for start, kind in _IMAGES.items() if content.startswith(start))
                exchange.send(200, content, next(kinds, "application/octet-stream"), _HEADERS)
            case _, path:
                name, kind = _STATIC[path]
                content = files("bot.fakes.page").joinpath("static", name).read_bytes()
                exchange.send(200, content, f"{kind}; charset=utf-8", _HEADERS)
