"""HTTP GET that ends on time, stays within a size and asks only for what has changed."""

import logging
import mmap
import socket
import threading
import weakref
import zlib
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from queue import SimpleQueue
from typing import Any

import httpx

from bot import __version__
from bot.domain.errors import Bilingual, japanese
from bot.sources.source import Unreachable
from bot.trust import tls_context

DEADLINE_SECONDS = 20.0
MAX_BYTES = 32 * 2**20
_MAX_REDIRECTS = 5
_PIECE_BYTES = 2**16
_USER_AGENT = f"hinan-bot/{__version__} (municipal evacuation decision support)"
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}

# httpx logs every address in full, and a feed's key may be in its query.
logging.getLogger("httpx").setLevel(logging.WARNING)


class HttpFetch:
    """The Fetch of one source.

    A body counts as seen only after `keep()`. Until then it is fetched again, so a failure between
    the fetch and the desk cannot leave it skipped for good.
    """

    def __init__(self, deadline: float = DEADLINE_SECONDS, max_bytes: int = MAX_BYTES) -> None:
        self._deadline = deadline
        self._max_bytes = max_bytes
        self._kept: dict[str, dict[str, str]] = {}
        self._fetched: dict[str, dict[str, str]] = {}
        self._download: _Download | None = None
        self._worker: _Worker | None = None
        self._closed = False

    def __call__(
        self,
        url: str,
        *,
        if_changed: bool = False,
        headers: Mapping[str, str] | None = None,
        seconds: float | None = None,
    ) -> memoryview | None:
        conditions = self._kept.get(url, {}) if if_changed else {}
        deadline = min(seconds or self._deadline, self._deadline)
        self._download = _Download(url, conditions, headers or {}, deadline, self._max_bytes)
        try:
            if self._closed:
                raise Unreachable("stopped")
            self._worker = self._worker or _Worker()
            self._worker.jobs.put(self._download.run)
            body, validators = self._download.wait()
        except BaseException:
            self._worker = None  # The download may still be holding its thread.
            raise
        finally:
            self._download = None
        if if_changed:
            self._fetched[url] = conditions if body is None else validators
        return None if body is None else memoryview(body)[: body.tell()]

    def keep(self) -> None:
        """What was fetched since the last call has been taken in. Addresses no longer asked for drop out."""
        self._kept, self._fetched = self._fetched, {}

    def forget(self) -> None:
        self._kept, self._fetched = {}, {}

    def close(self) -> None:
        """Ends the fetch in progress, from any thread, and refuses later ones."""
        self._closed = True
        if download := self._download:
            download.fail(Unreachable("stopped"))


class _Worker:
    """A thread that ends when this is dropped, and that never delays the program's exit.

    A source keeps one for all its downloads. New threads would each leave their buffers in another heap.
    """

    def __init__(self) -> None:
        self.jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        threading.Thread(target=_work_through, args=(self.jobs,), name="fetch", daemon=True).start()
        weakref.finalize(self, self.jobs.put, None)


def _work_through(jobs: SimpleQueue[Callable[[], None] | None]) -> None:
    while job := jobs.get():
        job()
        del job  # It holds the body.


_Result = tuple[mmap.mmap | None, dict[str, str]]
"""The body, which ends at its position, and the headers that will ask whether it has changed."""


class _Download:
    """Runs in another thread: httpx times each read but not their sum, and a name look-up not at all."""

    def __init__(
        self, url: str, conditions: Mapping[str, str], secrets: Mapping[str, str], seconds: float, limit: int
    ) -> None:
        try:
            self._url = httpx.URL(url)
        except (httpx.InvalidURL, ValueError):
            raise Unreachable(
                Bilingual("the address is not a valid URL", "アドレスがURLの形ではありません")
            ) from None
        self._conditions, self._secrets = conditions, secrets
        self._seconds, self._limit = seconds, limit
        self._result: Future[_Result] = Future()
        self._sockets: list[socket.socket] = []
        self._over = False

    def wait(self) -> _Result:
        try:
            return self._result.result(self._seconds)
        except (TimeoutError, httpx.TimeoutException):
            raise self._failure(
                f"no complete answer within {self._seconds:g} s",
                f"{self._seconds:g}秒以内に応答が終わりません",
            ) from None
        except httpx.ProxyError:
            raise self._failure("the proxy refused the connection", "プロキシが接続を拒みました") from None
        except httpx.ConnectError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise self._failure(
                    f"its certificate is not trusted ({error}). Behind an inspecting proxy, install its root",
                    "証明書を信頼できません。通信を検査するプロキシがあれば、そのルート証明書をOSに登録してください",
                ) from None
            raise self._failure(f"cannot connect ({error})", f"接続できません（{error}）") from None
        except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, zlib.error) as error:
            # Only the kind: these messages can quote a header's value.
            kind = type(error).__name__
            raise self._failure(f"the request failed ({kind})", f"通信に失敗しました（{kind}）") from None
        finally:
            self._hang_up()

    def fail(self, error: Exception) -> None:
        with suppress(InvalidStateError):  # It has ended already.
            self._result.set_exception(error)

    def run(self) -> None:
        try:
            self._result.set_result(self._follow())
        except Exception as error:
            self.fail(error)

    def _follow(self) -> _Result:
        url = self._url
        for _ in range(_MAX_REDIRECTS + 1):
            headers = {**self._conditions, **(self._secrets if _same_site(self._url, url) else {})}
            with (
                http_client(url, self._seconds) as client,
                client.stream("GET", url, headers=headers, extensions={"trace": self._trace}) as response,
            ):
                if response.next_request is None:
                    return self._read(response)
                url = response.next_request.url
            if self._url.scheme == "https" and url.scheme != "https":
                raise self._failure(
                    "redirected to an unencrypted address", "暗号化されないアドレスへ転送されました"
                )
        raise self._failure("too many redirects", "転送が多すぎます")

    def _read(self, response: httpx.Response) -> _Result:
        if response.status_code == httpx.codes.NOT_MODIFIED and self._conditions:
            return None, {}
        if response.status_code != httpx.codes.OK:
            raise self._failure(f"HTTP {response.status_code}", f"HTTP {response.status_code} が返りました")
        # Inflated here rather than by httpx, which puts no bound on what one chunk may grow to.
        zipped = "gzip" in response.headers.get("Content-Encoding", "").lower()
        inflater = zlib.decompressobj(zlib.MAX_WBITS | 16)
        # Not on the heap, where every thread that had held a large telegram would keep that much.
        body = mmap.mmap(-1, self._limit + 1, access=mmap.ACCESS_COPY)
        for chunk in response.iter_raw():
            for piece in _inflated(inflater, chunk) if zipped else (chunk,):
                if max(body.tell() + len(piece), response.num_bytes_downloaded) > self._limit:
                    raise self._failure(
                        f"larger than the limit of {self._limit:,} bytes",
                        f"上限の{self._limit:,}バイトを超えています",
                    )
                body.write(piece)
        if zipped and not inflater.eof:
            raise self._failure("the answer was cut short", "応答が途中で切れました")
        given = response.headers
        return body, {ask: given[name] for name, ask in _VALIDATORS.items() if name in given}

    def _trace(self, event: str, info: Mapping[str, Any]) -> None:
        if event.endswith("connect_tcp.complete"):
            # A duplicate, since starting TLS detaches the original.
            self._sockets.append(info["return_value"].get_extra_info("socket").dup())
            if self._over:
                self._hang_up()

    def _hang_up(self) -> None:
        """Interrupts the thread's read, so that no thread is left behind."""
        self._over = True
        with suppress(IndexError):
            while True:
                with self._sockets.pop() as connection, suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)

    def _failure(self, cause: str, in_japanese: str) -> Unreachable:
        """The error names only the host, since a key may be in the path or the query."""
        host = self._url.host or Bilingual("the address", "アドレス")
        return Unreachable(Bilingual(f"{host}: {cause}", f"{japanese(host)}：{in_japanese}"))


def _inflated(inflater: "zlib._Decompress", chunk: bytes) -> Iterator[bytes]:
    """In pieces of bounded size. There is always one, though it may be empty."""
    yield (piece := inflater.decompress(chunk, _PIECE_BYTES))
    while len(piece) == _PIECE_BYTES and not inflater.eof:
        yield (piece := inflater.decompress(inflater.unconsumed_tail, _PIECE_BYTES))


def _same_site(asked: httpx.URL, sent_to: httpx.URL) -> bool:
    """A move from http to https on the default ports counts as the same."""
    return (asked.host, asked.port) == (sent_to.host, sent_to.port)


def http_client(url: httpx.URL | str, seconds: float) -> httpx.Client:
    """With the system's trust store, and the proxy that the environment names."""
    return httpx.Client(
        verify=tls_context(),
        timeout=seconds,
        headers={"User-Agent": _USER_AGENT, "Accept-Encoding": "gzip"},
        trust_env=httpx.URL(url).host
        not in ("127.0.0.1", "::1", "localhost"),  # A proxy has its own loopback.
    )


def time_at(url: str) -> datetime | None:
    """The time by the server's clock, which any answer gives, a refusal too. None if it cannot be had."""
    try:
        with http_client(url, 5) as client, client.stream("GET", url) as response:
            cached_for = timedelta(seconds=int(response.headers.get("Age", "0")))
            time = parsedate_to_datetime(response.headers.get("Date", "")) + cached_for
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, OverflowError):
        return None
    return time if time.tzinfo else None
