"""All that the desk remembers about one municipality, apart from readings."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from bot.domain.hazards import Threat
from bot.domain.readings.readings import Reading
from bot.domain.state.bulletins import Bulletin, Order
from bot.domain.state.cards import Card
from bot.domain.state.gauges import GaugeMemory
from bot.domain.state.proposals import Proposal, Question
from bot.domain.times import NEVER

Levels = dict[tuple[Threat, str], int]
"""A level for each threat and district."""


@dataclass(frozen=True, slots=True)
class Mark:
    """A check that was met, and has not been seen to fail since."""

    since: datetime
    unknown_since: datetime | None = None
    basis: tuple[str, ...] = ()
    """The terms that met it."""
    sound: bool = False
    """It has been met without the help of a suspect reading. A later doubt does not take that back."""


@dataclass(frozen=True, slots=True)
class Checklist:
    bulletin: Bulletin
    unsent: tuple[str, ...]
    due: datetime
    chased: int = 0
    joined: tuple[Bulletin, ...] = ()
    """The other bulletins of the same broadcast."""


@dataclass(frozen=True, slots=True)
class Loss:
    since: datetime
    signals: tuple[str, ...]


@dataclass(slots=True)
class Situation:
    last_id: int = 0
    """Proposals, cards, questions and bulletins share one series, so a number is never ambiguous."""
    orders: list[Order] = field(default_factory=list)
    """Oldest first. An order stays under a higher one, and stands again if that is withdrawn."""
    proposals: dict[int, Proposal] = field(default_factory=dict)
    cards: dict[str, Card] = field(default_factory=dict)
    """The open cards, by slot."""
    questions: dict[int, Question] = field(default_factory=dict)
    checklists: dict[int, Checklist] = field(default_factory=dict)
    marks: dict[str, Mark] = field(default_factory=dict)
    dips: dict[str, datetime] = field(default_factory=dict)
    """When each check on a gauge or a map last stopped being met."""
    lifting_offered: datetime | None = None
    troubled: dict[int, tuple[str, ...]] = field(default_factory=dict)
    """By order, the districts in which its lifting conditions have failed at some time."""
    barred: dict[str, Mark] = field(default_factory=dict)
    """What stands against lifting: a pack's `unless`, or JMA at level 4 or more."""
    said: dict[str, datetime | None] = field(default_factory=dict)
    """What staff have been told or asked: None while it goes on, then when it may be said again."""
    tsunami_warnings: tuple[Reading, ...] = ()
    """Those of the last day. A long stop makes warnings unknown, but a change across it is still news."""
    gauges: dict[str, GaugeMemory] = field(default_factory=dict)
    lost: dict[str, Loss] = field(default_factory=dict)
    """The sources that have stopped, by label."""
    shelters: list[str] = field(default_factory=list)
    staffing: str | None = None
    pack_version: str = ""
    summarised: datetime | None = None
    due: datetime = NEVER
    """When a timer next runs out."""

    @property
    def busy(self) -> bool:
        return bool(self.orders or self.proposals or self.marks)

    def order_in(self, threat: Threat, district: str) -> Order | None:
        for order in reversed(self.orders):
            if order.threat == threat and district in order.districts:
                return order
        return None

    def level_in(self, threat: Threat, district: str) -> int:
        order = self.order_in(threat, district)
        return order.level if order else 0

    def order_over(self, threat: Threat, district: str) -> Order | None:
        """The threat's own order or, if that is lower, an order for every river in the district."""
        highest = self.order_in(threat, district)
        for order in self.orders if threat.river else ():
            if (
                order.all_rivers
                and district in order.districts
                and order.level > (highest.level if highest else 0)
            ):
                highest = order
        return highest

    def level_over(self, threat: Threat, district: str) -> int:
        order = self.order_over(threat, district)
        return order.level if order else 0

    def card_showing(self, proposal: int) -> Card | None:
        return next((card for card in self.cards.values() if card.shows(proposal)), None)

    def shift_timers(self, by: timedelta) -> None:
        """After the clock has jumped, each timer keeps the time that it had left."""

        def moved(moment: datetime) -> datetime:
            return moment if moment == NEVER else moment + by

        self.proposals = {key: replace(each, due=moved(each.due)) for key, each in self.proposals.items()}
        self.cards = {key: replace(each, due=moved(each.due)) for key, each in self.cards.items()}
        self.dips = {key: moved(time) for key, time in self.dips.items()}
        self.lifting_offered = self.lifting_offered and moved(self.lifting_offered)
        self.questions = {key: replace(each, due=moved(each.due)) for key, each in self.questions.items()}
        self.checklists = {key: replace(each, due=moved(each.due)) for key, each in self.checklists.items()}
        self.due = moved(self.due)

    def in_force(self) -> tuple[Order, ...]:
        """Each order with the districts in which it is the one that counts, most urgent first."""
        shown = (
            replace(
                order, districts=tuple(d for d in order.districts if self.order_in(order.threat, d) is order)
            )
            for order in self.orders
        )
        return tuple(sorted((order for order in shown if order.districts), key=urgency))


def urgency(matter: Order | Proposal | Bulletin) -> tuple[bool, int, int]:
    """Sorts a tsunami before everything else, then the higher level, then the older."""
    return matter.threat.hazard != "tsunami", -matter.level, matter.id
