"""Slack is down, or goes on refusing something. A level 5 must still reach somebody."""

from collections.abc import Iterator
from statistics import median

from bench.faults.trial import LEVEL_5, new_trial
from bench.figure import Figure

_POST, _EDIT = "chat.postMessage", "chat.update"
_UNKNOWN = "an_error_that_slack_has_not_documented"
_SOON = 10
"""Seconds."""
_PAGES_TIMED = 5


def measure() -> Iterator[Figure]:
    yield from slack_down(_PAGES_TIMED)
    yield from _card_refused_in_part()
    yield from _approval_refused_in_part()
    yield from _channel_refused()
    yield from _token_revoked()


def slack_down(times: int) -> Iterator[Figure]:
    seconds = []
    for _ in range(times):
        with new_trial() as trial:
            trial.slack.faults.down()
            trial.river_rises()
            seconds.append(trial.time_until("", lambda: trial.paged(LEVEL_5), 5).value or 0)
    yield Figure(f"Slack is down: level 5 on the pager, median of {times}", median(seconds), "s")
    yield Figure(f"Slack is down: level 5 on the pager, worst of {times}", max(seconds), "s", 5)


def _card_refused_in_part() -> Iterator[Figure]:
    for cause, error in ("@channel is forbidden", "restricted_action"), ("an unknown error", _UNKNOWN):
        with new_trial() as trial:
            trial.slack.faults.refuse(_POST, error, containing="<!channel>")
            trial.river_rises()
            yield trial.time_until(f"{cause}: level 5 with its buttons", trial.cards, _SOON)
    with new_trial() as trial:
        trial.slack.faults.refuse(_POST, "invalid_blocks", having="blocks")
        trial.river_rises()
        yield trial.time_until("blocks are refused: level 5 as text", trial.proposals, _SOON)


def _approval_refused_in_part() -> Iterator[Figure]:
    with new_trial() as trial:
        trial.slack.faults.refuse(_POST, "restricted_action_thread_locked", in_thread=True)
        trial.river_rises()
        trial.approve()
        yield trial.time_until(
            "threads are refused: drafts in the channel", lambda: trial.shown("▼ 防災行政無線"), _SOON
        )
    with new_trial() as trial:
        trial.slack.faults.refuse(_EDIT, "cant_update_message")
        trial.river_rises()
        trial.approve()
        yield trial.time_until(
            "edits are refused: the approval is shown", lambda: trial.shown("決定 #"), _SOON
        )


def _channel_refused() -> Iterator[Figure]:
    with new_trial() as trial:
        slack = trial.slack
        slack.faults.refuse(_POST, "is_archived", channel=slack.channel)
        trial.river_rises()
        yield trial.time_until(
            "the channel is archived: a direct message",
            lambda: any(message.channel != slack.channel for message in slack.everything()),
            3 * _SOON,
        )


def _token_revoked() -> Iterator[Figure]:
    """A level 4 is not paged at once, so this page comes only because Slack has not taken the card."""
    with new_trial() as trial:
        trial.slack.faults.refuse(_POST, "token_revoked")
        trial.river_rises(2.60)
        yield trial.time_until(
            "the token is revoked: level 4 on the pager", lambda: trial.paged("避難指示"), 60 + _SOON
        )
