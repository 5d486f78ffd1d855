"""A file server on loopback that can be told to misbehave."""

import hashlib
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

from bot.fakes.loopback import Exchange, Loopback

_DRIP_SECONDS = 0.05


@dataclass(frozen=True, slots=True)
class Request:
    path: str
    """With its leading slash and without its query."""
    headers: Mapping[str, str]
    """By lower-case name."""
    status: int
    arrived: float = field(default_factory=time.time)


@dataclass(frozen=True, slots=True)
class _Answer:
    status: int = 200
    body: bytes = b""
    headers: Mapping[str, str] = field(default_factory=dict)
    stall: Literal["", "hang", "headers", "body"] = ""


class SandboxWeb:
    """Serves from the moment it is made. A path may be given with or without its leading slash."""

    def __init__(self) -> None:
        self.requests: list[Request] = []
        self._files: dict[str, _Answer] = {}
        self._faults: dict[str, _Answer] = {}
        self._closing = threading.Event()
        self._server = Loopback(self._serve)
        self.url = self._server.url

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closing.set()
        self._server.close()

    def put(self, path: str, body: bytes, headers: Mapping[str, str] | None = None) -> str:
        """Returns the file's address."""
        etag = f'W/"{hashlib.sha256(body).hexdigest()[:16]}"'
        self._files[_rooted(path)] = _Answer(200, body, {"ETag": etag, **(headers or {})})
        return self.url + path.lstrip("/")

    def remove(self, path: str) -> None:
        self._files.pop(_rooted(path), None)

    def fail(self, path: str, status: int = 500, headers: Mapping[str, str] | None = None) -> None:
        """Like the other faults, it lasts until `mend` and covers every path that begins with `path`."""
        self._faults[_rooted(path)] = _Answer(status, headers=headers or {})

    def drip(self, path: str, part: Literal["headers", "body"] = "body") -> None:
        """Sends a byte at a time without end, often enough that no read times out."""
        self._faults[_rooted(path)] = _Answer(stall=part)

    def hang(self, path: str) -> None:
        self._faults[_rooted(path)] = _Answer(stall="hang")

    def mend(self) -> None:
        self._faults = {}

    def asked(self, path: str) -> list[Request]:
        """The requests for paths that begin with `path`."""
        return [request for request in self.requests if request.path.startswith(_rooted(path))]

    def _serve(self, exchange: Exchange) -> None:
        headers = {name.lower(): value for name, value in exchange.headers.items()}
        answer = self._answer(exchange.path.partition("?")[0], headers)
        if answer.stall == "hang":
            self._closing.wait()
        elif answer.stall:
            opening = b"X-Drip: " if answer.stall == "headers" else b"\r\n"
            exchange.wfile.write(b"HTTP/1.0 200 OK\r\n" + opening)
            while not self._closing.wait(_DRIP_SECONDS):
                exchange.wfile.write(b".")
        else:
            exchange.send(answer.status, answer.body, headers=answer.headers)

    def _answer(self, path: str, headers: Mapping[str, str]) -> _Answer:
        faults = [fault for start, fault in list(self._faults.items()) if path.startswith(start)]
        answer = faults[-1] if faults else self._files.get(path, _Answer(404))
        if "if-none-match" in headers and headers["if-none-match"] == answer.headers.get("ETag"):
            answer = _Answer(304)
        self.requests.append(Request(path, headers, answer.status))
        return answer


def _rooted(path: str) -> str:
    return "/" + path.lstrip("/")
