"""A town hall's inspecting proxy, on loopback. It signs each host's certificate with a root of its own."""

import select
import socket
import ssl
import threading
from base64 import b64encode
from contextlib import contextmanager, suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer
from urllib.parse import urlsplit

import trustme


class _Tunnel(StreamRequestHandler):
    rbufsize = 0  # What follows the request is TLS, and must stay in the socket.

    def handle(self):
        with suppress(OSError):
            host = self.rfile.readline().decode().split()[1].rpartition(":")[0]
            headers = b"".join(iter(lambda: self.rfile.readline().strip(), b""))
            self.server.asked.append(host)
            if self.server.login and b64encode(self.server.login.encode()) not in headers:
                self.wfile.write(b"HTTP/1.1 407 Proxy Authentication Required\r\n\r\n")
            elif host not in self.server.ports:
                self.wfile.write(b"HTTP/1.1 403 Forbidden\r\n\r\n")
            else:
                self.wfile.write(b"HTTP/1.1 200 Connection established\r\n\r\n")
                self._inspect(host)

    def _inspect(self, host):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.server.root.issue_cert(host).configure_cert(context)
        with (
            context.wrap_socket(self.connection, server_side=True) as client,
            socket.create_connection(("127.0.0.1", self.server.ports[host])) as server,
        ):
            while True:
                for end in [client] if client.pending() else select.select([client, server], [], [])[0]:
                    if not (data := end.recv(65536)):
                        return
                    (server if end is client else client).sendall(data)


class InspectingProxy(ThreadingTCPServer):
    """It reaches only the hosts that it has been told to `pass_on`, each a plain server on loopback."""

    daemon_threads = True

    def __init__(self, login=""):
        super().__init__(("127.0.0.1", 0), _Tunnel)
        self.root, self.login, self.ports, self.asked = trustme.CA(), login, {}, []
        self.url = f"http://{f'{login}@' if login else ''}127.0.0.1:{self.server_address[1]}"

    def pass_on(self, host, url):
        """Gives the address by which the client asks for `url`."""
        self.ports[host] = urlsplit(url).port
        return f"https://{host}{urlsplit(url).path}"


@contextmanager
def behind_a_proxy(monkeypatch, folder, *, login="", trusted=True):
    proxy = InspectingProxy(login)
    threading.Thread(target=proxy.serve_forever, args=(0.02,), daemon=True).start()
    (proxy.root if trusted else trustme.CA()).cert_pem.write_to_path(folder / "roots.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(folder / "roots.pem"))
    monkeypatch.setenv("HTTPS_PROXY", proxy.url)
    with proxy:
        try:
            yield proxy
        finally:
            proxy.shutdown()
