"""Deciding what is proposed: a whole card, or one proposal on it."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from bot.desk.base import DeskBase
from bot.domain.actions import decisions, presses
from bot.domain.actions.presses import Press
from bot.domain.people import Person, Refusal, Refused
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.cards import AS_SHOWN, Choice
from bot.domain.state.proposals import Proposal, Standing
from bot.domain.state.turn import Turn
from bot.drafts import Draft, draft
from bot.store import Entry


class Deciding(DeskBase):
    def approve_card(self, number: int, by: Person, seal: str, choice: Choice = AS_SHOWN) -> list[Entry]:
        """Approves what the card showed with that seal and is still open, even if it has been replaced."""
        return self._by_approver(
            by, lambda turn: presses.approve(turn, self._press(turn, number, seal), by, choice)
        )

    def hold_card(
        self, number: int, by: Person, reason: str, seal: str, only: Collection[int] | None = None
    ) -> list[Entry]:
        """Holds the whole card, or `only` the lines of these proposals."""
        return self._by_staff(by, lambda t: presses.hold(t, self._press(t, number, seal), by, reason, only))

    def rehearse_card(self, number: int, seal: str, choice: Choice = AS_SHOWN) -> Broadcast:
        """What `approve_card` would put out."""
        with self._ledger.looking() as turn:
            broadcast, _ = presses.enact(turn, self._press(turn, number, seal), choice)
            return Broadcast(tuple(replace(bulletin, id=0) for bulletin in broadcast.bulletins))

    def preview_card(self, number: int, seal: str, choice: Choice = AS_SHOWN) -> tuple[Draft, ...]:
        return draft(self.pack, self.rehearse_card(number, seal, choice))

    def approve(
        self,
        number: int,
        by: Person,
        seal: str,
        *,
        level: int | None = None,
        districts: Collection[str] | None = None,
    ) -> list[Entry]:
        """Approves one proposal alone. `seal`, here and below, is the proposal's own."""
        return self._by_approver(
            by, lambda turn: decisions.approve(turn, self._as_seen(turn, number, seal), by, level, districts)
        )

    def approve_together(self, seals: Mapping[int, str], by: Person) -> list[Entry]:
        """Approves all of the proposals as they were shown, or none of them."""
        with self.store.database.transaction():
            return [entry for number, seal in seals.items() for entry in self.approve(number, by, seal)]

    def dismiss(self, number: int, by: Person, seal: str) -> list[Entry]:
        return self._by_approver(
            by, lambda turn: decisions.dismiss(turn, self._as_seen(turn, number, seal), by)
        )

    def hold(self, number: int, by: Person, reason: str, seal: str) -> list[Entry]:
        return self._by_staff(
            by, lambda turn: decisions.hold(turn, self._as_seen(turn, number, seal), by, reason)
        )

    def take_in_hand(self, number: int, by: Person) -> list[Entry]:
        return self._by_staff(by, lambda turn: decisions.take_in_hand(turn, self._pending(turn, number), by))

    def rehearse(
        self, number: int, *, level: int | None = None, districts: Collection[str] | None = None
    ) -> Bulletin:
        """What approving the proposal would issue."""
        with self._ledger.looking() as turn:
            return replace(decisions.enact(turn, self._pending(turn, number), level, districts), id=0)

    def preview(
        self, number: int, *, level: int | None = None, districts: Collection[str] | None = None
    ) -> tuple[Draft, ...]:
        return draft(self.pack, self.rehearse(number, level=level, districts=districts))

    def _press(self, turn: Turn, number: int, seal: str) -> Press:
        code, cards = turn.pack.code, self.store.cards
        shown, current = cards.get(code, number, seal), cards.get(code, number)
        if not shown or not current:
            raise Refused(Refusal.OUTDATED if current else Refusal.NOT_FOUND)
        while current.replaced_by and (heir := cards.get(code, current.replaced_by)):
            current = heir
        found = (self._recorded(turn, line.proposal) for line in shown.asked)
        proposals = {proposal.id: proposal for proposal in found if proposal}
        if not current.open:
            settled = any(
                each.standing in (Standing.APPROVED, Standing.DISMISSED) for each in proposals.values()
            )
            raise Refused(Refusal.DECIDED if settled or current.decision else Refusal.OUTDATED)
        return Press(shown, current, proposals)

    def _as_seen(self, turn: Turn, number: int, seal: str) -> Proposal:
        proposal = self._pending(turn, number)
        if proposal.seal != seal:
            raise Refused(Refusal.OUTDATED)
        return proposal
