"""Which certificates the bot trusts: the system's, for every connection that it makes."""

import os
import ssl
import sys
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import truststore


@cache
def tls_context() -> ssl.SSLContext:
    """Trusts the system's store, where a town hall installs the root of its inspecting proxy.

    `SSL_CERT_FILE` and `SSL_CERT_DIR` name other roots. Settings changed on the result have no effect.
    """
    return _ContextPerConnection(ssl.PROTOCOL_TLS_CLIENT)


class _ContextPerConnection(truststore.SSLContext):
    """truststore locks a context for a whole handshake, so one stalling host would hold up every other."""

    def wrap_socket(self, *args: Any, **options: Any) -> ssl.SSLSocket:
        return _context().wrap_socket(*args, **options)

    def wrap_bio(self, *args: Any, **options: Any) -> ssl.SSLObject:
        return _context().wrap_bio(*args, **options)


def _context() -> ssl.SSLContext:
    paths = ssl.get_default_verify_paths()
    if sys.platform in ("win32", "darwin") or not paths.cafile:
        return _truststore_context()
    return _openssl_context(paths, Path(paths.cafile).stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _openssl_context(_paths: ssl.DefaultVerifyPaths, _changed: int) -> ssl.SSLContext:
    """Shared until the file of roots changes. Reading it takes 30 ms, and a megabyte in each thread."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.set_default_verify_paths()
    return context


def _truststore_context() -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    file, folder = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    # OpenSSL reads these variables by itself, but the stores of Windows and macOS do not.
    if file or folder:
        context.load_verify_locations(file or None, folder or None)
    return context
