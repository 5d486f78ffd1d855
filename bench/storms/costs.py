"""What a storm costs staff and residents, counted from the lines of `hinan replay --json`."""

import json
import subprocess
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from bench.figure import Figure
from bench.stage import HINAN

Line = dict[str, Any]
_PROPOSALS = ("issue", "supplement", "lower", "lift")
_TEN_MINUTES = timedelta(minutes=10)
_SPOKEN_A_SECOND = 4
"""Characters."""


def replayed(rules: str, storm: Path, *options: str) -> list[Line]:
    command = [*HINAN, "replay", "--rules", rules, "--json", *options, str(storm)]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return [
        line | {"time": datetime.fromisoformat(line["time"])} for line in map(json.loads, output.splitlines())
    ]


def when_approved(lines: Sequence[Line], most_cards: int | None) -> Iterator[Figure]:
    """For a replay in which each card is approved as it appears."""
    cards = messages([line for line in lines if line["kind"] in _PROPOSALS])
    radio = [(card["time"], len(card["broadcast"]["radio"]) / _SPOKEN_A_SECOND) for card in cards]
    in_force, ordered_again = _follow_orders(lines)
    yield Figure("cards", len(cards), limit=most_cards)
    yield Figure("places still under an order at the end", in_force, limit=0)
    yield Figure("frames that order again within an hour of lifting", ordered_again, limit=3)
    yield Figure("longest radio text", max((seconds for _, seconds in radio), default=0), "s", 90)
    yield Figure("radio due in the worst ten minutes", worst_ten_minutes(radio), "s", 180)


def when_ignored(lines: Sequence[Line], length: timedelta) -> Iterator[Figure]:
    """For a replay in which nobody decides."""
    notified = [(message["time"], 1) for message in messages(lines)]
    yield Figure("notifications", len(notified))
    periods = max(length / _TEN_MINUTES, 1)
    yield Figure("notifications in ten minutes, on average", len(notified) / periods, limit=1)
    yield Figure("notifications in the worst ten minutes", worst_ten_minutes(notified), limit=10)
    yield Figure("first proposal to first call of an approver", _minutes_to_call(lines), "min", 10)


def messages(lines: Sequence[Line]) -> list[Line]:
    """One line for each message. Lines with the same time and card are one; any other is counted alone."""
    keyed = {(line["time"], line.get("card") or f"line {index}"): line for index, line in enumerate(lines)}
    return list(keyed.values())


def worst_ten_minutes(amounts: Sequence[tuple[datetime, float]]) -> float:
    totals = (
        sum(each for time, each in amounts if start <= time < start + _TEN_MINUTES) for start, _ in amounts
    )
    return max(totals, default=0)


def _follow_orders(lines: Sequence[Line]) -> tuple[int, int]:
    """How many places end under an order, and how many frames order what was lifted within the hour."""
    in_force: set[tuple[str, ...]] = set()
    lifted: dict[tuple[str, ...], datetime] = {}
    again: set[datetime] = set()
    for line in lines:
        time, places = line["time"], {(line["hazard"], line["river"], each) for each in line["districts"]}
        if line["kind"] == "lift":
            in_force -= places
            lifted |= dict.fromkeys(places, time)
        elif line["kind"] == "issue":
            in_force |= places
            if any(time - lifted[place] <= timedelta(hours=1) for place in places & lifted.keys()):
                again.add(time)
    return len(in_force), len(again)


def _minutes_to_call(lines: Sequence[Line]) -> float | None:
    """None if nothing was proposed, and infinite if nobody was ever called."""
    proposed, called = (
        [line["time"] for line in lines if line["kind"] == kind] for kind in ("issue", "escalate")
    )
    if not proposed:
        return None
    return float((called[0] - proposed[0]) / timedelta(minutes=1)) if called else float("inf")
