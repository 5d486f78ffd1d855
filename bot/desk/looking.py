"""Questions put to the desk. None of them changes anything."""

from bot.desk.base import DeskBase
from bot.domain.conditions.facts import Term
from bot.domain.evaluation.evidence import Finding, finding
from bot.domain.state.bulletins import Order
from bot.domain.state.cards import Card
from bot.domain.state.overview import Overview, Verdict, open_cards, overview, verdicts
from bot.domain.state.proposals import Notice


class Looking(DeskBase):
    def overview(self) -> Overview:
        with self._ledger.looking() as turn:
            return overview(turn.evaluation, turn.situation, turn.now)

    def cards(self) -> tuple[Card, ...]:
        """The open cards, most urgent first."""
        with self._ledger.looking() as turn:
            return open_cards(turn.situation)

    def orders(self) -> tuple[Order, ...]:
        """Those in force, most urgent first."""
        with self._ledger.looking() as turn:
            return turn.situation.in_force()

    def why(self, place: str | None = None) -> tuple[Verdict, ...]:
        with self._ledger.looking() as turn:
            return verdicts(turn.evaluation, turn.situation, place)

    def look_up(self, term: Term) -> Finding:
        with self._ledger.looking() as turn:
            return finding(turn.evaluation, term)

    def still_true(self, notice: Notice) -> bool:
        with self._ledger.looking() as turn:
            return not notice.key or turn.situation.said.get(notice.key, turn.now) is None
