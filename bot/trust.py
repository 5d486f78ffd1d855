"""Which certificates the bot trusts: the system's, for every connection that it makes."""

import os
import ssl
from typing import Any

import truststore


def tls_context() -> ssl.SSLContext:
    """Trusts the system's store, where a town hall installs the root of its inspecting proxy.

    `SSL_CERT_FILE` and `SSL_CERT_DIR` name other roots. Settings changed on the result have no effect.
    """
    return _ContextPerConnection(ssl.PROTOCOL_TLS_CLIENT)


class _ContextPerConnection(truststore.SSLContext):
    """truststore locks a context for a whole handshake, so one stalling host would hold up every other.

    A new context is no slower, since truststore reads the roots again for each connection anyway.
    """

    def wrap_socket(self, *args: Any, **options: Any) -> ssl.SSLSocket:
        return _new_context().wrap_socket(*args, **options)

    def wrap_bio(self, *args: Any, **options: Any) -> ssl.SSLObject:
        return _new_context().wrap_bio(*args, **options)


def _new_context() -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    file, folder = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    # OpenSSL reads these variables by itself, but the stores of Windows and macOS do not.
    if file or folder:
        context.load_verify_locations(file or None, folder or None)
    return context
