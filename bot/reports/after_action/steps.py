"""A decision's steps and reasons, and the end of an undecided proposal, in the report's words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot import phrases
from bot.domain.evaluation.evidence import duration
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Standing
from bot.drafts import Outlet
from bot.phrases import HAPPENINGS, person, places
from bot.reports.after_action.accounts import Account
from bot.reports.after_action.waits import Wait
from bot.reports.wording import grouped

_MOST_VALUES = 3
_ENDINGS = {
    Standing.OPEN: "未決定のまま",
    Standing.HELD: "保留のまま",
    Standing.LAPSED: "基準から外れる",
    Standing.EXPIRED: "決定のないまま失効",
    Standing.REPLACED: "別の提案に置き換わる",
}


@dataclass(frozen=True, slots=True)
class Step:
    time: datetime
    what: str
    who: str = ""


def elapsed(start: datetime, end: datetime) -> timedelta:
    """By the minutes as they are printed, so that a reader's own subtraction agrees."""
    start, end = (moment.replace(second=0, microsecond=0) for moment in (start, end))
    return max(end - start, timedelta())


def between(start: datetime, end: datetime) -> str:
    return duration(elapsed(start, end))


def of_decision(account: Account) -> list[Step]:
    """From the first criterion that was met to the last outlet."""
    decision, steps = account.decision, []
    if account.met and account.proposed:
        met = "解除等の条件に到達" if account.waits[0].first.act.eases else "基準に到達"
        steps += [Step(account.met, met), Step(account.proposed, "提案"), *while_waiting(account.waits)]
    event = min(decision.events, key=lambda each: each.kind is not Happening.APPROVED)
    steps.append(Step(decision.time, HAPPENINGS[event.kind] + _quoted(event.detail), _who(event)))
    for same in grouped(account.afterwards, lambda each: (f"{each.time:%F %R}", each.kind, each.by)):
        names = [Outlet(e.detail).label if e.kind is Happening.EDITED else e.detail for e in same]
        whole = len(same) > 1 and len(same) == len(account.afterwards) and not account.unsent
        which = (
            "すべての手段" if whole and same[0].kind is Happening.SENT else places([*dict.fromkeys(names)])
        )
        steps.append(Step(same[0].time, f"{HAPPENINGS[same[0].kind]}：{which}", _who(same[0])))
    return steps


def while_waiting(waits: Iterable[Wait]) -> list[Step]:
    """Who took the proposals in hand or held them, and the first call to the approvers."""
    steps, calls = [], set[datetime]()
    for wait in waits:
        calls.update(event.time for event in wait.of_kind(Happening.ESCALATED))
        for event in wait.of_kind(Happening.TAKEN, Happening.HELD):
            reason = event.proposal.reason if event.proposal and event.kind is Happening.HELD else ""
            steps.append(Step(event.time, HAPPENINGS[event.kind] + _quoted(reason), _who(event)))
    if calls:
        count = f"（計{len(calls)}回）" if len(calls) > 1 else ""
        steps.append(Step(min(calls), HAPPENINGS[Happening.ESCALATED] + count))
    return sorted(dict.fromkeys(steps), key=lambda step: step.time)


def ending(wait: Wait) -> str:
    lapsed = wait.last.standing is Standing.EXPIRED and wait.ended != wait.events[-1].time
    return _ENDINGS[Standing.LAPSED if lapsed else wait.last.standing]


def reasons(waits: Iterable[Wait]) -> Iterator[tuple[str, str]]:
    """Each criterion once, however many rivers met it, with the first few of its values."""
    for same in grouped((ground for wait in waits for ground in wait.last.grounds), phrases.ground):
        found = sorted((each for ground in same for each in ground.findings), key=lambda f: not f.doubt)
        values = list(dict.fromkeys(map(phrases.finding, found)))
        more = f" ほか{len(values) - _MOST_VALUES}件" if len(values) > _MOST_VALUES else ""
        yield phrases.ground(same[0]), "／".join(values[:_MOST_VALUES]) + more


def met_afterwards(account: Account) -> list[Step]:
    """Each further criterion, the first time that it was met under one of the decision's orders."""
    steps = (Step(event.time, text) for event in account.also_met for text in event.detail.split("／"))
    return [same[0] for same in grouped(steps, lambda step: step.what)]


def _who(event: Event) -> str:
    return person(event.by) if event.by else ""


def _quoted(words: str) -> str:
    return f"「{words}」" if words else ""
