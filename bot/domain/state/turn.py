"""One pass at the desk: the situation at one moment, and what happens to it."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from bot.domain.evaluation.evaluation import Evaluation
from bot.domain.pack.pack import Pack
from bot.domain.pack.schema import Period, Table
from bot.domain.people import Person
from bot.domain.state.cards import Card
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.situation import Situation
from bot.domain.times import NEVER


class Timers(Table):
    remind: Period = timedelta(minutes=5)
    escalate: Period = timedelta(minutes=10)
    urgent_remind: Period = timedelta(minutes=2)
    """For level 5 and tsunami."""
    urgent_escalate: Period = timedelta(minutes=4)
    hold: Period = timedelta(minutes=30)
    unsent: Period = timedelta(minutes=10)
    """Until the first reminder that an order has not gone out by every outlet."""
    settle: Period = timedelta(hours=2)
    """How long gauges and maps must meet no criterion before lifting is proposed."""

    def until_reminder(self, card: Card) -> timedelta:
        return self.urgent_remind if card.urgent else self.remind

    def until_escalation(self, card: Card) -> timedelta:
        return self.urgent_escalate if card.urgent else self.escalate


@dataclass(slots=True)
class Turn:
    evaluation: Evaluation
    situation: Situation
    now: datetime
    timers: Timers
    rungs: int
    """How many approvers there are to escalate through."""
    drill: bool = False
    manual_only: bool = False
    """For `hinan test`: the pack's criteria alone decide, without the desk's pacing and safeguards."""
    events: list[Event] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    """Each version of a card that this turn has made, to be stored."""
    due: datetime = NEVER
    reviewed: bool = False
    pack: Pack = field(init=False)

    def __post_init__(self) -> None:
        self.pack = self.evaluation.pack

    def next_id(self) -> int:
        self.situation.last_id += 1
        return self.situation.last_id

    def passed(self, moment: datetime) -> bool:
        """Whether the moment has come. If it has not, the desk is woken when it does."""
        if moment > self.now:
            self.due = min(self.due, moment)
        return moment <= self.now

    def record(self, kind: Happening, proposal: Proposal, by: Person | None = None) -> None:
        """Saves the proposal, and logs an event about it."""
        self.keep(proposal)
        self.events.append(Event(self.now, kind, by, proposal))

    def keep(self, proposal: Proposal) -> None:
        """Saves the proposal without an event. One that is settled leaves the situation."""
        if proposal.pending:
            self.situation.proposals[proposal.id] = proposal
        else:
            self.situation.proposals.pop(proposal.id, None)

    def close(self, proposal: Proposal, standing: Standing) -> None:
        self.record(Happening(standing.value), replace(proposal, standing=standing))

    def news(self, family: str, going_on: list[str], quiet: timedelta) -> list[str]:
        """Returns the keys that have not been said yet, and notes them as said.

        A key can be said again once it has been absent from `going_on` for `quiet`.
        """
        said, keys = self.situation.said, {f"{family}:{key}": key for key in going_on}
        for key, again in list(said.items()):
            if key.startswith(f"{family}:"):
                if again and again <= self.now:
                    del said[key]
                elif again is None and key not in keys:
                    said[key] = self.now + quiet
        fresh = [key for full, key in keys.items() if full not in said]
        said.update(dict.fromkeys(keys))
        return fresh
