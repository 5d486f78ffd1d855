"""The steps from a criterion to the residents, in the report's words."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.domain.evaluation.evidence import duration
from bot.domain.state.bulletins import Act
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Standing
from bot.drafts import Outlet
from bot.phrases import HAPPENINGS, person, places
from bot.reports.after_action.accounts import Account, Wait

_ENDINGS = {
    Standing.EXPIRED: "決定のないまま失効",
    Standing.REPLACED: "別の提案または決定に置き換わる",
}


@dataclass(frozen=True, slots=True)
class Step:
    time: datetime
    what: str
    who: str = ""
    elapsed: str = ""


def between(start: datetime, end: datetime) -> str:
    """By the minutes as they are printed, so that a reader's own subtraction agrees."""
    start, end = (moment.replace(second=0, microsecond=0) for moment in (start, end))
    return duration(max(end - start, timedelta()))


def lingering(wait: Wait) -> list[Step]:
    """Of a proposal that was never decided."""
    ending = _ENDINGS.get(wait.last.standing)
    return _waiting(wait) + ([_since_proposed(wait, wait.events[-1], ending)] if ending else [])


def _waiting(wait: Wait) -> list[Step]:
    first = wait.first
    steps = [
        Step(wait.met, "解除の条件を満たす" if first.act is Act.LIFT else "基準に到達"),
        Step(first.time, f"提案 #{first.id}", elapsed=f"到達から{between(wait.met, first.time)}"),
    ]
    kinds = (Happening.PROPOSED, Happening.TAKEN, Happening.HELD, Happening.LAPSED, Happening.REVIVED)
    told = [*wait.of_kind(*kinds)[1:], *wait.of_kind(Happening.ESCALATED)[:1]]
    steps += (
        _since_proposed(wait, event, _said(event)) for event in sorted(told, key=lambda event: event.time)
    )
    return steps


def deciding(account: Account) -> list[Step]:
    event, wait = account.decision, account.wait
    decision = Step(event.time, HAPPENINGS[event.kind] + _quoted(event.detail), _who(event))
    if wait:
        decision = replace(decision, elapsed=f"提案から{between(wait.first.time, event.time)}")
    afterwards = (
        Step(each.time, _passed_on(each), _who(each), f"決定から{between(event.time, each.time)}")
        for each in account.afterwards
    )
    return [*(_waiting(wait) if wait else ()), decision, *afterwards]


def _since_proposed(wait: Wait, event: Event, what: str) -> Step:
    return Step(event.time, what, _who(event), f"提案から{between(wait.first.time, event.time)}")


def _said(event: Event) -> str:
    if event.proposal and event.kind is Happening.PROPOSED:
        return f"再提案 #{event.proposal.id}（{places(event.proposal.districts)}）"
    reason = event.proposal.reason if event.proposal and event.kind is Happening.HELD else ""
    return HAPPENINGS[event.kind] + _quoted(reason)


def _passed_on(event: Event) -> str:
    outlet = Outlet(event.detail).label if event.kind is Happening.EDITED else event.detail
    return f"{HAPPENINGS[event.kind]}：{outlet}"


def _who(event: Event) -> str:
    return person(event.by) if event.by else ""


def _quoted(words: str) -> str:
    return f"「{words}」" if words else ""
