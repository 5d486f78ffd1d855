"""Downloads the publishers' files, and keeps them for the next run."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from bot.authoring.geography.records import MAX_BYTES
from bot.domain.errors import BadInput, Bilingual, Mistake, japanese, reason_of
from bot.sources.fetch import HttpFetch
from bot.sources.source import Unreachable

FRESH_DAYS = 30
_DEADLINE_SECONDS = 180.0
_DAY = 24 * 3600


def usual_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hinan")


class Downloads:
    def __init__(self, cache: Path, mirror: str = "", tell: Callable[[str], None] = lambda _: None) -> None:
        """With a `mirror`, https://host/path is asked for as mirror/host/path."""
        self._cache, self._mirror, self._tell = cache, mirror.rstrip("/"), tell
        self._fetch = HttpFetch(_DEADLINE_SECONDS, MAX_BYTES)
        self._silent: dict[str, str] = {}
        """Why each host gave no answer. A city's 24 wards should not each wait for it."""
        try:
            cache.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise BadInput(_unwritable(cache, error)) from None

    def take(self, address: str, name: str, read: Callable[[Path], None]) -> None:
        """Hands the file to `read`, and keeps it only if that accepts it. Raises BadInput."""
        kept = self._cache / name
        age = int((time.time() - kept.stat().st_mtime) // _DAY) if kept.is_file() else None
        if age is not None and age < FRESH_DAYS:
            try:
                read(kept)
            except BadInput:
                age = None
            else:
                self._tell(Bilingual(f"{name}: from the cache", f"{name}：保存してあるものを使います"))
                return
        try:
            self._download(address, kept, read)
        except BadInput:
            if age is None:
                raise
            read(kept)
            self._tell(
                Bilingual(
                    f"{name}: could not be renewed, so the copy of {age} days ago is used",
                    f"{name}：新しいものを取得できないので、{age}日前に保存したものを使います",
                )
            )

    def _download(self, address: str, kept: Path, read: Callable[[Path], None]) -> None:
        body = self._get(address, kept.name)
        fresh = kept.with_name(f".{os.getpid()}-{kept.name}")
        try:
            fresh.write_bytes(body)
            read(fresh)
            fresh.replace(kept)
        except BadInput as error:
            raise BadInput(Mistake(error.mistakes[0].problem, file=kept.name)) from None
        except OSError as error:
            raise BadInput(_unwritable(self._cache, error)) from None
        finally:
            fresh.unlink(missing_ok=True)

    def _get(self, address: str, name: str) -> bytes:
        host = urlsplit(address).netloc
        if host in self._silent:
            raise BadInput(Mistake(self._silent[host]))
        self._tell(Bilingual(f"{name}: downloading from {host}", f"{name}：{host} から取得しています"))
        try:
            return bytes(
                self._fetch(address.replace("https:/", self._mirror, 1) if self._mirror else address) or b""
            )
        except Unreachable as error:
            reason = reason_of(error)
            if " HTTP " not in reason:
                self._silent[host] = reason
            raise BadInput(Mistake(Bilingual(reason, japanese(reason)))) from None


def _unwritable(cache: Path, error: OSError) -> Mistake:
    problem = Bilingual(f"cannot be written ({error.strerror})", f"書き込めません（{error.strerror}）")
    mend = Bilingual("Give another folder with --cache.", "--cache で別のフォルダを指定してください。")
    return Mistake(problem, mend, str(cache))
