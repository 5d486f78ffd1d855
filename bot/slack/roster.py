"""Who holds which role. The config decides; Slack only adds the members of groups, and names."""

import logging
import threading
import time
from collections.abc import Sequence

from slack_sdk import WebClient

from bot.config import TownSettings
from bot.domain.people import Person, Role
from bot.slack.errors import FAILURES, error_of

log = logging.getLogger(__name__)

_REFRESH, _RETRY, _AT_MOST_EVERY = 300, 30, 5


class Roster:
    def __init__(self, client: WebClient, towns: Sequence[TownSettings]) -> None:
        self._client = client
        self._listed = tuple(dict.fromkeys(who for town in towns for who in _listed(town)))
        self._members: dict[str, tuple[str, ...]] = {}
        self._asked: dict[str, float] = {}
        self._names: dict[str, str] = {}

    def keep_fresh(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            read = [self._read_group(group) for group in self._listed if group[0] == "S"]
            self._read_names(stopping)
            stopping.wait(_REFRESH if all(read) else _RETRY)

    def members(self, who: str) -> tuple[str, ...]:
        """Of a group, as last read; or the one person."""
        return self._members.get(who, ()) if who[0] == "S" else (who,)

    def person(self, town: TownSettings, user: str, handle: str = "") -> Person:
        """Before anyone is found not to be an approver, groups are read again: they may just have joined."""
        person = self._person(town, user, handle)
        if person.role is Role.APPROVER:
            return person
        for group in _listed(town):
            if (
                group[0] == "S"
                and time.monotonic() > self._asked.get(group, -_AT_MOST_EVERY) + _AT_MOST_EVERY
            ):
                self._read_group(group)
        return self._person(town, user, handle)

    def lists(self, town: TownSettings, user: str) -> bool:
        return any(user in self.members(who) for who in _listed(town))

    def _person(self, town: TownSettings, user: str, handle: str) -> Person:
        name = self._names.get(user) or handle
        for approver in sorted(town.approvers, key=lambda each: each.user != user):
            if user in self.members(approver.user):
                shared = approver.user != user and name
                return Person(
                    user, Role.APPROVER, f"{approver.title}（{name}）" if shared else approver.title
                )
        return Person(user, Role.STAFF if self.lists(town, user) else Role.READER, name)

    def _read_group(self, group: str) -> bool:
        try:
            self._members[group] = tuple(self._client.usergroups_users_list(usergroup=group)["users"])
        except FAILURES as failure:
            log.warning("the members of %s cannot be read: %s", group, error_of(failure))
            return False
        finally:
            self._asked[group] = time.monotonic()
        return True

    def _read_names(self, stopping: threading.Event) -> None:
        for user in [user for who in self._listed for user in self.members(who)]:
            if user in self._names or stopping.is_set():
                continue
            try:
                self._names[user] = (self._client.users_info(user=user)["user"] or {}).get("real_name", "")
            except FAILURES as failure:
                if error_of(failure) != "user_not_found":
                    return  # Names are a nicety. Until the next round, Slack's handles stand in.
                self._names[user] = ""


def _listed(town: TownSettings) -> tuple[str, ...]:
    return (*(approver.user for approver in town.approvers), *town.staff)
