"""Waiting for the app, which does its work after it has acknowledged."""

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

from bot.fakes.slack.surfaces import Message, View
from bot.fakes.slack.workspace import Workspace

T = TypeVar("T")
Shown = TypeVar("Shown", Message, View)

TIMEOUT = 10.0
_RECHECK_SECONDS = 0.02  # A condition may be about something outside Slack.


def until(space: Workspace, condition: Callable[[], T | None], timeout: float, what: str) -> T:
    deadline = time.monotonic() + timeout
    while True:
        version = space.version
        if result := condition():
            return result
        if time.monotonic() > deadline:
            latest = "".join(f"\n  {message}" for message in space.all_messages()[-5:])
            raise TimeoutError(
                f"Waited {timeout:g} s for {what}.\nViolations: {space.violations}\nLatest messages:{latest}"
            )
        space.wait_for_change(version, _RECHECK_SECONDS)


def showing(
    space: Workspace, among: Callable[[], Iterable[Shown | None]], words: str, timeout: float, what: str
) -> Shown:
    """Waits for the last message or view with the words in its body, title or notification."""

    def shows(each: Shown) -> bool:
        return words in each.visible or words in (each.text if isinstance(each, Message) else each.title)

    def last() -> Shown | None:
        return next((each for each in reversed(list(among())) if each and shows(each)), None)

    return until(space, last, timeout, f"{what} showing {words!r}" if words else what)
