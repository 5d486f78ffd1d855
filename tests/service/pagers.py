"""Stand-ins for a paging service and a mail server, on loopback. Real Apprise talks to them."""

import json
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from bot.fakes.loopback import Loopback
from tests.running import free_port

SECRET = "s3cr3t"


class PagingService(Loopback):
    """`statuses` are the answers still to come for each person. None never answers."""

    def __init__(self):
        self.heard, self.statuses, self._closing = [], {}, threading.Event()
        super().__init__(self._take)

    def address(self, who):
        return f"json://127.0.0.1:{self.port}/{SECRET}/{who}"

    def pages(self, who):
        return [text for person, text in list(self.heard) if person == who]

    def close(self):
        self._closing.set()
        super().close()

    def _take(self, exchange):
        who = exchange.path.rpartition("/")[2]
        status = (self.statuses.get(who) or [200]).pop(0)
        if status is None:
            self._closing.wait()
            return
        if status == 200:
            self.heard.append((who, json.loads(exchange.body)["message"]))
        exchange.send(status, b"")


class _Inbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
        return "250 OK"


@contextmanager
def mail_server():
    inbox = _Inbox()
    server = Controller(inbox, hostname="127.0.0.1", port=free_port(), server_hostname="mail.example")
    inbox.address = f"mailto://127.0.0.1:{server.port}?from=bot@town.example&to=a@town.example,b@town.example"
    server.start()
    try:
        yield inbox
    finally:
        server.stop()
