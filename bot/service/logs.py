"""The running log: one JSON object a line, with no secret in it."""

import json
import logging
import re
from datetime import datetime

from bot.domain.times import JST

# Beyond its host, an address may be a key in itself: a response URL, a socket ticket, a heartbeat.
_SECRETS = re.compile(
    r"(?P<token>\bx(?:ox[a-z]|app)-)[\w.-]+|(?P<scheme>\b(?:https?|wss?)://)(?:[^/\s]*@)?(?P<host>[\w.:\[\]-]+)[^\s'\"]*"
)


def scrubbed(text: str) -> str:
    return _SECRETS.sub(lambda m: f"{m['token']}…" if m["token"] else f"{m['scheme']}{m['host']}/…", text)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, JST).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": scrubbed(record.getMessage()),
        }
        if record.exc_info:
            line["traceback"] = scrubbed(self.formatException(record.exc_info))
        return json.dumps(line, ensure_ascii=False)


def log_as_json() -> None:
    stream = logging.StreamHandler()
    stream.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[stream], force=True)
    logging.getLogger("bot").setLevel(logging.INFO)
    # A slow poll skips its own next turn by design. The vitals say when one is really stuck.
    logging.getLogger("apscheduler.scheduler").setLevel(logging.ERROR)
