"""Who holds which role. The config decides; Slack only adds the members of groups, and names."""

import logging
import threading
import time
from collections.abc import Callable, Sequence

from slack_sdk import WebClient

from bot.config import TownSettings
from bot.domain.errors import StoreFailure
from bot.domain.people import Person, Role
from bot.slack.errors import FAILURES, Remedy, error_of, rule_for

log = logging.getLogger(__name__)

_REFRESH, _RETRY, _AT_MOST_EVERY = 300, 30, 5
_PATIENCE, _PATIENCE_AT_START = 0.8, 10
"""Seconds to wait for a lookup. A form must be opened within three of the press."""


class Roster:
    def __init__(
        self, client: WebClient, towns: Sequence[TownSettings], on_unreadable: Callable[[str, str], None]
    ) -> None:
        """`on_unreadable` hears once of a group that Slack refuses to list, with the error."""
        self._client, self._on_unreadable = client, on_unreadable
        self._listed = tuple(dict.fromkeys(who for town in towns for who in _listed(town)))
        self._approvers = {approver.user for town in towns for approver in town.approvers}
        self._members: dict[str, tuple[str, ...]] = {}
        self._names: dict[str, str] = {}
        self._deactivated: set[str] = set()
        self._unreadable: set[str] = set()
        self._lookups: dict[str, tuple[float, threading.Thread]] = {}
        self._lock, self._read_once = threading.Lock(), threading.Event()

    def keep_fresh(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            read = [self._read_group(group) for group in self._listed if _is_group(group)]
            self._read_once.set()
            self._read_people(stopping)
            stopping.wait(_REFRESH if all(read) else _RETRY)

    def wait_for_groups(self) -> None:
        self._read_once.wait(_PATIENCE_AT_START)

    def members(self, who: str) -> tuple[str, ...]:
        """A group's members as last read. For a user, that user alone."""
        return self._members.get(who, ()) if _is_group(who) else (who,)

    def person(self, town: TownSettings, user: str, handle: str = "") -> Person:
        """Groups that would give a higher role are read again first: the person may just have joined."""
        role = self._person(town, user, handle).role
        higher = [] if role is Role.APPROVER else [approver.user for approver in town.approvers]
        if role is Role.READER:
            higher += town.staff
        for began, lookup in [self._look_up(group) for group in higher if _is_group(group)]:
            lookup.join(max(began + _PATIENCE - time.monotonic(), 0))
        return self._person(town, user, handle)

    def label(self, town: TownSettings, user: str, handle: str = "") -> str:
        """An approver's title, or else the person's name."""
        return self._person(town, user, handle or user).name

    def lists(self, town: TownSettings, user: str) -> bool:
        return any(user in self.members(who) for who in _listed(town))

    def is_deactivated(self, user: str) -> bool:
        """Slack may accept a direct message to such an account, which nobody will read."""
        return user in self._deactivated

    def _person(self, town: TownSettings, user: str, handle: str) -> Person:
        name = self._names.get(user) or handle
        for approver in sorted(town.approvers, key=lambda each: each.user != user):
            if user in self.members(approver.user):
                shared = approver.user != user and name
                return Person(
                    user, Role.APPROVER, f"{approver.title}（{name}）" if shared else approver.title
                )
        return Person(user, Role.STAFF if self.lists(town, user) else Role.READER, name)

    def _look_up(self, group: str) -> tuple[float, threading.Thread]:
        """When the latest lookup began, and its thread. All who ask share it, and its deadline."""
        with self._lock:
            began, lookup = self._lookups.get(group, (0, None))
            if not lookup or (not lookup.is_alive() and time.monotonic() > began + _AT_MOST_EVERY):
                lookup = threading.Thread(
                    target=self._read_group, args=(group,), name="slack-group", daemon=True
                )
                self._lookups[group] = time.monotonic(), lookup
                lookup.start()
            return self._lookups[group]

    def _read_group(self, group: str) -> bool:
        try:
            self._members[group] = tuple(self._client.usergroups_users_list(usergroup=group)["users"])
        except FAILURES as failure:
            error = error_of(failure)
            log.warning("the members of %s cannot be read: %s", group, error)
            # With the members from an earlier read, or with Slack merely away, staff have nothing to do.
            if rule_for(error).remedy is not Remedy.RETRY and group not in {
                *self._members,
                *self._unreadable,
            }:
                self._report(group, error)
            return False
        return True

    def _report(self, group: str, error: str) -> None:
        self._unreadable.add(group)
        try:
            self._on_unreadable(group, error)
        except StoreFailure:
            self._unreadable.discard(group)

    def _read_people(self, stopping: threading.Event) -> None:
        """Reads each person's name once, and each approver's account every time, in case it was closed."""
        for who in self._listed:
            for user in self.members(who):
                if stopping.is_set() or (user in self._names and who not in self._approvers):
                    continue
                try:
                    account = self._client.users_info(user=user)["user"] or {}
                except FAILURES as failure:
                    if error_of(failure) not in ("user_not_found", "user_not_visible"):
                        return  # Until the next round, Slack's handles stand in for names.
                    account = {}
                self._names[user] = account.get("real_name", "")
                (self._deactivated.add if account.get("deleted") else self._deactivated.discard)(user)


def _is_group(who: str) -> bool:
    return who.startswith("S")


def _listed(town: TownSettings) -> tuple[str, ...]:
    return (*(approver.user for approver in town.approvers), *town.staff)
