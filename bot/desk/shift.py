"""The chores of a shift: answers, reports, shelters, the handover, and sending what was decided."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

from bot.desk.base import DeskBase
from bot.domain.actions import decisions, shift
from bot.domain.people import Person, Refusal, Refused
from bot.domain.readings.readings import STAFF, Reading
from bot.domain.readings.signals import Value
from bot.domain.state.events import Event, Happening
from bot.domain.state.turn import Turn
from bot.drafts import Outlet, edited, objections
from bot.store import Dispatch, Entry, Sent


class Shift(DeskBase):
    def answer(self, number: int, by: Person, yes: bool) -> list[Entry]:
        def act(turn: Turn) -> None:
            if number not in turn.situation.questions:
                asked = self.question(number)
                raise Refused(Refusal.DECIDED if asked and asked.answered_by else Refusal.OUTDATED)
            self._take(turn, decisions.answer(turn, turn.situation.questions[number], by, yes))

        return self._by_staff(by, act)

    def report(
        self, signal: str, place: str, value: Value, by: Person, *, at: datetime | None = None, note: str = ""
    ) -> list[Entry]:
        """Enters a staff report. A later one corrects it: the value "none" clears it, and None is unknown."""

        def act(turn: Turn) -> None:
            reading = Reading(turn.now, signal, place, value, STAFF, at=at, note=note)
            readings = turn.pack.admit(reading)
            if not readings:
                raise Refused(Refusal.OUT_OF_REACH, place or signal)
            shift.refuse_ambiguous_level(turn.pack, readings[0])
            turn.events.append(Event(turn.now, Happening.REPORTED, by, readings=readings))
            self._take(turn, [reading])

        return self._by_staff(by, act)

    def shelter(self, names: Sequence[str], by: Person, *, opened: bool) -> list[Entry]:
        return self._by_staff(by, lambda turn: shift.shelter(turn, names, by, opened))

    def hand_over(self, by: Person, note: str) -> list[Entry]:
        return self._by_staff(
            by, lambda turn: turn.events.append(Event(turn.now, Happening.HANDED_OVER, by, detail=note))
        )

    def mark_sent(self, number: int, items: Collection[str], by: Person) -> list[Entry]:
        def act(turn: Turn) -> None:
            dispatch = self._dispatched(number)
            sent = tuple(Sent(item, by, turn.now) for item in dispatch.unsent if item in items)
            if not sent:
                raise Refused(Refusal.UNCHANGED)
            self.store.dispatches.put(
                turn.pack.code, dispatch.bulletin.id, replace(dispatch, sent=dispatch.sent + sent)
            )
            shift.sent(turn, dispatch.broadcast, [each.item for each in sent], by)

        return self._by_staff(by, act)

    def edit(self, number: int, outlet: Outlet, text: str, by: Person) -> list[Entry]:
        def act(turn: Turn) -> None:
            dispatch = self._dispatched(number)
            if broken := objections(turn.pack, dispatch.broadcast, outlet, text, dispatch.drafts):
                raise Refused(Refusal.BREAKS_LIMITS, "\n".join(broken))
            new = edited(turn.pack, dispatch.broadcast, outlet, text, dispatch.drafts)
            drafts = tuple(new if each.outlet is outlet else each for each in dispatch.drafts)
            self.store.dispatches.put(turn.pack.code, dispatch.bulletin.id, replace(dispatch, drafts=drafts))
            turn.events.append(
                Event(turn.now, Happening.EDITED, by, bulletin=dispatch.bulletin, detail=outlet)
            )

        return self._by_staff(by, act)

    def _dispatched(self, number: int) -> Dispatch:
        if dispatch := self.dispatch(number):
            return dispatch
        raise Refused(Refusal.NOT_FOUND)
