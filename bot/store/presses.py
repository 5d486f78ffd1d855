"""Presses, commands and forms that have been acknowledged and not yet carried out.

Each is a file in a folder beside the database, because it must be stored at once even while that is locked.
"""

import json
import logging
import os
import secrets
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Press:
    received: datetime
    municipality: str
    user: str
    handle: str
    channel: str
    what: str
    """The label or the command, as the person saw or typed it."""
    action_id: str = ""
    """With `value`, all that is needed to run a button again. Empty if a person must repeat the act."""
    value: str = ""
    id: str = field(default_factory=lambda: secrets.token_hex(8))


class Presses:
    def __init__(self, database: Path) -> None:
        self.folder = database.with_name(f"{database.name}-presses")

    def put(self, press: Press) -> bool:
        """Whether it is now on the disk. It replaces an earlier one with the same id."""
        unfinished = self.folder / f"{press.id}.part"
        try:
            self.folder.mkdir(mode=0o700, exist_ok=True)
            with unfinished.open("w", encoding="utf-8") as file:
                json.dump(asdict(press) | {"received": press.received.isoformat()}, file)
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(self._file(press))
        except OSError as error:
            log.error("a press could not be stored: %s", error)
            return False
        return True

    def remove(self, press: Press) -> None:
        try:
            self._file(press).unlink(missing_ok=True)
        except OSError as error:
            log.error("a press that is done could not be removed: %s", error)

    def waiting(self) -> list[Press]:
        """Oldest first."""
        presses = []
        for path in self.folder.glob("*.json"):
            try:
                fields = json.loads(path.read_bytes())
                presses.append(Press(**fields | {"received": datetime.fromisoformat(fields["received"])}))
            except (OSError, ValueError, TypeError, KeyError) as error:
                log.error("%s cannot be read, and can be deleted: %r", path, error)
        return sorted(presses, key=lambda press: press.received)

    def _file(self, press: Press) -> Path:
        return self.folder / f"{press.id}.json"
