"""The real service on a clock that is set from outside: each time on its input is one round of its work."""

import sys
from datetime import datetime
from pathlib import Path

from bot.config import load_config
from bot.drafts import compile_built_ins
from bot.service.logs import log_as_json
from bot.service.secrets import read_secrets
from bot.service.service import Service


def main(config_file: str, start: str) -> None:
    compile_built_ins()
    config, now = load_config(Path(config_file)), datetime.fromisoformat(start)
    log_as_json()
    with Service(config, read_secrets(config), lambda: now) as service:
        service.schedule()
        for line in sys.stdin:
            now = datetime.fromisoformat(line.strip())
            for source in service.poller.sources:
                service.poller.poll(source)
            service.tick()
            service.note_uptime()
            if not now.hour % 6 and not now.minute:
                service.prune()
            print(flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
