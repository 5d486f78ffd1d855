"""Which certificates the bot trusts: the system's, for every connection that it makes."""

import os
import ssl
from functools import cache

import truststore


def tls_context() -> ssl.SSLContext:
    """Trusts the system's store, where a town hall installs the root of its inspecting proxy.

    `SSL_CERT_FILE` and `SSL_CERT_DIR` name other roots. Callers share one context, because each costs memory.
    """
    return _context(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))


@cache
def _context(file: str | None, folder: str | None) -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # OpenSSL reads these variables by itself, but the stores of Windows and macOS do not.
    if file or folder:
        context.load_verify_locations(file or None, folder or None)
    return context
